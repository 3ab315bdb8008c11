//! `schedlab submit`.

mod slurm;

use std::collections::BTreeSet;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use self::slurm::Submissions;
use super::terminal::{note, print};
use super::{interrupt, report};
use crate::config::{Content, SweepConfig};
use crate::error::{Error, Place, Result};
use crate::finding::{Finding, FindingKind};
use crate::lab::Lab;
use crate::paths::{shell_path, shell_word};
use crate::run::Launcher;
use crate::sweep::editions::Start;
use crate::sweep::store::{Access, Folder, Rerun, lock, manifest};
use crate::sweep::{Shard, Sweep};

pub const EXAMPLES: &[&str] = &["submit sweep.toml --shards 100 -- --partition=long --time=4:00:00"];

/// The pause between two questions to the controller is a tenth of the wait so far, within these.
const LEAST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// A busy controller may fail to answer so many times in a row.
const SILENCES: usize = 10;

#[derive(clap::Args)]
pub struct Flags {
    /// A TOML file, or the name of a built-in experiment
    config: PathBuf,
    /// Split the sweep into this many parts, called shards. Each is one task of a job array
    #[arg(long, value_name = "N")]
    shards: NonZeroU64,
    /// The folder for the results. All nodes must see it [default: runs/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Make the stored results of this algorithm or generator again. `failed` means all runs that failed. May be repeated
    #[arg(long, value_name = "NAME")]
    rerun: Vec<String>,
    /// Say that the programs and generators without `files` or a `version` have not changed, and use their stored results
    #[arg(long)]
    resume: bool,
    /// A name for the result, which `history` and `table` show
    #[arg(long, value_name = "TEXT")]
    label: Option<String>,
    /// Wait until all shards have ended, and then write the tables and the report
    #[arg(long)]
    wait: bool,
    /// How many shards may run at a time
    #[arg(long, value_name = "N")]
    at_once: Option<NonZeroU64>,
    /// How many runs each shard does at a time [default: its --cpus-per-task]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Options that are passed on to sbatch
    #[arg(last = true, value_name = "SBATCH_OPTIONS")]
    sbatch: Vec<String>,
}

pub fn run(flags: &Flags, lab: &Lab) -> Result<Vec<Finding>> {
    if flags.config == Path::new("-") {
        return Err(Error::usage("the shards read the config again, so it cannot come from stdin"));
    }
    if flags.sbatch.iter().any(|option| option.starts_with("--array") || option.starts_with("-a")) {
        return Err(Error::usage("schedlab sets sbatch's --array itself; use --shards and --at-once"));
    }
    let Content::Sweep(config) = lab.load_config(&flags.config)?.0 else {
        return Err(Error::usage(format!(
            "{}: only a sweep can be submitted, and this holds claims",
            flags.config.display()
        )));
    };
    let (path, count) = (config.header.folder(flags.out.as_deref()), flags.shards.get());
    let rerun = Rerun::new(&flags.rerun, &config)?;
    // From here on, Ctrl-C is answered with what becomes of the jobs.
    interrupt::catch(lab);
    lock::lock(&path, manifest::SWEEP, Access::Shared)?;
    let (mut submissions, record) = Submissions::lock(&path)?;
    // Asked before the journal is read: a shard that ends in between is then seen as finished.
    let active = match (submissions.active_tasks(), submissions.shards) {
        (Ok(active), _) => active,
        (Err(_), None) => BTreeSet::new(),
        (Err(cause), Some(_)) => {
            return Err(Error::usage(format!("{cause}; earlier shards may still be queued")));
        }
    };
    if !active.is_empty() {
        let shards = slurm::ranges(&active);
        if let Some(earlier) = submissions.shards.filter(|&earlier| earlier != count || !rerun.is_empty()) {
            return Err(Error::usage(format!(
                "{}: shards {shards} of {earlier} are still queued or running; wait for them, or cancel them",
                path.display()
            )));
        }
        print(format!("Still queued or running: shards {shards}\n"))?;
    }
    let start = Start { rerun: &rerun, resumes: flags.resume || !active.is_empty(), shard: None };
    let access = if rerun.is_empty() { Access::Shared } else { Access::Whole };
    let (config, locks) = lab.prepare(&config, &path, &start, flags.label.as_deref(), access)?;
    rerun.discard(&path)?;
    drop(locks);
    let wanted = &unfinished_shards(&config, &path, count, lab)? - &active;

    let mut job = None;
    if !wanted.is_empty() {
        let logs = path::absolute(path.join("slurm")).at(path.display())?;
        std::fs::create_dir_all(&logs).at(logs.display())?;
        let throttle = flags.at_once.map(|most| format!("%{most}")).unwrap_or_default();
        let mut arguments = vec![
            format!("--array={}{throttle}", slurm::ranges(&wanted)),
            format!("--output={}/%A_%a.log", logs.to_string_lossy().replace('%', "%%")),
        ];
        arguments.extend(flags.sbatch.iter().cloned());
        print(format!(
            "Submitting shards {} of {count}; their logs go to {}\n",
            slurm::ranges(&wanted),
            path.join("slurm").display()
        ))?;
        let number =
            job.insert(submissions.submit(&arguments, &script(flags, &path, lab)?, count, &record)?);
        print(format!("Slurm job {number} is submitted\n"))?;
    } else if active.is_empty() {
        print("Nothing is missing, so nothing is submitted.\n")?;
    }
    drop(record);
    let later = format!("`schedlab report {}` makes the tables, at any time.", shell_path(&path));
    if !flags.wait {
        note(later);
        return Ok(Vec::new());
    }

    if job.is_some() || !active.is_empty() {
        wait(&submissions, lab)
            .inspect_err(|_| note(format!("The jobs go on; `scancel` stops them. {later}")))?;
    }
    job.map_or(Ok(()), |job| print(format!("Slurm job {job} has ended\n")))?;
    let results = report::run(&path, lab)?;
    let (mut findings, left) = (results.findings().to_vec(), results.unfinished_shards(count));
    if !left.is_empty() {
        let text =
            format!("shards {} are unfinished; see their logs, and submit again", slurm::ranges(&left));
        findings.push(Finding::new(FindingKind::Unfinished, text));
    }
    Ok(findings)
}

