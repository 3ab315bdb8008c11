//! `schedlab run` and `schedlab report`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use schedlab_algorithms::Registry;

use super::claims;
use crate::claims::{Checked, ClaimsConfig};
use crate::cli::Run;
use crate::config::experiments;
use crate::config::{Config, Header, SweepConfig};
use crate::error::{Error, Findings, Result, note, print};
use crate::paths::shell_path;
use crate::report;
use crate::sweep::store::{self, Access, Folder, Rerun, derived};
use crate::sweep::{self, Cost, Mode, Results, Shard};

/// What is printed when a config has been run. Its folder is the same either way.
#[derive(Clone, Copy, PartialEq)]
pub enum Printing {
    Tables,
    Nothing,
}

pub fn result_folder(out: Option<&Path>, header: &Header) -> PathBuf {
    out.map_or_else(|| Path::new("runs").join(&header.name), Path::to_owned)
}

pub fn run(options: &Run, registry: &Registry) -> Result<Findings> {
    let work = Config::load(&options.config, registry)?;
    let path = result_folder(options.out.as_deref(), work.header());
    match work {
        Config::Claims(_) if options.shard.is_some() => {
            Err(Error::new("--shard is for sweeps, and this config holds claims"))
        }
        Config::Claims(_) if !options.rerun.is_empty() => {
            Err(Error::new("--rerun is for sweeps; claims are always checked anew"))
        }
        Config::Claims(claims) if options.dry_run => claims::describe(&claims, &options.claims),
        Config::Claims(claims) if options.claims.is_empty() => {
            check_claims(&claims, &path, options.threads, Printing::Tables).map(|(findings, _)| findings)
        }
        Config::Claims(claims) => claims::check(&claims, &options.claims, options.threads),
        Config::Sweep(_) if !options.claims.is_empty() => {
            Err(Error::new("--claim is for a config of claims, and this is a sweep"))
        }
        Config::Sweep(config) => {
            let rerun = Rerun::new(&options.rerun, &config)?;
            if options.dry_run {
                dry_run(&config, &path, options.shard.unwrap_or(Shard::WHOLE), &rerun, options.threads)
            } else {
                run_sweep(&config, &path, options.shard, &rerun, options.threads, Printing::Tables)
                    .map(|results| results.findings)
            }
        }
    }
}

/// Checks all claims and writes their folder. Returns what was seen of each.
pub fn check_claims(
    claims: &ClaimsConfig,
    path: &Path,
    threads: Option<NonZeroUsize>,
    printing: Printing,
) -> Result<(Findings, Vec<Option<Checked>>)> {
    let (started, name) = (Instant::now(), &claims.header.name);
    let _locks = store::open_for_claims(path, claims)?;
    let checked = claims::check_each(claims, &[], threads)?;

    let (page, pairs) = (report::claims::page(claims, &checked), claims.with(&checked));
    report::write_page(path, "summary", &page)?;
    report::write_html(&path.join(derived::REPORT), name, &page)?;
    store::replace(&path.join("summary.csv"), &report::claims::csv(claims, &checked))?;
    for (claim, checked) in &pairs {
        let file = path.join(derived::COUNTEREXAMPLES).join(format!("{}.json", claim.name));
        match &checked.counterexample {
            Some(counterexample) => store::replace(&file, &counterexample.instance.to_json())?,
            // It is there only if an earlier run refuted the claim.
            None => drop(std::fs::remove_file(file)),
        }
    }
    if printing == Printing::Tables {
        print(format!("== {name}\n\n{}\n", page.text()))?;
        let seconds = started.elapsed().as_secs_f64();
        note(format!("{name}: {} claims in {seconds:.1} s; tables are in {}\n", pairs.len(), path.display()));
    }
    let findings = pairs.iter().filter_map(|(claim, checked)| claim.finding(checked)).collect();
    Ok((findings, checked))
}

