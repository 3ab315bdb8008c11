//! The output of `solve` for people.

use schedlab_model::{Placement, Problem, Schedule};
use schedlab_tables::{Grid, InstanceInfo, Row};

use crate::quantities::readable;
use crate::run::CheckedRun;

/// Longer schedules are left to `--json`.
const MAX_JOBS_SHOWN: usize = 50;

/// It shows the schedules of the algorithms if they `are_named`, and otherwise the best one.
pub fn report(problem: &Problem, info: &InstanceInfo, runs: &[CheckedRun], are_named: bool) -> String {
    let cells = |cell: &dyn Fn(&Row) -> Option<String>| -> Vec<String> {
        runs.iter().map(|run| cell(&run.row).unwrap_or_default()).collect()
    };
    let note = |row: &Row| {
        // Without a schedule, the message names the limit.
        let stop = row.stopped_by.filter(|_| row.is_solved() || row.message.is_none());
        let stop = stop.map(|stop| format!("stopped by its {} limit", stop.name()));
        stop.into_iter().chain(row.message.clone()).reduce(|stop, message| format!("{stop}; {message}"))
    };
    let mut grid = Grid::default();
    grid.words("algorithm", cells(&|row| Some(row.algorithm.to_string())))
        .words("status", cells(&|row| Some(row.status.name().to_owned())))
        .figures(problem.objective().name(), cells(&|row| row.objective.as_ref().map(readable)))
        .figures(
            "knapsack value",
            cells(&|row| Some(readable(&info.knapsack_value(row.objective.as_ref()?)?))),
        )
        .figures("bound", cells(&|row| row.lower_bound.as_ref().map(readable)))
        .figures(&format!("ratio of {}", info.measure()), cells(&|row| Some(row.ratio?.to_string())))
        .figures("plain ratio", cells(&|row| Some(row.plain_ratio?.to_string())))
        .figures("guarantee", cells(&|row| Some(row.guarantee.as_ref()?.to_string())))
        .words("verdict", cells(&|row| Some(row.verdict?.name().to_owned())))
        .times("time", runs.iter().map(|run| run.row.is_solved().then_some(run.row.seconds)))
        .words("note", cells(&note));

    let mut parts = vec![grid.text()];
    let counts = |row: &Row| {
        let counts = row.counters.iter().map(|(name, count)| format!("{name} {count}"));
        let counts: Vec<_> =
            counts.chain(row.measurements.iter().map(|(name, value)| format!("{name} {value}"))).collect();
        (!counts.is_empty()).then(|| format!("{} counted: {}\n", row.algorithm, counts.join(", ")))
    };
    parts.extend(runs.iter().filter_map(|run| counts(&run.row)).reduce(|all, line| all + &line));
    parts.extend(info.best_known.as_ref().map(|best| match &info.best_bound {
        Some(bound) if bound == best => format!("The optimum is {}.\n", readable(best)),
        Some(bound) => format!("The optimum lies between {} and {}.\n", readable(bound), readable(best)),
        None => format!("The optimum is at most {}.\n", readable(best)),
    }));
    let packed = info.optimum().and_then(|optimum| info.knapsack_value(optimum));
    parts.extend(packed.map(|value| format!("The best knapsack value is {}.\n", readable(&value))));
    let mut shown: Vec<_> = runs.iter().filter_map(|run| Some((&run.row, run.schedule.as_ref()?))).collect();
    if !are_named {
        shown = Vec::from_iter(shown.into_iter().min_by_key(|(row, _)| &row.objective));
    }
    if problem.jobs().len() <= MAX_JOBS_SHOWN {
        let titled = |(row, schedule): (&Row, _)| {
            format!("The schedule of {}:\n{}", row.algorithm, timetable(problem, schedule))
        };
        parts.extend(shown.into_iter().map(titled));
    } else if !shown.is_empty() {
        parts.push("--json prints the schedules.\n".to_owned());
    }
    parts.join("\n")
}

fn timetable(problem: &Problem, schedule: &Schedule) -> String {
    let mut placements: Vec<_> = schedule.placements().iter().collect();
    placements.sort_by_key(|&placement| &placement.start);
    let cells = |cell: &dyn Fn(&Placement) -> String| placements.iter().map(|p| cell(p)).collect::<Vec<_>>();
    let mut grid = Grid::default();
    grid.figures("job", cells(&|placement| placement.job.to_string()))
        .words("name", cells(&|placement| problem.jobs()[placement.job].name.clone().unwrap_or_default()))
        .figures("machine", cells(&|placement| placement.machine.to_string()))
        .figures("start", cells(&|placement| readable(&placement.start)))
        .figures("end", cells(&|p| readable(&problem.instance().completion(p.job, &p.start))));
    grid.text()
}
