//! Steps that no search would make.

use schedlab_certificate::{Grid, LoadRow, Step, StockRow, Sum, Window};
use schedlab_model::Stream;

/// A time at or beside one that matters in the case, which is where a rule that is off by one shows.
fn time(grid: &Grid, case: &[Window], stream: &mut Stream) -> i64 {
    let job = stream.index(case.len());
    let Window { earliest, latest } = case[job];
    let supply = grid.supply_times[stream.index(grid.supply_times.len())].into();
    let times = [earliest, latest, earliest + grid.length(job), grid.deadline(case, job), supply, supply];
    let offset = [0, 0, 0, 1, -1][stream.index(5)];
    let extreme = [i64::MIN, i64::MAX][stream.index(2)];
    if stream.index(100) == 0 { extreme } else { (times[stream.index(times.len())] + offset) as i64 }
}

fn weight(stream: &mut Stream) -> u32 {
    [0, 1, 1, 1, 2, 3, 10, u32::MAX][stream.index(8)]
}

pub fn random_step(grid: &Grid, case: &[Window], stream: &mut Stream) -> Step {
    let time = |stream: &mut Stream| time(grid, case, stream);
    let job = |stream: &mut Stream| stream.index(case.len()) + usize::from(stream.index(50) == 0);
    let sum = |stream: &mut Stream| {
        let (stock_rows, load_rows) = (stream.index(3).min(grid.resources()), stream.index(3));
        let stock_row = |_| StockRow(time(stream), stream.index(grid.resources()), weight(stream));
        let stock = (0..stock_rows).map(stock_row).collect();
        Sum {
            stock,
            load: (0..load_rows).map(|_| LoadRow(time(stream), time(stream), weight(stream))).collect(),
        }
    };
    match stream.index(9) {
        0 => Step::Split { job: job(stream), time: time(stream) },
        1 => Step::Order { first: job(stream), second: job(stream) },
        2 | 3 => Step::Narrow(sum(stream)),
        4 => Step::Empty { job: job(stream) },
        5 => Step::Interval { from: time(stream), to: time(stream) },
        6 => Step::Sum(sum(stream)),
        _ => Step::Knapsack {
            time: time(stream),
            weights: (0..grid.resources()).map(|_| weight(stream)).collect(),
        },
    }
}

/// A random tree of steps.
pub fn random_steps(grid: &Grid, stream: &mut Stream) -> Vec<Step> {
    let (mut steps, mut open) = (Vec::new(), 1);
    while open > 0 {
        let step = random_step(grid, &grid.first_case, stream);
        open = open - 1 + step.cases();
        steps.push(step);
    }
    steps
}

/// The steps with one change: a step dropped, doubled, moved, replaced, or with a number off by one.
pub fn mutated(steps: &[Step], grid: &Grid, stream: &mut Stream) -> Vec<Step> {
    let (mut steps, place) = (steps.to_vec(), stream.index(steps.len()));
    match stream.index(8) {
        0 => drop(steps.remove(place)),
        1 => steps.insert(place, steps[place].clone()),
        2 => {
            let other = stream.index(steps.len());
            steps.swap(place, other);
        }
        3 => steps[place] = random_step(grid, &grid.first_case, stream),
        _ => steps[place] = nudged(&steps[place], stream).unwrap_or(Step::Empty { job: 0 }),
    }
    steps
}

fn nudged(step: &Step, stream: &mut Stream) -> Option<Step> {
    let text = serde_json::to_string(step).unwrap();
    let is_digit = |character: char| character.is_ascii_digit();
    let mut parts: Vec<_> =
        text.split_inclusive(|character| !is_digit(character)).map(str::to_owned).collect();
    let numbers: Vec<_> = (0..parts.len()).filter(|&part| parts[part].starts_with(is_digit)).collect();
    let part = &mut parts[*numbers.get(stream.index(numbers.len().max(1)))?];
    let (digits, rest) = part.split_at(part.len() - 1);
    *part = format!("{}{rest}", digits.parse::<i128>().unwrap() + [-1, 1][stream.index(2)]);
    serde_json::from_str(&parts.concat()).ok()
}
