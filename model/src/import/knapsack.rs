//! Knapsack files, by the reduction of Györgyi's thesis, Theorem 3.3.4.
//!
//! An item is a job with its profit as the length and its weights as the demands. The capacities
//! arrive at 0, and the rest at the total profit P. The best makespan is 2P minus the best profit.

use super::words::Words;
use super::{Imported, ReadError};
use crate::{Instance, Job, MAX_JOBS, MAX_RESOURCES, Number, Objective, Supply};

fn reduce(jobs: Vec<Job>, capacities: Vec<Number>) -> Imported {
    let total: Number = jobs.iter().map(|job| &job.processing_time).sum();
    let rest = |(dimension, capacity): (usize, &Number)| {
        (jobs.iter().map(|job| job.demand_for(dimension)).sum::<Number>() - capacity).max(Number::ZERO)
    };
    let late = Supply::new(&total, capacities.iter().enumerate().map(rest));
    let instance = Instance::new(Objective::Cmax, jobs).with_supplies([Supply::new(0, capacities), late]);
    Imported { knapsack_offset: Some(&total + &total), ..instance.into() }
}

fn item(words: &mut Words, layout: &str) -> Result<Job, ReadError> {
    words.expect_line(layout)?;
    if layout.starts_with("id") {
        words.number("an id")?;
    }
    Ok(Job::new(words.number("a profit")?).with_demand([words.number("a weight")?]))
}

pub fn pisinger(words: &mut Words) -> Result<Imported, ReadError> {
    words.expect_line("n capacity")?;
    let (count, capacity) = (words.count("n", MAX_JOBS)?, words.number("the capacity")?);
    let jobs = (0..count).map(|_| item(words, "profit weight")).collect::<Result<_, _>>()?;
    // Some files end with an optimal packing.
    if words.peek_line().count() == count && words.peek_line().all(|word| word == "0" || word == "1") {
        words.skip_line();
    }
    words.finish(&format!("the {count} items")).map(|()| reduce(jobs, vec![capacity]))
}

pub fn jooken(words: &mut Words) -> Result<Imported, ReadError> {
    words.expect_line("n")?;
    let count = words.count("n", MAX_JOBS)?;
    let jobs = (0..count).map(|_| item(words, "id profit weight")).collect::<Result<_, _>>()?;
    words.expect_line("capacity")?;
    let capacity = words.number("the capacity")?;
    words.finish("the capacity").map(|()| reduce(jobs, vec![capacity]))
}

/// Rows wrap over lines in both layouts.
pub fn mknap(words: &mut Words) -> Result<Vec<Imported>, ReadError> {
    if words.peek().is_some_and(|word| word.parse::<Number>().is_err()) {
        return named_problems(words);
    }
    // A file of one problem leaves the count out, and starts with `n m optimum`.
    if words.peek_line().count() == 3 {
        let problem = counted_problem(words)?;
        return words.finish("the capacities").map(|()| vec![problem]);
    }
    if words.expect_line("number-of-problems").is_err() {
        return Err(words.error("expected a line `number-of-problems`, or `n m optimum`"));
    }
    let count = words.count("the number of problems", MAX_JOBS)?;
    let problems = (0..count).map(|_| counted_problem(words)).collect::<Result<_, _>>()?;
    words.finish(&format!("the {count} problems")).map(|()| problems)
}

/// One problem in the layout of `mknap1`.
fn counted_problem(words: &mut Words) -> Result<Imported, ReadError> {
    let (items, dimensions) = (words.count("n", MAX_JOBS)?, words.count("m", MAX_RESOURCES)?);
    words.number("the optimum")?;
    let profits = words.numbers(items, "a profit")?;
    Ok(reduce(with_weights(words, profits, dimensions)?, words.numbers(dimensions, "a capacity")?))
}

/// The layout of `mknap2`. Its introduction has a sample, which is no problem of the file.
fn named_problems(words: &mut Words) -> Result<Vec<Imported>, ReadError> {
    let is_rule = |word: &str| word.starts_with("++");
    let mut problems = Vec::new();
    while words.peek().is_some() {
        let line: Vec<_> = words.peek_line().take(3).collect();
        let name = match line[..] {
            [first, name] if first.eq_ignore_ascii_case("problem") => Some(name),
            [first, ..] if problems.is_empty() || is_rule(first) => None,
            _ => return words.finish("a problem's optimum").map(|()| problems),
        };
        words.skip_line();
        // In the introduction, a sentence may wrap into a line that looks like a heading.
        let Some(name) = name.filter(|_| !problems.is_empty() || words.peek().is_some_and(is_rule)) else {
            continue;
        };
        if words.peek().is_some_and(is_rule) {
            words.skip_line();
        }
        let (dimensions, items) = (words.count("m", MAX_RESOURCES)?, words.count("n", MAX_JOBS)?);
        let (profits, capacities) =
            (words.numbers(items, "a profit")?, words.numbers(dimensions, "a capacity")?);
        let label = Some(name.trim_end_matches(".DAT").to_owned());
        problems.push(Imported { label, ..reduce(with_weights(words, profits, dimensions)?, capacities) });
        words.number("the optimum")?;
    }
    let none =
        ReadError::new("it starts neither with the number of problems, nor has it a line `problem NAME`");
    if problems.is_empty() { Err(none) } else { Ok(problems) }
}

/// The items, with their weights from a matrix that has a row for each dimension.
fn with_weights(words: &mut Words, profits: Vec<Number>, dimensions: usize) -> Result<Vec<Job>, ReadError> {
    let mut jobs: Vec<_> = profits.into_iter().map(Job::new).collect();
    for _ in 0..dimensions {
        jobs.iter_mut().try_for_each(|job| words.number("a weight").map(|weight| job.demand.push(weight)))?;
    }
    Ok(jobs)
}
