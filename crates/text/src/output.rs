//! An output file that is replaced whole or not at all.
//!
//! What is written goes to a temporary file beside the target, which takes the target's place
//! by a rename. The temporary file is made at the first write, so a long job that is
//! interrupted before it has a result leaves nothing behind.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::{NamedTempFile, TempPath};

use crate::Diagnostic;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// A buffered file that keeps its old content until [`OutputFile::commit`].
///
/// A device or a named pipe cannot be replaced, and is written directly.
///
/// ```
/// use std::io::Write;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("out.txt");
/// let mut file = prefixprob_text::OutputFile::create(&path)?;
/// writeln!(file, "whole")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(std::fs::read_to_string(&path)?, "whole\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct OutputFile {
    name: String,
    target: PathBuf,
    file: Option<BufWriter<File>>,
    temporary: Option<TempPath>,
    /// The first write that failed, after which the content is not whole.
    failure: Option<Diagnostic>,
}

impl OutputFile {
    /// Checks that `path` can be written, and changes nothing yet.
    pub fn create(path: impl AsRef<Path>) -> Result<OutputFile, Diagnostic> {
        let mut output = OutputFile {
            name: path.as_ref().to_string_lossy().into_owned(),
            target: path.as_ref().to_owned(),
            file: None,
            temporary: None,
            failure: None,
        };
        output.probe().map_err(|error| output.diagnostic(&error))?;
        Ok(output)
    }

    fn probe(&mut self) -> io::Result<()> {
        match File::options().append(true).open(&self.target) {
            // /dev/stdout may lead to a regular file that the shell holds open.
            Ok(file) if !file.metadata()?.is_file() || self.target.starts_with("/dev/stdout") => {
                self.file = Some(BufWriter::new(file));
                return Ok(());
            }
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => {}
        }
        for _ in 0..MOST_LINKS {
            let Ok(next) = fs::read_link(&self.target) else {
                break;
            };
            self.target = self.folder().join(next);
        }
        self.make_temporary().map(drop)
    }

    fn folder(&self) -> &Path {
        let parent = self
            .target
            .parent()
            .filter(|parent| *parent != Path::new(""));
        parent.unwrap_or(Path::new("."))
    }

    fn make_temporary(&self) -> io::Result<NamedTempFile> {
        // Opened as any new file is, it gets the usual permissions and not a private file's.
        let temporary = tempfile::Builder::new()
            .suffix(".partial")
            .make_in(self.folder(), |path| File::create_new(path))?;
        if let Ok(metadata) = fs::metadata(&self.target) {
            temporary
                .as_file()
                .set_permissions(metadata.permissions())?;
        }
        Ok(temporary)
    }

    fn file(&mut self) -> io::Result<&mut BufWriter<File>> {
        let file = match self.file.take() {
            Some(file) => file,
            None => {
                let (file, path) = self.make_temporary()?.into_parts();
                self.temporary = Some(path);
                BufWriter::new(file)
            }
        };
        Ok(self.file.insert(file))
    }

    /// The message for an error from a write to this file.
    pub fn diagnostic(&self, error: &io::Error) -> Diagnostic {
        Diagnostic::from_io("cannot write the file", error).in_file(&self.name)
    }

    /// Writes all of the file's text, packed with gzip if its name ends in `.gz`. What is left
    /// for [`OutputFile::commit`] needs no more room on the disk.
    pub fn write_text(&mut self, text: &[u8]) -> Result<(), Diagnostic> {
        let written = if self.name.to_ascii_lowercase().ends_with(".gz") {
            let mut packer = GzEncoder::new(&mut *self, Compression::default());
            packer.write_all(text).and_then(|()| packer.try_finish())
        } else {
            self.write_all(text)
        };
        let written = written.and_then(|()| self.flush());
        written.map_err(|error| self.diagnostic(&error))
    }

    fn noting<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        if let Err(error) = &result
            && error.kind() != ErrorKind::Interrupted
        {
            self.failure = Some(self.diagnostic(error));
        }
        result
    }

    /// Puts what was written in the file's place. Without this call, the file stays as it was.
    pub fn commit(mut self) -> Result<(), Diagnostic> {
        match self.failure.take() {
            Some(failure) => Err(failure),
            None => self.replace().map_err(|error| self.diagnostic(&error)),
        }
    }

    fn replace(&mut self) -> io::Result<()> {
        self.file()?.flush()?;
        if let Some(temporary) = self.temporary.take() {
            self.file()?.get_ref().sync_all()?;
            self.file = None;
            temporary.persist(&self.target)?;
        }
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.file().and_then(|file| file.write(bytes));
        self.noting(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.file.as_mut().map_or(Ok(()), Write::flush);
        self.noting(result)
    }
}
