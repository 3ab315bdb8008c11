//! The MIPs against brute force and `exact`.
#![cfg(feature = "cbc")]

use schedlab_algorithms::{Context, Limits, Outcome, Registry, Stop};
use schedlab_generators::Families;
use schedlab_model::{Instance, Job, Number, Objective, Problem, Stream, Supply, check};

mod additions;

/// The rows of the thesis's tables, the default, and one in which Cbc fixes variables.
const SETTINGS: [&str; 6] = [
    "branch-and-cut:cuts=none,additions=off",
    "branch-and-cut:cuts=solver,additions=off",
    "branch-and-cut:cuts=thesis,additions=off",
    "branch-and-cut:cuts=both,additions=off",
    "branch-and-cut",
    "branch-and-cut:cuts=solver",
];

fn generate(family: &str, pairs: &str, replicate: u64) -> Problem {
    let pairs = pairs.split(' ').map(|pair| pair.split_once('=').unwrap());
    Problem::new(Families::default().class(family, pairs).unwrap().generate(5, replicate).instance).unwrap()
}

fn registry() -> Registry {
    let mut registry = Registry::default();
    schedlab_mip::entries().into_iter().for_each(|entry| registry.add(entry));
    registry
}

fn run(spec: &str, problem: &Problem, work: Option<u64>) -> (Number, Outcome) {
    let mut limits = Limits::default();
    limits.work = work;
    let algorithm = registry().build(spec).unwrap();
    algorithm.applies(problem).unwrap();
    let outcome = algorithm.run(problem, &mut Context::new(0, limits));
    let schedule =
        outcome.schedule.as_ref().unwrap_or_else(|| panic!("{spec}: {}", problem.instance().to_json()));
    (check(problem, schedule).unwrap(), outcome)
}

fn assert_proves(spec: &str, problem: &Problem, optimum: &Number) -> Outcome {
    let (value, outcome) = run(spec, problem, None);
    let found = (&value, outcome.lower_bound.as_ref());
    assert_eq!(found, (optimum, Some(optimum)), "{spec} on {}", problem.instance().to_json());
    outcome
}

/// Tiny numbers give ties and zeros, and large ones try the tolerances.
const SCALES: [&str; 5] = [
    "p=0..3 a=0..2 first_supply=0..2 surplus=1/2",
    "p=1..50 a=0..50 dates=random",
    "p=1..9 a=0..9 scarcity=3 pattern=late",
    "p=0..20 a=1..5 first_supply=0..30 dates=random surplus=1",
    "p=1..3000 a=0..10000",
];

fn lateness_problem(jobs: &str, replicate: u64) -> Problem {
    let scale = SCALES[replicate as usize % SCALES.len()];
    let due = ["horizon", "-3..6", "0..200"][replicate as usize % 3];
    generate(
        "random",
        &format!("objective=lmax jobs={jobs} resources=0..3 supplies=1..5 d={due} {scale}"),
        replicate,
    )
}

/// Without cuts, a search on eight jobs can take 20,000 nodes.
fn agree_with_brute_force(instances: u64, jobs: &str) {
    let mut branched = 0;
    for replicate in 0..instances {
        let problem = lateness_problem(jobs, replicate);
        let optimum = run("brute-force", &problem, None).0;
        for spec in SETTINGS.into_iter().chain(["branch-and-cut:c1=on,c5=off"]) {
            branched += u64::from(assert_proves(spec, &problem, &optimum).counters["nodes"] > 0);
        }

        let scale = SCALES[replicate as usize % SCALES.len()];
        let extras = ["r=0", "r=horizon", "r=0..9 dedicated=1/2", "dedicated=1"][replicate as usize % 4];
        let class =
            format!("objective=cmax jobs=1..7 machines=1..3 resources=0..3 supplies=1..4 {extras} {scale}");
        let problem = generate("random", &class, replicate);
        assert_proves("assignment-mip", &problem, &run("brute-force", &problem, None).0);
    }
    assert!(branched > instances / 10, "only {branched} runs had to branch");
}

