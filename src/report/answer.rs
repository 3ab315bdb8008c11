//! What the report opens with: the best algorithm of each block, and what was run.

use schedlab_algorithms::Limits;
use schedlab_tables::{Pair, Row, Summary, Tables, group_by};
use serde::Serialize;

use super::exhibit::{block_of, block_title, cuts};
use super::pairs::p_value;
use crate::config::{Settings, SweptClass};
use crate::sweep::Results;
use crate::sweep::store::Provenance;

/// Longer lists of algorithms are cut short.
const MAX_NAMES: usize = 4;

#[derive(Serialize)]
pub struct Answer {
    block: String,
    /// The best algorithm. If that is an exact baseline, then also the best of the others.
    verdicts: Vec<Verdict>,
    /// The instances that this rests on, and the runs that were cut.
    basis: String,
}

#[derive(Serialize)]
struct Verdict {
    headline: String,
    evidence: String,
}

/// What the test says of the best algorithm against another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Standing {
    Better,
    Worse,
    NotSignificant,
    Untested,
}

/// `blocks` has the rows of each block and objective.
pub fn answers(results: &Results, tables: &Tables, blocks: &[Vec<&Row>]) -> Vec<Answer> {
    let answer = |rows: &Vec<&Row>| {
        let here = block_of(&rows[0].instance);
        let mut lines: Vec<_> =
            tables.comparisons().iter().filter(|line| block_of(&line.first.instance) == here).collect();
        lines
            .sort_by(|left, right| cost(left).partial_cmp(&cost(right)).unwrap_or(std::cmp::Ordering::Equal));
        let pairs: Vec<_> = tables.pairs().iter().filter(|pair| block_of(pair.block) == here).collect();
        let class = results.config.classes.iter().find(|class| class.info.block == here.0);
        let algorithms = class.iter().flat_map(|class| class.settings.all_algorithms());
        let baselines: Vec<_> = algorithms.filter(|each| each.is_baseline).map(|each| &each.label).collect();
        let (exact, others): (Vec<&Summary>, Vec<_>) =
            lines.iter().partition(|line| baselines.contains(&&line.first.algorithm));
        let mut verdicts = Vec::from_iter(verdict("Best", &lines, &pairs));
        if others.len() > 1 && exact.first().is_some_and(|exact| cost(exact) < cost(others[0])) {
            verdicts.extend(verdict("Best of the others", &others, &pairs));
        }
        let is_compared = |row: &Row| lines.iter().any(|line| line.first.algorithm == row.algorithm);
        let algorithms = group_by(rows.iter().copied(), |row| &row.algorithm);
        let idle = algorithms.iter().filter(|rows| !is_compared(rows[0])).map(|rows| &*rows[0].algorithm);
        let idle = Some(listed(idle.collect())).filter(|idle| !idle.is_empty());
        let basis = match lines.first().map(|line| line.instances) {
            None => "No instance was solved by all algorithms, so none can be called the best.".to_owned(),
            Some((common, all)) => {
                let share = if common == all { all.to_string() } else { format!("{common} of {all}") };
                let idle = idle.map(|idle| format!(" No schedule came from {idle}.")).unwrap_or_default();
                let tests = if common == all {
                    ""
                } else {
                    " The means are over these, and each test is over all that its two solved."
                };
                let who = if lines.len() == 1 { "it" } else { "all of them" };
                format!("Instances that {who} solved: {share}.{tests}{idle}")
            }
        };
        Answer { block: block_title(rows), verdicts, basis: format!("{basis} {}", cuts(rows)) }
    };
    blocks.iter().map(answer).collect()
}

/// The mean leaves infinite ratios out, so their share comes first.
fn cost(line: &Summary) -> (f64, f64) {
    let infinite = line.count("infinite") as f64 / line.count("runs") as f64;
    (infinite, line.value("mean_ratio_low").unwrap_or(f64::INFINITY))
}

