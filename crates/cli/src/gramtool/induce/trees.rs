//! `gramtool induce --trees`.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use prefixprob_grammar::{AnyGrammar, Format, Wide};
use prefixprob_learn::{InduceOptions, TreeOptions, Treebank};
use prefixprob_text::{Diagnostic, Limits, OutputFile, Source, parse_weight};

use super::TargetFlags;
use crate::{Failure, warn};

/// What is done to the trees.
#[derive(clap::Args, Debug)]
#[command(about = None, long_about = None)]
pub struct TreeFlags {
    /// Drop the words, and make their tags the terminals
    #[arg(long, help_heading = "Trees")]
    tags: bool,
    /// Annotate each phrase's label with its parent's, as in NP^S
    #[arg(long, alias = "parent", help_heading = "Trees")]
    parents: bool,
    /// Generate a phrase's children one by one, each given the N sisters before it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=100), help_heading = "Trees")]
    markov: Option<u8>,
    /// Replace the words seen at most N times by <unk>
    #[arg(long, value_name = "N", help_heading = "Trees")]
    rare: Option<u64>,
    /// Replace rare words by classes of shape and suffix; alone, it implies --rare 1
    #[arg(long, help_heading = "Trees")]
    classes: bool,
    /// Put the terminals in lower case
    #[arg(long, help_heading = "Trees")]
    lowercase: bool,
    /// Keep the empty elements under -NONE- as words
    #[arg(long, help_heading = "Trees")]
    keep_traces: bool,
    /// Keep NP-SBJ apart from NP
    #[arg(long, help_heading = "Trees")]
    keep_function_tags: bool,
    /// Draw a PLCG's switches toward the PCFG's, by K counts for each outcome seen; 1 is Witten-Bell
    #[arg(long, value_name = "K", value_parser = parse_weight, allow_negative_numbers = true, help_heading = "Trees")]
    backoff: Option<Wide>,
    /// Write the trees' sentences in place of a grammar, or to FILE as well as the grammar
    #[arg(long, value_name = "FILE", help_heading = "Trees")]
    yields: Option<Option<PathBuf>>,
}

impl TreeFlags {
    pub fn run(
        &self,
        paths: &[PathBuf],
        target: &TargetFlags,
        limits: &Limits,
    ) -> Result<(), Failure> {
        let format = target.format().unwrap_or(Format::Nltk);
        if self.backoff.is_some() && format != Format::Plcg {
            return Err(Failure::usage(
                "--backoff smooths a PLCG, and needs --to plcg",
            ));
        }
        let treebank = self.read(paths, limits)?;
        let sentences = || String::from_iter(treebank.sentences().map(|line| line + "\n"));
        let beside = match &self.yields {
            None => None,
            Some(Some(path)) if path != Path::new("-") => Some(OutputFile::create(path)?),
            Some(_) => return target.destination.write(sentences()),
        };
        target.write(&self.induce(&treebank, format, limits)?, limits)?;
        if let Some(mut file) = beside {
            (file.write_all(sentences().as_bytes())).map_err(|error| file.diagnostic(&error))?;
            file.commit()?;
        }
        Ok(())
    }

    fn read(&self, paths: &[PathBuf], limits: &Limits) -> Result<Treebank, Failure> {
        let mut options = TreeOptions::default();
        options.tags = self.tags;
        options.lowercase = self.lowercase;
        options.keep_traces = self.keep_traces;
        options.keep_function_tags = self.keep_function_tags;
        let mut treebank = Treebank::new(options);
        for path in files_in(paths)? {
            let warnings = treebank.read(&Source::read(path, limits)?, limits)?;
            warnings.into_iter().for_each(warn);
        }
        if treebank.sentences().len() == 0 {
            let error = Diagnostic::new("there are no trees with words to read");
            return Err(match paths {
                [only] if only != Path::new("-") => error.in_file(only.to_string_lossy()).into(),
                _ => error.into(),
            });
        }
        Ok(treebank)
    }

    fn induce(
        &self,
        treebank: &Treebank,
        format: Format,
        limits: &Limits,
    ) -> Result<AnyGrammar, Failure> {
        let mut options = InduceOptions::default();
        options.parents = self.parents;
        options.markov = self.markov.map(usize::from);
        options.rare = self.rare.unwrap_or(u64::from(self.classes));
        options.classes = self.classes;
        options.format = format;
        options.max_memory = limits.max_memory;
        Ok(match format {
            Format::Plcg => treebank
                .induce_plcg(&options, self.backoff.unwrap_or_default())?
                .into(),
            _ => treebank.induce_pcfg(&options)?.into(),
        })
    }
}

/// The `paths`, with each folder replaced by the files below it that are not hidden, by name.
fn files_in(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut pending: Vec<(PathBuf, bool)> = paths
        .iter()
        .rev()
        .map(|p| (p.clone(), p.is_dir()))
        .collect();
    let mut files = Vec::new();
    while let Some((path, is_folder)) = pending.pop() {
        if !is_folder {
            files.push(path);
            continue;
        }
        let unreadable = |error| {
            Diagnostic::from_io("cannot list the folder", &error).in_file(path.to_string_lossy())
        };
        let listed = pending.len();
        for entry in fs::read_dir(&path).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            if !entry.file_name().as_encoded_bytes().starts_with(b".") {
                // A link is not followed into a folder, where it could lead in a circle.
                pending.push((
                    entry.path(),
                    entry.file_type().map_err(unreadable)?.is_dir(),
                ));
            }
        }
        pending[listed..].sort_by(|a, b| b.cmp(a));
    }
    Ok(files)
}