/// A job that dwarfs the others, and a second supply whose date and amount are within 2 of a sum of
/// the jobs' own. Many orders then differ by a unit or two, at numbers up to the most that Cbc is
/// trusted with.
fn near_tie(objective: Objective, stream: &mut Stream) -> Problem {
    let mut number = |one_in: usize, large: i64| match stream.index(one_in) {
        0 => stream.integer(large / 4..=large),
        _ => stream.integer(-5..=20).max(0),
    };
    let rows = [1, 8, 8, 8, 8].map(|one_in| [number(one_in, 9000), number(30, 9000), number(5, 19_000)]);
    let total = |column: usize| rows.iter().map(|row| row[column]).sum::<i64>();
    let mut near_sum = |column: usize| {
        let sum: i64 = rows.iter().filter(|_| stream.index(2) == 0).map(|row| row[column]).sum();
        (sum + stream.integer(-2..=2)).clamp(0, total(column))
    };
    let (date, first) = (near_sum(0), near_sum(2));
    let jobs = rows.map(|[length, due, demand]| Job::new(length).with_due(due).with_demand([demand]));
    let machines = if objective == Objective::Cmax { 1 + stream.index(2) } else { 1 };
    let supplies = [Supply::new(0, [first]), Supply::new(date, [total(2) - first])];
    Problem::new(Instance::new(objective, jobs).with_machines(machines).with_supplies(supplies)).unwrap()
}

fn agree_on_near_ties(instances: usize) {
    let mut stream = Stream::new(5, "near ties");
    for _ in 0..instances {
        for (objective, specs) in [(Objective::Lmax, &SETTINGS[..]), (Objective::Cmax, &["assignment-mip"])] {
            let problem = near_tie(objective, &mut stream);
            let optimum = run("brute-force", &problem, None).0;
            specs.iter().for_each(|spec| drop(assert_proves(spec, &problem, &optimum)));
        }
    }
}

#[test]
fn they_agree_where_orders_differ_by_a_unit_in_thousands() {
    agree_on_near_ties(200);
}

#[test]
fn every_setting_and_the_assignment_program_agree_with_brute_force() {
    agree_with_brute_force(500, "1..6");
}

#[test]
#[ignore = "takes about ten minutes"]
fn they_agree_on_more_and_larger_instances() {
    agree_with_brute_force(500, "1..8");
    agree_on_near_ties(4000);
}

