//! Talking to Slurm through `sbatch` and `squeue`.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use crate::error::{Error, Place, Result};

/// The indices of the array tasks that wait or run under a job name.
pub fn active_tasks(job_name: &str) -> Result<BTreeSet<u64>> {
    let arguments = ["--noheader", "--array", "--format=%K", &format!("--name={job_name}")];
    let output = Command::new("squeue").args(arguments).output().at("cannot run squeue")?;
    if !output.status.success() {
        return Err(Error::new(format!("squeue: {}", String::from_utf8_lossy(&output.stderr).trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout)
        .split_whitespace()
        .filter_map(|index| index.parse().ok())
        .collect())
}

/// Submits a script, and returns the job's number. With `--wait` among the options, it returns
/// when the job has ended, however its tasks did.
pub fn sbatch(options: &[String], script: &str) -> Result<String> {
    let mut command = Command::new("sbatch");
    command.arg("--parsable").args(options).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().at("cannot run sbatch; is this a Slurm cluster?")?;
    // If it refuses its options, it does not read the script, and says why on stderr.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(script.as_bytes()));
    let output = child.wait_with_output().at("sbatch")?;
    let printed = String::from_utf8_lossy(&output.stdout);
    let job = printed.split([';', ' ', '\n']).find(|word| word.parse::<u64>().is_ok());
    job.map(str::to_owned)
        .ok_or_else(|| Error::new(format!("sbatch submitted no job, and ended with {}", output.status)))
}

/// Indices as `--array` takes them: `0-3,7`.
pub fn ranges(indices: &BTreeSet<u64>) -> String {
    let indices: Vec<_> = indices.iter().collect();
    let range = |run: &[&u64]| {
        if run.len() == 1 { run[0].to_string() } else { format!("{}-{}", run[0], run[run.len() - 1]) }
    };
    indices.chunk_by(|left, right| **left + 1 == **right).map(range).collect::<Vec<_>>().join(",")
}
