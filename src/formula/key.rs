//! A formula by which jobs are sorted, such as `p/w`.

use std::cmp::Ordering;

use schedlab_model::Problem;

use super::linear::Constants;
use super::names::{Field, Names};
use super::parse;
use super::term::{Term, Values};
use super::value::Value;

/// The effort of one operation in steps of a few nanoseconds, and the factor for a power.
const OPERATION_EFFORT: usize = 60;
const POWER_FACTOR: usize = 50;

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
        let operations =
            text.matches(['+', '-', '*', '/', ',']).count() + POWER_FACTOR * text.matches('^').count();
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
        let (mut bytes, mut lacking) = (0, None);
        for job in 0..problem.jobs().len() {
            let Ok(key) = self.term.rational(&values, job) else {
                return self.order_in_doubles(&values, pace);
            };
            let bits = key.as_ref().map_or(0, Value::bits);
            bytes += bits / 8;
            pace(self.effort + bits, bytes).map_err(Unsorted::Stopped)?;
            match key {
                Some(key) => keyed.push(Keyed { estimate: key.estimate(), key, job }),
                None => lacking = lacking.or(Some(job)),
            }
        }
        if let Some(job) = lacking {
            return Err(Unsorted::Because(format!("has no value for job {job}")));
        }
        keyed.sort_unstable_by(Keyed::compare);
        Ok(keyed.into_iter().map(|keyed| keyed.job).collect())
    }

    /// A job whose key is no number comes last.
    fn order_in_doubles<E>(
        &self,
        values: &Values,
        mut pace: impl FnMut(usize, usize) -> Result<(), E>,
    ) -> Result<Vec<usize>, Unsorted<E>> {
        let key = |job: usize| pace(self.effort, 8 * job).map(|()| self.term.double(values, job));
        let mut order = Vec::from_iter(0..values.problem.jobs().len());
        let keys =
            order.iter().copied().map(key).collect::<Result<Vec<_>, _>>().map_err(Unsorted::Stopped)?;
        order.sort_by(|&left, &right| {
            let (left, right) = (keys[left], keys[right]);
            left.partial_cmp(&right).unwrap_or(left.is_nan().cmp(&right.is_nan()))
        });
        Ok(order)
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
