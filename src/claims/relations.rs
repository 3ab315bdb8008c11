//! The texts' formulas for objective values, and their inequalities between objectives.

use schedlab_model::{Feature, Number, Objective, Problem};

/// A schedule on one machine: job, start and end, in order of time.
pub struct Run(pub Vec<(usize, Number, Number)>);

impl Run {
    pub fn makespan(&self) -> &Number {
        &self.0[self.0.len() - 1].2
    }

    pub fn sum(&self) -> Number {
        self.0.iter().map(|(.., end)| end).sum()
    }
}

pub struct Optima {
    pub makespan: Number,
    pub sum: Number,
}

/// `left = right`, or `left <= right`, with a name for each side.
pub struct Relation {
    pub left: (&'static str, Number),
    pub right: (&'static str, Number),
    pub is_equation: bool,
}

pub fn has_lengths_as_weights(problem: &Problem) -> bool {
    problem.objective() == Objective::SumWc
        && problem.has_only(&[Feature::Resources])
        && problem.jobs().iter().all(|job| job.weight == job.processing_time)
}

pub fn has_one_rate(problem: &Problem) -> bool {
    problem.has_only(&[Feature::Releases, Feature::Deterioration])
        && problem.jobs().iter().all(|job| job.beta.is_none())
}

/// Györgyi and Kis, Lemma 1.
pub fn idle_time_formula(problem: &Problem, run: &Run, _: &Optima) -> Option<Relation> {
    let work_before =
        |time: &Number| run.0.iter().map(|(_, start, end)| end.min(time) - start.min(time)).sum::<Number>();
    let (mut formula, mut work, mut cost) = (Number::ZERO, Number::ZERO, Number::ZERO);
    for (_, start, end) in &run.0 {
        work += &(end - start);
        formula += &((end - start) * &work);
        cost += &((end - start) * end);
    }
    let dates = problem.supply_dates();
    for (period, date) in dates.iter().enumerate().skip(1) {
        let until_next = dates.get(period + 1).map_or(work.clone(), work_before);
        formula += &((date - work_before(date)) * (until_next - work_before(date)));
    }
    Some(Relation { left: ("the objective", cost), right: ("the formula", formula), is_equation: true })
}

/// The sum of `base^(n - i) * value_i` over i = 1..n.
fn discounted(base: &Number, values: impl Iterator<Item = Number>) -> Number {
    values.fold(Number::ZERO, |sum, value| sum * base + value)
}

fn lengths(problem: &Problem, run: &Run) -> Vec<Number> {
    run.0.iter().map(|(job, ..)| problem.jobs()[*job].processing_time.clone()).collect()
}

/// Gkikas et al., Lemma 1.
pub fn makespan_formula(problem: &Problem, run: &Run, _: &Optima) -> Option<Relation> {
    let growth = &problem.instance().beta + Number::ONE;
    let ends = [&Number::ZERO].into_iter().chain(run.0.iter().map(|(.., end)| end));
    let gaps = run.0.iter().zip(ends).map(|((_, start, _), before)| start - before);
    let formula =
        discounted(&growth, gaps) * &growth + discounted(&growth, lengths(problem, run).into_iter());
    Some(Relation {
        left: ("the makespan", run.makespan().clone()),
        right: ("the formula", formula),
        is_equation: true,
    })
}

/// Gkikas et al., Lemma 2.
pub fn fixed_cost_formula(problem: &Problem, run: &Run, _: &Optima) -> Option<Relation> {
    let (beta, lengths) = (&problem.instance().beta, lengths(problem, run));
    let growth = beta + Number::ONE;
    let prefixes = (1..lengths.len()).map(|count| lengths[..count].iter().sum());
    let formula = lengths.iter().sum::<Number>() + beta * discounted(&growth, prefixes);
    let cost = discounted(&growth, lengths.into_iter());
    Some(Relation { left: ("the fixed cost", cost), right: ("the formula", formula), is_equation: true })
}

/// Gkikas et al., Lemma 11, and with one more factor beta their equation (3).
pub fn release_bound(problem: &Problem, run: &Run, extra_power: usize) -> Option<Relation> {
    let (beta, mut releases) =
        (&problem.instance().beta, Vec::from_iter(problem.jobs().iter().map(|job| job.release.clone())));
    releases.sort();
    let bound = discounted(beta, releases.into_iter()) * beta.pow(extra_power);
    Some(Relation {
        left: ("the lower bound", bound),
        right: ("the makespan", run.makespan().clone()),
        is_equation: false,
    })
}

fn quotient(value: &Number, optimum: &Number) -> Option<Number> {
    optimum.is_positive().then(|| value / optimum)
}

/// Gkikas et al., Theorem 16.
pub fn sum_to_makespan(_: &Problem, run: &Run, optima: &Optima) -> Option<Relation> {
    let left = ("the makespan's ratio", quotient(run.makespan(), &optima.makespan)?);
    Some(Relation {
        left,
        right: ("1 + the sum's ratio", quotient(&run.sum(), &optima.sum)? + Number::ONE),
        is_equation: false,
    })
}

/// Gkikas et al., Theorem 17.
pub fn makespan_to_sum(problem: &Problem, run: &Run, optima: &Optima) -> Option<Relation> {
    let factor = quotient(&Number::ONE, &problem.instance().beta)? + Number::ONE;
    let right =
        ("1 + 1/beta times the makespan's ratio", factor * quotient(run.makespan(), &optima.makespan)?);
    Some(Relation {
        left: ("the sum's ratio", quotient(&run.sum(), &optima.sum)?),
        right,
        is_equation: false,
    })
}
