//! `schedlab run` and `schedlab reproduce`.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Instant;

use schedlab_algorithms::Registry;
use schedlab_tables::Tables;

use crate::cli::{Reproduce, Run};
use crate::config::Config;
use crate::error::{Error, Findings, Result, note, print};
use crate::experiments::{self, EXPERIMENTS};
use crate::store::Folder;
use crate::sweep;

pub fn run(options: &Run, registry: &Registry) -> Result<Findings> {
    let path = &options.config;
    let is_bare_name = path.extension().is_none() && path.components().count() == 1 && path != Path::new("-");
    let config = if is_bare_name && !path.is_file() {
        let experiment = experiments::find(&path.to_string_lossy());
        Config::built_in(
            experiment.map_err(|cause| Error::new(format!("no such file, and {cause}")))?,
            registry,
        )?
    } else {
        Config::from_file(path, registry)?
    };
    let folder = options.out.clone().unwrap_or_else(|| Path::new("runs").join(&config.name));
    run_and_tabulate(&config, &folder, options.threads)
}

pub fn reproduce(options: &Reproduce, registry: &Registry) -> Result<Findings> {
    let chosen = match options.names.as_slice() {
        [] => EXPERIMENTS.iter().filter(|experiment| experiment.is_quick).collect(),
        names => names
            .iter()
            .map(|name| experiments::find(name).map_err(Error::new))
            .collect::<Result<Vec<_>>>()?,
    };
    let mut findings = Findings::new();
    for experiment in chosen {
        let config = Config::built_in(experiment, registry)?;
        findings.extend(run_and_tabulate(&config, &options.out.join(experiment.name), options.threads)?);
    }
    Ok(findings)
}

fn run_and_tabulate(config: &Config, path: &Path, threads: Option<NonZeroUsize>) -> Result<Findings> {
    let started = Instant::now();
    let folder = Folder::open(path, config)?;
    let results = sweep::run(config, &folder, threads).inspect_err(|_| {
        note(format!("The finished runs are kept in {}; the same command resumes.", path.display()));
    })?;
    let tables = Tables::new(&results.rows).map_err(Error::new)?;
    tables.write(folder.path(), &config.name, &config.description).map_err(Error::new)?;

    let heading = [config.name.as_str(), &config.description].join(": ");
    print(format!("== {}\n\n{}\n", heading.trim_end_matches(": "), tables.text()))?;
    let reused = if results.reused > 0 {
        format!(" ({} runs from the journal)", results.reused)
    } else {
        String::new()
    };
    let (rows, seconds) = (results.rows.len(), started.elapsed().as_secs_f64());
    note(format!(
        "{}: {rows} rows in {seconds:.1} s{reused}; tables are in {}\n",
        config.name,
        path.display()
    ));
    Ok(results.findings)
}
