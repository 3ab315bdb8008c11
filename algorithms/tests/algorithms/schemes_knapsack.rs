//! The knapsack routines and the reductions, against the enumeration of all subsets.

use schedlab_algorithms::Context;
use schedlab_algorithms::knapsack::{Knapsack, KnapsackError, Packing};
use schedlab_algorithms::reductions::{
    packing_from_schedule, schedule_from_packing, to_knapsack, to_scheduling,
};
use schedlab_model::{Number, Stream, check};

use crate::instances::pick;
use crate::schemes::Subject;
use crate::{optimum, problem};

fn draw(items: usize, dimensions: usize, stream: &mut Stream) -> Knapsack {
    let largest = pick(&[3, 30, 1000, 1 << 54], stream);
    let is_correlated = stream.index(2) == 0;
    let item = |_| {
        let shift = 3 * stream.index(2);
        let weights: Vec<_> = (0..dimensions).map(|_| stream.integer(0..=largest) >> shift).collect();
        (if is_correlated { weights[0] } else { stream.integer(0..=largest) >> shift }, weights)
    };
    let items: Vec<_> = (0..items).map(item).collect();
    Knapsack::new((0..dimensions).map(|_| stream.integer(0..=2 * largest)), items).unwrap()
}

/// The profit of the items, if they fit.
fn profit(knapsack: &Knapsack, items: &[usize]) -> Option<i64> {
    let load = |dimension: usize| items.iter().map(|&item| knapsack.weights(item)[dimension]).sum::<i64>();
    let fits =
        knapsack.capacities().iter().enumerate().all(|(dimension, &capacity)| load(dimension) <= capacity);
    fits.then(|| items.iter().map(|&item| knapsack.profits()[item]).sum())
}

/// Every set that fits, with its profit.
fn packings(knapsack: &Knapsack) -> Vec<(Vec<usize>, i64)> {
    let count = knapsack.profits().len();
    let sets = (0..1 << count).map(|set| (0..count).filter(|item| set >> item & 1 == 1).collect::<Vec<_>>());
    sets.filter_map(|items| profit(knapsack, &items).map(|profit| (items, profit))).collect()
}

fn best_profit(knapsack: &Knapsack) -> i64 {
    packings(knapsack).into_iter().map(|(_, profit)| profit).max().unwrap()
}

/// Whether the packing is short of the best. It may lack at most `lost` parts in `whole`.
fn is_short(knapsack: &Knapsack, packing: &Packing, best: i64, (lost, whole): (i64, i64)) -> bool {
    assert!(packing.items.is_sorted_by(|left, right| left < right) && packing.stopped_by.is_none());
    assert_eq!(profit(knapsack, &packing.items), Some(packing.profit), "{knapsack:?}");
    assert!(i128::from(best - packing.profit) * i128::from(whole) <= i128::from(best * lost), "{knapsack:?}");
    packing.profit < best
}

#[test]
fn each_routine_packs_its_share_of_the_best_profit() {
    let (mut stream, context, mut short) = (Stream::new(1, "knapsack"), &mut Context::default(), [0; 4]);
    for round in 0..2000 {
        let dimensions = [1, 1, 2, 3][round % 4];
        let knapsack = draw(round % 11, dimensions, &mut stream);
        let (best, r) = (best_profit(&knapsack), dimensions as i64);
        let mut hold = |routine: usize, packing, loss| {
            short[routine] += usize::from(is_short(&knapsack, &packing, best, loss))
        };
        hold(0, knapsack.lp_rounding(context), (r, r + 1));
        for steps in [2, 3, 5, 100] {
            hold(1, knapsack.ptas(&Number::fraction(1, steps), context).unwrap(), (1, steps));
            if dimensions == 1 {
                hold(2, knapsack.fptas(&Number::fraction(1, steps), context).unwrap(), (1, steps));
            }
        }
        if dimensions == 1 {
            hold(3, knapsack.ext_greedy().unwrap(), (1, 2));
        }
        let multiple = if dimensions == 1 { 2 } else { knapsack.profits().len() as i64 };
        assert!((best..=multiple * best).contains(&knapsack.upper_bound()), "{knapsack:?}");
    }
    assert!(short.iter().all(|&count| count >= 50), "{short:?}");
}

