//! Talking to Slurm through `sbatch` and `squeue`.

use std::collections::BTreeSet;
use std::fs::{File, TryLockError};
use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Place, Result};

/// In the result folder. It is locked while a submission is decided on, and then says what was submitted.
const RECORD: &str = ".lock-submit";

/// The job arrays of one result folder.
#[derive(Default, Serialize, Deserialize)]
pub struct Submissions {
    /// Their name, unless the user has given another. It is the same for every spelling of the folder's path.
    name: String,
    /// The number of shards of the last one.
    pub shards: Option<u64>,
    jobs: Vec<String>,
    /// Only if they went to another cluster than the local one.
    cluster: Option<String>,
}

impl Submissions {
    /// What has been submitted so far, and the lock that keeps a second `submit` out.
    pub fn lock(folder: &Path) -> Result<(Self, File)> {
        let path = folder.canonicalize().at(folder.display())?.join(RECORD);
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)
            .at(path.display())?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::usage(format!("{}: another schedlab is submitting here", folder.display())));
        }
        let name =
            format!("schedlab-{:.10}", blake3::hash(path.as_os_str().as_encoded_bytes()).to_hex().as_str());
        // The record of a folder that was copied is about the original.
        let stored = serde_json::from_reader(&file).ok().filter(|stored: &Self| stored.name == name);
        Ok((stored.unwrap_or(Self { name, ..Self::default() }), file))
    }

    /// The indices of the array tasks that wait or run.
    pub fn active_tasks(&self) -> Result<BTreeSet<u64>> {
        let mut command = Command::new("squeue");
        // With these variables, or without `--all`, it would leave jobs out.
        for (name, _) in
            std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"SQUEUE_"))
        {
            command.env_remove(name);
        }
        command.args(["--all", "--noheader", "--array", "--format=%F %K %j"]);
        #[cfg(unix)]
        command.arg(format!("--user={}", rustix::process::getuid().as_raw()));
        command.args(self.cluster.iter().map(|cluster| format!("--clusters={cluster}")));
        let output = command.output().at("cannot run squeue")?;
        if !output.status.success() {
            return Err(Error::usage(format!("squeue: {}", String::from_utf8_lossy(&output.stderr).trim())));
        }
        let index = |line: &str| {
            let (job, (index, name)) =
                line.split_once(' ').and_then(|(job, rest)| Some((job, rest.split_once(' ')?)))?;
            index.parse().ok().filter(|_| name == self.name || self.jobs.iter().any(|ours| ours == job))
        };
        Ok(String::from_utf8_lossy(&output.stdout).lines().filter_map(index).collect())
    }

    /// Submits a script, writes that into the `record`, and returns the job's number.
    pub fn submit(
        &mut self,
        options: &[String],
        script: &str,
        shards: u64,
        mut record: &File,
    ) -> Result<String> {
        let mut command = Command::new("sbatch");
        command.args(["--parsable", &format!("--job-name={}", self.name)]).args(options);
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.at("cannot run sbatch; is this a Slurm cluster?")?;
        // If it refuses its options, it does not read the script, and says why on stderr.
        let _ = child.stdin.take().map(|mut stdin| stdin.write_all(script.as_bytes()));
        let output = child.wait_with_output().at("sbatch")?;
        let printed = String::from_utf8_lossy(&output.stdout);
        let mut words = printed
            .split_whitespace()
            .map(|word| word.split_once(';').map_or((word, None), |(job, cluster)| (job, Some(cluster))));
        let (job, cluster) = words.find(|(job, _)| job.parse::<u64>().is_ok()).ok_or_else(|| {
            Error::usage(format!("sbatch submitted no job, and ended with {}", output.status))
        })?;
        self.jobs.push(job.to_owned());
        (self.shards, self.cluster) = (Some(shards), cluster.map(str::to_owned));
        record.set_len(0).and_then(|()| record.rewind()).at(RECORD)?;
        serde_json::to_writer(record, self).at(RECORD).map(|()| job.to_owned())
    }
}

/// Indices as `--array` takes them: `0-3,7`.
pub fn ranges(indices: &BTreeSet<u64>) -> String {
    let indices: Vec<_> = indices.iter().collect();
    let range = |run: &[&u64]| {
        if run.len() == 1 { run[0].to_string() } else { format!("{}-{}", run[0], run[run.len() - 1]) }
    };
    indices.chunk_by(|left, right| **left + 1 == **right).map(range).collect::<Vec<_>>().join(",")
}
