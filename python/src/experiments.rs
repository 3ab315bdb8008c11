//! Runs, hunts, sweeps and claims. Each takes its options as a dict, and returns the fields of its result.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use schedlab::model::{Number, Ratio};
use schedlab::{
    ClaimOptions, ClaimOutcome, Config, HuntOptions, Lab, Results, SolveOptions, SweepOptions, parse_bytes,
    parse_duration, parse_work,
};

use crate::caller::{interruptible_work, work, work_with_tables};
use crate::errors::bad_input;
use crate::function::Function;
use crate::values::{self, Object, dict};

pub type Fields<'py> = PyResult<Bound<'py, PyDict>>;

pub fn quantity<T>(
    key: &str,
    text: Option<String>,
    parse: fn(&str) -> Result<T, String>,
) -> PyResult<Option<T>> {
    text.as_deref().map(parse).transpose().map_err(|cause| bad_input(format!("{key}: {cause}")))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SolveKeys {
    time_limit: Option<String>,
    work_limit: Option<String>,
    memory_limit: Option<String>,
    seed: u64,
    reference: bool,
    config: Option<PathBuf>,
}

#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    instance: &str,
    spec: String,
    functions: Vec<Function>,
    keys: SolveKeys,
) -> Fields<'py> {
    let (problem, mut options) = (values::problem(instance)?, SolveOptions::default());
    let limits = &mut options.limits;
    limits.time = quantity("time_limit", keys.time_limit, parse_duration)?;
    limits.work = quantity("work_limit", keys.work_limit, parse_work)?;
    limits.memory = quantity("memory_limit", keys.memory_limit, parse_bytes)?.unwrap_or(limits.memory);
    (options.algorithms, options.seed) = (vec![spec], keys.seed);
    (options.skips_reference, options.programs) = (!keys.reference, keys.config);
    let shift = problem.ratio_shift();
    let solved = work(py, &functions, |lab| lab.solver(&options)?.solve(&problem.into()))?;

    let (run, info) = (&solved.runs[0], &solved.instance);
    let (row, exact) =
        (&run.row, |value: Option<&Number>| value.map(|value| values::fraction(py, value)).transpose());
    let ratio = row
        .objective
        .as_ref()
        .zip(info.optimum())
        .map(|(value, optimum)| Ratio::new(&(value + &shift), &(optimum + &shift)));
    let counters = row.counters.clone().into_pyobject(py)?;
    counters.update(row.measurements.clone().into_pyobject(py)?.as_mapping())?;
    Ok(dict!(py, {
        algorithm: &*row.algorithm,
        status: row.status.name(),
        objective: exact(row.objective.as_ref())?,
        schedule: values::schedule(py, run.schedule.as_ref())?,
        lower_bound: exact(row.lower_bound.as_ref())?,
        optimum: exact(info.optimum())?,
        ratio: values::ratio(py, ratio.as_ref())?,
        ratio_low: row.ratio.map(|ratio| ratio.low),
        ratio_high: row.ratio.and_then(|ratio| ratio.high),
        guarantee: row.guarantee.as_ref().map(ToString::to_string),
        verdict: row.verdict.map(|verdict| verdict.name()),
        seconds: row.seconds,
        stopped_by: row.stopped_by.map(|stop| stop.name()),
        counters: counters,
        message: &row.message,
        findings: values::texts(&solved.findings),
    }))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct HuntKeys {
    class: Vec<(String, String)>,
    seed: u64,
    repeats: Option<u64>,
    time_limit: Option<String>,
    steps: Option<String>,
    target: Option<String>,
    start: Option<String>,
    conditions: Vec<String>,
    against: Option<String>,
    run_time_limit: Option<String>,
    threads: Option<NonZeroUsize>,
    config: Option<PathBuf>,
}

#[pyfunction]
pub fn hunt<'py>(py: Python<'py>, spec: &str, functions: Vec<Function>, keys: HuntKeys) -> Fields<'py> {
    let mut options = HuntOptions::default();
    options.time_limit = quantity("time_limit", keys.time_limit, parse_duration)?;
    options.steps = quantity("steps", keys.steps, parse_work)?;
    let run_time_limit = quantity("run_time_limit", keys.run_time_limit, parse_duration)?;
    options.run_time_limit = run_time_limit.unwrap_or(options.run_time_limit);
    options.start =
        keys.start.as_deref().map(values::problem).transpose()?.map(|start| start.instance().clone());
    (options.seed, options.target, options.conditions) = (keys.seed, keys.target, keys.conditions);
    (options.against, options.threads, options.programs) = (keys.against, keys.threads, keys.config);
    let class: Vec<_> = keys.class.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
    options.repeats = keys.repeats;
    let (worst, interruption) = interruptible_work(py, &functions, |lab| lab.hunt(spec, &class, &options))?;
    Ok(dict!(py, {
        ratio: values::ratio(py, worst.ratio.as_ref())?,
        instance: values::instance(py, &worst.instance)?,
        ratio_interval: worst.ratio_interval,
        steps: worst.steps,
        skipped: worst.skipped,
        interruption: interruption,
        proven: worst.is_proven,
        evidence: &worst.evidence,
        passes_target: worst.passes_target,
        findings: values::texts(&worst.finding),
    }))
}

/// A dict as JSON, or else a file.
#[derive(FromPyObject)]
pub enum ConfigSource {
    Dict {
        #[pyo3(item)]
        json: String,
    },
    Path(PathBuf),
}

