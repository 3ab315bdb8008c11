//! `schedlab prove`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use schedlab_model::{Arguments, Instance, Number};
use schedlab_tables::Grid;
use serde_json::value::RawValue;

use super::interrupt;
use super::terminal::print;
use crate::error::{Error, Place, Result};
use crate::finding::Finding;
use crate::lab::Lab;
use crate::prove::{Proof, ProveOptions, ProvenSize};
use crate::{paths, quantities};

pub const EXAMPLES: &[&str] = &[
    "prove spt objective=sum-c restriction=p=a jobs=4",
    "prove ectf beta=1/4 jobs=5 --out worst.json",
    "prove list:key=a-p objective=cmax supplies=2 --where 'a <= 2*p' --json",
];

#[derive(clap::Args)]
pub struct Flags {
    /// The rule: NAME, or list:key=FORMULA with a linear formula
    algorithm: String,
    /// The instances, as for `hunt`: jobs, objective, restriction, machines, resources, supplies, p, w, a, r and d,
    /// or beta and releases [default: at most 4 jobs, with any numbers from 0 on]
    #[arg(value_name = "KEY=VALUE")]
    class: Vec<String>,
    /// Only instances in which every job meets this linear condition, such as "a <= p". May be repeated
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    conditions: Vec<String>,
    /// When to stop, and print the bounds so far. Ctrl-C does the same
    #[arg(long, value_name = "TIME", value_parser = quantities::duration, default_value = "10min")]
    time_limit: Duration,
    /// Save the worst instance
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How many programs to solve at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print one line of JSON, with the exact ratios and the instance
    #[arg(long)]
    json: bool,
}

pub fn run(flags: Flags, lab: &Lab) -> Result<Vec<Finding>> {
    let Flags { algorithm, class, conditions, time_limit, out, threads, json } = flags;
    let class = class.iter().map(|pair| Arguments::split(pair).map_err(Error::usage));
    if let Some(path) = &out {
        paths::refuse_other_kind(path, "an instance", |text| Instance::from_json(text).is_ok())?;
    }
    interrupt::catch(lab);
    let options = ProveOptions { time_limit, conditions, threads };
    let proof = lab.prove(&algorithm, &class.collect::<Result<Vec<_>>>()?, &options)?;

    print(if json { json_line(&proof).at("standard output")? + "\n" } else { text(&proof) })?;
    if let Some((path, witness)) = out.zip(proof.witness) {
        paths::replace(&path, &(witness.instance.to_json() + "\n"))?;
    }
    lab.monitor().fail_if_cancelled()?;
    Ok(Vec::from_iter(proof.finding))
}

fn text(proof: &Proof) -> String {
    let cells = |cell: fn(&ProvenSize) -> String| proof.sizes.iter().map(cell);
    let mut grid = Grid::default();
    grid.figures("up to jobs", cells(|size| size.jobs.to_string()))
        .figures("worst ratio", cells(|size| format!("{:.6}", size.supremum.to_f64())))
        .figures("programs", cells(|size| size.programs.to_string()))
        .figures("seconds", cells(|size| format!("{:.1}", size.time.as_secs_f64())))
        .words("exactly", cells(|size| size.supremum.to_string()));

    let jobs = format!("up to {}", quantities::counted(proof.jobs as u64, "job"));
    let million = Number::from(1_000_000);
    let verdict = match proof.supremum() {
        Some(supremum) => format!("Proven: with {jobs}, the supremum of the ratio is {supremum}."),
        None => format!(
            "Not finished: with {jobs}, the supremum of the ratio is between {:.6} and {:.6}.",
            ((&proof.lower * &million).floor() / &million).to_f64(),
            ((&proof.upper * &million).ceil() / &million).to_f64()
        ),
    };
    let witness = proof.witness.as_ref().map(|witness| {
        let relation = if witness.ratio == proof.lower { "reaches it" } else { "comes within 0.01% of it" };
        let relation = if proof.supremum().is_some() { relation } else { "is the worst so far" };
        format!("This instance {relation}: {}\n{}\n", witness.evidence, witness.instance.to_json())
    });
    let table = if proof.sizes.is_empty() { String::new() } else { grid.text() + "\n" };
    format!("{table}{verdict}\n{}", witness.unwrap_or_default())
}

fn json_line(proof: &Proof) -> serde_json::Result<String> {
    #[derive(serde::Serialize)]
    struct Line<'a> {
        supremum: Option<String>,
        lower_bound: String,
        upper_bound: String,
        class: &'a str,
        sizes: Vec<serde_json::Value>,
        ratio: Option<String>,
        instance: Option<Box<RawValue>>,
    }
    let size = |size: &ProvenSize| {
        let (supremum, seconds) = (size.supremum.to_string(), size.time.as_secs_f64());
        serde_json::json!({"jobs": size.jobs, "supremum": supremum, "programs": size.programs, "seconds": seconds})
    };
    let witness = proof.witness.as_ref();
    let instance = witness.map(|witness| RawValue::from_string(witness.instance.to_json().replace('\n', "")));
    serde_json::to_string(&Line {
        supremum: proof.supremum().map(Number::to_string),
        lower_bound: proof.lower.to_string(),
        upper_bound: proof.upper.to_string(),
        class: &proof.class,
        sizes: proof.sizes.iter().map(size).collect(),
        ratio: witness.map(|witness| witness.ratio.to_string()),
        instance: instance.transpose()?,
    })
}
