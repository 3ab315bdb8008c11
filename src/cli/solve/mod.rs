//! `schedlab solve`.

mod json;
mod text;

use std::sync::Arc;

use schedlab_algorithms::{Built, Limits, Registry};
use schedlab_model::{Problem, Schedule, Status};
use schedlab_tables::{ClassInfo, InstanceInfo, Row};

use self::json::JsonLine;
use self::text::report;
use crate::cli::Solve;
use crate::config;
use crate::error::{Error, Findings, Place, Result, note, print};
use crate::input::{self, Loaded};
use crate::paths;
use crate::report::gantt;
use crate::run::execute::{DEFAULT_TIME_LIMIT, REFERENCE, Run, execute};
use crate::run::judge::{Finished, Planted, judge};
use crate::sweep;

/// A row of the output, with what only this command shows.
struct Solved<'a> {
    row: &'a Row,
    run: &'a Run,
    schedule: Option<&'a Schedule>,
}

pub fn solve(options: &Solve, registry: &Registry) -> Result<Findings> {
    let algorithms = algorithms(options, registry)?;
    if let Some(path) = &options.gantt {
        paths::refuse_other_kind(path, "a chart", |text| text.starts_with("<svg")).map_err(Error::new)?;
    }
    let all = options.reading.read(&options.file)?;
    if all.len() > 1 && options.gantt.is_some() {
        return Err(Error::new(format!(
            "--gantt draws one of the {} problems; choose it with --problem",
            all.len()
        )));
    }
    let (mut findings, are_several) = (Findings::new(), all.len() > 1);
    for loaded in all {
        loaded.show_notes(&options.file);
        let name = loaded
            .problem
            .instance()
            .name
            .clone()
            .unwrap_or_else(|| loaded.label(&input::name(&options.file)));
        if are_several && !options.json {
            print(format!("\n== {name}\n\n"))?;
        }
        findings.extend(solve_one(options, &algorithms, &name, loaded)?);
    }
    Ok(findings)
}

fn solve_one(options: &Solve, algorithms: &[(Built, bool)], name: &str, loaded: Loaded) -> Result<Findings> {
    let Loaded { problem, knapsack_offset, .. } = loaded;
    let mut limits = Limits::default();
    limits.time = options.time_limit.or(options.work_limit.is_none().then_some(DEFAULT_TIME_LIMIT));
    limits.work = options.work_limit;
    limits.memory = options.memory_limit.unwrap_or(limits.memory);

    let (mut runs, mut schedules) = (Vec::new(), Vec::new());
    let pool = sweep::pool(Some(std::num::NonZeroUsize::MIN))?;
    for (algorithm, is_listed) in algorithms {
        let (run, schedule) = pool.install(|| execute(algorithm, &problem, options.seed, limits))?;
        let is_repeat =
            run.status == Status::Infeasible && algorithm.label() != REFERENCE && !options.no_reference;
        if !(options.algorithms.is_empty() && (run.status == Status::NotApplicable || is_repeat)) {
            runs.push(Finished {
                label: algorithm.label().into(),
                is_baseline: algorithm.is_baseline(),
                repeat: 0,
                is_listed: *is_listed,
                run,
            });
            schedules.push(schedule);
        }
    }
    let mut info = InstanceInfo::new(&Arc::new(ClassInfo::new("file")), name, problem.objective());
    (info.jobs, info.knapsack_offset) = (problem.jobs().len(), knapsack_offset);
    let (info, rows, findings) = judge(&problem, info, Planted::default(), &runs);

    // Only the last run, the reference, can lack a row.
    let solved = rows.iter().zip(&runs).zip(&schedules);
    let solved: Vec<_> = solved
        .map(|((row, finished), schedule)| Solved { row, run: &finished.run, schedule: schedule.as_ref() })
        .collect();
    if options.json {
        for solved in &solved {
            print(serde_json::to_string(&JsonLine::new(solved)).at("standard output")? + "\n")?;
        }
    } else {
        print(report(&problem, &info, &solved))?;
    }
    if let Some(path) = &options.gantt {
        match chart(&problem, &info, &runs, &schedules) {
            Some(svg) => std::fs::write(path, svg).at(path.display())?,
            None => note(format!("warning: {} is not written, since no run has a schedule", path.display())),
        }
    }
    Ok(findings)
}

/// Each listed schedule, and last the best one unless that is all there is.
fn chart(
    problem: &Problem,
    info: &InstanceInfo,
    runs: &[Finished],
    schedules: &[Option<Schedule>],
) -> Option<String> {
    let scheduled =
        || runs.iter().zip(schedules).filter_map(|(finished, schedule)| Some((finished, schedule.as_ref()?)));
    let (_, best) = scheduled().rfind(|(finished, _)| finished.run.objective == info.best_known)?;
    let is_shown = |finished: &Finished| {
        finished.is_listed && !(finished.is_baseline && finished.run.objective == info.best_known)
    };
    let mut panels: Vec<_> = scheduled()
        .filter(|(finished, _)| is_shown(finished))
        .map(|(finished, schedule)| (&*finished.label, schedule))
        .collect();
    if panels.len() != 1 || scheduled().count() > 1 {
        panels.push((gantt::best_title(info), best));
    }
    Some(gantt::svg(problem, &panels))
}

/// What to run, and whether to show it.
fn algorithms(options: &Solve, registry: &Registry) -> Result<Vec<(Built, bool)>> {
    let (registry, externals) = config::externals(options.config.as_deref(), registry)?;
    let listed = match options.algorithms.as_slice() {
        [] => registry.quick().map(|quick| vec![quick, externals.variants]),
        specs => specs.iter().map(|spec| externals.expand(spec, &registry)).collect(),
    };
    let mut algorithms: Vec<_> =
        listed.map_err(Error::new)?.into_iter().flatten().map(|built| (built, true)).collect();
    let reference = registry.build(REFERENCE).map_err(Error::new)?;
    if !options.no_reference && algorithms.iter().all(|(built, _)| built.full_spec() != reference.full_spec())
    {
        algorithms.push((reference, options.algorithms.is_empty()));
    }
    Ok(algorithms)
}
