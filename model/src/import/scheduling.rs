//! The formats of scheduling without resources: r-p-q files and P || Cmax.

use super::words::Words;
use super::{Imported, ReadError};
use crate::{Instance, Job, MAX_JOBS, MAX_MACHINES, Number, Objective};

/// One block, or several that each start with a line `data.NAME:`. After a block's jobs, a line
/// such as `carl:` starts its known results.
pub fn releases(words: &mut Words, has_tails: bool) -> Result<Vec<Imported>, ReadError> {
    let (layout, objective) = if has_tails { ("r p q", Objective::Lmax) } else { ("r p", Objective::SumC) };
    let is_heading = |word: &str| word.to_lowercase().starts_with("data");
    let mut blocks = Vec::new();
    loop {
        let heading = words.peek().filter(|word| is_heading(word)).inspect(|_| words.skip_line());
        let has_columns = words.peek_line().count() == 2;
        words.expect_line(if has_columns { "n columns" } else { "n" })?;
        let count = words.count("n", MAX_JOBS)?;
        if has_columns && words.number("the number of columns")? != layout.split(' ').count().into() {
            return Err(
                words.error(format!("the second number counts the columns, and `{layout}` has another"))
            );
        }
        let job = |_| {
            words.expect_line(layout)?;
            let (release, length) = (words.number("r")?, words.number("p")?);
            let job = Job::new(length).with_release(release);
            Ok(if has_tails { job.with_due(-words.number("q")?) } else { job })
        };
        let instance = Instance::new(objective, (0..count).map(job).collect::<Result<Vec<_>, _>>()?);
        let label = heading.map(|word| word.trim_end_matches(':').to_owned());
        blocks.push(Imported { label, ..instance.into() });

        if words.peek().is_some_and(|word| word.ends_with(':')) {
            while words.peek().is_some_and(|word| !is_heading(word)) {
                words.skip_line();
            }
        }
        if !words.peek().is_some_and(is_heading) {
            return words.finish(&format!("the {count} jobs")).map(|()| blocks);
        }
    }
}

pub fn parallel(words: &mut Words) -> Result<Instance, ReadError> {
    while words.peek() == Some("c") {
        words.skip_line();
    }
    let has_header = words.peek() == Some("p");
    let (machines, count) = if has_header {
        words.expect_line("p p_cmax n m")?;
        if [words.word("p")?, words.word("p_cmax")?] != ["p", "p_cmax"] {
            return Err(words.error("expected a line `p p_cmax n m`"));
        }
        let count = words.count("n", MAX_JOBS)?;
        (words.count("m", MAX_MACHINES)?, count)
    } else {
        // Other collections put n before m on one line, so only this layout is certain.
        words.expect_line("m")?;
        (words.count("m", MAX_MACHINES)?, words.count("n", MAX_JOBS)?)
    };
    let times = words.numbers(count, "a processing time")?;
    match words.peek() {
        Some("0") if has_header => drop(words.word("0")?),
        None if has_header && times.last() == Some(&Number::ZERO) => {
            return Err(words.error(format!("the 0 that ends the times comes after fewer than {count}")));
        }
        _ => {}
    }
    words.finish(&format!("the {count} processing times"))?;
    Ok(Instance::new(Objective::Cmax, times.into_iter().map(Job::new)).with_machines(machines))
}
