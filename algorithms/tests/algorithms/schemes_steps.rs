//! What pins the schemes more tightly than their factors: printed values, the steps run plainly,
//! and planted optima with both big and small jobs.

use schedlab_model::{Instance, Job, Number, Objective, Problem, Stream, Supply};

use crate::cases::cases;
use crate::instances::Shape;
use crate::schemes::{SCHEMES, Subject, checked_ratio};
use crate::{optimum, run};

/// Jobs (p, w, a) and supplies (date, amount).
fn instance(objective: Objective, jobs: &[(i64, i64, i64)], supplies: &[(i64, i64)]) -> Instance {
    let jobs = jobs.iter().map(|&(p, w, a)| Job::new(p).with_weight(w).with_demand([a]).with_due(0));
    Instance::new(objective, jobs)
        .with_supplies(supplies.iter().map(|&(date, amount)| Supply::new(date, [amount])))
}

fn weighted(jobs: &[(i64, i64, i64)], supplies: &[(i64, i64)]) -> Problem {
    Problem::new(instance(Objective::SumWc, jobs, supplies)).unwrap()
}

#[test]
fn each_scheme_reports_the_factor_of_its_proof() {
    use Objective::{Cmax, Lmax, SumWc};
    let (two, three) = (&[(0, 1), (7, 4)][..], &[(0, 1), (3, 1), (7, 3)][..]);
    let five = &[(0, 1), (2, 1), (3, 1), (5, 1), (8, 1)][..];
    let cases = [
        ("knapsack-fptas:eps=0.3", Cmax, 1, two, "13/10"),
        // Two jobs are guessed, as for eps = 1/4.
        ("knapsack-ptas:eps=0.3", Cmax, 1, two, "5/4"),
        ("makespan-ptas:eps=1/3", Cmax, 1, three, "11/3"),
        ("proportional-ptas:eps=0.3", Cmax, 1, three, "13/10"),
        ("parallel-ptas:eps=1/2", Cmax, 2, three, "9/2"),
        ("parallel-ptas:eps=0.3", Cmax, 2, three, "15/8"),
        // Rounded to the dates 0, 4 and 8.
        ("parallel-ptas:eps=1/2", Cmax, 2, five, "27/4"),
        ("dedicated-ptas:eps=1/2", Cmax, 1, three, "11/4"),
        ("dedicated-ptas:eps=1/2", Cmax, 2, three, "11/2"),
        ("many-machines-ptas:eps=1/2", Cmax, 2, three, "567/32"),
        ("after-last-supply-ptas:eps=1/2", Cmax, 2, three, "5/2"),
        ("lateness-ptas:eps=1/2", Lmax, 2, three, "9"),
        ("weighted-ptas:eps=1", SumWc, 1, three, "25"),
        ("weighted-ptas:eps=1/10", SumWc, 1, three, "49/25"),
        ("weighted-fptas:eps=1/10", SumWc, 1, two, "11/10"),
        ("zero-doubling:eps=1/10", SumWc, 1, three, "41/10"),
        ("zero-ptas-few-supplies:k=2", SumWc, 1, three, "5/2"),
        ("zero-ptas:eps=1/4", SumWc, 1, three, "25/8"),
        ("zero-ptas:eps=1", SumWc, 1, three, "119/25"),
        ("zero-unknown-dates:eps=1", SumWc, 1, three, "5"),
    ];
    for (spec, objective, machines, supplies, factor) in cases {
        let length = i64::from(!spec.starts_with("zero"));
        let jobs = [(2 * length, 2, 2), (3 * length, 3, 3)];
        let problem = Problem::new(instance(objective, &jobs, supplies).with_machines(machines)).unwrap();
        assert_eq!(run(spec, &problem).1.guarantee.unwrap().factor.to_string(), factor, "{spec}");
    }
}

