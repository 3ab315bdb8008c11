//! Non-Idling (Gkikas et al., Algorithm 2): whenever the machine is free, start the released job
//! of least fixed processing time. O(n log n); ties go to the lower job number.
//!
//! For the makespan it is within 1 + e if beta <= 1/n (Theorem 13), and optimal if beta = 0 or
//! every p_j = 0 (section 1). In the last case each job may have its own rate: the jobs after the
//! last idle time t are released at t or later, and in any order they multiply t by each 1 + beta_j.

use schedlab_model::{Factor, Number, Problem};

use super::{APPLIES_TO, ClockRule, Pending};
use crate::setting::{Field, Setting};
use crate::{Context, Entry, Guarantee, Stop};

pub fn entry() -> Entry {
    Entry::new("non-idling", ClockRule { order, guarantee })
        .summary("always starts the shortest released job")
        .source("Gkikas et al., Algorithm 2")
        .applies_to(APPLIES_TO)
        .guarantees("for cmax, 1 + e if beta <= 1/n; optimal if beta = 0, or with any rates if every p = 0")
}

pub fn order(problem: &Problem, context: &mut Context) -> Result<Vec<usize>, Stop> {
    let (mut pending, mut order) = (Pending::new(problem, context)?, Vec::new());
    while let Some(job) = pending.shortest() {
        pending.run_shortest(pending.completion(job, context)?);
        order.push(job);
    }
    Ok(order)
}

fn guarantee(problem: &Problem) -> Option<Guarantee> {
    let is_optimal = problem.is_zero(Field::Rate) || problem.is_zero(Field::Length);
    let is_slow = |beta: &Number| beta * Number::from(problem.job_count()) <= Number::ONE;
    Guarantee::best([
        (is_optimal, 1.into(), "Gkikas et al., section 1"),
        (problem.common_rate().is_some_and(is_slow), Factor::plus_e(1), "Gkikas et al., Theorem 13"),
    ])
    .filter(|_| problem.is_makespan())
}

#[cfg(test)]
mod tests {
    use schedlab_model::{Instance, Job, Objective, Stream, check};

    use super::*;
    use crate::Registry;

    /// Its value, the optimum, and the factor that it claims.
    fn outcome(objective: Objective, jobs: &[Job]) -> (Number, Number, Option<Factor>) {
        let problem = Problem::new(Instance::new(objective, jobs.to_vec())).unwrap();
        let [ours, best] = ["non-idling", "brute-force"]
            .map(|name| Registry::default().build(name).unwrap().run(&problem, &mut Context::default()));
        let [value, optimum] = [ours.schedule, best.schedule].map(|found| check(&problem, &found.unwrap()));
        (value.unwrap(), optimum.unwrap(), ours.guarantee.map(|guarantee| guarantee.factor))
    }

    fn job(length: i64, release: i64, rate: Number) -> Job {
        let mut job = Job::new(length).with_release(release);
        job.beta = Some(rate);
        job
    }

    #[test]
    fn it_is_optimal_for_the_makespan_with_any_rates_if_every_length_is_zero() {
        let mut stream = Stream::new(1, "own rates");
        for _ in 0..1000 {
            // Few values, so that equal releases, releases at 0 and rates of 0 are common.
            let count = stream.integer(1..=6);
            let draw = |_| job(0, stream.integer(0..=4).pow(2), Number::fraction(stream.integer(0..=6), 2));
            let jobs: Vec<_> = (0..count).map(draw).collect();
            let (value, optimum, factor) = outcome(Objective::Cmax, &jobs);
            assert_eq!((value, factor), (optimum, Some(1.into())), "{jobs:?}");
        }
    }

    #[test]
    fn it_claims_nothing_with_own_rates_for_the_sum_or_with_a_positive_length() {
        // The slow job first ends at 4 and 8. The other order ends at 2 and 8.
        let jobs = [job(0, 1, 3.into()), job(0, 1, 1.into())];
        assert_eq!(outcome(Objective::SumC, &jobs), (12.into(), 10.into(), None));
        // The long job ends at 3 and the other at 12. Waiting for that one gives 4 and 7.
        let jobs = [job(3, 0, 0.into()), job(0, 1, 3.into())];
        assert_eq!(outcome(Objective::Cmax, &jobs), (12.into(), 7.into(), None));
    }
}
