//! The short cuts for long numbers, against plain arithmetic in `dashu`.

use dashu_ratio::RBig;
use schedlab_model::{Number, Stream};

use crate::number;

fn plain(number: &Number) -> RBig {
    number.to_string().parse().unwrap()
}

/// Zeros, whole numbers and fractions of either sign, from far below the floats to far above them.
fn draw(stream: &mut Stream) -> Number {
    let bases = ["2", "1/2", "7/3", "3/7", "10001/10000", "18446744073709551615", "1/18446744073709551616"];
    let power = [0, 1, 2, 63, 64, 65, 128, 300][stream.index(8)];
    let base = number(bases[stream.index(bases.len())]);
    base.pow(if base.bits() > 60 { power / 8 + power % 3 } else { power })
        * Number::from(stream.integer(-3..=3))
}

/// The number itself, or one that differs from it about where floats end, or far beyond.
fn near(value: &Number, stream: &mut Stream) -> Number {
    let share = Number::fraction(1, 2).pow([30, 42, 43, 44, 51, 52, 53, 54, 64, 200][stream.index(10)]);
    value + value * share * Number::from(stream.integer(-2..=2))
}

#[test]
fn operators_and_comparisons_are_exact() {
    let mut stream = Stream::new(1, "pairs");
    for round in 0..1500 {
        let left = draw(&mut stream);
        let right = if round % 2 == 0 { draw(&mut stream) } else { near(&left, &mut stream) };
        let (a, b) = (plain(&left), plain(&right));
        assert_eq!(left.cmp(&right), a.cmp(&b), "{left} and {right}");
        // As text, so that a result must also be in lowest terms.
        let results = [&left + &right, &left - &right, &left * &right].map(|result| result.to_string());
        assert_eq!(results, [&a + &b, &a - &b, &a * &b].map(|result| result.to_string()));
    }
}

#[test]
fn differences_are_compared_exactly_where_they_cancel() {
    let mut stream = Stream::new(1, "differences");
    for round in 0..1500 {
        let [a, b, d] = [(); 3].map(|()| draw(&mut stream));
        let c = match round % 3 {
            0 => draw(&mut stream),
            1 => near(&(&a - &b), &mut stream) + &d,
            _ => near(&(&a - &b + &d), &mut stream),
        };
        let expected = (plain(&a) - plain(&b)).cmp(&(plain(&c) - plain(&d)));
        assert_eq!(Number::compare_differences((&a, &b), (&c, &d)), expected, "{a} - {b} and {c} - {d}");
    }
}

#[test]
fn a_sum_is_exact_and_in_lowest_terms() {
    let mut stream = Stream::new(1, "sums");
    for round in 0..300 {
        let mut terms: Vec<_> = (0..stream.index(12)).map(|_| draw(&mut stream)).collect();
        if round % 3 == 0 {
            terms.extend(terms.clone().iter().skip(round % 2).map(|term| -term));
        }
        let expected = terms.iter().fold(RBig::ZERO, |sum, term| sum + plain(term));
        assert_eq!(terms.iter().sum::<Number>(), number(&expected.to_string()));
    }
}
