//! `gramtool completions` and `gramtool man`: both are made from the programs' own definitions.

use std::fs;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clap_complete::{Generator, Shell};

use crate::{Failure, Program, output};

/// Write shell completions for all six programs.
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  source <(gramtool completions bash)
  gramtool completions fish --folder ~/.config/fish/completions")]
pub struct CompletionsArgs {
    /// The shell that will read them
    shell: Shell,
    /// Write a file per program into this folder, not one script to standard output
    #[arg(long, value_name = "FOLDER")]
    folder: Option<PathBuf>,
}

/// Write the man pages of all six programs.
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  gramtool man --folder ~/.local/share/man/man1")]
pub struct ManArgs {
    /// Where to write them
    #[arg(long, value_name = "FOLDER")]
    folder: PathBuf,
}

pub fn completions(args: CompletionsArgs) -> Result<(), Failure> {
    for program in Program::value_variants() {
        let mut command = program.command();
        let name = command.get_name().to_owned();
        let mut script = Vec::new();
        clap_complete::generate(args.shell, &mut command, &name, &mut script);
        match &args.folder {
            Some(folder) => in_folder(folder, || {
                fs::write(folder.join(args.shell.file_name(&name)), &script)
            })?,
            None => output::print(&script)?,
        }
    }
    Ok(())
}

pub fn man(args: ManArgs) -> Result<(), Failure> {
    Program::value_variants().iter().try_for_each(|program| {
        in_folder(&args.folder, || {
            clap_mangen::generate_to(program.command(), &args.folder)
        })
    })
}

fn in_folder(folder: &Path, write: impl FnOnce() -> std::io::Result<()>) -> Result<(), Failure> {
    fs::create_dir_all(folder)
        .and_then(|()| write())
        .map_err(|error| Failure::new(format!("cannot write in {}: {error}", folder.display())))
}
