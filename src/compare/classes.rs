//! Pairs summed up by class and algorithm.

use schedlab_model::{Number, Stop};
use schedlab_tables::{Grid, group_by};

use super::gate::{Gate, Remark};
use super::merits::{FIGURES, Figure, MERITS, Merit};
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

/// The classes in which a mean has got worse, or fewer runs have a merit.
pub fn remarks(pairs: &[Pair], gate: &Gate) -> Vec<Remark> {
    let of_class = |class: &Vec<&Pair>| {
        let means = FIGURES.iter().filter_map(|figure| worse_mean(class, figure, &gate.tolerance));
        means.chain(MERITS.iter().filter_map(|merit| fewer(class, merit, gate))).collect::<Vec<_>>()
    };
    by_class(pairs).iter().flat_map(of_class).collect()
}

fn worse_mean(class: &[&Pair], figure: &Figure, tolerance: &Number) -> Option<Remark> {
    let both = |pair: &Pair| {
        let (old, new) = pair.rows()?;
        Some(([(figure.of)(old)?.clone(), (figure.of)(new)?.clone()], pair.reference()?))
    };
    let compared: Vec<_> = class.iter().filter_map(|pair| Some((pair, both(pair)?))).collect();
    // Each term is exact before it becomes a float, so unchanged runs add exactly nothing.
    let excesses: Vec<_> = compared
        .iter()
        .map(|(_, ([old, new], reference))| (figure.excess(old, new, tolerance) / reference).to_f64())
        .collect();
    let rounding = 1e-12 * excesses.iter().map(|excess| excess.abs().min(f64::MAX / 1e9)).sum::<f64>();
    (excesses.iter().sum::<f64>() > rounding).then(|| {
        let [old, new] = [0, 1].map(|side| {
            let ratios = compared
                .iter()
                .map(|(pair, (both, reference))| ((&both[side] + pair.shift()) / reference).to_f64());
            ratios.sum::<f64>() / compared.len() as f64
        });
        let worst = compared.iter().zip(&excesses).max_by(|left, right| left.1.total_cmp(right.1));
        let text = format!(
            "{}: {} {new:.6}, was {old:.6}; the command is for its largest loss",
            title(class),
            figure.worse_mean
        );
        Remark { fails: true, text, replay: worst.map(|((pair, _), _)| pair.replay()) }
    })
}

fn fewer(class: &[&Pair], merit: &Merit, gate: &Gate) -> Option<Remark> {
    let has = |pair: &Pair| pair.rows().map_or([false; 2], |(old, new)| [old, new].map(merit.is_in));
    let [old, new] = [0, 1].map(|side| class.iter().filter(|pair| has(pair)[side]).count());
    let losses = || class.iter().filter(|pair| new < old && has(pair) == [true, false]);
    let decisive = losses().find(|pair| pair.must_keep(merit, gate));
    let text = format!("{}: {}: {new}, were {old}", title(class), merit.fewer);
    losses().next().map(|_| Remark {
        fails: decisive.is_some(),
        text,
        replay: decisive.map(|pair| pair.replay()),
    })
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
        .figures("cut by work", if_any(|pair| pair.is_cut_by(Stop::Work)))
        .figures("cut by memory", if_any(|pair| pair.is_cut_by(Stop::Memory)))
        .times("time before", seconds(0))
        .times("time now", seconds(1));
    grid
}
