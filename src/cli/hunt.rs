//! `schedlab hunt`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use schedlab_model::{Arguments, Instance, Ratio};
use serde_json::value::RawValue;

use super::interrupt;
use super::terminal::{note, print};
use crate::error::{Error, Place, Result};
use crate::finding::Finding;
use crate::hunt::{HuntOptions, WorstCase};
use crate::input::{Format, Reading};
use crate::lab::Lab;
use crate::{paths, quantities};

pub const EXAMPLES: &[&str] = &[
    "hunt lpt objective=sum-wc restriction=p=a=w jobs=6 --time-limit 10s",
    "hunt non-interfering beta=n+1 --target 3+e",
    "hunt list:key=p/w --where 'a <= p' --start worst.json",
    "hunt edd jobs=100 --against edd-insertion",
    "hunt edd family=thesis jobs=30 --steps 500",
];

#[derive(clap::Args)]
pub struct Flags {
    /// The algorithm: NAME or NAME:KEY=VALUE,...
    algorithm: String,
    /// Where to search: keys of the family `random`, or of `deterioration` if beta is given. With family=NAME, the
    /// instances of another family are drawn and tried [default: at most 6 jobs, with numbers of any size]
    #[arg(value_name = "KEY=VALUE")]
    class: Vec<String>,
    /// The seed of the search. The seeds of a randomised algorithm follow from it
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// From how many seeds a randomised algorithm's ratio is estimated [default: enough for 1%]
    #[arg(long, value_name = "N")]
    repeats: Option<u64>,
    /// How long the whole hunt may take [default: 60s, unless --steps is given]
    #[arg(long, value_name = "TIME", value_parser = quantities::duration)]
    time_limit: Option<Duration>,
    /// How many instances to try. Unlike a time limit, it gives the same result on every machine
    #[arg(long, value_name = "N", value_parser = quantities::work)]
    steps: Option<u64>,
    /// Stop at the first ratio above this formula, such as 1 or 3+e, and make its instance as small as possible
    #[arg(long, value_name = "BOUND")]
    target: Option<String>,
    /// Begin from this instance. The keys that you leave out are then taken from it
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// Try only instances in which every job meets this condition, such as "a <= p" or "pmax <= 2*pmin". May be repeated
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    conditions: Vec<String>,
    /// Take the ratio to this algorithm, in place of the optimum
    #[arg(long, value_name = "SPEC")]
    against: Option<String>,
    /// How long one run of the algorithm may take. An instance on which it needs longer is skipped, and the exit code is then 1
    #[arg(long, value_name = "TIME", value_parser = quantities::duration, default_value = "2s")]
    run_time_limit: Duration,
    /// A config with [[external]] programs, so that you can name one as the algorithm
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Where to save the instance [default: runs/hunts/ALGORITHM-HASH.json]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How many runs to do at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print one line of JSON, with the exact ratio and the instance
    #[arg(long)]
    json: bool,
}

pub fn run(flags: Flags, lab: &Lab) -> Result<Vec<Finding>> {
    let Flags {
        seed,
        repeats,
        time_limit,
        steps,
        target,
        conditions,
        against,
        run_time_limit,
        config: programs,
        threads,
        ..
    } = flags;
    let json_only = Reading { format: Some(Format::Json), ..Reading::default() };
    let start = flags.start.map(|path| lab.read(path, &json_only)).transpose()?;
    let start = start.map(|loaded| loaded[0].problem.instance().clone());
    let options = HuntOptions {
        seed,
        repeats,
        time_limit,
        steps,
        target,
        start,
        conditions,
        against,
        run_time_limit,
        programs,
        threads,
    };
    let class = flags.class.iter().map(|pair| Arguments::split(pair).map_err(Error::usage));
    if let Some(path) = &flags.out {
        paths::refuse_other_kind(path, "an instance", |text| Instance::from_json(text).is_ok())?;
    }
    let started = Instant::now();
    interrupt::catch(lab);
    let worst = lab.hunt(&flags.algorithm, &class.collect::<Result<Vec<_>>>()?, &options)?;

    if let Some(is_passed) = worst.passes_target {
        note(if is_passed { "The target is passed." } else { "The target was not passed." });
    }
    let json = worst.instance.to_json();
    print(match flags.json {
        true => json_line(&worst, &json).at("standard output")? + "\n",
        false => format!("{}\n{json}\n", worst.evidence),
    })?;
    let path = flags.out.unwrap_or_else(|| default_path(worst.algorithm, &json));
    path.parent().map_or(Ok(()), std::fs::create_dir_all).at(path.display())?;
    std::fs::write(&path, json + "\n").at(path.display())?;
    let seconds = started.elapsed().as_secs_f64();
    note(format!("{} steps in {seconds:.1} s; the instance is in {}", worst.steps, path.display()));
    Ok(Vec::from_iter(worst.finding))
}

/// Named after its content, so that no hunt overwrites another's instance.
fn default_path(algorithm: &str, json: &str) -> PathBuf {
    let name = algorithm.replace(|character: char| !character.is_alphanumeric(), "-");
    Path::new("runs/hunts")
        .join(format!("{name}-{:.8}.json", blake3::hash(json.as_bytes()).to_hex().as_str()))
}

fn json_line(worst: &WorstCase, instance: &str) -> serde_json::Result<String> {
    #[derive(serde::Serialize)]
    struct Line<'a> {
        ratio: Option<String>,
        ratio_interval: Option<(f64, f64)>,
        proven: bool,
        evidence: &'a str,
        steps: u64,
        skipped: u64,
        instance: Box<RawValue>,
    }
    serde_json::to_string(&Line {
        ratio: worst.ratio.as_ref().map(|ratio| match ratio {
            Ratio::Finite(ratio) => ratio.to_string(),
            _ => "inf".to_owned(),
        }),
        ratio_interval: worst.ratio_interval,
        skipped: worst.skipped,
        proven: worst.is_proven,
        evidence: &worst.evidence,
        steps: worst.steps,
        instance: RawValue::from_string(instance.replace('\n', ""))?,
    })
}
