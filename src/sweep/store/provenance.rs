//! Where a result comes from: its label, the commit of the user's code, and the machine.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, Stdio};

use serde::{Deserialize, Serialize};

/// A command line has a limited length.
const PATHS_AT_ONCE: usize = 500;

/// The part of a manifest that decides no run. An older one lacks some of it.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Provenance {
    pub label: Option<String>,
    pub repository: Option<Repository>,
    pub machine: Machine,
}

/// The git repository that holds a config.
#[derive(Serialize, Deserialize)]
pub struct Repository {
    pub commit: String,
    /// Whether a tracked file differs from the commit, or the config or a file that it names is not tracked.
    pub dirty: bool,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Machine {
    os: String,
    architecture: String,
    processor: Option<String>,
    cores: Option<usize>,
}

impl Provenance {
    /// `named` are the scripts and the data of the config.
    pub fn now(config: &Path, named: &BTreeSet<&Path>, label: Option<&str>) -> Self {
        Self {
            label: label.map(str::to_owned),
            repository: Repository::of(config, named),
            machine: Machine::this(),
        }
    }
}

impl Repository {
    /// There is none for a config without a file, outside a repository with a commit, or without git.
    fn of(config: &Path, named: &BTreeSet<&Path>) -> Option<Self> {
        let config = config.canonicalize().ok().filter(|config| config.is_file())?;
        let git = || {
            let mut git = Command::new("git");
            git.args(["--no-optional-locks", "--literal-pathspecs"]).stdin(Stdio::null());
            // A hook of another repository would have set these.
            git.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
            git.current_dir(config.parent()?);
            Some(git)
        };
        let status =
            git()?.args(["status", "--porcelain=v2", "--branch", "--untracked-files=no"]).output().ok()?;
        let status = String::from_utf8_lossy(&status.stdout);
        let commit = status.lines().find_map(|line| line.strip_prefix("# branch.oid "));
        let commit = commit.filter(|commit| *commit != "(initial)")?.to_owned();
        let tracked = git()?.args(["ls-files", "--"]).arg(config.file_name()?).output().ok()?.stdout;
        // An ignored file, such as a compiled program, is not meant to be in a commit.
        let has_untracked = || {
            let top = git()?.args(["rev-parse", "--show-cdup"]).output().ok()?.stdout;
            let top = config.parent()?.join(String::from_utf8_lossy(&top).trim()).canonicalize().ok()?;
            let real = named.iter().filter_map(|path| path.canonicalize().ok());
            let inside: Vec<_> = real.filter(|path| path.starts_with(&top)).collect();
            let others = |paths| {
                Some(
                    git()?
                        .args(["ls-files", "--others", "--exclude-standard", "--"])
                        .args(paths)
                        .output()
                        .ok()?
                        .stdout,
                )
            };
            Some(inside.chunks(PATHS_AT_ONCE).filter_map(others).any(|listed| !listed.is_empty()))
        };
        let has_changes = tracked.is_empty() || status.lines().any(|line| !line.starts_with('#'));
        Some(Self { commit, dirty: has_changes || !named.is_empty() && has_untracked()? })
    }

    pub fn describe(&self) -> String {
        format!("{:.10}{}", self.commit, if self.dirty { ", with uncommitted changes" } else { "" })
    }
}

impl Machine {
    pub fn this() -> Self {
        let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = |line: &str| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim().to_owned());
        Self {
            os: std::env::consts::OS.to_owned(),
            architecture: std::env::consts::ARCH.to_owned(),
            processor: processors.lines().find_map(model),
            cores: std::thread::available_parallelism().ok().map(usize::from),
        }
    }

    pub fn describe(&self) -> String {
        let system = Some(format!("{} {}", self.os, self.architecture));
        let parts = [self.processor.clone(), self.cores.map(|cores| format!("{cores} cores")), system];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
