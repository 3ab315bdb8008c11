//! Where a result comes from: its label, the commit of the user's code, and the machine.

use std::path::Path;
use std::process::{Command, Stdio};

use serde::{Deserialize, Serialize};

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
    /// Whether a tracked file differs from the commit, or the config itself is not tracked.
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
    pub fn now(config: &Path, label: Option<&str>) -> Self {
        let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = |line: &str| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim().to_owned());
        let machine = Machine {
            os: std::env::consts::OS.to_owned(),
            architecture: std::env::consts::ARCH.to_owned(),
            processor: processors.lines().find_map(model),
            cores: std::thread::available_parallelism().ok().map(usize::from),
        };
        Self { label: label.map(str::to_owned), repository: Repository::of(config), machine }
    }
}

impl Repository {
    /// There is none for a config without a file, outside a repository with a commit, or without git.
    fn of(config: &Path) -> Option<Self> {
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
        Some(Self { commit, dirty: tracked.is_empty() || status.lines().any(|line| !line.starts_with('#')) })
    }

    pub fn describe(&self) -> String {
        format!("{:.10}{}", self.commit, if self.dirty { ", with uncommitted changes" } else { "" })
    }
}

impl Machine {
    pub fn describe(&self) -> String {
        let system = Some(format!("{} {}", self.os, self.architecture));
        let parts = [self.processor.clone(), self.cores.map(|cores| format!("{cores} cores")), system];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
