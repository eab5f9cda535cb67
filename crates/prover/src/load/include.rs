//! Reading the files that a program includes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use prefixprob_text::Source;

use super::Loader;
use crate::database::Place;
use crate::error::{Error, Fallible, Fault};
use crate::term::Cell;

const MAX_FILES: usize = 1000;
/// Includes are read recursively, so their depth is bounded.
const MAX_INCLUDE_DEPTH: usize = 32;

impl Loader {
    pub(super) fn include(&mut self, name: Cell, place: Place) -> Result<(), Error> {
        let (path, identity) = self.located(place, self.find_file(name, place))?;
        let source = Source::read(path, &self.machine.options.limits)?;
        self.including.push(identity);
        self.read(Arc::new(source))?;
        self.including.pop();
        Ok(())
    }

    /// The path of an included file, as it is shown and as it is compared.
    fn find_file(&self, name: Cell, place: Place) -> Fallible<(PathBuf, PathBuf)> {
        let database = &self.machine.database;
        let shown = database.brief(name);
        let fault = |problem: &str| Fault::new(format!("cannot include {shown}: {problem}"));
        let name = database
            .store
            .atom_name(name)
            .ok_or_else(|| fault("a file's name is an atom in single quotes"))?;
        let beside = Path::new(database.sources[place.file as usize].name()).parent();
        let folders = beside
            .filter(|folder| !folder.as_os_str().is_empty())
            .into_iter()
            .chain([Path::new(".")]);
        let mut paths = folders.flat_map(|folder| {
            ["", ".psm", ".pl"].map(|ending| folder.join(format!("{name}{ending}")))
        });
        let path = paths
            .find(|path| path.is_file())
            .ok_or_else(|| fault("there is no such file"))?;
        let identity = path
            .canonicalize()
            .map_err(|error| fault(&error.to_string()))?;
        let read: u64 = database
            .sources
            .iter()
            .map(|source| source.text().len() as u64)
            .sum();
        if self.including.contains(&identity) {
            Err(fault("it would include itself"))
        } else if self.including.len() >= MAX_INCLUDE_DEPTH || database.sources.len() >= MAX_FILES {
            Err(fault(&format!(
                "a program may have {MAX_FILES} files, nested {MAX_INCLUDE_DEPTH} deep"
            )))
        } else if read > self.machine.options.limits.max_file_size {
            Err(fault("the program is too large").with_help("--max-file-size raises the limit"))
        } else {
            Ok((path, identity))
        }
    }
}
