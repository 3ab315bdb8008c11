//! All the runs on one instance of a sweep.

use std::sync::Arc;

use rayon::prelude::*;
use schedlab_model::{Plan, Problem, Status};
use schedlab_tables::InstanceInfo;

use super::{Case, Cost, Mode, Origin, Position, Results, Sweep};
use crate::cli::interrupt;
use crate::config::{Settings, Source, SweepConfig, SweptAlgorithm};
use crate::error::{Error, Place, Result, note};
use crate::run::execute::{Run, execute};
use crate::run::judge::{Finished, Planted, judge};
use crate::sweep::store::{Folder, Key, Line, Location, content_hash};

struct Task<'a> {
    sweep: &'a Sweep<'a>,
    settings: &'a Settings,
    problem: &'a Problem,
    info: &'a InstanceInfo,
    content: &'a str,
}

/// A run that the config asks for.
struct Wanted<'a> {
    algorithm: &'a Arc<SweptAlgorithm>,
    repeat: u64,
    is_listed: bool,
    seed: Option<u64>,
    /// Its outcome, unless the journal is only read and lacks it.
    done: Option<(Run, Location)>,
    provenance: Provenance,
}

#[derive(PartialEq)]
enum Provenance {
    New,
    /// New, although the journal has it from another build, or from other files.
    Outdated,
    Reused,
    /// A proof from another build, or from under other limits.
    Inherited,
}

pub fn run(sweep: &Sweep, position: Position) -> Result<Results> {
    if interrupt::is_requested() {
        return Err(Error::Interrupted);
    }
    let (problem, info, planted) = make(sweep.config, sweep.folder, position)?;
    let (settings, content) = (&*sweep.config.classes[position.class].settings, content_hash(&problem));
    let task = Task { sweep, settings, problem: &problem, info: &info, content: &content };

    let mut asked: Vec<_> =
        settings.listed_runs().map(|(algorithm, repeat)| (algorithm, repeat, true)).collect();
    match settings.unlisted_reference() {
        Some(_) if planted.optimum.is_some() => sweep.progress.skipped(),
        reference => asked.extend(reference.map(|reference| (reference, 0, false))),
    }
    let finish = |(algorithm, repeat, is_listed)| task.run(algorithm, repeat, is_listed, !is_listed);
    let mut wanted = asked.into_par_iter().map(finish).collect::<Result<Vec<_>>>()?;
    // An old proof that a new schedule contradicts was wrong, and this build has to try for itself.
    let value = |wanted: &Wanted| wanted.done.as_ref().and_then(|(run, _)| run.objective.clone());
    let least = wanted.iter().filter_map(value).min();
    if let Some(last) =
        wanted.last_mut().filter(|last| last.provenance == Provenance::Inherited && value(last) > least)
    {
        *last = task.run(last.algorithm, 0, false, false)?;
    }
    // An earlier proof also stands in where this sweep's own `exact` was stopped.
    let is_proof = |wanted: &Wanted| {
        wanted.algorithm.is_baseline
            && wanted.done.as_ref().is_some_and(|(run, _)| run.status == Status::Optimal)
    };
    if let Some(algorithm) = settings.reference.as_ref().filter(|_| !wanted.iter().any(is_proof)) {
        let done = task
            .proof()?
            .filter(|(run, _)| wanted.iter().filter_map(value).all(|other| run.objective <= Some(other)));
        let inherited = |done| Wanted {
            algorithm,
            repeat: 0,
            is_listed: false,
            seed: None,
            done: Some(done),
            provenance: Provenance::Inherited,
        };
        wanted.extend(done.map(inherited));
    }

    let mut results = Results::default();
    let (mut finished, mut places) = (Vec::new(), Vec::new());
    for Wanted { algorithm, repeat, is_listed, seed, done, provenance } in wanted {
        results.reused += u64::from(provenance == Provenance::Reused);
        results.inherited += u64::from(provenance == Provenance::Inherited);
        results.outdated += u64::from(provenance == Provenance::Outdated);
        match done {
            None => results.missing.include(&Cost::of_run(settings, algorithm, is_listed), 1),
            Some((run, _))
                if run.status == Status::NotApplicable && !settings.are_named && !algorithm.is_external => {}
            Some((run, location)) => {
                finished.push(Finished {
                    label: Arc::clone(&algorithm.label),
                    is_baseline: algorithm.is_baseline,
                    repeat,
                    is_listed,
                    run,
                });
                places.push((algorithm, seed, location, provenance == Provenance::Reused));
            }
        }
    }
    results.unfinished.extend((results.missing.runs() > 0).then_some(position.overall));

    let (info, rows, findings) = judge(&problem, info, planted, &finished);
    let best = finished
        .iter()
        .rposition(|finished| finished.run.objective.is_some() && finished.run.objective == info.best_known);
    let case = Arc::new(Case {
        position,
        content,
        shift: problem.ratio_shift(),
        best: best.map(|best| places[best].2),
        reference_stop: finished
            .iter()
            .rfind(|finished| finished.is_baseline)
            .and_then(|last| last.run.stopped_by),
    });
    // Only the references, which come last, can lack a row.
    let origin = |(algorithm, seed, location, is_reused)| Origin {
        case: Arc::clone(&case),
        algorithm: Arc::clone(algorithm),
        seed,
        location,
        is_reused,
    };
    Ok(Results {
        origins: places.into_iter().take(rows.len()).map(origin).collect(),
        rows,
        findings,
        ..results
    })
}

