//! Every scheme is feasible and within its reported factor of brute force.

use schedlab_algorithms::{Outcome, Registry};
use schedlab_model::{Number, Objective, Problem, Ratio, Stream};

use crate::cases::cases;
use crate::instances::{Shape, chance, pick};
use crate::{optimum, run};

/// A scheme, with values of its parameter from coarse to fine.
pub struct Subject {
    pub name: &'static str,
    pub key: &'static str,
    pub values: &'static [&'static str],
}

const fn with_eps(name: &'static str, values: &'static [&'static str]) -> Subject {
    Subject { name, key: "eps", values }
}

pub const SCHEMES: [Subject; 15] = [
    with_eps("knapsack-fptas", &["1", "1/2", "1/10", "1/1000"]),
    with_eps("knapsack-ptas", &["1", "1/2", "1/3", "0.22", "1/20"]),
    with_eps("makespan-ptas", &["1", "1/2", "1/3", "1/5", "1/100"]),
    with_eps("proportional-ptas", &["1", "1/2", "0.3", "1/10", "1/100"]),
    with_eps("parallel-ptas", &["1", "1/2", "1/3", "1/6", "1/30"]),
    with_eps("dedicated-ptas", &["1", "1/2", "1/3", "1/6", "1/30"]),
    with_eps("many-machines-ptas", &["1", "1/2", "1/3", "1/6", "1/200"]),
    with_eps("after-last-supply-ptas", &["1", "1/2", "1/10", "1/1000"]),
    with_eps("lateness-ptas", &["1", "1/2", "1/3", "1/6", "1/50"]),
    with_eps("weighted-ptas", &["30", "9", "3", "1/2"]),
    with_eps("weighted-fptas", &["1", "1/3", "1/10", "1/1000"]),
    with_eps("zero-doubling", &["100", "4", "1", "1/100"]),
    Subject { name: "zero-ptas-few-supplies", key: "k", values: &["1", "2", "3", "100"] },
    with_eps("zero-ptas", &["1", "1/3", "1/10", "1/100"]),
    with_eps("zero-unknown-dates", &["100", "4", "1", "1/100"]),
];

impl Subject {
    pub fn named(name: &str) -> &'static Self {
        SCHEMES.iter().find(|subject| subject.name == name).unwrap()
    }

    pub fn spec(&self, value: &str) -> String {
        format!("{}:{}={value}", self.name, self.key)
    }

    pub fn applies(&self, problem: &Problem) -> bool {
        Registry::default().build(self.name).unwrap().applies(problem).is_ok()
    }

    /// An instance of the scheme's problem, with a few long jobs among short ones half of the time.
    pub fn draw(&self, jobs: Option<usize>, stream: &mut Stream) -> Problem {
        let name = self.name;
        let is = |parts: &[&str]| parts.iter().any(|part| name.starts_with(part));
        let objective = match name {
            "lateness-ptas" => Objective::Lmax,
            _ if is(&["weighted", "zero"]) => Objective::SumWc,
            _ => Objective::Cmax,
        };
        let mut shape = Shape::plain(objective, stream);
        if is(&["parallel", "dedicated", "many", "after", "lateness"]) {
            shape.machines = pick(&[1, 2, 2, 2, 3], stream);
        }
        if is(&["knapsack-ptas", "makespan", "parallel", "dedicated"]) {
            shape.resources = pick(&[1, 1, 2, 3], stream);
        }
        shape.has_releases = is(&["makespan", "proportional", "parallel", "dedicated"]) && chance(2, stream);
        shape.has_dedicated_jobs = name == "dedicated-ptas";
        shape.jobs = jobs.unwrap_or(shape.jobs.min(if shape.has_dedicated_jobs { 6 } else { 7 }));

        let mut instance = shape.draw_jobs(stream);
        let (is_mixed, is_all_dedicated) = (chance(2, stream), shape.has_dedicated_jobs && chance(2, stream));
        let shrink = Number::from(pick(&[8, 8, 100, 3000], stream));
        let multiple = Number::fraction(pick(&[1, 1, 2, 3], stream), pick(&[1, 1, 2], stream));
        for job in &mut instance.jobs {
            if is_mixed && !chance(3, stream) {
                for field in [&mut job.processing_time, &mut job.weight] {
                    *field = &*field / &shrink;
                }
            }
            if is_all_dedicated {
                job.machine = Some(stream.index(shape.machines));
            }
            match name {
                "proportional-ptas" | "lateness-ptas" => job.demand[0] = &job.processing_time * &multiple,
                "weighted-ptas" => job.weight = &job.processing_time * &multiple,
                "makespan-ptas" => {
                    let first = job.demand[0].clone();
                    (job.demand.iter_mut().zip(1..))
                        .for_each(|(a, part)| *a = (&first / Number::from(part)).floor());
                }
                _ if is(&["zero"]) => job.processing_time = Number::ZERO,
                _ => {}
            }
        }
        let mut supplied = std::iter::repeat_with(|| shape.supply(instance.clone(), stream));
        let problem = supplied.find(|problem| self.applies(problem)).unwrap();
        let tight = chance(3, stream).then(|| with_tight_supplies(&problem, stream));
        tight.filter(|tight| self.applies(tight)).unwrap_or(problem)
    }
}