#[test]
fn h_eps_has_the_profit_of_its_printed_steps_without_any_pruning() {
    let mut stream = Stream::new(1, "h-eps");
    for round in 0..600 {
        let (knapsack, size) = (draw(8, 1, &mut stream), round % 4);
        let complete = |(guess, guessed): (Vec<usize>, i64)| {
            let least = guess.iter().map(|&item| knapsack.profits()[item]).min();
            let is_rest = |item: &usize| {
                !guess.contains(item) && least.is_none_or(|least| knapsack.profits()[*item] <= least)
            };
            let rest =
                (0..8).filter(is_rest).map(|item| (knapsack.profits()[item], [knapsack.weights(item)[0]]));
            let room =
                knapsack.capacities()[0] - guess.iter().map(|&item| knapsack.weights(item)[0]).sum::<i64>();
            guessed
                + if guess.len() == size {
                    Knapsack::new([room], rest).unwrap().ext_greedy().unwrap().profit
                } else {
                    0
                }
        };
        let printed =
            packings(&knapsack).into_iter().filter(|(guess, _)| guess.len() <= size).map(complete).max();
        let packing = knapsack.ptas(&Number::fraction(1, size as i64 + 2), &mut Context::default());
        assert_eq!(Some(packing.unwrap().profit), printed, "{knapsack:?}");
    }
}

#[test]
fn h_eps_loses_a_share_eps_which_is_more_than_a_factor_one_plus_eps() {
    let knapsack = Knapsack::new([27], [(2, [1]), (9, [9]), (9, [9]), (9, [9])]).unwrap();
    assert_eq!(knapsack.ptas(&Number::fraction(1, 3), &mut Context::default()).unwrap().profit, 20);
}

#[test]
fn the_reduction_to_the_knapsack_problem_is_strict() {
    let mut stream = Stream::new(1, "strict");
    for _ in 0..300 {
        let problem = Subject::named("knapsack-ptas").draw(None, &mut stream);
        let (knapsack, optimum) = (to_knapsack(&problem).unwrap(), optimum(&problem));
        let best = Number::from(best_profit(&knapsack));
        for (items, profit) in packings(&knapsack) {
            let makespan = check(&problem, &schedule_from_packing(&problem, &items).unwrap()).unwrap();
            // The makespan grows by no greater a share than the profit falls.
            assert!((&makespan - &optimum) * &best <= (&best - Number::from(profit)) * &optimum);
            assert!(best.is_positive() || makespan == optimum);
        }
    }
}

#[test]
fn a_schedule_within_alpha_gives_a_packing_within_eps() {
    let mut stream = Stream::new(1, "alpha");
    for round in 0..400 {
        let (items, dimensions) = (2 + round % 5, 1 + round % 2);
        let knapsack = draw(items, dimensions, &mut stream);
        let (problem, best) = (to_scheduling(&knapsack).unwrap(), best_profit(&knapsack));
        let (optimum, outcome) = crate::run("brute-force", &problem);
        assert_eq!(packing_from_schedule(&knapsack, &outcome.schedule.unwrap()).profit, best, "{knapsack:?}");
        let mut order: Vec<_> = (0..items).collect();
        for _ in 0..10 {
            stream.shuffle(&mut order);
            let schedule = problem.list_schedule(&order);
            let packing = packing_from_schedule(&knapsack, &schedule);
            assert_eq!(profit(&knapsack, &packing.items), Some(packing.profit));
            // With alpha = eps/((1 + eps) c), the lost share eps/(1 + eps) is c alpha.
            let c = Number::from(if dimensions == 1 { items + 1 } else { 2 * items - 1 });
            let excess = check(&problem, &schedule).unwrap() - &optimum;
            assert!(Number::from(best - packing.profit) * &optimum <= c * excess * Number::from(best));
        }
    }
}

#[test]
fn bad_knapsacks_and_packings_are_refused() {
    assert_eq!(Knapsack::new([1], [(1, [1, 1])]), Err(KnapsackError::Shape));
    assert_eq!(Knapsack::new([], [(1, [])]), Err(KnapsackError::Shape));
    assert_eq!(Knapsack::new([1], [(1, [-1])]), Err(KnapsackError::Range));
    assert_eq!(Knapsack::new([1], [(i64::MAX, [1]), (i64::MAX, [1])]), Err(KnapsackError::Range));
    let wide = Knapsack::new([1, 1], [(1, [1, 1])]).unwrap();
    assert_eq!(wide.ext_greedy(), Err(KnapsackError::Dimensions));
    assert_eq!(wide.ptas(&Number::ZERO, &mut Context::default()), Err(KnapsackError::Accuracy));

    let with_supplies = |second| {
        problem(&format!(
            r#"{{"objective": "cmax", "jobs": [{{"p": 1, "a": [1]}}, {{"p": 1, "a": [1]}}],
                "supplies": [{{"time": 0, "amounts": [1]}}, {{"time": 4, "amounts": [{second}]}}]}}"#
        ))
    };
    assert_eq!(
        to_knapsack(&with_supplies(0)).unwrap_err().to_string(),
        "needs supplies that cover the demand"
    );
    for items in [&[0, 1][..], &[0, 0], &[2]] {
        assert!(schedule_from_packing(&with_supplies(1), items).is_err(), "{items:?}");
    }
}