fn wait(submissions: &Submissions, lab: &Lab) -> Result<()> {
    let (started, mut silences) = (Instant::now(), 0);
    loop {
        let next = Instant::now() + (started.elapsed() / 10).clamp(LEAST_PAUSE, LONGEST_PAUSE);
        while Instant::now() < next {
            lab.monitor().fail_if_cancelled()?;
            std::thread::sleep(Duration::from_millis(50));
        }
        match submissions.active_tasks() {
            Ok(active) if active.is_empty() => return Ok(()),
            Ok(_) => silences = 0,
            Err(cause) if silences == SILENCES => return Err(cause),
            Err(_) => silences += 1,
        }
    }
}

/// The user also hears which runs count as done.
fn unfinished_shards(config: &Arc<SweepConfig>, path: &Path, count: u64, lab: &Lab) -> Result<BTreeSet<u64>> {
    let folder = Folder::open(path, &Rerun::default(), None, lab.monitor())?;
    // Without any runs, no instance has to be made to know it.
    if folder.journal.earlier.is_empty() {
        return Ok(Shard::WHOLE
            .positions(config)
            .take(count as usize)
            .map(|position| position.overall)
            .collect());
    }
    let results = Sweep::whole(Arc::clone(config), folder).read(lab.monitor())?;
    results.send_reuse_notes(lab.monitor());
    Ok(results.unfinished_shards(count))
}

/// A shard is this command line's `run`, from the same folder.
fn script(flags: &Flags, path: &Path, lab: &Lab) -> Result<String> {
    let word = |path: &Path| {
        path.to_str().map(shell_word).ok_or("a path for Slurm must be UTF-8").in_file(path.display())
    };
    let here = std::env::current_dir().at("the current folder")?;
    let program = lab
        .executor
        .launcher
        .as_ref()
        .unwrap_or(&Launcher::RunningProgram)
        .words()
        .at("the running program")?;
    let program = program.iter().map(|part| word(part.as_ref())).collect::<Result<Vec<_>>>()?.join(" ");
    let threads =
        flags.threads.map_or("\"${SLURM_CPUS_PER_TASK:-1}\"".to_owned(), |threads| threads.to_string());
    let shard = format!("\"$SLURM_ARRAY_TASK_ID/{}\"", flags.shards);
    let (here, config, out) = (word(&here)?, word(&flags.config)?, word(path)?);
    Ok(format!(
        "#!/bin/sh\ncd {here} || exit 2\nexec {program} run --resume --out={out} --shard {shard} --threads {threads} -- {config}\n"
    ))
}
