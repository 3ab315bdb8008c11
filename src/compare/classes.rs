//! Pairs summed up by class and algorithm.

use schedlab_model::{Number, Status};
use schedlab_tables::{Grid, group_by};

use super::Remark;
use super::pairs::Pair;

/// The pairs of each class and algorithm.
pub fn by_class<'a, 'b>(pairs: &'b [Pair<'a>]) -> Vec<Vec<&'b Pair<'a>>> {
    group_by(pairs.iter().filter(|pair| pair.rows().is_some()), |pair| {
        let row = pair.latest().row;
        (&row.instance.class.label, row.instance.measure(), &row.algorithm)
    })
}

pub fn title(class: &[&Pair]) -> String {
    let row = class[0].latest().row;
    format!("{} on {}", row.algorithm, row.instance.class.label)
}

/// The classes whose mean ratio has risen, and those with fewer proofs.
pub fn remarks(pairs: &[Pair], tolerance: &Number) -> Vec<Remark> {
    let mut remarks = Vec::new();
    for class in by_class(pairs) {
        let compared: Vec<_> =
            class.iter().filter_map(|pair| Some((pair, pair.values()?, pair.reference()?))).collect();
        // Each term is exact before it becomes a float, so unchanged runs add exactly nothing.
        let excess = |(old, new): &(&Number, &Number), reference: &Number| {
            ((*new - *old - tolerance * old.abs()) / reference).to_f64()
        };
        let excesses: Vec<_> =
            compared.iter().map(|(_, values, reference)| excess(values, reference)).collect();
        let rounding = 1e-12 * excesses.iter().map(|excess| excess.abs().min(f64::MAX / 1e9)).sum::<f64>();
        if excesses.iter().sum::<f64>() > rounding {
            let mean = |pick: fn((&Number, &Number)) -> Number| {
                let ratios = compared
                    .iter()
                    .map(|(pair, values, reference)| ((pick(*values) + pair.shift()) / reference).to_f64());
                ratios.sum::<f64>() / compared.len() as f64
            };
            let (old, new) = (mean(|(old, _)| old.clone()), mean(|(_, new)| new.clone()));
            let worst = compared.iter().zip(&excesses).max_by(|left, right| left.1.total_cmp(right.1));
            let text = format!(
                "{}: worse mean ratio {new:.6}, was {old:.6}; the command is for its largest loss",
                title(&class)
            );
            remarks.push(Remark { fails: true, text, replay: worst.map(|((pair, ..), _)| pair.replay()) });
        }

        let is_proven = |pair: &Pair| {
            pair.rows().map_or([false; 2], |(old, new)| [old, new].map(|row| row.status == Status::Optimal))
        };
        let [old, new] = [0, 1].map(|side| class.iter().filter(|pair| is_proven(pair)[side]).count());
        if new < old {
            let replay = class.iter().find(|pair| is_proven(pair) == [true, false]).map(|pair| pair.replay());
            remarks.push(Remark {
                fails: true,
                text: format!("{}: lost proofs: {new}, were {old}", title(&class)),
                replay,
            });
        }
    }
    remarks
}

/// A line for each algorithm.
pub fn overview(pairs: &[Pair]) -> Grid {
    let algorithms = group_by(pairs, |pair| &pair.latest().row.algorithm);
    let counts = |test: fn(&Pair) -> bool| {
        algorithms.iter().map(move |pairs| pairs.iter().filter(|pair| test(pair)).count())
    };
    let always = |test| counts(test).map(|count| count.to_string());
    let if_any = |test| counts(test).map(|count| if count > 0 { count.to_string() } else { String::new() });
    let seconds = |side: usize| {
        let total = move |pairs: &Vec<&Pair>| {
            pairs
                .iter()
                .filter_map(|pair| pair.rows())
                .map(|(old, new)| [old, new][side].seconds)
                .reduce(|sum, more| sum + more)
        };
        algorithms.iter().map(total)
    };
    let mut grid = Grid::default();
    grid.words("algorithm", algorithms.iter().map(|pairs| pairs[0].latest().row.algorithm.to_string()))
        .figures("paired", always(|pair| pair.rows().is_some()))
        .figures("better", always(|pair| pair.values().is_some_and(|(old, new)| new < old)))
        .figures("same", always(|pair| pair.values().is_some_and(|(old, new)| new == old)))
        .figures("worse", always(|pair| pair.values().is_some_and(|(old, new)| new > old)))
        .figures("missing", if_any(|pair| pair.new.is_none()))
        .figures("failed", if_any(|pair| pair.new.is_some_and(|new| new.row.status.is_fault())))
        .figures("added", if_any(|pair| pair.old.is_none()))
        .figures("cut by the clock", if_any(|pair| pair.is_cut_by_clock()))
        .times("time before", seconds(0))
        .times("time now", seconds(1));
    grid
}
