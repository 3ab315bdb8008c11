//! `schedlab reproduce`.

use schedlab_algorithms::Registry;

use super::run::{Printing, check_claims, run_sweep};
use crate::cli::Reproduce;
use crate::config::Config;
use crate::config::experiments::{self, EXPERIMENTS, Experiment};
use crate::error::{Error, Findings, Result, note, print};
use crate::report::verdicts::{Conclusion, Topic, index, terminal};
use crate::sweep::store::Rerun;

pub fn reproduce(options: &Reproduce, registry: &Registry) -> Result<Findings> {
    let is_brief = options.brief || options.names.is_empty() && !options.tables;
    let printing = if is_brief { Printing::Nothing } else { Printing::Tables };
    let chosen = choose(options)?;
    let index = options.out.join(index::FILE);
    let wants_index = is_brief || options.names.is_empty();
    let writes_index = wants_index && index::clear(&index)?;

    // Among the tables, the lines would be lost. So they then wait for the end.
    let (mut findings, mut conclusions, mut lines) = (Findings::new(), Vec::new(), terminal::heading());
    for experiment in chosen {
        let (found, conclusion) = run(experiment, options, registry, printing)?;
        findings.extend(found);
        lines.extend(conclusion.iter().map(terminal::line));
        conclusions.extend(conclusion);
        if is_brief {
            print(std::mem::take(&mut lines))?;
        }
    }
    if !conclusions.is_empty() {
        print(lines + &terminal::ending(&conclusions))?;
    }
    if writes_index {
        index::write(&index, &conclusions)?;
        note(terminal::pointer(&index));
    } else if wants_index {
        note("warning: the --out folder has an index.html that schedlab did not write, so it stays as it is");
    }
    if is_brief {
        // The reports have them whole.
        let width = terminal::WIDTH - "finding: ".len();
        findings.iter_mut().for_each(|finding| *finding = terminal::shorten(finding, width));
    }
    Ok(findings)
}

fn choose(options: &Reproduce) -> Result<Vec<&'static Experiment>> {
    if options.names.is_empty() {
        return Ok(EXPERIMENTS.iter().filter(|experiment| experiment.is_quick).collect());
    }
    let find = |name: &String| match experiments::find(name).map_err(Error::new)? {
        experiment if options.brief && Topic::of(experiment.name).is_none() => {
            Err(Error::new(format!("{name} only measures, and has no verdict; leave out --brief")))
        }
        experiment => Ok(experiment),
    };
    options.names.iter().map(find).collect()
}

fn run(
    experiment: &Experiment,
    options: &Reproduce,
    registry: &Registry,
    printing: Printing,
) -> Result<(Findings, Option<Conclusion>)> {
    let (path, topic) = (options.out.join(experiment.name), Topic::of(experiment.name));
    match Config::built_in(experiment, registry)? {
        Config::Claims(claims) => {
            let (findings, checked) = check_claims(&claims, &path, options.threads, printing)?;
            Ok((findings, topic.map(|topic| Conclusion::of_claims(&topic, &claims, &checked))))
        }
        Config::Sweep(config) => {
            let mut results = run_sweep(&config, &path, None, &Rerun::default(), options.threads, printing)?;
            let conclusion = topic.map(|topic| Conclusion::of_sweep(&topic, &results));
            results.findings.extend(conclusion.iter().flat_map(Conclusion::findings));
            Ok((results.findings, conclusion))
        }
    }
}
