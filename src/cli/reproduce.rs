//! `schedlab reproduce`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::terminal::{note, print};
use super::{interrupt, run};
use crate::claims::{CheckedClaim, ClaimOptions};
use crate::config;
use crate::config::experiments::{self, EXPERIMENTS, Experiment};
use crate::error::{Error, Result};
use crate::finding::Finding;
use crate::lab::Lab;
use crate::report::verdicts::{Conclusion, Topic, index, terminal};
use crate::sweep::SweepOptions;

pub const EXAMPLES: &[&str] =
    &["reproduce", "reproduce --tables", "reproduce claims tight-families --out papers"];

#[derive(clap::Args)]
pub struct Flags {
    /// The experiments to run. `schedlab list experiments` shows them [default: all the quick ones]
    names: Vec<String>,
    /// The results of each experiment go to DIR/NAME
    #[arg(long, value_name = "DIR", default_value = "runs")]
    out: PathBuf,
    /// How many runs to do at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print the full tables before the verdicts [default if you name experiments]
    #[arg(long)]
    tables: bool,
    /// Print only the verdicts, and write DIR/index.html [default if you name none]
    #[arg(long, conflicts_with = "tables")]
    brief: bool,
}

pub fn run(flags: &Flags, lab: &Lab) -> Result<Vec<Finding>> {
    interrupt::catch(lab);
    let is_brief = flags.brief || flags.names.is_empty() && !flags.tables;
    let chosen = choose(flags)?;
    let index = flags.out.join(index::FILE);
    let wants_index = is_brief || flags.names.is_empty();
    let writes_index = wants_index && index::clear(&index)?;

    // Among the tables, the lines would be lost. So they then wait for the end.
    let (mut findings, mut conclusions, mut lines) = (Vec::new(), Vec::new(), terminal::heading());
    for experiment in chosen {
        let (found, conclusion) = run_one(experiment, flags, is_brief, lab)?;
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
        for finding in &mut findings {
            *finding = Finding::new(finding.kind, terminal::shorten(&finding.to_string(), width));
        }
    }
    Ok(findings)
}

fn choose(flags: &Flags) -> Result<Vec<&'static Experiment>> {
    if flags.names.is_empty() {
        return Ok(EXPERIMENTS.iter().filter(|experiment| experiment.is_quick).collect());
    }
    let find = |name: &String| match experiments::find(name)? {
        experiment if flags.brief && Topic::of(experiment.name).is_none() => {
            Err(Error::usage(format!("{name} only measures, and has no verdict; leave out --brief")))
        }
        experiment => Ok(experiment),
    };
    flags.names.iter().map(find).collect()
}

fn run_one(
    experiment: &Experiment,
    flags: &Flags,
    is_brief: bool,
    lab: &Lab,
) -> Result<(Vec<Finding>, Option<Conclusion>)> {
    let (config, topic) = (config::built_in(experiment, lab.catalog())?, Topic::of(experiment.name));
    let (out, threads) = (Some(flags.out.join(experiment.name)), flags.threads);
    if config.has_claims() {
        let options = ClaimOptions { out, threads, ..ClaimOptions::default() };
        let all = if is_brief {
            lab.check_claims(&config, &options)
        } else {
            run::check_claims(&config, &options, lab)
        }?;
        let findings = all.iter().filter_map(CheckedClaim::finding).collect();
        return Ok((findings, topic.map(|topic| Conclusion::of_claims(&topic, &all))));
    }
    let options = SweepOptions { out, threads, ..SweepOptions::default() };
    let results = if is_brief { lab.sweep(&config, &options) } else { run::sweep(&config, &options, lab) }?;
    let conclusion = topic.map(|topic| Conclusion::of_sweep(&topic, &results));
    let findings = results.findings().iter().cloned().chain(conclusion.iter().flat_map(Conclusion::findings));
    Ok((findings.collect(), conclusion))
}
