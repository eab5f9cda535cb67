//! `--output`: where a grammar or a program goes.

use std::path::{Path, PathBuf};

use prefixprob_text::OutputFile;

use crate::{Failure, output};

/// `--output`.
#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct DestinationFlags {
    /// Write to this file, whole or not at all; a name in .gz is packed [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

impl DestinationFlags {
    /// The file, unless it is standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|path| *path != Path::new("-"))
    }

    /// Fails now, and not after long work, if the file cannot be written.
    pub fn check(&self) -> Result<(), Failure> {
        // Opening and closing a named pipe would end its reader's input.
        let replaced = |path: &&Path| path.is_file() || path.is_dir() || !path.exists();
        self.path()
            .filter(replaced)
            .map(OutputFile::create)
            .transpose()?;
        Ok(())
    }

    pub fn write(&self, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        let Some(path) = self.path() else {
            return output::print_text(bytes);
        };
        let mut file = OutputFile::create(path)?;
        file.write_text(bytes.as_ref())?;
        Ok(file.commit()?)
    }
}
