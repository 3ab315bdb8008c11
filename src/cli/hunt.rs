//! `schedlab hunt`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use schedlab_algorithms::{Built, Limits, Registry};
use schedlab_generators::Space;
use schedlab_model::{Arguments, Instance, Objective, Problem, Ratio, Stream};
use serde_json::value::RawValue;

use crate::cli;
use crate::config;
use crate::error::{Error, Findings, Place, Result, note, print};
use crate::formula::{self, Formula};
use crate::hunt::{Bound, Candidate, Evaluation, Hunt, RatioTarget, Reference, Target, shrink};
use crate::paths;
use crate::sweep;

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);
/// The shares of the time limit by which the search, and then the shrinking, end.
const SEARCH_SHARE: f64 = 0.8;
const SHRINK_SHARE: f64 = 0.95;
/// How long after the time limit the runs that are under way are stopped.
const OVERTIME: Duration = Duration::from_millis(700);
/// How many random instances of a class are asked whether the algorithm applies.
const PROBES: usize = 200;

pub fn hunt(options: &cli::Hunt, registry: &Registry) -> Result<Findings> {
    let started = Instant::now();
    let (registry, _) = config::externals(options.config.as_deref(), registry)?;
    let algorithm = registry.build(&options.algorithm).map_err(Error::new)?;
    if let Some(path) = &options.out {
        paths::refuse_other_kind(path, "an instance", |text| Instance::from_json(text).is_ok())
            .map_err(Error::new)?;
    }
    let time = options.time_limit.or(options.steps.is_none().then_some(DEFAULT_TIME_LIMIT));
    let end = time.map(|time| started + time + OVERTIME);
    let space = space(&algorithm, &options.class, end)?;
    let target = options
        .target
        .as_ref()
        .map(|text| Formula::new(text, &formula::parameters_of(algorithm.full_spec())));
    let bound = target.transpose().at("--target")?.map_or(Bound::Reported, Bound::Formula);
    let mut limits = Limits::default();
    limits.time = Some(options.run_time_limit);
    let mut target = RatioTarget { algorithm, bound, seed: options.seed, limits, deadline: end };

    note(format!("Hunting {} in {}", target.algorithm.label(), space.class().label()));
    let deadline = |share: f64| time.map(|time| started + time.mul_f64(share));
    let hunt = Hunt {
        space: &space,
        target: &target,
        seed: options.seed,
        steps: options.steps,
        deadline: deadline(SEARCH_SHARE),
        ends_at_violation: options.target.is_some(),
    };
    let (found, steps) = sweep::pool(options.threads)?.install(|| {
        let (found, steps) = hunt.search()?;
        Ok::<_, Error>((
            found.map(|found| shrink(&Hunt { deadline: deadline(SHRINK_SHARE), ..hunt }, found)),
            steps,
        ))
    })?;
    let Some(Candidate { point, mut evaluation }) = found else {
        let reason = hunt.assess(&space.draw(&mut Stream::new(0, "reason")), Reference::Planted)?.err();
        return Err(Error::new(format!(
            "no instance could be judged: the algorithm {}",
            reason.as_deref().unwrap_or("needs more time")
        )));
    };

    let (instance, planted) = space.instance(&point);
    let problem = Problem::new(instance).map_err(Error::new)?;
    if options.target.is_some() {
        note(if evaluation.is_violation { "The target is passed." } else { "The target was not passed." });
        // Passing a target is no fault of the algorithm's. Passing its guarantee is.
        target.bound = Bound::Reported;
        let against_guarantee =
            target.assess(&problem, &planted, Reference::Optimum).ok().and_then(|seen| seen.ok());
        if against_guarantee.is_none() {
            note("warning: the hunt ended before this instance was held against the algorithm's guarantee");
        }
        evaluation = against_guarantee.unwrap_or(Evaluation { is_violation: false, ..evaluation });
    }
    if let Some(ratio) = evaluation.ratio.as_ref().filter(|_| evaluation.evidence.is_empty()) {
        evaluation.evidence =
            format!("{} against another schedule: ratio {:.6}", target.algorithm.label(), ratio.to_f64());
    }
    let json = problem.instance().to_json();
    print(if options.json {
        json_line(&evaluation, &json, steps)?
    } else {
        format!("{}\n{json}\n", evaluation.evidence)
    })?;

    let path = options.out.clone().unwrap_or_else(|| default_path(&target.algorithm, &json));
    path.parent().map_or(Ok(()), std::fs::create_dir_all).at(path.display())?;
    std::fs::write(&path, json + "\n").at(path.display())?;
    note(format!(
        "{steps} steps in {:.1} s; the instance is in {}",
        started.elapsed().as_secs_f64(),
        path.display()
    ));
    Ok(evaluation.is_violation.then_some(evaluation.evidence).into_iter().collect())
}