pub fn report(path: &Path) -> Result<Findings> {
    let (folder, config) = Folder::read(path)?;
    let results = sweep::sweep(&config, &folder, Mode::Read, Shard::WHOLE, None)?;
    derived::begin_writing(path);
    tabulate(&config, &folder, &results, None, Printing::Tables)?;
    if results.missing.runs() > 0 {
        note(format!(
            "warning: the sweep is unfinished; {} runs are missing from the tables",
            results.missing.runs()
        ));
    }
    note(format!(
        "{}: {} rows; tables and report.html are in {}",
        config.header.name,
        results.rows.len(),
        path.display()
    ));
    Ok(results.findings)
}

fn dry_run(
    config: &SweepConfig,
    path: &Path,
    shard: Shard,
    rerun: &Rerun,
    threads: Option<NonZeroUsize>,
) -> Result<Findings> {
    let (name, instances) = (&config.header.name, config.positions(shard).count());
    print(format!("{name}: {instances} instances, {}\n", Cost::of(config, shard).describe(threads)))?;
    let folder = Folder::view(path, rerun)?;
    if !folder.journal.is_empty() {
        let results = sweep::sweep(config, &folder, Mode::Read, shard, threads)?;
        print(format!("Still to do in {}: {}\n", path.display(), results.missing.describe(threads)))?;
        results.reuse_notes(&folder.journal).iter().for_each(note);
    }
    Ok(Findings::new())
}

pub fn run_sweep(
    config: &SweepConfig,
    path: &Path,
    shard: Option<Shard>,
    rerun: &Rerun,
    threads: Option<NonZeroUsize>,
    printing: Printing,
) -> Result<Results> {
    let (started, name, part) = (Instant::now(), &config.header.name, shard.unwrap_or(Shard::WHOLE));
    if config.layout.is_some() && !cfg!(feature = "mip") {
        return Err(Error::new(format!(
            "{name} needs Cbc, and this build is without the cargo feature `mip`"
        )));
    }
    let folder = Folder::open(path, config, shard.map_or(Access::Whole, Access::Shard), rerun)?;
    if experiments::find(&config.header.path).is_ok_and(|experiment| !experiment.is_quick) {
        note(format!(
            "{name}: {}. Ctrl-C stops it, and the same command resumes.",
            Cost::of(config, part).describe(threads)
        ));
    }
    let resumable = |_: &Error| {
        note(format!("The finished runs are kept in {}; the same command resumes.", path.display()))
    };
    let results = sweep::sweep(config, &folder, Mode::Run, part, threads).inspect_err(resumable)?;
    let place = match shard {
        Some(_) => {
            folder.end_shard()?;
            format!("`schedlab report {}` makes the tables of all shards", shell_path(path))
        }
        None => tabulate(config, &folder, &results, threads, printing)
            .inspect_err(resumable)
            .map(|()| format!("tables and report.html are in {}", path.display()))?,
    };
    if printing == Printing::Nothing {
        return Ok(results);
    }
    results.reuse_notes(&folder.journal).iter().for_each(note);
    let history = [
        (results.reused, "runs from the journal"),
        (results.outdated, "runs done anew, since the build or the program has changed"),
        (results.inherited, "optima proven earlier"),
    ];
    let history: String = history
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!(" ({count} {what})"))
        .collect();
    note(format!(
        "{name}: {} rows in {:.1} s{history}; {place}\n",
        results.rows.len(),
        started.elapsed().as_secs_f64()
    ));
    Ok(results)
}

fn tabulate(
    config: &SweepConfig,
    folder: &Folder,
    results: &Results,
    threads: Option<NonZeroUsize>,
    printing: Printing,
) -> Result<()> {
    let text = sweep::pool(threads)?.install(|| report::write(config, folder, results))?;
    if printing == Printing::Nothing {
        return Ok(());
    }
    // A layout's page has the description itself.
    let description = if config.layout.is_some() { "" } else { &config.header.description };
    print(format!(
        "== {}\n\n{text}\n",
        [config.header.name.as_str(), description].join(": ").trim_end_matches(": ")
    ))
}
