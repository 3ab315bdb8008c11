//! What an external program prints.

use schedlab_algorithms::{Outcome, Stop};
use schedlab_model::{Number, Placement, Problem, Solution, check};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

/// How much of an unreadable answer is quoted.
const EXCERPT_BYTES: usize = 80;

#[derive(Deserialize)]
struct Claims<'a> {
    schedule: Option<IgnoredAny>,
    order: Option<IgnoredAny>,
    #[serde(borrow)]
    lower_bound: Option<&'a RawValue>,
    status: Option<String>,
    seconds: Option<f64>,
    message: Option<String>,
}

/// The outcome that an answer stands for, or why it is none. `elapsed` is the time that the process took.
pub fn read(problem: &Problem, stdout: &[u8], elapsed: f64) -> Result<Outcome, String> {
    let garbage = |cause: &dyn std::fmt::Display| match stdout.trim_ascii() {
        [] => "it printed nothing".to_owned(),
        printed => {
            let start = String::from_utf8_lossy(&printed[..printed.len().min(EXCERPT_BYTES)]);
            format!("its output is not an answer ({cause}); it starts: {start}")
        }
    };
    let text =
        std::str::from_utf8(stdout).map_err(|cause| garbage(&cause))?.trim_start_matches('\u{feff}').trim();
    if !text.starts_with('{') {
        return Err(garbage(&"expected one JSON object"));
    }
    let claims: Claims = serde_json::from_str(text).map_err(|cause| garbage(&cause))?;
    let status = claims.status.unwrap_or_default().to_lowercase().replace('_', "-");

    let mut outcome = Outcome::default();
    outcome.message = claims.message.map(|message| message.chars().take(1000).collect());
    outcome.seconds =
        Some(claims.seconds.filter(|seconds| (0.0..=elapsed).contains(seconds)).unwrap_or(elapsed));
    let bound =
        claims.lower_bound.map(|bound| bound.get().trim_matches('"').replace("\\/", "/").parse::<Number>());
    outcome.lower_bound = bound.transpose().map_err(|cause| format!("lower_bound: {cause}"))?;
    outcome.stopped_by = (status == "timeout").then_some(Stop::Time);
    outcome.is_declined = status == "not-applicable";
    if claims.schedule.is_none() && claims.order.is_none() {
        return match status.as_str() {
            "timeout" | "not-applicable" => Ok(outcome),
            "infeasible" => Err("it calls a feasible instance infeasible".to_owned()),
            _ => Err(garbage(&"there is neither a `schedule` nor an `order`")),
        };
    }

    let solution = Solution::from_json(text).map_err(|cause| garbage(&cause))?;
    let schedule = solution.clone().into_schedule(problem).unwrap_or_else(|_| match solution {
        // The checker names the job that is unknown, doubled or missing.
        Solution::Order(order) => order.into_iter().map(|job| Placement::new(job, 0, 0)).collect(),
        _ => Default::default(),
    });
    if schedule.placements().is_empty() && (outcome.is_declined || outcome.stopped_by.is_some()) {
        return Ok(outcome);
    }
    if status == "optimal" {
        outcome.lower_bound = outcome.lower_bound.max(check(problem, &schedule).ok());
    }
    outcome.schedule = Some(schedule);
    Ok(outcome)
}
