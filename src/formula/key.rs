//! A formula by which jobs are sorted, such as `p/w`.

use std::cmp::Ordering;

use schedlab_model::Problem;

use super::linear::Constants;
use super::names::{Field, Names};
use super::parse;
use super::term::{Term, Values};
use super::value::Value;

/// The effort of one operation, and the factor for one on enclosures, in steps of a few nanoseconds.
const OPERATION_EFFORT: usize = 60;
const ENCLOSED_FACTOR: usize = 50;

#[derive(Debug, Clone)]
pub struct SortKey {
    term: Term,
    fields: Vec<Field>,
    effort: usize,
}

/// Why the jobs have no order.
pub enum Unsorted<E> {
    /// It completes "the key ...".
    Because(String),
    Stopped(E),
}

impl SortKey {
    pub fn new(text: &str) -> Result<Self, String> {
        let term = parse::formula(text, Names { parameters: &[], has_job: true })?;
        let operations = text.matches(['+', '-', '*', '/', ',']).count()
            + ENCLOSED_FACTOR * text.matches(['^', 'e']).count();
        Ok(Self { fields: term.fields(), term, effort: OPERATION_EFFORT * (operations + 1) })
    }

    /// What the instance would need for every job to have a key.
    pub fn lacking(&self, problem: &Problem) -> Option<String> {
        self.fields.iter().find_map(|field| field.lacking(problem))
    }

    /// The key as a sum, or why it is none.
    pub fn linear(&self, constants: &Constants) -> Result<schedlab_prove::Expression, &'static str> {
        self.term.linear(constants)
    }

    /// The jobs by rising key, with ties to the lower number. After each key, `pace` hears of its effort and of
    /// the bytes that all keys take, and may stop it.
    pub fn order<E>(
        &self,
        problem: &Problem,
        mut pace: impl FnMut(usize, usize) -> Result<(), E>,
    ) -> Result<Vec<usize>, Unsorted<E>> {
        let (values, mut keyed) = (Values::new(problem), Vec::with_capacity(problem.jobs().len()));
        let mut bytes = 0;
        for job in 0..problem.jobs().len() {
            let key = self.term.value(&values, Some(job));
            let key = key.ok_or_else(|| Unsorted::Because(format!("has no value for job {job}")))?;
            bytes += key.bits() / 8;
            pace(self.effort + key.bits(), bytes).map_err(Unsorted::Stopped)?;
            keyed.push(Keyed { estimate: key.estimate(), key, job });
        }
        keyed.sort_unstable_by(Keyed::compare);

        // Enclosures that overlap are a tie only if they come from the same numbers.
        let is_unclear = |[left, right]: &&[Keyed; 2]| {
            [left, right].iter().any(|keyed| matches!(keyed.key, Value::Enclosed(_)))
                && left.key.compare(&right.key).is_none()
                && self.fields.iter().any(|field| field.of(problem, left.job) != field.of(problem, right.job))
        };
        match keyed.array_windows().find(is_unclear) {
            Some([left, right]) => Err(Unsorted::Because(format!(
                "is irrational, and too close to tell for the jobs {} and {}; write it without e and roots",
                left.job, right.job
            ))),
            None => Ok(keyed.into_iter().map(|keyed| keyed.job).collect()),
        }
    }
}

struct Keyed {
    estimate: f64,
    key: Value,
    job: usize,
}

impl Keyed {
    /// The floats decide only where they differ by far more than their rounding. That saves most products of fractions.
    fn compare(&self, other: &Self) -> Ordering {
        let margin = 1e-12 * (self.estimate.abs() + other.estimate.abs()) + f64::MIN_POSITIVE;
        if (self.estimate - other.estimate).abs() > margin {
            return self.estimate.total_cmp(&other.estimate);
        }
        self.key.by_lower_end(&other.key).then(self.job.cmp(&other.job))
    }
}