/// The class of these keys. A family or an objective that they leave open is one that suits the algorithm.
fn space(algorithm: &Built, keys: &[String], end: Option<Instant>) -> Result<Space> {
    let mut pairs =
        keys.iter().map(|pair| Arguments::split(pair).map_err(Error::new)).collect::<Result<Vec<_>>>()?;
    let family = pairs.iter().position(|(key, _)| *key == "family").map(|index| pairs.remove(index).1);
    let has = |keys: &[&str]| pairs.iter().any(|(key, _)| keys.contains(key));
    let families = match family {
        Some(family) => vec![family],
        None if has(&["beta", "releases", "spread"]) => vec!["deterioration"],
        None => vec!["random", "deterioration"],
    };
    let others = Objective::ALL
        .iter()
        .filter(|_| !has(&["objective"]))
        .map(|objective| Some(("objective", objective.name())));
    let objectives: Vec<_> = [None].into_iter().chain(others).collect();

    let (mut first_need, mut applicable) = (None, None);
    for (family, objective) in
        families.iter().flat_map(|family| objectives.iter().map(move |objective| (family, objective)))
    {
        let space = match Space::new(family, pairs.iter().copied().chain(*objective)) {
            Ok(space) => space,
            Err(cause) if first_need.is_none() && applicable.is_none() => return Err(Error::new(cause)),
            Err(_) => continue,
        };
        let mut stream = Stream::new(0, "probes");
        let probes =
            (0..PROBES).take_while(|&probe| probe == 0 || end.is_none_or(|end| Instant::now() < end));
        let problems = probes.filter_map(|_| Problem::new(space.instance(&space.draw(&mut stream)).0).ok());
        let mut needs = problems.map(|problem| algorithm.applies(&problem).err()).peekable();
        let first = needs.peek().cloned().flatten();
        if needs.any(|need| need.is_none()) {
            applicable = Some(space);
            break;
        }
        first_need = first_need.or(first.map(|need| (need, space.class().label())));
    }
    applicable.ok_or_else(|| match first_need {
        Some((need, class)) => {
            Error::new(format!("{} does not apply to {class}: it {need}", algorithm.label()))
        }
        None => Error::new("the class has no valid instance"),
    })
}

/// Named after its content, so that no hunt overwrites another's instance.
fn default_path(algorithm: &Built, json: &str) -> PathBuf {
    let name = algorithm.entry().name.replace(|character: char| !character.is_alphanumeric(), "-");
    Path::new("runs/hunts")
        .join(format!("{name}-{:.8}.json", blake3::hash(json.as_bytes()).to_hex().as_str()))
}

fn json_line(evaluation: &Evaluation, instance: &str, steps: u64) -> Result<String> {
    #[derive(serde::Serialize)]
    struct Line<'a> {
        ratio: Option<String>,
        proven: bool,
        evidence: &'a str,
        steps: u64,
        instance: Box<RawValue>,
    }
    let ratio = evaluation.ratio.as_ref().map(|ratio| match ratio {
        Ratio::Finite(ratio) => ratio.to_string(),
        _ => "inf".to_owned(),
    });
    let instance = RawValue::from_string(instance.replace('\n', "")).map_err(Error::new)?;
    let line = Line { ratio, proven: evaluation.is_proven, evidence: &evaluation.evidence, steps, instance };
    serde_json::to_string(&line).map(|line| line + "\n").map_err(Error::new)
}
