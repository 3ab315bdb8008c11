//! All the runs on one instance of a sweep.

use std::sync::atomic::Ordering;

use rayon::prelude::*;
use schedlab_algorithms::Built;
use schedlab_model::{Plan, Problem, Status, check};
use schedlab_tables::{InstanceInfo, Row};

use super::Sweep;
use crate::config::{Settings, Source, SweptClass};
use crate::error::{Error, Findings, Place, Result};
use crate::execute::{Run, execute};
use crate::judge::{Finished, Planted, judge};
use crate::store::{Key, Line, short_hash};
use crate::{input, interrupt};

struct Task<'a> {
    sweep: &'a Sweep<'a>,
    settings: &'a Settings,
    problem: &'a Problem,
    info: &'a InstanceInfo,
    content: String,
}

pub fn run(sweep: &Sweep, class: &SweptClass, index: u64) -> Result<(Vec<Row>, Findings)> {
    let (problem, info, planted) = make(class, sweep.seed, index)?;
    let json = problem.instance().to_json();
    let content = short_hash(blake3::hash(json.as_bytes()));
    if matches!(class.source, Source::Files(_)) {
        sweep.folder.keep_instance(&content, &json)?;
    }
    drop(json);

    let settings = &*class.settings;
    let repeats =
        |algorithm| (0..settings.repeats_of(algorithm)).map(move |repeat| (algorithm, repeat, true));
    let mut wanted: Vec<_> = settings.algorithms.iter().flat_map(repeats).collect();
    match settings.unlisted_reference() {
        Some(_) if planted.optimum.is_some() => sweep.progress.skipped(),
        reference => wanted.extend(reference.map(|reference| (reference, 0, false))),
    }
    let task = Task { sweep, settings, problem: &problem, info: &info, content };
    let finish = |(algorithm, repeat, is_listed)| {
        let run = task.run(algorithm, repeat, is_listed && !settings.are_named)?;
        Ok(run.map(|run| Finished { algorithm, repeat, is_listed, run }))
    };
    let runs =
        wanted.into_par_iter().map(finish).filter_map(Result::transpose).collect::<Result<Vec<_>>>()?;
    let (_, rows, findings) = judge(&problem, info, planted, &runs);
    Ok((rows, findings))
}

fn make(class: &SweptClass, seed: u64, index: u64) -> Result<(Problem, InstanceInfo, Planted)> {
    let describe = |label: &str, problem: &Problem| {
        let mut info = InstanceInfo::new(&class.info, label, problem.objective());
        info.jobs = problem.jobs().len();
        info
    };
    match &class.source {
        Source::Files(files) => {
            let (name, path) = &files[index as usize];
            let problem = input::read_problem(path)?;
            let info = describe(name, &problem);
            Ok((problem, info, Planted::default()))
        }
        Source::Family(family) => {
            let (label, generated) = (format!("{}#{index}", class.info.label), family.generate(seed, index));
            let problem = Problem::new(generated.instance).at(&label)?;
            let mut info = describe(&label, &problem);
            info.replicate = index;
            if let Some(threshold) = generated.threshold {
                (info.threshold, info.answer) = (Some(threshold.value), threshold.answer);
            }
            Ok((problem, info, Planted { optimum: generated.optimum, order: generated.order }))
        }
    }
}

impl Task<'_> {
    /// The run from the journal, or else a new one. An optional algorithm that does not apply has none.
    fn run(&self, algorithm: &Built, repeat: u64, is_optional: bool) -> Result<Option<Run>> {
        if interrupt::is_requested() {
            return Err(Error::Interrupted);
        }
        let (sweep, limits) = (self.sweep, self.settings.limits_of(algorithm));
        let key = Key {
            content: self.content.clone(),
            replicate: self.info.replicate,
            spec: algorithm.full_spec().to_owned(),
            seed: algorithm.entry().seeded.then_some(sweep.seed.wrapping_add(repeat)),
            limits: limits.into(),
            build: sweep.build.to_owned(),
        };
        if let Some((run, _)) =
            sweep.folder.journal.earlier(&key).filter(|(run, plan)| self.is_intact(run, plan))
        {
            sweep.reused.fetch_add(1, Ordering::Relaxed);
            sweep.progress.skipped();
            return Ok(Some(run.clone()));
        }
        let (run, schedule) = execute(algorithm, self.problem, key.seed.unwrap_or(0), limits)?;
        if is_optional && run.status == Status::NotApplicable {
            sweep.progress.skipped();
            return Ok(None);
        }
        let line = Line {
            instance: self.info.label.clone(),
            family: self.info.class.family.clone(),
            algorithm: algorithm.label().to_owned(),
            run,
            key,
            plan: schedule.map(|schedule| Plan::new(self.problem, &schedule)),
        };
        sweep.folder.journal.append(&line)?;
        sweep.progress.ran();
        Ok(Some(line.run))
    }

    /// A stored schedule passes the checker again before its value is believed.
    fn is_intact(&self, run: &Run, plan: &Option<Plan>) -> bool {
        let value = |plan: &Plan| check(self.problem, &plan.schedule(self.problem).ok()?).ok();
        plan.as_ref().and_then(value) == run.objective
    }
}
