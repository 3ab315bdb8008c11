//! The file, and the shape that its steps must have.

use schedlab_model::Number;
use serde::Deserialize;

use crate::{MAX_BOUND_BYTES, MAX_BYTES, MAX_DEPTH, MAX_STEPS, Malformed, Step};

const FORMAT: &str = "schedlab-certificate-1";

/// An argument that no schedule has a value below a bound. It means nothing until it is [checked](Self::check).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Certificate {
    bound: Number,
    steps: Vec<Step>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a certificate")]
struct File {
    format: String,
    bound: String,
    steps: Vec<Step>,
}

impl Certificate {
    /// Takes the steps of a tree in pre-order.
    pub fn new(bound: Number, steps: Vec<Step>) -> Result<Self, Malformed> {
        if steps.len() > MAX_STEPS {
            return Err(Malformed::TooLarge(MAX_STEPS, "steps"));
        }
        let mut open: usize = 1;
        for (index, step) in steps.iter().enumerate() {
            open = open.checked_sub(1).ok_or(Malformed::SpareStep(index))? + step.cases();
            if open > MAX_DEPTH {
                return Err(Malformed::TooDeep(index));
            }
        }
        let cut_off = || Malformed::CutOff(format!("its steps leave {open} of the cases open"));
        if open == 0 { Ok(Self { bound, steps }) } else { Err(cut_off()) }
    }

    /// Reads the text of a file.
    pub fn from_json(text: &str) -> Result<Self, Malformed> {
        if text.len() > MAX_BYTES {
            return Err(Malformed::TooLarge(MAX_BYTES, "bytes"));
        }
        let malformed = |error: serde_json::Error| match error.is_eof() {
            true => Malformed::CutOff(error.to_string()),
            false => Malformed::Syntax(error.to_string()),
        };
        let File { format, bound, steps } = serde_json::from_str(text).map_err(malformed)?;
        if format != FORMAT {
            return Err(Malformed::Syntax(format!("its format is not {FORMAT}")));
        }
        if bound.len() > MAX_BOUND_BYTES {
            return Err(Malformed::TooLarge(MAX_BOUND_BYTES, "bytes in the bound"));
        }
        // Serde also takes a list for a struct. Only with objects has the file one brace, and each step two.
        if text.matches('{').count() != 1 + 2 * steps.len() {
            return Err(Malformed::Syntax("it has a list in place of an object".to_owned()));
        }
        let is_whole = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let is_fraction =
            |(top, bottom): (&str, &str)| is_whole(top.strip_prefix('-').unwrap_or(top)) && is_whole(bottom);
        let is_decimal = bound.trim() == bound && serde_json::from_str::<serde_json::Number>(&bound).is_ok();
        if !bound.split_once('/').map_or(is_decimal, is_fraction) {
            return Err(Malformed::Syntax("bound: write it like 17, -0.5 or 7/2".to_owned()));
        }
        Self::new(bound.parse().map_err(|cause| Malformed::Syntax(format!("bound: {cause}")))?, steps)
    }

    /// The text of a file, with step `k` on line `k + 2`.
    pub fn to_json(&self) -> String {
        let line = |step| serde_json::to_string(step).expect("a step holds only integers");
        let (bound, steps) = (&self.bound, self.steps.iter().map(line).collect::<Vec<_>>().join(",\n"));
        format!("{{\"format\":\"{FORMAT}\",\"bound\":\"{bound}\",\"steps\":[\n{steps}\n]}}\n")
    }

    /// The value that it claims no schedule to beat.
    pub fn bound(&self) -> &Number {
        &self.bound
    }

    /// The steps, in pre-order.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }
}
