//! `schedlab submit`.

use std::collections::BTreeSet;
use std::path::{self, Path};
use std::time::Duration;

use schedlab_algorithms::Registry;

use super::run;
use crate::cli::Submit;
use crate::config::{Config, Work};
use crate::error::{Error, Findings, Place, Result, note, print};
use crate::paths::shell_word;
use crate::store::{Access, Folder};
use crate::sweep::{Mode, Shard, sweep};
use crate::{interrupt, slurm};

/// The time between two questions to the controller about shards that were submitted earlier.
const POLLING_INTERVAL: Duration = Duration::from_secs(2);

pub fn submit(options: &Submit, registry: &Registry) -> Result<Findings> {
    if options.config == Path::new("-") {
        return Err(Error::new("the shards read the config again, so it cannot come from stdin"));
    }
    if options.sbatch.iter().any(|option| option.starts_with("--array") || option.starts_with("-a")) {
        return Err(Error::new("schedlab sets sbatch's --array itself; use --shards and --at-once"));
    }
    let Work::Sweep(config) = Work::load(&options.config, registry)? else {
        return Err(Error::new(format!(
            "{}: only a sweep can be submitted, and this holds claims",
            options.config.display()
        )));
    };
    let (path, count) = (run::result_folder(options.out.as_deref(), &config.header), options.shards.get());
    let absolute = path::absolute(&path).at(path.display())?;
    let job_name = format!(
        "schedlab-{:.10}",
        blake3::hash(format!("{count} {}", absolute.display()).as_bytes()).to_hex().as_str()
    );
    // Asked first: a shard that ends in between is then seen as finished.
    let active = slurm::active_tasks(&job_name).unwrap_or_else(|cause| {
        note(format!("warning: {cause}; shards that are already queued may be submitted again"));
        BTreeSet::new()
    });
    let unfinished = unfinished_shards(&config, &Folder::open(&path, &config, Access::Shared)?, count)?;
    let wanted = &unfinished - &active;

    if !active.is_empty() {
        print(format!("Still queued or running: shards {}\n", slurm::ranges(&active)))?;
    }
    if !wanted.is_empty() {
        let logs = absolute.join("slurm");
        std::fs::create_dir_all(&logs).at(logs.display())?;
        let throttle = options.at_once.map(|most| format!("%{most}")).unwrap_or_default();
        let mut arguments = vec![
            format!("--job-name={job_name}"),
            format!("--array={}{throttle}", slurm::ranges(&wanted)),
            format!("--output={}/%A_%a.log", logs.to_string_lossy().replace('%', "%%")),
        ];
        arguments.extend(
            options.wait.then(|| "--wait".to_owned()).into_iter().chain(options.sbatch.iter().cloned()),
        );
        print(format!(
            "Submitting shards {} of {count}; their logs go to {}\n",
            slurm::ranges(&wanted),
            path.join("slurm").display()
        ))?;
        let job = slurm::sbatch(&arguments, &script(options, &path)?)?;
        print(format!("Slurm job {job}{}\n", if options.wait { " has ended" } else { " is submitted" }))?;
    } else if active.is_empty() {
        print("Nothing is missing, so nothing is submitted.\n")?;
    }
    if !options.wait {
        note(format!(
            "`schedlab report {}` makes the tables, at any time.",
            shell_word(&path.to_string_lossy())
        ));
        return Ok(Findings::new());
    }

    while !active.is_empty() && !slurm::active_tasks(&job_name)?.is_empty() {
        if interrupt::is_requested() {
            return Err(Error::Interrupted);
        }
        std::thread::sleep(POLLING_INTERVAL);
    }
    let (mut findings, left) =
        (run::report(&path)?, unfinished_shards(&config, &Folder::view(&path)?, count)?);
    findings.extend((!left.is_empty()).then(|| {
        format!("shards {} are unfinished; see their logs, and submit again", slurm::ranges(&left))
    }));
    Ok(findings)
}

fn unfinished_shards(config: &Config, folder: &Folder, count: u64) -> Result<BTreeSet<u64>> {
    // Without any runs, no instance has to be made to know it.
    if folder.journal.is_empty() {
        return Ok(config
            .positions(Shard::WHOLE)
            .take(count as usize)
            .map(|position| position.overall)
            .collect());
    }
    Ok(sweep(config, folder, Mode::Read, Shard::WHOLE, None)?
        .unfinished
        .iter()
        .map(|position| position % count)
        .collect())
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