#[test]
fn the_traps_of_the_printed_programs_are_avoided() {
    let cases = [
        // M = P would give 2.
        ("lmax", r#"{"p":1,"d":0,"a":[0]},{"p":1,"d":2,"a":[1]}"#, r#"{"time":2,"amounts":[1]}"#, "1"),
        // (C4) without the EDD numbering would give 3.
        ("lmax", r#"{"p":1,"d":1,"a":[1]},{"p":1,"d":0,"a":[1]}"#, r#"{"time":1,"amounts":[2]}"#, "2"),
        // (C4) with Cbc's fixing of variables at the nodes would give 7963.
        (
            "lmax",
            r#"{"p":7948,"d":14,"a":[0]},{"p":7,"d":3,"a":[0]},{"p":9,"d":1,"a":[18]},{"p":9,"d":15,"a":[11]}"#,
            r#"{"time":14,"amounts":[29]}"#,
            "7961",
        ),
        // The surplus supply would give 2.
        ("cmax", r#"{"p":1,"a":[1]}"#, r#"{"time":0,"amounts":[1]},{"time":2,"amounts":[1]}"#, "1"),
        // The cutoff is one unit of the instance lower, not 1.
        (
            "lmax",
            r#"{"p":0.3,"d":0.2,"a":[1]},{"p":0.3,"d":0.3,"a":[0]}"#,
            r#"{"time":0.2,"amounts":[1]}"#,
            "2/5",
        ),
    ];
    for (objective, jobs, supplies, optimum) in cases {
        let json = format!(r#"{{"objective":"{objective}","jobs":[{jobs}],"supplies":[{supplies}]}}"#);
        let problem = Problem::new(Instance::from_json(&json).unwrap()).unwrap();
        for spec in if objective == "lmax" { &SETTINGS[..] } else { &["assignment-mip"] } {
            assert_proves(spec, &problem, &optimum.parse().unwrap());
        }
    }
}

#[test]
fn each_class_fires_by_itself_and_only_when_it_is_on() {
    let problems: Vec<_> =
        (0..6).map(|replicate| generate("thesis", "jobs=8 supplies=4", replicate)).collect();
    for class in ["c1", "c2", "c3", "c4", "solver"] {
        let spec = match class {
            "solver" => "branch-and-cut:cuts=solver,additions=off".to_owned(),
            _ => format!("branch-and-cut:cuts=none,{class}=on,additions=off"),
        };
        let mut fired = Vec::new();
        for problem in &problems {
            let counters = assert_proves(&spec, problem, &run("exact", problem, None).0).counters;
            fired.extend(
                counters
                    .into_iter()
                    .filter(|(name, count)| name.starts_with("cuts_") && *count > 0)
                    .map(|(name, _)| name),
            );
        }
        fired.dedup();
        assert_eq!(fired, [format!("cuts_{class}")]);
    }
}

#[test]
fn a_stopped_search_has_a_valid_bound_and_repeats_exactly() {
    let mut stopped = 0;
    for replicate in 0..4 {
        let problem = generate("thesis", "jobs=20 supplies=5 resources=3", replicate);
        let optimum = run("exact", &problem, None).0;
        for (spec, work) in
            SETTINGS.into_iter().flat_map(|spec| [1, 100_000, 1_000_000, 5_000_000].map(|w| (spec, w)))
        {
            let (value, outcome) = run(spec, &problem, Some(work));
            assert!(outcome.lower_bound.as_ref().is_none_or(|bound| *bound <= optimum), "{spec} {work}");
            let (again, repeated) = run(spec, &problem, Some(work));
            assert_eq!((again, &repeated.lower_bound), (value, &outcome.lower_bound));
            stopped += usize::from(outcome.stopped_by == Some(Stop::Work) && outcome.lower_bound.is_some());
        }
    }
    assert!(stopped >= 10, "{stopped}");
}

#[test]
fn large_numbers_give_a_schedule_but_no_bound() {
    // Here Cbc ends at 281798 with no node left, and the optimum is 281797.
    let jobs = [(281_775, 1, 0), (3, 8, 0), (5, 10, 9), (4, 3, 0), (15, 3, 10), (7, 12, 1)];
    let jobs = jobs.map(|(length, due, demand)| Job::new(length).with_due(due).with_demand([demand]));
    let supplies = [Supply::new(0, [1]), Supply::new(281_780, [19])];
    let problem = Problem::new(Instance::new(Objective::Lmax, jobs).with_supplies(supplies)).unwrap();
    let (_, outcome) = run("branch-and-cut:additions=off", &problem, None);
    assert_eq!(outcome.lower_bound, None);
    assert!(outcome.message.unwrap().starts_with("no bound"));
}

#[test]
fn one_huge_number_among_small_ones_gives_no_false_bound() {
    let mut stream = Stream::new(5, "extremes");
    for (objective, spec) in
        [(Objective::Lmax, "branch-and-cut"), (Objective::Cmax, "assignment-mip")].repeat(60)
    {
        let (mut instance, bits) =
            (near_tie(objective, &mut stream).instance().clone(), 16 + stream.index(43));
        let huge = Number::from((1i64 << bits) - stream.integer(1..=3000));
        match stream.index(4) {
            0 => instance.jobs[1].processing_time = huge,
            1 => instance.jobs[1].due = Some(-huge),
            2 => instance.supplies[1].time = huge,
            _ => {
                instance.jobs[1].demand[0] += &huge;
                instance.supplies[stream.index(2)].amounts[0] += &huge;
            }
        }
        let problem = Problem::new(instance).unwrap();
        let (algorithm, optimum) = (registry().build(spec).unwrap(), run("brute-force", &problem, None).0);
        if algorithm.applies(&problem).is_err() {
            continue;
        }
        let outcome = algorithm.run(&problem, &mut Context::default());
        assert!(outcome.schedule.map_or(outcome.is_declined, |schedule| check(&problem, &schedule).is_ok()));
        assert!(outcome.lower_bound.is_none_or(|bound| bound <= optimum), "{}", problem.instance().to_json());
    }
}
