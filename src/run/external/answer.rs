//! What an external program answers.

use std::collections::BTreeMap;

use schedlab_algorithms::{Outcome, Stop};
use schedlab_model::{Number, Placement, Problem, Solution, check};
use serde_json::value::RawValue;

use super::output::{self, Object};

/// How much of an unreadable answer or field is quoted.
const EXCERPT: usize = 80;
/// Each counter becomes a column.
const MAX_COUNTERS: usize = 100;

pub struct Answer {
    pub outcome: Outcome,
    /// On the fields that are left out, since they are of no use.
    pub warnings: Vec<String>,
}

impl Answer {
    /// Its outcome, with the warnings added to the message.
    pub fn into_outcome(self) -> Outcome {
        let Self { mut outcome, warnings } = self;
        let warning = (!warnings.is_empty()).then(|| format!("warning: {}", warnings.join("; ")));
        outcome.message =
            outcome.message.into_iter().chain(warning).reduce(|own, warning| format!("{own}; {warning}"));
        outcome
    }
}

/// The outcome that an answer stands for: a JSON object with an `order` or a `schedule`,
/// as an external program prints it. It is for an [`Algorithm`](schedlab_algorithms::Algorithm) that runs code of
/// another language, which has taken `seconds`.
pub fn read_answer(problem: &Problem, json: &str, seconds: f64) -> Outcome {
    read(problem, json.as_bytes(), seconds).map_or_else(Outcome::failed, Answer::into_outcome)
}

/// The last answer that a program has printed, or why there is none. `elapsed` is the time that the process took.
pub fn read(problem: &Problem, stdout: &[u8], elapsed: f64) -> Result<Answer, String> {
    let (printed, _) = encoding_rs::UTF_8.decode_with_bom_removal(stdout);
    let garbage = |cause: &dyn std::fmt::Display| match printed.trim() {
        "" => "it printed nothing".to_owned(),
        printed => format!("its output is not an answer ({cause}); it starts: {printed:.EXCERPT$}"),
    };
    let (text, mut last) = (output::as_json_lines(&printed), Err("no line is a JSON object".to_owned()));
    for object in output::objects(&text) {
        match object {
            Ok(object) if is_answer(&object) => last = Ok(object),
            // Such as a line of a log, or the half of an answer before a kill.
            _ if last.is_ok() => {}
            Ok(object) if object.field("job").is_some() => {}
            Ok(_) => last = Err("there is neither a `schedule` nor an `order`".to_owned()),
            Err(cause) => last = Err(cause),
        }
    }
    let object = last.map_err(|cause| garbage(&cause))?;

    let (Answer { mut outcome, warnings }, status) = (claims(&object, elapsed), status(&object));
    if !has_solution(&object) {
        let is_honest = status != "infeasible";
        return is_honest
            .then_some(Answer { outcome, warnings })
            .ok_or("it calls a feasible instance infeasible".to_owned());
    }
    let solution = Solution::from_json(object.text).map_err(|cause| garbage(&cause))?;
    let schedule = solution.clone().into_schedule(problem).unwrap_or_else(|_| match solution {
        // The checker names the job that is unknown, doubled or missing.
        Solution::Order(order) => order.into_iter().map(|job| Placement::new(job, 0, 0)).collect(),
        _ => Default::default(),
    });
    if status == "optimal" {
        outcome.lower_bound = outcome.lower_bound.max(check(problem, &schedule).ok());
    }
    let is_excused =
        schedule.placements().is_empty() && (outcome.is_declined || outcome.stopped_by.is_some());
    outcome.schedule = (!is_excused).then_some(schedule);
    Ok(Answer { outcome, warnings })
}

/// How many answers a program has printed.
pub fn count(stdout: &[u8]) -> usize {
    let text = output::as_json_lines(&encoding_rs::UTF_8.decode_with_bom_removal(stdout).0);
    output::objects(&text).flatten().filter(is_answer).count()
}

fn has_solution(object: &Object) -> bool {
    object.field("schedule").or(object.field("order")).is_some()
}

fn is_answer(object: &Object) -> bool {
    has_solution(object) || ["timeout", "not-applicable", "infeasible"].contains(&status(object).as_str())
}

fn string(json: &str) -> Option<String> {
    serde_json::from_str(json).ok()
}

fn number(json: &str) -> Option<Number> {
    string(json).as_deref().unwrap_or(json).parse().ok()
}

fn status(object: &Object) -> String {
    object.field("status").and_then(string).unwrap_or_default().to_lowercase().replace('_', "-")
}

/// All of an answer but its schedule.
fn claims(object: &Object, elapsed: f64) -> Answer {
    let (mut outcome, status) = (Outcome::default(), status(object));
    outcome.message =
        object.field("message").and_then(string).map(|message| message.chars().take(1000).collect());
    let seconds = object.field("seconds").and_then(number).map(|seconds| seconds.to_f64());
    outcome.seconds = Some(seconds.filter(|seconds| (0.0..=elapsed).contains(seconds)).unwrap_or(elapsed));
    outcome.lower_bound = object.field("lower_bound").and_then(number);
    outcome.stopped_by = (status == "timeout").then_some(Stop::Time);
    outcome.is_declined = status == "not-applicable";

    let warning = |key: &str, kind: &str, is_of_kind: &dyn Fn(&str) -> bool| {
        let json = object.field(key).filter(|json| !is_of_kind(json))?;
        Some(format!("its `{key}` is ignored, since {:.EXCERPT$} is not {kind}", json.replace('\n', "")))
    };
    let numbers =
        ["lower_bound", "seconds"].map(|key| warning(key, "a finite number", &|json| number(json).is_some()));
    let texts = ["status", "message"].map(|key| warning(key, "text", &|json| string(json).is_some()));
    let counters = object.field("counters").and_then(|json| add_counters(json, &mut outcome).err());
    Answer { outcome, warnings: numbers.into_iter().chain(texts).chain([counters]).flatten().collect() }
}

/// Adds those that are numbers, and says which is the first that is left out.
fn add_counters(json: &str, outcome: &mut Outcome) -> Result<(), String> {
    let all: BTreeMap<String, &RawValue> = serde_json::from_str(json).map_err(|_| {
        format!("its `counters` are ignored, since {:.EXCERPT$} is no object", json.replace('\n', ""))
    })?;
    if all.len() > MAX_COUNTERS {
        return Err(format!("its `counters` are ignored, since there are more than {MAX_COUNTERS}"));
    }
    let mut ignored = None;
    for (name, value) in all.into_iter().filter(|(_, value)| value.get() != "null") {
        let figure = number(value.get()).filter(|figure| figure.to_f64().is_finite());
        match (figure.as_ref().and_then(|figure| u64::try_from(figure.to_i128()?).ok()), figure) {
            (Some(count), _) => drop(outcome.counters.insert(name, count)),
            (None, Some(figure)) => drop(outcome.measurements.insert(name, figure.to_f64())),
            (None, None) => drop(ignored.get_or_insert((name, value.get().replace('\n', "")))),
        }
    }
    ignored.map_or(Ok(()), |(name, value)| {
        Err(format!(
            "its counter `{name:.EXCERPT$}` is ignored, since {value:.EXCERPT$} is not a finite number"
        ))
    })
}