#[test]
fn a_scheme_keeps_its_factor_wherever_it_says_that_it_applies() {
    let (mut stream, mut runs) = (Stream::new(1, "anywhere"), 0);
    for round in 0..1500 {
        let problem = if round % 2 == 0 {
            Shape::any(&mut stream).draw(&mut stream)
        } else {
            crate::instances::near_a_theorem(&mut stream)
        };
        let optimum = optimum(&problem);
        for subject in SCHEMES.iter().filter(|subject| subject.applies(&problem)) {
            checked_ratio(&subject.spec(subject.values[2 + round / 2 % 2]), &problem, &optimum);
            runs += 1;
        }
    }
    assert!(runs >= 1500, "{runs}");
}

#[test]
fn the_repairs_give_the_values_worked_out_for_them() {
    let expected = [
        ("h-eps-half", "knapsack-ptas:eps=1/2", 8),
        ("h-eps-third", "knapsack-ptas:eps=1/3", 36),
        ("h-eps-oversize", "knapsack-ptas:eps=1/3", 3),
        ("alg3-discard-infeasible", "proportional-ptas:eps=1/4", 7),
        ("gk_ptas_no_output", "weighted-ptas:eps=1", 45056),
        ("gk_ptas_guess_range_n26", "weighted-ptas:eps=1", 18502),
        ("alg2_no_feasibility_test", "zero-ptas-few-supplies:k=1", 1),
        ("shift_t2_not_1", "zero-doubling", 3),
        ("zero_requirement", "zero-unknown-dates", 1),
        ("unknown_times_n3_m1", "zero-unknown-dates", 20004),
        ("unknown_times_n7_m1", "zero-unknown-dates", 80036),
        ("unknown_times_n7_m2", "zero-unknown-dates", 140177),
        ("unknown_times_n15_m1", "zero-unknown-dates", 220212),
    ];
    let cases = cases();
    for (name, spec, value) in expected {
        let case = cases.iter().find(|case| case.name.trim_matches('"') == name).unwrap();
        assert_eq!(run(spec, &case.problem).0, value.into(), "{name}");
    }
    // The printed guesses give ratios of 4 and 158 here.
    for (n, optimum) in [(505, 129_168_398), (1064, 1_206_244_567)] {
        let problem = weighted(&vec![(1, 1, 1); n as usize], &[(0, 1), (n, n - 2), (n * n * n, 1)]);
        assert!(
            run("weighted-ptas:eps=1", &problem).0 < Number::from(optimum) * Number::fraction(1001, 1000)
        );
    }
}

#[test]
fn unknown_dates_keeps_supplies_of_one_date_apart_and_never_looks_at_the_dates() {
    // The family on which Algorithm 3 has 2^(r+2) - 2r - 4 against 2^r - 1.
    for (r, value) in [(2, 8), (3, 22), (4, 52), (5, 114)] {
        let q = (2 << r) - 2;
        let jobs: Vec<_> = (1..=q).map(|i| (0, q + 1 - i, 1 << (q - i))).collect();
        let supplies = |date: &dyn Fn(i64) -> i64| -> Vec<_> {
            let rest = (1..=q).map(|i| (date(i), 1 << (q - i - 1).max(0)));
            [(0, (1 << (q - 1)) - 1)].into_iter().chain(rest).collect()
        };
        let late = |i| i64::from(i >= 1 << r);
        assert_eq!(run("zero-unknown-dates", &weighted(&jobs, &supplies(&late))).0, value.into());

        let starts = |date: &dyn Fn(i64) -> i64| -> Vec<_> {
            let schedule = run("zero-unknown-dates", &weighted(&jobs, &supplies(date))).1.schedule.unwrap();
            schedule.placements().iter().map(|placement| placement.start.to_i64().unwrap()).collect()
        };
        assert_eq!(starts(&late), starts(&|i| i).into_iter().map(late).collect::<Vec<_>>());
    }
}

