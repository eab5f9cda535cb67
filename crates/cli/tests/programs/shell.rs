//! A scratch folder in which shell commands find the programs, the grammars and the corpora.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use tempfile::TempDir;

/// The root of the repository.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The files of a folder of the repository that have this extension, by name.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(root().join(folder)).into_iter().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths
}

/// Fails with every fault, and not only the first.
pub fn report(checked: usize, faults: &[String]) {
    assert!(checked > 0, "nothing was checked");
    assert!(
        faults.is_empty(),
        "{} of {checked} failed:\n\n{}",
        faults.len(),
        faults.join("\n\n")
    );
}

pub struct Outcome {
    pub exit: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub struct Shell(TempDir);

impl Shell {
    pub fn new() -> Shell {
        let folder = tempfile::tempdir().unwrap();
        for name in ["grammars", "corpora"] {
            copy(&root().join(name), &folder.path().join(name));
        }
        Shell(folder)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    pub fn run(&self, script: &str) -> Outcome {
        let programs = Path::new(env!("CARGO_BIN_EXE_prefixprob"))
            .parent()
            .unwrap();
        let path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
        let output = Command::new("bash")
            .args(["-c", script])
            .current_dir(self.0.path())
            .env("PATH", path)
            .env_remove("COLUMNS")
            .stdin(Stdio::null())
            .output()
            .expect("bash is installed");
        Outcome {
            exit: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        fs::copy(from, to).unwrap();
        return;
    }
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let name = entry.unwrap().file_name();
        copy(&from.join(&name), &to.join(&name));
    }
}
