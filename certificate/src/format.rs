//! The file, and the shape that its steps must have.

use schedlab_model::Number;
use serde::Deserialize;

use crate::limits::MAX_BOUND_BYTES;
use crate::{MAX_BYTES, MAX_DEPTH, MAX_STEPS, Malformed, Step};

/// An argument that no schedule has a value below a bound. It means nothing until it is [checked](Self::check).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Certificate {
    bound: Number,
    steps: Vec<Step>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a certificate")]
struct File {
    format: Format,
    bound: String,
    steps: Vec<Step>,
}

#[derive(Deserialize)]
enum Format {
    #[serde(rename = "schedlab-certificate-1")]
    First,
}

impl Certificate {
    /// Takes the steps of a tree in pre-order.
    pub fn new(bound: Number, steps: Vec<Step>) -> Result<Self, Malformed> {
        if steps.len() > MAX_STEPS {
            return Err(Malformed::TooManySteps);
        }
        let mut open: usize = 1;
        for (index, step) in steps.iter().enumerate() {
            open = open.checked_sub(1).ok_or(Malformed::SpareStep(index))? + step.cases();
            if open > MAX_DEPTH {
                return Err(Malformed::TooDeep(index));
            }
        }
        if open == 0 { Ok(Self { bound, steps }) } else { Err(Malformed::OpenCases(open)) }
    }

    /// Reads the text of a file.
    pub fn from_json(text: &str) -> Result<Self, Malformed> {
        if text.len() > MAX_BYTES {
            return Err(Malformed::TooManyBytes);
        }
        let malformed = |error: serde_json::Error| match error.is_eof() {
            true => Malformed::CutOff(error.to_string()),
            false => Malformed::Json(error.to_string()),
        };
        let File { format: Format::First, bound, steps } = serde_json::from_str(text).map_err(malformed)?;
        if bound.len() > MAX_BOUND_BYTES {
            return Err(Malformed::LongBound);
        }
        Self::new(bound.parse().map_err(Malformed::Bound)?, steps)
    }

    /// The text of a file, with step `k` on line `k + 2`.
    pub fn to_json(&self) -> String {
        let line = |step| serde_json::to_string(step).expect("a step holds only integers");
        let (bound, steps) = (&self.bound, self.steps.iter().map(line).collect::<Vec<_>>().join(",\n"));
        format!("{{\"format\":\"schedlab-certificate-1\",\"bound\":\"{bound}\",\"steps\":[\n{steps}\n]}}\n")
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
