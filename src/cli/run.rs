//! `schedlab run`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use super::interrupt;
use super::report::print_summary;
use super::terminal::{note, print};
use crate::claims::{self, CheckedClaim, ClaimOptions};
use crate::config::{Claim, ClaimsConfig, Config, SweepConfig, experiments};
use crate::error::{Error, Result};
use crate::finding::Finding;
use crate::lab::Lab;
use crate::paths::shell_path;
use crate::report;
use crate::sweep::editions::{self, Start};
use crate::sweep::store::{Folder, Rerun};
use crate::sweep::{Cost, Results, Shard, Sweep, SweepOptions};

pub const EXAMPLES: &[&str] = &[
    "run sweep.toml --dry-run",
    "run sweep.toml --out runs/today --label v2",
    "run claims --claim gk-row-3",
];

#[derive(clap::Args)]
pub struct Flags {
    /// A TOML file, or the name of a built-in experiment
    config: PathBuf,
    /// The folder for the results [default: runs/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many runs to do at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Split the sweep into N parts, and do only part I, counted from 0. `schedlab report` merges the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Make the stored results of this algorithm or generator again. `failed` means all runs that failed. May be repeated
    #[arg(long, value_name = "NAME")]
    rerun: Vec<String>,
    /// Say that the programs and generators without `files` or a `version` have not changed, and use their stored results
    #[arg(long)]
    resume: bool,
    /// A name for the result, which `history` and `table` show
    #[arg(long, value_name = "TEXT")]
    label: Option<String>,
    /// Run nothing, and print how many runs there are and how long they can take
    #[arg(long)]
    dry_run: bool,
    /// Check and print only this claim of the config. May be repeated
    #[arg(long = "claim", value_name = "NAME")]
    claims: Vec<String>,
}

pub fn run(flags: Flags, lab: &Lab) -> Result<Vec<Finding>> {
    let Flags { config, out, threads, shard, rerun, resume, label, dry_run, claims: names } = flags;
    let config = lab.load_config(config)?;
    interrupt::catch(lab);
    if config.has_claims() {
        if shard.is_some() {
            return Err(Error::usage("--shard is for sweeps, and this config holds claims"));
        }
        if !rerun.is_empty() || resume {
            let flag = if resume { "--resume" } else { "--rerun" };
            return Err(Error::usage(format!("{flag} is for sweeps; claims are always checked anew")));
        }
        if label.is_some() {
            return Err(Error::usage("--label is for sweeps, and this config holds claims"));
        }
        if dry_run {
            return describe_claims(config.claims()?, &names).map(|()| Vec::new());
        }
        let checked = check_claims(&config, &ClaimOptions { out, names, threads }, lab)?;
        return Ok(checked.iter().filter_map(CheckedClaim::finding).collect());
    }
    if !names.is_empty() {
        return Err(Error::usage("--claim is for a config of claims, and this is a sweep"));
    }
    let options = SweepOptions { out, threads, shard, rerun, resume, label };
    if dry_run {
        return describe_sweep(config.sweep()?, &options, lab).map(|()| Vec::new());
    }
    Ok(sweep(&config, &options, lab)?.findings().to_vec())
}

/// Checks the claims, and prints their verdicts.
pub fn check_claims(config: &Config, options: &ClaimOptions, lab: &Lab) -> Result<Vec<CheckedClaim>> {
    let started = Instant::now();
    let all = lab.check_claims(config, options)?;
    if options.names.is_empty() {
        let (name, folder) = (config.name(), config.header().folder(options.out.as_deref()));
        print(format!("== {name}\n\n{}\n", report::claims::page(config.claims()?, &all).text()))?;
        let seconds = started.elapsed().as_secs_f64();
        let claims = if all.len() == 1 { "1 claim".to_owned() } else { format!("{} claims", all.len()) };
        note(format!("{name}: {claims} in {seconds:.1} s; tables are in {}\n", folder.display()));
    } else {
        for checked in &all {
            let details = report::claims::details(checked).join("\n");
            print(format!("{}: {}\n{details}\n", checked.name(), checked.verdict()))?;
        }
    }
    Ok(all)
}

/// Runs the sweep, and prints its summary.
pub fn sweep(config: &Config, options: &SweepOptions, lab: &Lab) -> Result<Results> {
    let (started, name) = (Instant::now(), config.name());
    if experiments::find(&config.header().path).is_ok_and(|experiment| !experiment.is_quick) {
        let cost = Cost::of(config.sweep()?, options.shard.unwrap_or(Shard::WHOLE)).describe(options.threads);
        note(format!("{name}: {cost}. Ctrl-C stops it, and the same command resumes."));
    }
    let results = lab.sweep(config, options)?;
    let place = if options.shard.is_some() {
        format!("`schedlab report {}` makes the tables of all shards", shell_path(results.folder()))
    } else {
        print_summary(&results)?;
        format!("tables and report.html are in {}", results.folder().display())
    };
    results.certification.iter().try_for_each(print)?;
    let history = [
        (results.runs.reused, "runs from the journal"),
        (results.runs.outdated, "runs done anew, since the build or the program may have changed"),
        (results.runs.inherited, "optima proven earlier"),
    ];
    let history: String = history
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!(" ({count} {what})"))
        .collect();
    let (rows, seconds) = (results.rows().len(), started.elapsed().as_secs_f64());
    note(format!("{name}: {rows} rows in {seconds:.1} s{history}; {place}\n"));
    Ok(results)
}

fn describe_claims(config: &ClaimsConfig, names: &[String]) -> Result<()> {
    let chosen = claims::select(config, names)?;
    let runs = |claim: &Claim| {
        (claim.effort.tiny + claim.effort.random + claim.effort.hunt) * claim.classes.len() as u64
    };
    let runs: u64 = chosen.iter().map(|claim| runs(claim)).sum();
    print(format!("{}: {} claims, and up to about {runs} runs\n", config.header.name, chosen.len()))
}

fn describe_sweep(config: &Arc<SweepConfig>, options: &SweepOptions, lab: &Lab) -> Result<()> {
    let (rerun, path) = (Rerun::new(&options.rerun, config)?, config.header.folder(options.out.as_deref()));
    let (shard, threads) = (options.shard.unwrap_or(Shard::WHOLE), options.threads);
    let (name, instances) = (&config.header.name, shard.positions(config).count());
    print(format!("{name}: {instances} instances, {}\n", Cost::of(config, shard).describe(threads)))?;
    let start = Start { rerun: &rerun, resumes: options.resume, shard: options.shard };
    let config = editions::settle(config, &path, &start, lab.families(), lab.monitor())?;
    let folder = Folder::open(&path, &rerun, threads, lab.monitor())?;
    if !folder.journal.earlier.is_empty() {
        let results = Sweep { config, folder, shard, threads }.read(lab.monitor())?;
        print(format!("Still to do in {}: {}\n", path.display(), results.still_to_do().describe(threads)))?;
        results.send_reuse_notes(lab.monitor());
    }
    Ok(())
}
