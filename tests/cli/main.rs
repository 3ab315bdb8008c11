//! Tests that drive the real binary, and tests across the crates.

mod answers;
mod archive;
mod bad_input;
mod certificates;
mod claims;
mod cluster;
mod compare;
mod compatibility;
mod experiments;
mod external;
mod families;
mod faults;
mod gate_fields;
mod history;
mod hunt;
mod hunt_options;
mod inputs;
mod keys;
mod layers;
mod library;
mod list_rule;
mod manual;
mod mip;
mod own_instances;
mod paper;
mod patterns;
mod persistent;
mod processes;
mod prove;
mod provenance;
mod randomness;
mod report;
mod resume;
mod reuse;
mod solve;
mod sweeps;
mod table;
mod tardiness;
mod verify;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use assert_cmd::Command;
use schedlab::algorithms::{Entry, Registry};
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_schedlab");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// An empty folder in which commands run.
struct Sandbox(TempDir);

struct Output {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Output {
    /// Asserts the exit code, and that stdout or stderr has `text`.
    #[track_caller]
    fn expect(&self, code: i32, text: &str) -> &Self {
        let Self { stdout, stderr, .. } = self;
        assert!(
            self.code == code && (stdout.contains(text) || stderr.contains(text)),
            "no `{text}`, or code {}:\n{stdout}\n{stderr}",
            self.code
        );
        self
    }

    fn json(&self) -> serde_json::Value {
        serde_json::from_str(self.stdout.lines().next().unwrap_or_else(|| panic!("{}", self.stderr))).unwrap()
    }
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

    fn command(&self, arguments: &str) -> std::process::Command {
        let mut command = std::process::Command::new(BINARY);
        command.current_dir(self.0.path()).args(arguments.split(' '));
        command
    }

    fn run(&self, arguments: &str, stdin: &str) -> Output {
        Self::finish(self.command(arguments), stdin)
    }

    /// Runs a script that has `schedlab` on its PATH, up to the first command that fails.
    fn shell(&self, script: &str) -> Output {
        let path =
            format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = std::process::Command::new("bash");
        command.current_dir(self.0.path()).env("PATH", path).args(["-euo", "pipefail", "-c", script]);
        Self::finish(command, "")
    }

    /// Runs a command with one more algorithm, inside the test's own process.
    fn run_with(&self, entry: Entry, arguments: &str) -> ExitCode {
        let mut registry = Registry::default();
        registry.add(entry);
        let here = format!("{}/", self.0.path().display());
        let words =
            ["schedlab"].into_iter().chain(arguments.split(' ')).map(|word| word.replace("./", &here));
        schedlab::main_with_arguments(registry, words)
    }

    fn finish(command: std::process::Command, stdin: &str) -> Output {
        // This only ends a hang. All of `reproduce` takes a debug build some minutes.
        let output =
            Command::from_std(command).write_stdin(stdin).timeout(Duration::from_secs(900)).output().unwrap();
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

    fn journal(&self, folder: &str) -> Vec<String> {
        let files = fs::read_dir(self.path(folder).join("journal")).into_iter().flatten();
        files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect()
    }

    fn journal_lines(&self, folder: &str) -> usize {
        self.journal(folder).iter().map(|text| text.lines().count()).sum()
    }

    /// Changes the lines of a journal, and drops those for which `edit` is false.
    fn edit_journal(&self, folder: &str, mut edit: impl FnMut(&mut serde_json::Value) -> bool) {
        for path in fs::read_dir(self.path(folder).join("journal")).unwrap().map(|file| file.unwrap().path())
        {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.lines().map(|line| serde_json::from_str(line).unwrap());
            let kept: String =
                lines.filter_map(|mut line| edit(&mut line).then(|| format!("{line}\n"))).collect();
            fs::write(path, kept).unwrap();
        }
    }

    fn assert_same_tables(&self, folder: &str, other: &str) {
        for table in ["runs.csv", "summary.csv", "comparison.csv"] {
            assert_eq!(
                self.table(&format!("{folder}/{table}")),
                self.table(&format!("{other}/{table}")),
                "{table}"
            );
        }
    }
}

/// A CSV table without its times, which differ from run to run.
fn read_table(path: &Path) -> Vec<Record> {
    let records = csv::Reader::from_path(path).unwrap().into_deserialize::<Record>();
    let without_times =
        |record: Record| record.into_iter().filter(|(key, _)| !key.ends_with("seconds")).collect();
    records.map(|record| without_times(record.unwrap())).collect()
}
