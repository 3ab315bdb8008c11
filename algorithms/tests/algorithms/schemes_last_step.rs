//! The schemes whose last step rounds: their factors, and the sizes that they finish.

use schedlab_model::{Instance, Job, Number, Objective, Problem, Stream, Supply};

use crate::schemes::{Subject, checked_ratio};
use crate::{generated, limited, optimum, run, run_within};

#[test]
fn a_rounded_last_step_keeps_the_factor_and_costs_at_most_its_share() {
    for name in ["many-machines-ptas", "lateness-ptas"] {
        let (subject, mut stream, mut errors) = (Subject::named(name), Stream::new(1, name), [0.0; 3]);
        for _ in 0..500 {
            let problem = subject.draw(None, &mut stream);
            let optimum = optimum(&problem);
            for (steps, error) in [1, 6, 50].into_iter().zip(&mut errors) {
                let ratio =
                    checked_ratio(&format!("{name}:eps=1/{steps},last=rounded"), &problem, &optimum).0;
                // With one supply date the last step is all of the scheme.
                assert!(
                    problem.supply_dates().len() > 1
                        || ratio.is_within(&Number::fraction(steps + 1, steps).into())
                );
                *error += ratio.to_f64() - 1.0;
            }
        }
        assert!(errors[0] > errors[1] && errors[1] > errors[2], "{name}: {errors:?}");
    }
}

/// Graham's instance, on which LPT takes 4m - 1 against 3m. One more job waits for a supply at `date`.
fn worst_for_lpt(machines: i64, date: i64) -> Problem {
    let lengths = (machines..2 * machines).flat_map(|length| [length, length]).chain([machines]);
    let jobs = lengths.map(|length| Job::new(length).with_demand([0])).chain([Job::new(0).with_demand([1])]);
    let instance = Instance::new(Objective::Cmax, jobs).with_machines(machines as usize);
    Problem::new(instance.with_supplies([Supply::new(date, [1])])).unwrap()
}

#[test]
fn after_the_last_supply_the_ptas_keeps_a_factor_that_lpt_misses() {
    // The last supply comes when an optimal schedule ends.
    let problem = worst_for_lpt(10, 30);
    let outcome = checked_ratio("after-last-supply-ptas:eps=1/10", &problem, &30.into()).1;
    assert_eq!(outcome.guarantee.unwrap().factor.to_string(), "21/10");
    assert_eq!(run("after-last-supply", &problem).0, (30 + 39).into());
}

#[test]
fn the_configurations_pack_what_lpt_cannot_on_many_machines() {
    for spec in ["after-last-supply-ptas:eps=1/10", "many-machines-ptas:eps=1/10"] {
        for machines in [7, 20, 60] {
            let value = run(spec, &worst_for_lpt(machines, 0)).0;
            assert!(value <= Number::fraction(33 * machines, 10), "{spec} on {machines} machines: {value}");
        }
    }
}

#[test]
fn long_numbers_and_many_machines_take_little_work() {
    // Three long jobs leave no schedule near the fluid bound, and the others have 2^47 distinct sums.
    let mut stream = Stream::new(1, "long");
    let length = |job| if job < 3 { 1_000_000_000_000 } else { stream.integer(100_000_000..=1_000_000_000) };
    let jobs = (0..50)
        .map(length)
        .zip(0..)
        .map(|(p, job)| Job::new(p).with_demand([p]).with_due(i64::from(job < 3)));
    let instance = Instance::new(Objective::Lmax, jobs).with_machines(2);
    let three_long = Problem::new(instance.with_supplies([Supply::new(0, [4_000_000_000_000_i64])])).unwrap();
    let cases = [
        ("lateness-ptas:eps=1/5", three_long),
        (
            "lateness-ptas:eps=1/5",
            generated("random objective=lmax jobs=50 machines=2 restriction=p=a p=1..1000000000"),
        ),
        ("many-machines-ptas:eps=1/2", generated("random objective=cmax jobs=60 machines=12")),
        ("many-machines-ptas:eps=1/2", generated("random objective=cmax jobs=49 machines=48 p=900..1000")),
    ];
    for (spec, problem) in cases {
        let outcome = run_within(spec, &problem, &mut limited(10_000_000, 1 << 28)).1;
        assert!(outcome.guarantee.is_some(), "{spec} on {} jobs", problem.jobs().len());
    }
}
