//! A prune saves time and changes no value.

use schedlab_algorithms::Registry;
use schedlab_model::{Instance, Job, Number, Objective, Problem, Stream, Supply};

use crate::instances::pick;
use crate::schemes::{SCHEMES, Subject};
use crate::{problem, run};

const INSTANCES: usize = 1000;

/// Runs each setting with and without its prunes, on instances with up to this many jobs and supply dates.
fn prunes_change_no_value(name: &str, jobs: usize, dates: usize, settings: &[&str]) {
    let (subject, mut stream, mut work) = (Subject::named(name), Stream::new(13, name), [0; 2]);
    let draw = || subject.draw(Some(jobs - pick(&[0, 0, 1, 2], &mut stream)), &mut stream);
    let problems = std::iter::repeat_with(draw).filter(|problem| problem.supply_dates().len() <= dates);
    for problem in problems.take(INSTANCES) {
        for setting in settings {
            let values = [0, 1].map(|prune| {
                let (spec, context) =
                    (format!("{name}:{setting},prune={}", prune == 1), &mut Default::default());
                let (value, outcome) = crate::run_within(&spec, &problem, context);
                assert!(outcome.guarantee.is_some());
                work[prune] += context.work();
                value
            });
            assert_eq!(values[0], values[1], "{name}:{setting} on {}", problem.instance().to_json());
        }
    }
    assert!(work[1] < work[0], "the switch does nothing: {work:?}");
}

macro_rules! prunes_change_no_value {
    ($($test:ident: $name:literal, $jobs:literal, $dates:literal, $settings:expr;)*) => {
        const PRUNED: &[&str] = &[$($name),*];
        $(
            #[test]
            fn $test() {
                prunes_change_no_value($name, $jobs, $dates, &$settings);
            }
        )*
    };
}

prunes_change_no_value! {
    knapsack_ptas: "knapsack-ptas", 8, 2, ["eps=1/3", "eps=1/5"];
    makespan_ptas: "makespan-ptas", 6, 3, ["eps=1/2", "eps=1/4"];
    proportional_ptas: "proportional-ptas", 7, 4, ["eps=1/3", "eps=1/8"];
    parallel_ptas: "parallel-ptas", 5, 3, ["eps=1/2", "eps=1/3"];
    dedicated_ptas: "dedicated-ptas", 5, 3, ["eps=1/2", "eps=1/3"];
    many_machines_ptas: "many-machines-ptas", 6, 4, ["eps=1/2", "eps=1/2,last=rounded", "eps=1/8,last=rounded"];
    after_last_supply_ptas: "after-last-supply-ptas", 9, 6, ["eps=1/4", "eps=1/30"];
    lateness_ptas: "lateness-ptas", 5, 4, ["eps=1/2", "eps=1/3,last=rounded"];
    weighted_ptas: "weighted-ptas", 6, 3, ["eps=9", "eps=4"];
    zero_ptas_few_supplies: "zero-ptas-few-supplies", 7, 4, ["k=1", "k=2"];
    zero_ptas: "zero-ptas", 6, 4, ["eps=1/3"];
}

#[test]
fn a_long_search_of_the_weighted_ptas_has_the_same_value_beside_its_relaxation() {
    // With p = a the fractional bound is seldom reached, and three or four medium jobs seldom do for an optimum.
    let (mut stream, mut long_searches) = (Stream::new(1, "relaxation"), 0);
    for round in 0..40 {
        let lengths = [0; 8].map(|_| stream.integer(1..=100));
        let (jobs, third) = (
            lengths.map(|p| Job::new(p).with_weight(p).with_demand([p])),
            lengths.iter().sum::<i64>() / 3 + 1,
        );
        let supplies = [0, 1, 2].map(|index| Supply::new(index * third * 3 / 2, [third]));
        let problem = Problem::new(Instance::new(Objective::SumWc, jobs).with_supplies(supplies)).unwrap();
        let spec = format!("weighted-ptas:eps={}", 2 + round % 2);
        let (value, outcome) = run(&spec, &problem);
        assert_eq!(
            value,
            run(&format!("{spec},prune=false"), &problem).0,
            "{}",
            problem.instance().to_json()
        );
        long_searches += usize::from(outcome.counters["guesses"] > 1 << 12);
    }
    assert!(long_searches >= 10, "{long_searches}");
}

#[test]
fn every_scheme_with_the_switch_is_tested() {
    let has_switch = |name: &&str| Registry::default().build(&format!("{name}:prune=false")).is_ok();
    assert_eq!(SCHEMES.iter().map(|subject| subject.name).filter(has_switch).collect::<Vec<_>>(), PRUNED);
}