impl ConfigSource {
    fn load(&self, lab: &Lab) -> schedlab::Result<Config> {
        let json = match self {
            Self::Path(path) => return lab.load_config(path),
            Self::Dict { json } => json,
        };
        let in_dict = |cause: String| schedlab::Error::Input { file: "config".to_owned(), line: None, cause };
        let table: toml::Table = serde_json::from_str(json).map_err(|cause| in_dict(cause.to_string()))?;
        lab.parse_config(&table.to_string()).map_err(|error| match error {
            // The user has never seen these lines.
            schedlab::Error::Input { file, cause, .. } if file == "config" => in_dict(cause),
            other => other,
        })
    }
}

/// It is absolute, since a function may change the current folder.
fn folder(out: Option<PathBuf>, config: &Config) -> PathBuf {
    let folder = out.unwrap_or_else(|| PathBuf::from("runs").join(config.name()));
    std::path::absolute(&folder).unwrap_or(folder)
}

/// What is kept of results. The rows are read from the folder.
struct Finished {
    folder: PathBuf,
    text: String,
    /// As Parquet.
    summary: Vec<u8>,
    findings: Vec<String>,
    reused_runs: u64,
    missing_runs: u64,
}

impl Finished {
    fn new(results: Results) -> schedlab::Result<Self> {
        let tables = results.tables()?;
        Ok(Self {
            folder: results.folder().to_owned(),
            text: tables.text(),
            summary: tables.summary_parquet()?,
            findings: values::texts(results.findings()),
            reused_runs: results.reused_runs(),
            missing_runs: results.missing_runs(),
        })
    }

    fn fields(self, py: Python<'_>) -> Fields<'_> {
        let Self { folder, text, summary, findings, reused_runs, missing_runs } = self;
        Ok(dict!(py, {
            folder: folder,
            text: text,
            _summary: summary,
            findings: findings,
            reused_runs: reused_runs,
            missing_runs: missing_runs,
        }))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SweepKeys {
    threads: Option<NonZeroUsize>,
    rerun: Vec<String>,
    resume: bool,
    label: Option<String>,
}

#[pyfunction]
pub fn sweep(
    py: Python<'_>,
    config: ConfigSource,
    functions: Vec<Function>,
    out: Option<PathBuf>,
    keys: SweepKeys,
) -> Fields<'_> {
    let mut options = SweepOptions::default();
    (options.threads, options.rerun) = (keys.threads, keys.rerun);
    (options.resume, options.label) = (keys.resume, keys.label);
    work_with_tables(py, &functions, |lab| {
        let config = config.load(lab)?;
        options.out = Some(folder(out, &config));
        Finished::new(lab.sweep(&config, &options)?)
    })?
    .fields(py)
}

#[pyfunction]
pub fn report(py: Python<'_>, folder: PathBuf) -> Fields<'_> {
    work_with_tables(py, &[], |lab| Finished::new(lab.report(&folder)?))?.fields(py)
}

/// The instance and the schedule of a row, if that is still the run of this instance, algorithm, repeat and value.
#[pyfunction]
pub fn stored_run<'py>(
    py: Python<'py>,
    folder: PathBuf,
    row: usize,
    expected: (String, String, u64, Option<String>),
) -> PyResult<(Object<'py>, Option<Bound<'py, PyTuple>>)> {
    let stored = work_with_tables(py, &[], |lab| {
        let results = lab.open(&folder)?;
        let found = results.rows().get(row).map(|row| {
            (
                row.instance.label.clone(),
                row.algorithm.to_string(),
                row.repeat,
                row.objective.as_ref().map(Number::to_string),
            )
        });
        (found == Some(expected)).then(|| results.schedule(row)).transpose()
    })?;
    let (problem, schedule) =
        stored.ok_or_else(|| bad_input(format!("{} has changed since", folder.display())))?;
    Ok((values::instance(py, problem.instance())?, values::schedule(py, schedule.as_ref())?))
}

#[pyfunction]
pub fn check_claims(
    py: Python<'_>,
    config: ConfigSource,
    functions: Vec<Function>,
    out: Option<PathBuf>,
    threads: Option<NonZeroUsize>,
    names: Vec<String>,
) -> PyResult<Vec<Bound<'_, PyDict>>> {
    let mut options = ClaimOptions::default();
    (options.threads, options.names) = (threads, names);
    let all = work_with_tables(py, &functions, |lab| {
        let config = config.load(lab)?;
        options.out = Some(folder(out, &config));
        lab.check_claims(&config, &options)
    })?;
    let fields = |checked: &schedlab::CheckedClaim| {
        let (found, outcome) = (checked.counterexample.as_ref(), checked.outcome());
        Ok(dict!(py, {
            name: checked.name(),
            outcome: match outcome {
                ClaimOutcome::NoViolation => "no-violation",
                ClaimOutcome::Proven => "proven",
                ClaimOutcome::Refuted => "refuted",
                _ => "not-checked",
            },
            verdict: checked.verdict(),
            instances: checked.instances,
            worst_ratio: values::ratio(py, checked.worst.as_ref())?,
            ratio_interval: checked.ratio_interval,
            counterexample: found.map(|found| values::instance(py, &found.instance)).transpose()?,
            evidence: found.map(|found| &found.evidence),
            findings: values::texts(&checked.finding()),
        }))
    };
    all.iter().map(fields).collect()
}
