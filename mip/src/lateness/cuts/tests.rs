//! Validity of the cuts, against every order of small instances.

use schedlab_model::{Instance, Job, Objective, Problem, Stream, Supply};

use super::*;
use crate::program::Sense;

const JOBS: usize = 5;

fn random_problem(stream: &mut Stream) -> Problem {
    let job = |_| {
        Job::new(stream.integer(0..=6)).with_due(stream.integer(-2..=9)).with_demand([stream.integer(0..=4)])
    };
    let jobs: Vec<_> = (0..JOBS).map(job).collect();
    let mut supplies: Vec<_> =
        (0..2).map(|_| Supply::new(stream.integer(0..=9), [stream.integer(0..=6)])).collect();
    supplies.push(Supply::new(stream.integer(3..=25), [20]));
    Problem::new(Instance::new(Objective::Lmax, jobs).with_supplies(supplies)).unwrap()
}

fn orders(count: usize) -> Vec<Vec<usize>> {
    let extend =
        |order: Vec<usize>| (0..count).map(move |at| [&order[..at], &[count - 1], &order[at..]].concat());
    if count == 0 { vec![vec![]] } else { orders(count - 1).into_iter().flat_map(extend).collect() }
}

/// The values of the columns for the list schedule of an order of positions.
fn point(model: &Model, order: &[usize]) -> Vec<f64> {
    let scaled = model.scaled;
    let mut point = vec![0.0; model.precedes(JOBS - 2, JOBS - 1) + 1];
    let (mut time, mut used, mut lateness) = (0, 0, i64::MIN);
    for (rank, &j) in order.iter().enumerate() {
        used += scaled.demand(model.jobs[j])[0];
        let start = time.max(scaled.dates[scaled.covering_period(&[used], 0)]);
        time = start + model.length(j);
        lateness = lateness.max(time - model.due(j));
        point[model.completion(j)] = time as f64;
        for period in scaled.dates.partition_point(|&date| date <= start) - 1..model.periods() {
            point[model.covered(j, period)] = 1.0;
        }
        order[rank..]
            .iter()
            .filter(|&&later| j < later)
            .for_each(|&later| point[model.precedes(j, later)] = 1.0);
    }
    point[LATENESS] = lateness as f64;
    point
}

fn satisfies(point: &[f64], cut: &Cut) -> bool {
    cut.terms.iter().map(|&(column, value)| value * point[column]).sum::<f64>() >= cut.lower - 1e-9
}

fn satisfies_rows(model: &Model, point: &[f64], has_period_lengths: bool) -> bool {
    model.program(None, has_period_lengths).rows.iter().all(|row| {
        let left: i64 = row.terms.iter().map(|&(column, value)| value * point[column] as i64).sum();
        (row.sense == Sense::AtMost || left >= row.right)
            && (row.sense == Sense::AtLeast || left <= row.right)
    })
}

fn fractional_point(columns: usize, stream: &mut Stream) -> Vec<f64> {
    let most = |column: usize| if column <= JOBS { 20.0 } else { 1.0 };
    (0..columns).map(|column| most(column) * stream.integer(0..=8) as f64 / 8.0).collect()
}

#[test]
fn c1_to_c3_keep_every_schedule_and_c4_with_c5_keeps_an_optimal_one() {
    let (mut stream, mut tested) = (Stream::new(5, "cuts"), [0; 4]);
    for _ in 0..150 {
        let problem = random_problem(&mut stream);
        let model = Model::new(problem.scaled().unwrap());
        let points: Vec<_> = orders(JOBS).iter().map(|order| point(&model, order)).collect();
        assert!(points.iter().all(|point| satisfies_rows(&model, point, false)));
        let optimum = points.iter().map(|point| point[LATENESS]).fold(f64::MAX, f64::min);
        let mut survivors: Vec<_> = points.iter().filter(|point| point[LATENESS] == optimum).collect();
        survivors.retain(|point| {
            satisfies_rows(&model, point, true) && model.violated(Class::PeriodOrder, point).is_empty()
        });
        assert!(!survivors.is_empty(), "{}", problem.instance().to_json());

        for _ in 0..10 {
            let fractional = fractional_point(points[0].len(), &mut stream);
            for (class, tested) in Class::ALL.into_iter().zip(&mut tested) {
                for cut in model.violated(class, &fractional) {
                    assert!(!satisfies(&fractional, &cut));
                    let kept =
                        if class == Class::PeriodOrder { survivors.clone() } else { points.iter().collect() };
                    assert!(kept.iter().all(|point| satisfies(point, &cut)), "{class:?}: {cut:?}");
                    *tested += 1;
                }
            }
        }
    }
    assert!(tested.iter().all(|&count| count > 500), "{tested:?}");
}

#[test]
fn c2_is_separated_whenever_some_subset_is_violated() {
    let (mut stream, mut violated) = (Stream::new(5, "subsets"), 0);
    for _ in 0..2000 {
        let problem = random_problem(&mut stream);
        let model = Model::new(problem.scaled().unwrap());
        let point = fractional_point(JOBS + 1, &mut stream);
        // (C2) as the thesis prints it.
        let is_violated = |subset: usize| {
            let set = || (0..JOBS).filter(move |j| subset >> j & 1 == 1);
            let (due, length) =
                (set().map(|j| model.due(j)).max().unwrap() as f64, |j| model.length(j) as f64);
            let left: f64 =
                set().map(|j| length(j) * (due + point[LATENESS] - point[1 + j] + length(j))).sum();
            left < (set().map(|j| length(j).powi(2)).sum::<f64>() + set().map(length).sum::<f64>().powi(2))
                / 2.0
        };
        let expected = (1..1 << JOBS).any(is_violated);
        assert_eq!(!model.violated(Class::Queyranne, &point).is_empty(), expected);
        violated += usize::from(expected);
    }
    assert!((200..1900).contains(&violated), "{violated}");
}
