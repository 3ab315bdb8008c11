//! `schedlab submit`.

mod slurm;

use std::collections::BTreeSet;
use std::path::{self, Path};
use std::time::{Duration, Instant};

use schedlab_algorithms::Registry;

use self::slurm::Submissions;
use super::run;
use crate::cli::Submit;
use crate::cli::interrupt;
use crate::config::{Config, SweepConfig};
use crate::error::{Error, Findings, Place, Result, note, print};
use crate::paths::{shell_path, shell_word};
use crate::sweep::store::{Access, Folder, Rerun};
use crate::sweep::{Mode, Shard, sweep};

/// The pause between two questions to the controller is a tenth of the wait so far, within these.
const LEAST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// A busy controller may fail to answer so many times in a row.
const SILENCES: usize = 10;

pub fn submit(options: &Submit, registry: &Registry) -> Result<Findings> {
    if options.config == Path::new("-") {
        return Err(Error::new("the shards read the config again, so it cannot come from stdin"));
    }
    if options.sbatch.iter().any(|option| option.starts_with("--array") || option.starts_with("-a")) {
        return Err(Error::new("schedlab sets sbatch's --array itself; use --shards and --at-once"));
    }
    let Config::Sweep(config) = Config::load(&options.config, registry)? else {
        return Err(Error::new(format!(
            "{}: only a sweep can be submitted, and this holds claims",
            options.config.display()
        )));
    };
    let (path, count) = (run::result_folder(options.out.as_deref(), &config.header), options.shards.get());
    let rerun = Rerun::new(&options.rerun, &config)?;
    // From here on, Ctrl-C is answered with what becomes of the jobs.
    interrupt::flag();
    Folder::prepare(&path, &config)?;
    let (mut submissions, record) = Submissions::lock(&path)?;
    // Asked before the journal is read: a shard that ends in between is then seen as finished.
    let active = match (submissions.active_tasks(), submissions.shards) {
        (Ok(active), _) => active,
        (Err(_), None) => BTreeSet::new(),
        (Err(cause), Some(_)) => {
            return Err(Error::new(format!("{cause}; earlier shards may still be queued")));
        }
    };
    if !active.is_empty() {
        let shards = slurm::ranges(&active);
        if let Some(earlier) = submissions.shards.filter(|&earlier| earlier != count || !rerun.is_empty()) {
            return Err(Error::new(format!(
                "{}: shards {shards} of {earlier} are still queued or running; wait for them, or cancel them",
                path.display()
            )));
        }
        print(format!("Still queued or running: shards {shards}\n"))?;
    }
    let folder = if rerun.is_empty() {
        Folder::view(&path, &rerun)
    } else {
        Folder::open(&path, &config, Access::Whole, &rerun)
    };
    let wanted = &unfinished_shards(&config, &folder?, count, true)? - &active;

    let mut job = None;
    if !wanted.is_empty() {
        let logs = path::absolute(path.join("slurm")).at(path.display())?;
        std::fs::create_dir_all(&logs).at(logs.display())?;
        let throttle = options.at_once.map(|most| format!("%{most}")).unwrap_or_default();
        let mut arguments = vec![
            format!("--array={}{throttle}", slurm::ranges(&wanted)),
            format!("--output={}/%A_%a.log", logs.to_string_lossy().replace('%', "%%")),
        ];
        arguments.extend(options.sbatch.iter().cloned());
        print(format!(
            "Submitting shards {} of {count}; their logs go to {}\n",
            slurm::ranges(&wanted),
            path.join("slurm").display()
        ))?;
        let number = job.insert(submissions.submit(&arguments, &script(options, &path)?, count, &record)?);
        print(format!("Slurm job {number} is submitted\n"))?;
    } else if active.is_empty() {
        print("Nothing is missing, so nothing is submitted.\n")?;
    }
    drop(record);
    let later = format!("`schedlab report {}` makes the tables, at any time.", shell_path(&path));
    if !options.wait {
        note(later);
        return Ok(Findings::new());
    }

    if job.is_some() || !active.is_empty() {
        wait(&submissions).inspect_err(|_| note(format!("The jobs go on; `scancel` stops them. {later}")))?;
    }
    job.map_or(Ok(()), |job| print(format!("Slurm job {job} has ended\n")))?;
    let (mut findings, left) = (
        run::report(&path)?,
        unfinished_shards(&config, &Folder::view(&path, &Rerun::default())?, count, false)?,
    );
    findings.extend((!left.is_empty()).then(|| {
        format!("shards {} are unfinished; see their logs, and submit again", slurm::ranges(&left))
    }));
    Ok(findings)
}

fn wait(submissions: &Submissions) -> Result<()> {
    let (started, mut silences) = (Instant::now(), 0);
    loop {
        let next = Instant::now() + (started.elapsed() / 10).clamp(LEAST_PAUSE, LONGEST_PAUSE);
        while Instant::now() < next {
            if interrupt::is_requested() {
                return Err(Error::Interrupted);
            }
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

/// If it `tells`, the user hears which runs count as done.
fn unfinished_shards(
    config: &SweepConfig,
    folder: &Folder,
    count: u64,
    tells: bool,
) -> Result<BTreeSet<u64>> {
    // Without any runs, no instance has to be made to know it.
    if folder.journal.is_empty() {
        return Ok(config
            .positions(Shard::WHOLE)
            .take(count as usize)
            .map(|position| position.overall)
            .collect());
    }
    let results = sweep(config, folder, Mode::Read, Shard::WHOLE, None)?;
    results.reuse_notes(&folder.journal).iter().filter(|_| tells).for_each(note);
    Ok(results.unfinished.iter().map(|position| position % count).collect())
}

/// A shard is this command line's `run`, from the same folder.
fn script(options: &Submit, path: &Path) -> Result<String> {
    let word = |path: &Path| {
        path.to_str().map(shell_word).ok_or("a path for Slurm must be UTF-8").at(path.display())
    };
    let (here, program) = (
        std::env::current_dir().at("the current folder")?,
        std::env::current_exe().at("the running program")?,
    );
    let threads =
        options.threads.map_or("\"${SLURM_CPUS_PER_TASK:-1}\"".to_owned(), |threads| threads.to_string());
    let shard = format!("\"$SLURM_ARRAY_TASK_ID/{}\"", options.shards);
    let (here, program, config, out) = (word(&here)?, word(&program)?, word(&options.config)?, word(path)?);
    Ok(format!(
        "#!/bin/sh\ncd {here} || exit 2\nexec {program} run --out={out} --shard {shard} --threads {threads} -- {config}\n"
    ))
}
