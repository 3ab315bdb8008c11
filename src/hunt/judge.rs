//! What the trials on one instance say of the ratio and of its bound, in figures and in words.

use schedlab_model::{Number, Problem, Ratio};

use super::chance::{Depth, Progress};
use super::ratio::RatioTarget;
use super::target::{Assessment, Estimate, Evaluation, Reference};
use super::trial::Trial;
use crate::finding::FindingKind;
use crate::quantities::{self, counted, readable};
use crate::run::{REFERENCE, Sample};

/// The schedules other than the algorithm's.
pub struct Known {
    pub planted: Option<Number>,
    pub exact: Option<Number>,
    pub is_proven: bool,
}

impl RatioTarget<'_> {
    pub(super) fn compare(
        &self,
        problem: &Problem,
        trials: &[Trial],
        known: &Known,
        (reference, depth): (Reference, Depth),
        progress: &mut Progress,
    ) -> Assessment {
        let least = trials.iter().map(|trial| &trial.value).min();
        let best = match reference {
            _ if self.against.is_some() => trials.iter().filter_map(|trial| trial.rival.as_ref()).min(),
            Reference::Planted => known.planted.as_ref(),
            _ => [known.exact.as_ref(), known.planted.as_ref(), least].into_iter().flatten().min(),
        };
        let best = best.ok_or("has nothing to be compared with")?;
        if known.is_proven && Some(best) != known.exact.as_ref().or(known.planted.as_ref()) {
            let (kind, whose) = match reference {
                Reference::ClosedForm => (FindingKind::WrongFamily, "the family gives".to_owned()),
                _ => (FindingKind::FalseBound, format!("{REFERENCE} has proven")),
            };
            let evidence = format!("a checked schedule beats the optimum that {whose}");
            return Ok(Evaluation {
                violation: Some(kind),
                ..Evaluation::proven(f64::INFINITY, true, evidence)
            });
        }
        let shift = problem.ratio_shift();
        let pair = |trial: &Trial| (&trial.value + &shift, trial.rival.as_ref().unwrap_or(best) + &shift);
        let sample = Sample(trials.iter().map(pair).collect());
        let (value, base) = sample.means();
        let mut ratio = Ratio::new(&value, &base);
        // One run that misses the optimum 0 makes the mean ratio infinite.
        let is_open = self.chance.may_vary() && (ratio != Ratio::Infinite || self.against.is_some());
        let mut seen = Evaluation {
            score: ratio.to_f64(),
            is_proven: known.is_proven,
            is_open,
            ..Evaluation::default()
        };
        // A planted order that is worse than the algorithm still steers the search, but no ratio is below 1.
        if base > value && self.against.is_none() {
            ratio = Ratio::Finite(Number::ONE);
        }
        if progress.is_random && is_open {
            let floor = if self.against.is_some() { 0.0 } else { 1.0 };
            let intervals =
                (depth != Depth::Step).then(|| sample.interval().zip(sample.sure_interval(floor))).flatten();
            seen.estimate =
                Some(Estimate { interval: intervals.map(|both| both.0), sure: intervals.map(|both| both.1) });
            progress.interval = seen.interval();
        }
        let mut remark = self.breach(problem, &trials[0], &ratio, &mut seen, progress)?;
        if let Some(bound) =
            trials.iter().filter_map(|trial| trial.run.lower_bound.as_ref()).find(|&bound| bound > best)
        {
            (seen.violation, seen.is_open) = (Some(FindingKind::FalseBound), false);
            remark = Some(format!("but it claims the lower bound {}", readable(bound)));
        }
        // Most evaluations are never shown, and the words would take longer than the run.
        if reference != Reference::Planted || depth != Depth::Step || remark.is_some() {
            let seeds = progress.is_random.then_some(trials.len());
            seen.evidence =
                self.in_words(problem, (&(value - &shift), &(base - &shift)), &ratio, seeds, &seen);
            seen.evidence.extend(remark.map(|words| format!(", {words}")));
        }
        Ok(Evaluation { ratio: Some(ratio), ..seen })
    }

    /// Holds the ratio against the bound or the guarantee, and says in words if it is above.
    fn breach(
        &self,
        problem: &Problem,
        trial: &Trial,
        ratio: &Ratio,
        seen: &mut Evaluation,
        progress: &mut Progress,
    ) -> Result<Option<String>, String> {
        progress.is_suspect = false;
        let (kind, limit, words) = match (self.bound, &trial.run.guarantee) {
            (Some(formula), _) => {
                let bound =
                    formula.value(problem).ok_or_else(|| format!("has no value for the bound {formula}"))?;
                seen.score /= bound.high.to_f64().max(f64::MIN_POSITIVE);
                if !bound.is_exceeded_by(ratio).ok_or("meets the bound too closely to tell")? {
                    return Ok(None);
                }
                (FindingKind::RefutedClaim, bound.high.to_f64(), format!("above {bound}"))
            }
            (None, Some(guarantee)) if !ratio.is_within(&guarantee.factor) => {
                let factor = &guarantee.factor;
                (FindingKind::ViolatedGuarantee, factor.to_f64(), format!("above its guarantee {factor}"))
            }
            (None, _) => return Ok(None),
        };
        let is_above = |interval: Option<(f64, f64)>| interval.is_some_and(|(low, _)| low > limit);
        let is_sure = seen.estimate.is_none_or(|estimate| is_above(estimate.sure));
        progress.is_suspect = seen.estimate.is_none_or(|estimate| is_above(estimate.interval) && !is_sure);
        seen.violation = is_sure.then_some(kind);
        Ok(if is_sure { Some(words) } else { progress.is_suspect.then(|| format!("but not surely {words}")) })
    }

    fn in_words(
        &self,
        problem: &Problem,
        (value, best): (&Number, &Number),
        ratio: &Ratio,
        seeds: Option<usize>,
        seen: &Evaluation,
    ) -> String {
        // A mean as a fraction would show digits that are only chance.
        let readable = |number: &Number| match number.to_f64() as f32 {
            mean if seeds.is_some() && !number.is_integer() && mean.is_normal() => mean.to_string(),
            _ => readable(number),
        };
        let reference = match seen.is_proven {
            _ if let Some(rival) = self.against => format!("{} gives {}", rival.label(), readable(best)),
            true => format!("the optimum is {}", quantities::readable(best)),
            false if best < value => format!("another schedule {}", readable(best)),
            false => "no better schedule was found".to_owned(),
        };
        let mean = seeds.map(|seeds| format!(" on average over {}", counted(seeds as u64, "seed")));
        let measure = if problem.ratio_shift().is_zero() { "ratio" } else { "ratio of L'" };
        let interval = seen.interval().map(|(low, high)| format!(" (99% interval {low:.4} to {high:.4})"));
        format!(
            "{} gives {}{}, and {reference}: {measure} {:.6}{}",
            self.algorithm.label(),
            readable(value),
            mean.unwrap_or_default(),
            ratio.to_f64(),
            interval.unwrap_or_default()
        )
    }
}
