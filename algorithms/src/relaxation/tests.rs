use schedlab_model::Stream;

use super::{Column, Program, Rounded, simplex};
use crate::Context;

fn knapsack(items: &[(i128, i128)]) -> Program {
    let item = |&(profit, weight): &(i128, i128)| vec![Column { profit, entries: vec![(0, weight)] }];
    Program { items: items.iter().map(item).collect(), continuous: 0 }
}

#[test]
fn both_methods_find_the_vertex_of_a_fractional_knapsack() {
    // The first two items and two thirds of the last have the profit 60 + 100 + 80.
    let (program, context) = (knapsack(&[(60, 10), (100, 20), (120, 30)]), &mut Context::default());
    let in_floats = program.round_floats(&[50], context).unwrap().unwrap();
    for vertex in [in_floats, simplex::solve(&program, &[50], context).unwrap()] {
        assert_eq!((vertex.profit, vertex.bound), (160, 240));
        assert_eq!(vertex.chosen, [Some(0), Some(0), None]);
        assert_eq!(vertex.is_fractional, [false, false, true]);
    }
}

#[test]
fn an_excess_that_floats_cannot_see_is_caught_and_solved_in_rationals() {
    let (program, context) = (knapsack(&[(3, 1 << 58), (2, 1 << 58)]), &mut Context::default());
    let limits = [(1 << 59) - 1];
    assert_eq!(program.round_floats(&limits, context).unwrap().unwrap().chosen, [Some(0), Some(0)]);
    let vertex = program.round(&limits, context, |_| true).unwrap();
    assert_eq!((vertex.chosen, vertex.bound), (vec![Some(0), None], 4));
}

#[test]
fn the_float_bound_is_never_below_the_exact_one_and_a_vertex_has_a_fractional_item_a_row() {
    let (mut stream, context, mut agreements) = (Stream::new(1, "programs"), &mut Context::default(), 0);
    for round in 0..300 {
        let largest = [9, 1000, 1 << 55][round % 3];
        let mut draw = || i128::from(stream.integer(0..=largest) >> (stream.index(2) * 30 * (round % 3 / 2)));
        let mut column = |_| Column { profit: draw(), entries: (0..3).map(|row| (row, draw())).collect() };
        let program = Program {
            items: (0..8).map(|item| (0..item % 3).map(&mut column).collect()).collect(),
            continuous: 0,
        };
        let limits = [draw(), draw() * 2, draw() * 2];
        let exact = simplex::solve(&program, &limits, context).unwrap();
        let fractional =
            |vertex: &Rounded| vertex.is_fractional.iter().filter(|&&is_fractional| is_fractional).count();
        assert!(program.is_feasible(&exact, &limits) && fractional(&exact) <= 3);
        if let Some(in_floats) = program.round_floats(&limits, context).unwrap() {
            assert!(in_floats.bound >= exact.bound);
            agreements += usize::from(in_floats.bound == exact.bound && fractional(&in_floats) <= 3);
        }
    }
    assert!(agreements >= 200, "{agreements}");
}