/// Steps 1 to 6 of Györgyi and Kis as printed, in fractions, with one more power of D. Where they allow
/// any order, the jobs run by rising demand per length.
fn printed_weighted_ptas(problem: &Problem, eps: &Number) -> Number {
    let scaled = problem.scaled().unwrap();
    let (q, length, demand) =
        (scaled.dates.len(), |job: usize| scaled.processing[job], |job| scaled.demand(job)[0]);
    let (step, work) = (eps / Number::from(q * q), Number::from(scaled.processing.iter().sum::<i64>()));
    let delta = &step + Number::ONE;
    let powers: Vec<_> =
        std::iter::successors(Some(Number::ONE), |power| (*power < work).then(|| power * &delta)).collect();
    let mut jobs: Vec<_> = (0..scaled.jobs()).collect();
    jobs.sort_by_key(|&job| Number::fraction(-demand(job), length(job)));
    let digits = |code: usize, base: usize, count: usize| {
        (0..count).map(move |place| code / base.pow(place as u32) % base)
    };

    let mut costs = Vec::new();
    for code in 0..powers.len().pow(q as u32 - 1) {
        let later = digits(code, powers.len(), q - 1).map(|exponent| powers[exponent].clone());
        let guess: Vec<_> = [work.clone()].into_iter().chain(later).chain([Number::ZERO]).collect();
        if !guess[1..].iter().rev().is_sorted() {
            continue;
        }
        let medium: Vec<_> = guess.iter().map(|guess| (&step * guess).ceil().to_i64().unwrap()).collect();
        let shares: Vec<_> =
            guess.windows(2).map(|pair| (&pair[0] - &pair[1] / &delta).ceil().to_i64().unwrap()).collect();
        let most = (Number::ONE / &step).floor().to_i64().unwrap() as usize;
        let candidate = |code: usize| {
            let mut periods: Vec<_> = digits(code, q, jobs.len()).collect();
            let mut backwards = Vec::new();
            for period in (0..q).rev() {
                let mut block: Vec<_> = jobs.iter().copied().filter(|&job| periods[job] == period).collect();
                if period > 0 {
                    (block.len() <= most && block.iter().all(|&job| length(job) >= medium[period]))
                        .then_some(())?;
                    for &job in &jobs {
                        let is_short = block.iter().map(|&job| length(job)).sum::<i64>() < shares[period];
                        if is_short && periods[job] == 0 && length(job) < medium[period] {
                            periods[job] = period;
                            block.push(job);
                        }
                    }
                }
                backwards.extend(block);
            }
            let (mut time, mut used, mut cost) = (0, 0, 0);
            for &job in backwards.iter().rev() {
                (time, used) = (scaled.dates[periods[job]].max(time), used + demand(job));
                (used <= scaled.stock(scaled.dates.partition_point(|&date| date <= time) - 1)[0])
                    .then_some(())?;
                time += length(job);
                cost += i128::from(scaled.weight[job] * time);
            }
            Some(cost)
        };
        costs.extend((0..q.pow(jobs.len() as u32)).filter_map(candidate).min());
    }
    scaled.value(costs.into_iter().min().unwrap())
}

#[test]
fn the_weighted_ptas_is_never_worse_than_the_printed_steps() {
    let (mut stream, mut suboptimal) = (Stream::new(1, "printed"), 0);
    for round in 0..300 {
        let mut job = |_| (stream.integer(1..=30), stream.integer(0..=9));
        let jobs: Vec<_> =
            (0..5).map(&mut job).map(|(p, a)| Job::new(p).with_weight(p).with_demand([a])).collect();
        let dates = [0, stream.integer(1..=40), stream.integer(41..=80)];
        let supplies =
            dates.map(|date| Supply::new(date, [if date > 40 { 45 } else { stream.integer(0..=14) }]));
        let problem = Problem::new(Instance::new(Objective::SumWc, jobs).with_supplies(supplies)).unwrap();
        let eps = Number::fraction([18, 9, 6][round % 3], 2);
        // The scheme shifts its best candidate to the left, which the print does not.
        let (value, printed) =
            (run(&format!("weighted-ptas:eps={eps}"), &problem).0, printed_weighted_ptas(&problem, &eps));
        assert!(value <= printed, "eps={eps} on {}", problem.instance().to_json());
        suboptimal += usize::from(value > crate::optimum(&problem));
    }
    assert!(suboptimal >= 20, "{suboptimal}");
}

#[test]
fn the_weighted_ptas_lets_the_medium_jobs_exceed_their_guess() {
    // The last two jobs fit behind 12 and 8, without any idle time.
    let four_jobs = problem(
        r#"{"objective": "sum-wc", "supplies": [{"time": 0, "amounts": [1]}, {"time": 20, "amounts": [4]}],
            "jobs": [{"p": 27, "w": 27, "a": [2]}, {"p": 15, "w": 15, "a": [2]},
                     {"p": 12, "w": 12, "a": [0]}, {"p": 8, "w": 8, "a": [1]}]}"#,
    );
    for eps in ["4", "3", "2", "1"] {
        assert_eq!(run(&format!("weighted-ptas:eps={eps}"), &four_jobs).0, 2503.into());
    }
}