/// Algorithm 2 of Bérczi, Király and Omlor with its two repairs, over every subpartition.
fn algorithm_2(problem: &Problem, k: usize) -> Number {
    let scaled = problem.scaled().unwrap();
    let (q, weight, demand) =
        (scaled.dates.len(), |job: usize| scaled.weight[job], |job| scaled.demand(job)[0]);
    let mut jobs: Vec<_> = (0..scaled.jobs()).filter(|&job| demand(job) > 0).collect();
    jobs.sort_by_key(|&job| Number::fraction(weight(job), demand(job)));
    let candidate = |code: usize| {
        let guess: Vec<_> = (0..jobs.len()).map(|place| code / q.pow(place as u32) % q).collect();
        let (mut periods, mut covered, mut threshold) = (guess.clone(), 0, 0);
        for period in (1..q).rev() {
            let set: Vec<_> =
                jobs.iter().zip(&guess).filter(|&(_, &at)| at == period).map(|(&job, _)| job).collect();
            (set.len() <= k).then_some(())?;
            covered += set.iter().map(|&job| demand(job)).sum::<i64>();
            if set.len() == k {
                threshold = set.iter().map(|&job| weight(job)).min()?.max(threshold);
            }
            while covered < scaled.stock(q - 1)[0] - scaled.stock(period - 1)[0] {
                let place =
                    (0..jobs.len()).find(|&place| periods[place] == 0 && weight(jobs[place]) <= threshold)?;
                (periods[place], covered) = (period, covered + demand(jobs[place]));
            }
        }
        Some(
            jobs.iter()
                .zip(periods)
                .map(|(&job, at)| i128::from(weight(job)) * i128::from(scaled.dates[at]))
                .sum(),
        )
    };
    scaled.value((0..q.pow(jobs.len() as u32)).filter_map(candidate).min().unwrap())
}

#[test]
fn the_pruned_algorithm_2_has_the_value_of_the_whole_enumeration() {
    let (mut stream, mut suboptimal) = (Stream::new(1, "algorithm 2"), 0);
    for round in 0..600 {
        // Demands close to the weights are where the greedy step errs.
        let mut job = |_| (stream.integer(5..=20), stream.integer(0..=2));
        let jobs: Vec<_> = (0..7).map(&mut job).map(|(weight, more)| (0, weight, weight + more)).collect();
        let supplies =
            [(0, stream.integer(0..=40)), (stream.integer(1..=9), stream.integer(1..=40)), (10, 200)];
        let (problem, k) = (weighted(&jobs, &supplies), 1 + round % 2);
        let value = run(&format!("zero-ptas-few-supplies:k={k}"), &problem).0;
        assert_eq!(value, algorithm_2(&problem, k), "{}", problem.instance().to_json());
        suboptimal += usize::from(value > algorithm_2(&problem, 7));
    }
    assert!(suboptimal >= 50, "{suboptimal}");
}

#[test]
fn the_weighted_ptas_stays_within_the_square_of_its_stretch() {
    let mut stream = Stream::new(1, "stretch");
    for round in 0..1000 {
        let (problem, eps) =
            (Subject::named("weighted-ptas").draw(None, &mut stream), Number::fraction(1, 1 + round % 10));
        let q = problem.supply_dates().len();
        let step = Number::ONE + &eps / Number::from(q * q);
        let stretch = Number::ONE + Number::from(q - 1) * (step.pow(2) - Number::ONE);
        assert!(run(&format!("weighted-ptas:eps={eps}"), &problem).0 <= optimum(&problem) * stretch.pow(2));
    }
}

#[test]
fn the_windows_of_the_zero_ptas_cost_little_when_the_dates_span_many_of_them() {
    // At eps = 1/3 a window spans a factor of 1000, and the rounding merges none of these dates.
    let mut stream = Stream::new(1, "windows");
    for _ in 0..200 {
        let jobs: Vec<_> = (0..7).map(|_| (0, 1 << stream.index(30), stream.integer(5..=20))).collect();
        let mut supplies: Vec<_> = (0..10).map(|index| (8_i64.pow(index), stream.integer(0..=14))).collect();
        supplies.push((1 << 31, 200));
        let problem = weighted(&jobs, &supplies);
        assert!(run("zero-ptas:eps=1/3", &problem).0 <= optimum(&problem) * Number::fraction(4, 3));
    }
}

