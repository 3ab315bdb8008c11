//! An algorithm's ratio as a quarry.

use schedlab_algorithms::{Built, Limits, Registry};
use schedlab_model::{Number, Problem, Ratio, Status, check};

use super::{Assessment, FEW_JOBS, Quarry, Sighting, Steering};
use crate::error::Result;
use crate::execute::{REFERENCE, Run, execute};
use crate::formula::Formula;
use crate::quantities::readable;

/// The work for one optimum: about a second.
const REFERENCE_WORK: u64 = 300_000_000;

/// What a ratio must not pass.
#[derive(Clone)]
pub enum Bound {
    /// The guarantee that each run reports, if any.
    Reported,
    Formula(Formula),
}

#[derive(Clone)]
pub struct RatioQuarry {
    pub algorithm: Built,
    pub bound: Bound,
    pub seed: u64,
    pub limits: Limits,
}

/// The best value that `exact` finds, and whether it is proven optimal.
pub fn optimum(problem: &Problem) -> Result<(Option<Number>, bool)> {
    static SOLVERS: std::sync::LazyLock<[Built; 2]> = std::sync::LazyLock::new(|| {
        // On a few jobs the program over subsets is done before the other methods have started.
        [&format!("{REFERENCE}:method=subsets"), REFERENCE]
            .map(|spec| Registry::default().build(spec).expect("it is built in"))
    });
    let mut limits = Limits::default();
    limits.work = Some(REFERENCE_WORK);
    let (run, _) = execute(&SOLVERS[usize::from(problem.jobs().len() > FEW_JOBS)], problem, 0, limits)?;
    Ok((run.objective, run.status == Status::Optimal))
}

impl Quarry for RatioQuarry {
    fn assess(&self, problem: &Problem, planted: &[usize], steering: Steering) -> Result<Assessment> {
        let (run, schedule) = execute(&self.algorithm, problem, self.seed, self.limits)?;
        let message = || run.message.clone().unwrap_or_default();
        if run.status.is_fault() {
            let evidence =
                format!("{} ended as {}: {}", self.algorithm.label(), run.status.name(), message());
            return Ok(Ok(Sighting {
                score: f64::INFINITY,
                evidence,
                is_violation: true,
                is_crash: run.status == Status::Failed,
                ..Sighting::default()
            }));
        }
        let (Some(value), Some(schedule), None) = (&run.objective, schedule, run.stopped_by) else {
            return Ok(Err(run
                .stopped_by
                .map_or_else(message, |stop| format!("was stopped by its {} limit", stop.name()))));
        };
        let planted =
            (!planted.is_empty()).then(|| check(problem, &problem.list_schedule(planted)).ok()).flatten();
        let (best, is_proven) = match steering {
            Steering::Planted => (planted, false),
            Steering::Optimum => {
                let (found, is_proven) = optimum(problem)?;
                let best = [found.clone(), planted, Some(value.clone())].into_iter().flatten().min();
                if is_proven && best != found {
                    let evidence =
                        format!("a checked schedule beats the optimum that {REFERENCE} has proven");
                    return Ok(Ok(Sighting::proven(f64::INFINITY, true, evidence)));
                }
                (best, is_proven)
            }
        };
        let Some(best) = best else { return Ok(Err("has nothing to be compared with".to_owned())) };
        let times = schedule.placements().iter().filter_map(|placement| placement.start.floor().to_i64());
        let times = times.filter(|&time| time < 1 << 60).collect();
        Ok(self
            .compare(problem, &run, value, &best, is_proven)
            .map(|sighting| Sighting { times, ..sighting }))
    }
}

impl RatioQuarry {
    fn compare(
        &self,
        problem: &Problem,
        run: &Run,
        value: &Number,
        best: &Number,
        is_proven: bool,
    ) -> Assessment {
        let shift = problem.ratio_shift();
        let ratio = Ratio::new(&(value + &shift), &(best + &shift));
        let (mut score, mut breach) = (ratio.to_f64(), None);
        match &self.bound {
            Bound::Reported => {
                let broken = run.guarantee.as_ref().filter(|guarantee| !ratio.is_within(&guarantee.factor));
                breach = broken.map(|guarantee| format!("above its guarantee {}", guarantee.factor));
            }
            Bound::Formula(formula) => {
                let bound =
                    formula.value(problem).ok_or_else(|| format!("has no value for the bound {formula}"))?;
                let is_above = bound.is_exceeded_by(&ratio).ok_or("meets the bound too closely to tell")?;
                breach = is_above.then(|| format!("above {bound}")).or(breach);
                score /= bound.high.to_f64().max(f64::MIN_POSITIVE);
            }
        }
        if let Some(bound) = run.lower_bound.as_ref().filter(|&bound| bound > best) {
            breach = Some(format!("but it claims the lower bound {}", readable(bound)));
        }
        // Most sightings are never shown, and the words would take longer than the run.
        let mut evidence = String::new();
        if is_proven || breach.is_some() || problem.jobs().len() > FEW_JOBS {
            let (label, reference) =
                (self.algorithm.label(), if is_proven { "the optimum is" } else { "another schedule" });
            let measure = if shift.is_zero() { "ratio" } else { "ratio of L'" };
            evidence = format!(
                "{label} gives {}, and {reference} {}: {measure} {:.6}",
                readable(value),
                readable(best),
                ratio.to_f64()
            );
            evidence.extend(breach.iter().map(|breach| format!(", {breach}")));
        }
        Ok(Sighting {
            score,
            ratio: Some(ratio),
            is_proven,
            evidence,
            is_violation: breach.is_some(),
            ..Sighting::default()
        })
    }
}