/// The instance at a position, with what its family knows about it.
pub fn make(
    config: &SweepConfig,
    folder: &Folder,
    position: Position,
) -> Result<(Problem, InstanceInfo, Planted)> {
    let (class, index) = (&config.classes[position.class], position.index);
    let describe = |label: &str, problem: &Problem| {
        let mut info = InstanceInfo::new(&class.info, label, problem.objective());
        info.jobs = problem.jobs().len();
        info
    };
    match &class.source {
        Source::Files(files) => {
            let file = &files[index as usize];
            let problem = folder.instance(file)?;
            let mut info = describe(&file.name, &problem);
            info.knapsack_offset = file.knapsack_offset.clone();
            Ok((problem, info, Planted::default()))
        }
        Source::Family(family) => {
            let (label, generated) =
                (format!("{}#{index}", class.info.label), family.generate(config.header.seed, index));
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
    /// The run from the journal, or else a new one.
    fn run<'a>(
        &self,
        algorithm: &'a Arc<SweptAlgorithm>,
        repeat: u64,
        is_listed: bool,
        may_inherit: bool,
    ) -> Result<Wanted<'a>> {
        if interrupt::is_requested() {
            return Err(Error::Interrupted);
        }
        let (sweep, journal, limits) =
            (self.sweep, &self.sweep.folder.journal, self.settings.limits_of(algorithm));
        let seed = algorithm.is_seeded.then_some(sweep.config.header.seed.wrapping_add(repeat));
        let key = Key {
            content: self.content.to_owned(),
            replicate: self.info.replicate,
            spec: algorithm.spec.clone(),
            seed,
            limits: limits.into(),
            build: algorithm.build.clone(),
        };
        let wanted = |done, provenance| Ok(Wanted { algorithm, repeat, is_listed, seed, done, provenance });
        let own = journal.earlier(&key).map(|location| self.stored(location)).transpose()?.flatten();
        let is_outdated = match &own {
            Some((line, _)) => algorithm.files.as_ref().is_some_and(|now| !journal.is_current(line, now)),
            None => journal.earlier(&key).is_none() && journal.has_any_build(&key),
        };
        let earlier = match own.filter(|_| !is_outdated) {
            Some((line, location)) => Some(((line.run, location), Provenance::Reused)),
            None if may_inherit => self.proof()?.map(|proof| (proof, Provenance::Inherited)),
            None => None,
        };
        if let Some((done, provenance)) = earlier {
            sweep.progress.skipped();
            return wanted(Some(done), provenance);
        }
        let provenance = if is_outdated { Provenance::Outdated } else { Provenance::New };
        let Some(built) = algorithm.built.as_ref().filter(|_| sweep.mode == Mode::Run) else {
            return wanted(None, provenance);
        };
        let before =
            algorithm.watch.as_ref().filter(|_| self.problem.shortfall().is_none()).map(|watch| watch.look());
        let (run, schedule) = execute(built, self.problem, seed.unwrap_or(0), limits)?;
        if built.revision().is_some_and(|revision| revision != algorithm.build) {
            let file = algorithm.watch.as_ref().and_then(|watch| watch.touched_code());
            let place = file.map(|file| format!("{file}: ")).unwrap_or_default();
            return Err(Error::new(format!(
                "{place}the program {} has changed during the sweep",
                algorithm.label
            )));
        }
        let line = Line {
            instance: self.info.label.clone(),
            family: self.info.class.family.clone(),
            algorithm: algorithm.label.to_string(),
            run,
            key,
            files: algorithm.files.clone(),
            written: before.map(|look| look.written_since()).unwrap_or_default(),
            plan: schedule.map(|schedule| Plan::new(self.problem, &schedule)),
        };
        let location = sweep.folder.record(&line)?;
        sweep.progress.ran();
        wanted(Some((line.run, location)), provenance)
    }

    fn proof(&self) -> Result<Option<(Run, Location)>> {
        let Some(location) = self.sweep.folder.journal.proof(self.content) else { return Ok(None) };
        Ok(self.verified(location)?.ok().map(|line| (line.run, location)))
    }

    fn stored(&self, location: Location) -> Result<Option<(Line, Location)>> {
        let place = || self.sweep.folder.journal.place(location);
        let warn = |cause: &String| {
            note(format!("warning: {}: damaged, so its run counts as not done: {cause}", place()))
        };
        Ok(self.verified(location)?.inspect_err(warn).ok().map(|line| (line, location)))
    }

    fn verified(&self, location: Location) -> Result<std::result::Result<Line, String>> {
        Ok(self
            .sweep
            .folder
            .journal
            .line(location)?
            .and_then(|line| line.verify(self.problem).map(|()| line)))
    }
}