/// A schedule in which each machine does one long job and many short ones without a pause until
/// `END`. Each job is due when it ends, and the supplies at `dates` are just what it takes.
fn planted(name: &str, machines: usize, short: i64, dates: &[i64], stream: &mut Stream) -> Problem {
    let (mut jobs, mut amounts) = (Vec::new(), vec![0; dates.len()]);
    for machine in 0..machines {
        let (mut time, mut long_from) = (0, Some(stream.integer(0..=END / 2)));
        while time < END {
            let is_long = long_from.take_if(|from| time >= *from).is_some();
            let length = stream.integer(if is_long { END / 4..=END / 3 } else { 1..=short }).min(END - time);
            let is_proportional = name.starts_with("proportional") || name.starts_with("lateness");
            let demand = if is_proportional { length } else { stream.integer(0..=2 * length) };
            amounts[dates.partition_point(|&date| date <= time) - 1] += demand;
            let mut job = Job::new(length).with_demand([demand]).with_due(time + length);
            job.machine = (name == "dedicated-ptas" && length % 3 > 0).then_some(machine);
            jobs.push(job);
            time += length;
        }
    }
    stream.shuffle(&mut jobs);
    let objective = if name == "lateness-ptas" { Objective::Lmax } else { Objective::Cmax };
    let supplies = dates.iter().zip(amounts).map(|(&date, amount)| Supply::new(date, [amount]));
    Problem::new(Instance::new(objective, jobs).with_machines(machines).with_supplies(supplies)).unwrap()
}

const END: i64 = 1200;

#[test]
fn among_many_small_jobs_a_planted_optimum_is_missed_by_only_a_few_of_them() {
    // The last number is how many of the longest small jobs the proof lets a scheme lose here.
    let cases = [
        ("knapsack-fptas", "1/40", 1, 30, &[0, 600][..], 1),
        ("knapsack-ptas", "1/3", 1, 30, &[0, 600], 1),
        ("proportional-ptas", "1/5", 1, 10, &[0, 200, 500, 700, 1000], 1),
        ("parallel-ptas", "1/14", 2, 12, &[0, 400, 800], 7),
        ("dedicated-ptas", "1/14", 2, 12, &[0, 400, 800], 9),
    ];
    for (name, eps, machines, short, dates, lost) in cases {
        let mut stream = Stream::new(1, name);
        for _ in 0..5 {
            let problem = planted(name, machines, short, dates, &mut stream);
            let value = run(&format!("{name}:eps={eps}"), &problem).0;
            assert!(value <= (END + lost * short).into(), "{name}: {value}");
        }
    }
}

#[test]
fn guessing_the_small_work_gets_closer_to_a_planted_optimum_as_eps_falls() {
    // At eps = 1/4 every short job is small, and the dates lie on the grid. Of the 960 that waiting for
    // the last supply would lose, the finest guesses lose less than one short job for each period.
    // An exact last step leaves all of the error to the guesses.
    let exact = "last=exact,";
    for (name, last, machines) in
        [("makespan-ptas", "", 1), ("many-machines-ptas", exact, 2), ("lateness-ptas", exact, 2)]
    {
        let (mut stream, mut errors) = (Stream::new(1, name), [0; 2]);
        for _ in 0..4 {
            let problem = planted(name, machines, 60, &[0, 480, 960], &mut stream);
            let planted_value = if name == "lateness-ptas" { 0 } else { END };
            let error =
                |eps| run(&format!("{name}:{last}eps={eps}"), &problem).0.to_i64().unwrap() - planted_value;
            let (coarse, fine) = (error("1"), error("1/4"));
            assert!(fine <= 2 * 60, "{name}: {fine}");
            errors = [errors[0] + coarse, errors[1] + fine];
        }
        assert!(2 * errors[1] < errors[0], "{name}: {errors:?}");
    }
}

#[test]
fn the_tiny_jobs_stop_where_a_later_huge_job_needs_the_resource() {
    // A guess of tiny work takes both tiny jobs or none. Only the urgent one may run before the huge job.
    let jobs = [(3, 3), (200, 203), (3, 2000)].map(|(p, d)| Job::new(p).with_demand([p]).with_due(d));
    let supplies = [Supply::new(0, [203]), Supply::new(1000, [3])];
    let problem = Problem::new(Instance::new(Objective::Lmax, jobs).with_supplies(supplies)).unwrap();
    assert_eq!(run("lateness-ptas:eps=1/10", &problem).0, Number::ZERO);
}
