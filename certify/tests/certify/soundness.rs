//! No certificate passes for a bound above the optimum, and the optimum itself gets one.

use std::collections::BTreeMap;
use std::ops::Range;

use schedlab_algorithms::Context;
use schedlab_certificate::{Budget, Certificate, Grid, MAX_WORK, Step, Window};
use schedlab_certify::{NotCertified, certify};
use schedlab_model::{Number, Problem, Stream, check};

use crate::forgeries::{mutated, random_step, random_steps};
use crate::instances::{harder_neighbour, optimum_by, small, time_unit};

/// How often each thing has happened, which shows that the test is not idle.
type Counts = BTreeMap<String, u64>;

fn count(counts: &mut Counts, name: impl Into<String>) {
    *counts.entry(name.into()).or_default() += 1;
}

fn rule(step: &Step) -> String {
    serde_json::to_value(step).unwrap().as_object().unwrap().keys().next().unwrap().clone()
}

fn refuses_false_bounds(problem: &Problem, stream: &mut Stream, counts: &mut Counts) {
    let (optimum, unit) = (optimum_by("brute-force", problem), time_unit(problem));
    let context = &mut Context::default();
    let json = || problem.instance().to_json();
    let honest = certify(problem, &optimum, context).unwrap_or_else(|reason| panic!("{reason}: {}", json()));
    honest.steps().iter().for_each(|step| count(counts, format!("honest {}", rule(step))));

    // Any bound above the optimum is false, also one that is off the grid.
    let bound = &optimum + &unit * Number::fraction(1, [1, 2, 1000][stream.index(3)]);
    assert_eq!(certify(problem, &bound, context), Err(NotCertified::Beaten), "{}", json());
    let grid = Grid::new(problem, &bound).unwrap();
    let mut refuse = |kind: &str, bound: &Number, steps: Vec<Step>| {
        let Ok(forged) = Certificate::new(bound.clone(), steps) else { return };
        assert!(forged.check(problem).is_err(), "{}\n{}", json(), forged.to_json());
        count(counts, format!("refused {kind}"));
    };
    refuse("raised", &bound, honest.steps().to_vec());
    for _ in 0..10 {
        refuse("mutated", &bound, mutated(honest.steps(), &grid, stream));
        refuse("random", &bound, random_steps(&grid, stream));
    }
    for _ in 0..3 {
        let neighbour = harder_neighbour(problem, &unit, stream);
        match certify(&neighbour, &bound, context) {
            Ok(foreign) => {
                refuse("neighbour's", &bound, foreign.steps().to_vec());
                refuse("neighbour's, mutated", &bound, mutated(foreign.steps(), &grid, stream));
            }
            Err(reason) => assert_eq!(reason, NotCertified::Beaten, "{}", neighbour.instance().to_json()),
        }
    }
}

/// A whole forgery passes only if each of its leaves does. This is sharper: it follows one feasible
/// schedule through random steps, and each of them must leave a case that holds it.
fn keeps_a_schedule(problem: &Problem, stream: &mut Stream, counts: &mut Counts) {
    let mut order: Vec<_> = (0..problem.jobs().len()).collect();
    stream.shuffle(&mut order);
    let (schedule, unit) = (problem.list_schedule(&order), time_unit(problem));
    let grid = Grid::new(problem, &(check(problem, &schedule).unwrap() + &unit)).unwrap();
    let start =
        |job: usize| schedule.placements().iter().find(|placed| placed.job == job).unwrap().start.clone();
    let starts: Vec<_> = (0..order.len()).map(|job| (start(job) / &unit).to_i128().unwrap()).collect();
    let holds = |case: &Vec<Window>| {
        case.iter().zip(&starts).all(|(window, start)| (window.earliest..=window.latest).contains(start))
    };
    let mut case = grid.first_case.clone();
    assert!(holds(&case), "{}", problem.instance().to_json());
    for _ in 0..100 {
        let step = random_step(&grid, &case, stream);
        let Ok(cases) = step.apply(&grid, &case, &mut Budget::new(MAX_WORK)) else { continue };
        assert_eq!(cases.len(), step.cases());
        let lost = || panic!("{step:?} loses {starts:?} from {case:?}: {}", problem.instance().to_json());
        let next = cases.into_iter().find(holds).unwrap_or_else(lost);
        if next != case {
            count(counts, format!("followed {}", rule(&step)));
        }
        case = next;
    }
}

fn compare_with_brute_force(seeds: Range<u64>) {
    let mut counts = Counts::new();
    for seed in seeds.clone() {
        let stream = &mut Stream::new(seed, "certificates");
        let problem = small(stream);
        refuses_false_bounds(&problem, stream, &mut counts);
        keeps_a_schedule(&problem, stream, &mut counts);
    }
    println!("{counts:#?}");
    // Seven rules in honest proofs, five kinds of forgery, and the three rules that leave a case.
    assert_eq!(counts.len(), 7 + 5 + 3, "{counts:#?}");
    assert_eq!(counts["refused raised"], seeds.end - seeds.start);
}

#[test]
fn only_true_bounds_are_certified() {
    compare_with_brute_force(0..4_000);
}

#[test]
#[ignore = "takes a minute or two"]
fn only_true_bounds_are_certified_on_100_000_instances() {
    compare_with_brute_force(1_000_000..1_100_000);
}
