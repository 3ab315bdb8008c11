//! Classes on which an algorithm has become slower.

use super::classes::{by_class, title};
use super::gate::Remark;
use super::pairs::Pair;

/// From this factor on a slowdown is reported, even if it does not fail the gate.
const REPORTED_FACTOR: f64 = 1.5;
/// Less than this over a whole class is noise.
const LEAST_SECONDS: f64 = 0.05;

pub fn remarks(pairs: &[Pair], max_slowdown: Option<f64>) -> impl Iterator<Item = Remark> {
    by_class(pairs).into_iter().filter_map(move |class| {
        let seconds = |pair: &Pair| pair.rows().map_or((0.0, 0.0), |(old, new)| (old.seconds, new.seconds));
        let (old, new) = class
            .iter()
            .map(|pair| seconds(pair))
            .fold((0.0, 0.0), |sum, more| (sum.0 + more.0, sum.1 + more.1));
        let fails = max_slowdown.is_some_and(|factor| new > factor * old);
        (new - old > LEAST_SECONDS && (fails || new > REPORTED_FACTOR * old)).then(|| {
            let loss = |pair: &Pair| seconds(pair).1 - seconds(pair).0;
            let worst = class.iter().max_by(|left, right| loss(left).total_cmp(&loss(right)));
            let text = format!("{}: slower: {new:.3} s in all, was {old:.3} s", title(&class));
            Remark::on_class(class[0].latest().row, fails, text, worst.map(|pair| pair.replay()))
        })
    })
}
