//! Each guarantee is claimed in its source's setting, and not just outside it.

use schedlab_model::{Instance, Job, Number, Objective, Problem, Supply};

use crate::{optimum, problem, run};

fn factor(spec: &str, instance: Instance) -> Option<String> {
    run(spec, &Problem::new(instance).unwrap()).1.guarantee.map(|guarantee| guarantee.factor.to_string())
}

/// Jobs (p, w, a), and one unit of supply every two time units.
fn with_resource(objective: Objective, jobs: [[i64; 3]; 2]) -> Instance {
    let jobs = jobs.map(|[p, w, a]| Job::new(p).with_weight(w).with_demand([a]).with_due(p));
    Instance::new(objective, jobs).with_supplies((0..9).map(|index| Supply::new(2 * index, [1])))
}

#[test]
fn a_theorem_on_one_resource_ends_with_a_release_a_machine_or_another_resource() {
    use Objective::{Cmax, Lmax, SumWc};
    let cases = [
        ("spt", SumWc, [[1, 1, 1], [2, 1, 1]], "3/2"),
        ("lpt", SumWc, [[1, 1, 1], [2, 2, 2]], "2"),
        ("lpt", SumWc, [[1, 1, 3], [2, 2, 3]], "1"),
        ("lpt", Cmax, [[1, 1, 1], [2, 1, 1]], "1"),
        ("heaviest-first", SumWc, [[3, 1, 3], [3, 5, 3]], "1"),
        ("heaviest-first", SumWc, [[1, 2, 2], [1, 3, 3]], "2"),
        ("least-demand-first", SumWc, [[1, 1, 2], [1, 1, 3]], "1"),
        ("johnson", Cmax, [[1, 1, 2], [5, 1, 3]], "1"),
        ("unit-lateness", Lmax, [[1, 1, 2], [1, 1, 3]], "1"),
        ("hashimoto-mizuno", SumWc, [[7, 4, 2], [1, 6, 3]], "3"),
        ("zero-greedy", SumWc, [[0, 4, 2], [0, 1, 3]], "6"),
    ];
    for (spec, objective, jobs, expected) in cases {
        let instance = with_resource(objective, jobs);
        assert_eq!(factor(spec, instance.clone()).as_deref(), Some(expected), "{spec}");
        assert_eq!(factor(spec, instance.clone().with_machines(2)), None, "{spec}");

        let any_order = (objective == Cmax).then_some("2");
        let mut released = instance.clone();
        released.jobs[0].release = Number::ONE;
        assert_eq!(factor(spec, released).as_deref(), any_order, "{spec}");

        if !["johnson", "unit-lateness", "zero-greedy"].contains(&spec) {
            let mut wider = instance;
            wider.jobs.iter_mut().for_each(|job| job.demand.push(Number::ONE));
            wider.supplies.iter_mut().for_each(|supply| supply.amounts.push(Number::ONE));
            assert_eq!(factor(spec, wider).as_deref(), any_order, "{spec}");
        }
    }
}

#[test]
fn the_factors_for_deterioration_follow_beta_and_the_objective() {
    let instance = |objective, beta: &str, releases: [i64; 3]| {
        let jobs = releases.map(|release| Job::new(release + 1).with_release(release));
        Instance::new(objective, jobs).with_beta(beta.parse::<Number>().unwrap())
    };
    let cases = [
        ("non-idling", Objective::Cmax, "1/3", [0, 1, 2], Some("1+e")),
        ("non-idling", Objective::Cmax, "0.34", [0, 1, 2], None),
        ("non-idling", Objective::SumC, "1/3", [0, 1, 2], None),
        ("non-interfering", Objective::Cmax, "4", [0, 1, 2], None),
        ("best-of-two", Objective::Cmax, "4", [0, 2, 2], Some("2")),
        ("best-of-two", Objective::Cmax, "4", [0, 1, 2], None),
        ("ectf", Objective::Cmax, "2", [0, 1, 2], Some("7/2")),
        ("ectf", Objective::SumC, "2", [0, 1, 2], Some("21/4")),
        ("spt", Objective::SumC, "2", [4, 4, 4], Some("1")),
        ("spt", Objective::SumC, "2", [4, 4, 5], None),
    ];
    for (spec, objective, beta, releases, expected) in cases {
        assert_eq!(
            factor(spec, instance(objective, beta, releases)).as_deref(),
            expected,
            "{spec} at {beta}"
        );
    }
}

#[test]
fn johnson_claims_no_optimum_without_divisibility() {
    let problem = problem(
        r#"{"objective": "cmax", "jobs": [{"p": 1, "a": [2]}, {"p": 2, "a": [6]}],
            "supplies": [{"time": 0, "amounts": [4]}, {"time": 3, "amounts": [4]}]}"#,
    );
    let (value, outcome) = run("johnson", &problem);
    assert_eq!((value, optimum(&problem)), (6.into(), 5.into()));
    assert_eq!(outcome.guarantee.unwrap().factor, 2.into());
}

#[test]
fn unit_lateness_claims_no_optimum_when_due_dates_are_off_the_grid() {
    // The heavy job is due half a slot earlier, and yet belongs last.
    let problem = problem(
        r#"{"objective": "lmax", "jobs": [{"p": 1, "d": 1, "a": [1]}, {"p": 1, "d": 0.5, "a": [9]}],
            "supplies": [{"time": 0, "amounts": [1]}, {"time": 5, "amounts": [9]}]}"#,
    );
    let (value, outcome) = run("unit-lateness", &problem);
    assert_eq!((value, optimum(&problem)), (6.into(), Number::fraction(11, 2)));
    assert_eq!(outcome.guarantee, None);
}