/// Each supply brings just what some of the jobs need, so that one wrong job blocks another.
fn with_tight_supplies(problem: &Problem, stream: &mut Stream) -> Problem {
    let mut instance = problem.instance().clone();
    instance.supplies.iter_mut().for_each(|supply| supply.amounts.fill(Number::ZERO));
    for job in problem.jobs() {
        let supply = stream.index(instance.supplies.len());
        instance.supplies[supply]
            .amounts
            .iter_mut()
            .zip(&job.demand)
            .for_each(|(amount, demand)| *amount += demand);
    }
    Problem::new(instance).unwrap()
}

/// Runs a scheme, holds it to its factor, and returns its ratio.
pub fn checked_ratio(spec: &str, problem: &Problem, optimum: &Number) -> (Ratio, Outcome) {
    let ((value, outcome), shift) = (run(spec, problem), problem.ratio_shift());
    let ratio = Ratio::new(&(&value + &shift), &(optimum + &shift));
    let factor = &outcome.guarantee.as_ref().unwrap().factor;
    assert!(
        value >= *optimum && ratio.is_within(factor),
        "{spec}: {value} against {optimum}, factor {factor}, on {}",
        problem.instance().to_json()
    );
    (ratio, outcome)
}

/// Also shows that the mean error falls with each finer parameter, to at most `finest_error`.
fn holds_on_2000_instances(name: &str, finest_error: f64) {
    let (subject, mut stream) = (Subject::named(name), Stream::new(4, name));
    let mut errors = vec![0.0; subject.values.len()];
    for _ in 0..2000 {
        let problem = subject.draw(None, &mut stream);
        let optimum = optimum(&problem);
        for (value, error) in subject.values.iter().zip(&mut errors) {
            *error += (checked_ratio(&subject.spec(value), &problem, &optimum).0.to_f64() - 1.0) / 2000.0;
        }
    }
    let (coarsest, finest) = (errors[0], errors[errors.len() - 1]);
    assert!(finest <= finest_error && finest < coarsest, "{errors:?}");
    assert!(errors.is_sorted_by(|coarser, finer| coarser >= finer), "{errors:?}");
}

macro_rules! hold_on_2000_instances {
    ($($test:ident: $name:literal, $finest_error:literal;)*) => {$(
        #[test]
        fn $test() {
            holds_on_2000_instances($name, $finest_error);
        }
    )*};
}

hold_on_2000_instances! {
    knapsack_fptas_keeps_its_factor: "knapsack-fptas", 1e-4;
    knapsack_ptas_keeps_its_factor: "knapsack-ptas", 0.0;
    makespan_ptas_keeps_its_factor: "makespan-ptas", 1e-3;
    proportional_ptas_keeps_its_factor: "proportional-ptas", 1e-3;
    parallel_ptas_keeps_its_factor: "parallel-ptas", 1e-4;
    dedicated_ptas_keeps_its_factor: "dedicated-ptas", 1e-4;
    many_machines_ptas_keeps_its_factor: "many-machines-ptas", 1e-3;
    after_last_supply_ptas_keeps_its_factor: "after-last-supply-ptas", 0.5;
    lateness_ptas_keeps_its_factor: "lateness-ptas", 1e-3;
    weighted_ptas_keeps_its_factor: "weighted-ptas", 1e-3;
    weighted_fptas_keeps_its_factor: "weighted-fptas", 1e-6;
    zero_doubling_keeps_its_factor: "zero-doubling", 0.05;
    zero_ptas_few_supplies_keeps_its_factor: "zero-ptas-few-supplies", 0.0;
    zero_ptas_keeps_its_factor: "zero-ptas", 1e-3;
    zero_unknown_dates_keeps_its_factor: "zero-unknown-dates", 0.15;
}

#[test]
fn every_scheme_keeps_its_factor_on_the_counterexamples_of_its_problem() {
    let cases: Vec<_> = cases().into_iter().filter_map(|case| Some((case.problem, case.optimum?))).collect();
    for subject in &SCHEMES {
        let own: Vec<_> = cases.iter().filter(|(problem, _)| subject.applies(problem)).collect();
        assert!(own.len() >= 2, "{}", subject.name);
        for (problem, optimum) in own {
            for value in subject.values {
                checked_ratio(&subject.spec(value), problem, optimum);
            }
        }
    }
}
