//! Pairs summed up by class and algorithm.

use schedlab_model::{Number, Stop};
use schedlab_tables::{Grid, group_by};

use super::gate::{Gate, Remark, Tally};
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
        Remark::on_class(class[0].latest().row, true, text, worst.map(|((pair, _), _)| pair.replay()))
    })
}

fn fewer(class: &[&Pair], merit: &Merit, gate: &Gate) -> Option<Remark> {
    let has = |pair: &Pair| pair.rows().map_or([false; 2], |(old, new)| [old, new].map(merit.is_in));
    let [old, new] = [0, 1].map(|side| class.iter().filter(|pair| has(pair)[side]).count());
    let losses = || class.iter().filter(|pair| new < old && has(pair) == [true, false]);
    let decisive = losses().find(|pair| pair.must_keep(merit, gate));
    let text = format!("{}: {}: {new}, were {old}", title(class), merit.fewer);
    let replay = decisive.map(|pair| pair.replay());
    losses().next().map(|pair| Remark::on_class(pair.latest().row, decisive.is_some(), text, replay))
}

/// One for each algorithm.
pub fn tallies(pairs: &[Pair]) -> Vec<Tally> {
    let tally = |pairs: &Vec<&Pair>| {
        let count = |test: fn(&Pair) -> bool| pairs.iter().filter(|pair| test(pair)).count();
        let seconds = |side: usize| {
            let both = pairs.iter().filter_map(|pair| pair.rows());
            both.map(|(old, new)| [old, new][side].seconds).reduce(|sum, more| sum + more)
        };
        Tally {
            algorithm: pairs[0].latest().row.algorithm.to_string(),
            paired: count(|pair| pair.rows().is_some()),
            better: count(|pair| pair.values().is_some_and(|(old, new)| new < old)),
            same: count(|pair| pair.values().is_some_and(|(old, new)| new == old)),
            worse: count(|pair| pair.values().is_some_and(|(old, new)| new > old)),
            missing: count(|pair| pair.new.is_none()),
            failed: count(|pair| pair.new.is_some_and(|new| new.row.status.is_fault())),
            added: count(|pair| pair.old.is_none()),
            cut_by_clock: count(|pair| pair.is_cut_by_clock()),
            cut_by_work: count(|pair| pair.is_cut_by(Stop::Work)),
            cut_by_memory: count(|pair| pair.is_cut_by(Stop::Memory)),
            seconds_before: seconds(0),
            seconds_now: seconds(1),
        }
    };
    group_by(pairs, |pair| &pair.latest().row.algorithm).iter().map(tally).collect()
}

pub fn overview(tallies: &[Tally], name: fn(&str) -> String) -> Grid {
    let always = |count: fn(&Tally) -> usize| tallies.iter().map(move |tally| count(tally).to_string());
    let if_any = |count| always(count).map(|text| if text == "0" { String::new() } else { text });
    let mut grid = Grid::default();
    grid.words("algorithm", tallies.iter().map(|tally| name(&tally.algorithm)))
        .figures("paired", always(|tally| tally.paired))
        .figures("better", always(|tally| tally.better))
        .figures("same", always(|tally| tally.same))
        .figures("worse", always(|tally| tally.worse))
        .figures("missing", if_any(|tally| tally.missing))
        .figures("failed", if_any(|tally| tally.failed))
        .figures("added", if_any(|tally| tally.added))
        .figures("cut by the clock", if_any(|tally| tally.cut_by_clock))
        .figures("cut by work", if_any(|tally| tally.cut_by_work))
        .figures("cut by memory", if_any(|tally| tally.cut_by_memory))
        .times("time before", tallies.iter().map(|tally| tally.seconds_before))
        .times("time now", tallies.iter().map(|tally| tally.seconds_now));
    grid
}