fn listed(names: Vec<&str>) -> String {
    match &names[..] {
        _ if names.len() > MAX_NAMES => {
            format!("{} and {} more", names[..MAX_NAMES - 1].join(", "), names.len() + 1 - MAX_NAMES)
        }
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// `lines` are sorted from the best.
fn verdict(title: &str, lines: &[&Summary], pairs: &[&Pair]) -> Option<Verdict> {
    let (&best, rest) = lines.split_first()?;
    let name = &*best.first.algorithm;
    let against = |line: &Summary| {
        let other = &*line.first.algorithm;
        pairs.iter().copied().find(|pair| [(name, other), (other, name)].contains(&(pair.first, pair.second)))
    };
    // The repeats of a seeded algorithm can change the last digit of a mean, and huge values can hide in it.
    let is_level = |line: &Summary| {
        let is_one_sided = against(line).is_some_and(|pair| (pair.wins == 0) != (pair.losses == 0));
        let is_as_good = cost(line).0 == cost(best).0 && cost(line).1 <= cost(best).1 * (1.0 + 1e-14);
        is_as_good && !(is_one_sided && line.instances.0 == line.instances.1)
    };
    let (level, behind): (Vec<&Summary>, Vec<_>) = rest.iter().partition(|line| is_level(line));
    let standing = |line: &Summary| match against(line).filter(|pair| pair.p_holm.is_some()).map(Pair::winner)
    {
        Some(Some(winner)) if winner == name => Standing::Better,
        Some(Some(_)) => Standing::Worse,
        Some(None) => Standing::NotSignificant,
        None => Standing::Untested,
    };
    let subject = if level.is_empty() { "It" } else { name };
    let sentence = |same: &Vec<&Summary>| {
        let standing = standing(same[0]);
        let opening = match standing {
            Standing::Better => format!("{subject} is significantly better than"),
            Standing::Worse => "Instance by instance, it is significantly worse than".to_owned(),
            Standing::NotSignificant => format!("{subject} is not significantly better than"),
            Standing::Untested => "Too few instances differ for a test against".to_owned(),
        };
        let p_values = same.iter().filter_map(|line| against(line)?.p_holm);
        let (which, p) = match standing {
            _ if same.len() == 1 => ("", p_values.reduce(f64::max)),
            Standing::NotSignificant => ("smallest ", p_values.reduce(f64::min)),
            _ => ("largest ", p_values.reduce(f64::max)),
        };
        let p = p.map(|p| format!(" ({which}p = {})", p_value(p))).unwrap_or_default();
        let names = listed(same.iter().map(|line| &*line.first.algorithm).collect());
        let sizes = || same.iter().filter_map(|line| against(line)).map(Pair::instances);
        let on = match (sizes().min(), sizes().max()) {
            (Some(least), Some(most)) if least < most => format!(", on {least} to {most} instances"),
            (Some(size), _) if size != best.instances.0 => format!(", on {size} instances"),
            _ => String::new(),
        };
        format!(" {opening} {names}{on}{p}.")
    };
    let tests: String = group_by(behind, standing).iter().map(sentence).collect();
    let mean = best.interval("mean_ratio").map_or("inf".to_owned(), |mean| mean.to_string());
    let infinite = Some(best.count("infinite")).filter(|&count| count > 0);
    let infinite = infinite.map(|count| format!(", without {count} infinite ratios")).unwrap_or_default();
    let winners = listed([best].iter().chain(&level).map(|line| &*line.first.algorithm).collect());
    let headline = match (rest.len(), level.len()) {
        (0, _) => format!("Only {name}."),
        (_, 0) => format!("{title}: {name}."),
        _ => format!("{title}, with the same mean: {winners}."),
    };
    Some(Verdict { headline, evidence: format!("Mean ratio {mean}{infinite}.{tests}") })
}

/// What was run, as pairs of a term and its value.
pub fn facts(results: &Results, provenance: &Provenance) -> Vec<(&'static str, String)> {
    let config = &results.config;
    let distinct = |text: fn(&Settings) -> String| {
        let blocks = SweptClass::blocks(&config.classes);
        let texts: Vec<_> = blocks.map(|block| text(&block[0].settings)).collect();
        Vec::from_iter(group_by(&texts, |text| text).iter().map(|same| same[0].as_str()))
            .join("; or, by block, ")
    };
    let reference = distinct(|settings| match &settings.reference {
        Some(exact) => format!("{}, with {}", exact.label, limits(settings.reference_limits)),
        None => "none".to_owned(),
    });
    let unnamed = if config.is_format_1 {
        provenance.machine.describe()
    } else {
        "one that is not recorded".to_owned()
    };
    let machines =
        results.runs.machines.iter().map(|machine| machine.as_deref().unwrap_or(&unnamed).to_owned());
    let facts = [
        ("Label", provenance.label.clone()),
        ("Config", Some(config.header.path.clone())),
        (
            "Commit",
            Some(provenance.repository.as_ref().map_or("none recorded".to_owned(), |git| git.describe())),
        ),
        ("Seed", Some(config.header.seed.to_string())),
        ("Limits", Some(distinct(|settings| limits(settings.limits)))),
        ("Reference", Some(reference)),
        ("Machine", machines.reduce(|all, machine| format!("{all}; and {machine}"))),
    ];
    facts.into_iter().filter_map(|(term, value)| Some((term, value?))).collect()
}

fn limits(limits: Limits) -> String {
    let time = limits.time.map(|time| format!("{} s", time.as_secs_f64()));
    let work = limits.work.map(|work| format!("{:e} work units", work as f64));
    let memory = format!("{} MB", super::axis::label(limits.memory as f64 / 1e6));
    Vec::from_iter(time.into_iter().chain(work).chain([memory])).join(", ")
}
