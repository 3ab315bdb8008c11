//! 1 || sum w_j U_j. The jobs that are on time may run first and by due date, so only their set is open.

use schedlab_model::Feature::Resources;
use schedlab_model::Objective::{SumU, SumWu};
use schedlab_model::Problem;

use crate::rules::moore_hodgson;
use crate::search::{Best, Integer};
use crate::setting::Setting;
use crate::{Context, Scope, Stop};

const SCOPE: Scope = Scope::new(&[SumU, SumWu], &[Resources]);

pub fn applies(problem: &Problem) -> bool {
    SCOPE.admits(problem).is_ok() && problem.is_unconstrained()
}

/// Some of the jobs so far, all on time.
#[derive(Clone, Copy)]
struct Choice {
    length: i64,
    weight: i64,
    /// Its last entry in the trail, if it has a job.
    last: usize,
}

/// With equal weights Moore and Hodgson's rule is optimal. Otherwise this is Lawler and Moore's dynamic
/// program, on lists of the choices that no shorter and heavier one beats.
pub fn solve(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    let scaled = model.scaled;
    let order = match scaled.weight.iter().all(|&weight| weight == scaled.weight[0]) {
        true => moore_hodgson::order(scaled),
        false => {
            let mut is_on_time = vec![false; scaled.jobs()];
            heaviest_choice(model, context)?.into_iter().for_each(|job| is_on_time[job] = true);
            let mut order = model.priority_order().to_vec();
            order.sort_by_key(|&job| !is_on_time[job]);
            order
        }
    };
    best.offer(&order, model.evaluate(&order));
    best.close();
    Ok(())
}

fn heaviest_choice(model: &Integer, context: &mut Context) -> Result<Vec<usize>, Stop> {
    let scaled = model.scaled;
    // By increasing length and weight.
    let mut choices = vec![Choice { length: 0, weight: 0, last: usize::MAX }];
    let (mut next, mut trail) = (Vec::<Choice>::new(), Vec::<(usize, usize)>::new());
    for &job in model.priority_order() {
        context.spend(4 * choices.len())?;
        context.count("late_job_choices", choices.len());
        context.fit(32 * (trail.len() + choices.len()) + 6 * size_of_val(&choices[..]))?;
        let with_job = |choice: &Choice| Choice {
            length: choice.length + scaled.processing[job],
            weight: choice.weight + scaled.weight[job],
            ..*choice
        };
        let mut longer =
            choices.iter().map(with_job).take_while(|choice| choice.length <= scaled.due[job]).peekable();
        let mut same = choices.iter().copied().peekable();
        loop {
            let comes_first = |new: &Choice| {
                same.peek().is_none_or(|old| (new.length, old.weight) < (old.length, new.weight))
            };
            let new = longer.next_if(comes_first);
            let Some(mut choice) = new.or_else(|| same.next()) else { break };
            if next.last().is_none_or(|kept| kept.weight < choice.weight) {
                if new.is_some() {
                    trail.push((std::mem::replace(&mut choice.last, trail.len()), job));
                }
                next.push(choice);
            }
        }
        choices = std::mem::take(&mut next);
    }
    let entries =
        std::iter::successors(trail.get(choices[choices.len() - 1].last), |entry| trail.get(entry.0));
    Ok(entries.map(|&(_, job)| job).collect())
}
