//! Tests that drive the real binary, and tests across the crates.

mod bad_input;
mod experiments;
mod families;
mod faults;
mod solve;
mod sweeps;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use assert_cmd::Command;
use tempfile::TempDir;

/// An empty folder in which commands run.
struct Sandbox(TempDir);

struct Output {
    code: i32,
    stdout: String,
    stderr: String,
}

type Record = BTreeMap<String, String>;

impl Sandbox {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, arguments: &str, stdin: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_schedlab"));
        let output = command
            .current_dir(self.0.path())
            .args(arguments.split(' '))
            .write_stdin(stdin)
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Output {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Runs a command that must succeed.
    fn ok(&self, arguments: &str) -> Output {
        let output = self.run(arguments, "");
        assert_eq!(output.code, 0, "{arguments}: {}", output.stderr);
        output
    }

    fn table(&self, name: &str) -> Vec<Record> {
        read_table(&self.path(name))
    }

    fn journal_lines(&self, folder: &str) -> usize {
        let files = fs::read_dir(self.path(folder).join("journal")).unwrap();
        files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap().lines().count()).sum()
    }
}

/// A CSV table without its times, which differ from run to run.
fn read_table(path: &std::path::Path) -> Vec<Record> {
    let records = csv::Reader::from_path(path).unwrap().into_deserialize::<Record>();
    let without_times =
        |record: Record| record.into_iter().filter(|(key, _)| !key.ends_with("seconds")).collect();
    records.map(|record| without_times(record.unwrap())).collect()
}
