//! Conditions such as `a <= p` or `pmax <= 2*pmin`, which must hold for every job.

use std::cmp::Ordering;
use std::fmt;

use schedlab_model::{Number, Problem};

use super::linear::Constants;
use super::names::{Field, Meaning, Names};
use super::parse::{self, Comparison};
use super::term::{Term, Values};

const NAMES: Names = Names { parameters: &[], has_job: true };

#[derive(Debug, Clone)]
pub struct Condition {
    text: String,
    /// It holds if all comparisons of one of these do.
    alternatives: Vec<Vec<Comparison>>,
}

impl Condition {
    pub fn new(text: &str) -> Result<Self, String> {
        let alternatives = parse::condition(text, NAMES);
        let alternatives = alternatives.map_err(|cause| format!("in `{text:.60}`: {cause}"))?;
        Ok(Self { text: text.trim().to_owned(), alternatives })
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        self.alternatives.iter().flatten().flat_map(|comparison| [&comparison.left, &comparison.right])
    }

    pub fn names(&self, name: &str) -> bool {
        let meaning = NAMES.meaning(name).ok();
        self.terms().flat_map(Term::meanings).any(|own| Some(own) == meaning.as_ref())
    }

    /// What the instance would need for the condition to have a meaning.
    pub fn lacking(&self, problem: &Problem) -> Option<String> {
        self.terms().flat_map(Term::fields).find_map(|field| field.lacking(problem))
    }

    /// The condition in linear inequalities, or why it has no such form.
    pub fn linear(&self, constants: &Constants) -> Result<schedlab_prove::Condition, String> {
        if let Some(need) = self.lacking(constants.example) {
            return Err(format!("the condition `{self}` needs {need}"));
        }
        let together = |all: &Vec<Comparison>| {
            let each = all.iter().map(|comparison| comparison.linear(constants));
            each.collect::<Result<Vec<_>, &str>>().map(|each| each.concat())
        };
        let alternatives = self.alternatives.iter().map(together).collect::<Result<_, _>>();
        alternatives.map_err(|cause| format!("the condition `{self}` is not linear in the data: it {cause}"))
    }

    pub fn holds(&self, problem: &Problem) -> bool {
        self.failing_jobs(problem).next().is_none()
    }

    /// The jobs for which it fails, or has no value.
    pub fn failing_jobs<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = usize> + 'a {
        let values = Values::new(problem);
        (0..problem.jobs().len()).filter(move |&job| {
            !self.alternatives.iter().any(|all| all.iter().all(|comparison| comparison.holds(&values, job)))
        })
    }

    /// A whole number for one field of a failing job, with which its first failing comparison just holds.
    /// There is one if a side of that comparison is a bare name, such as `a` in `a <= 2*p`.
    pub fn repair(&self, problem: &Problem, job: usize) -> Option<(Field, Number)> {
        let values = Values::new(problem);
        let failing = self.alternatives[0].iter().find(|comparison| !comparison.holds(&values, job))?;
        let allowed = failing.allowed;
        let (field, other, allows): (_, _, &dyn Fn(Ordering) -> bool) = match (&failing.left, &failing.right)
        {
            (Term::Name(Meaning::Field(field)), other) => (field, other, &allowed),
            (other, Term::Name(Meaning::Field(field))) => {
                (field, other, &|ordering| allowed(ordering.reverse()))
            }
            _ => return None,
        };
        let limit = other.value(&values, Some(job))?.enclosure()?.low;
        let near = [limit.floor(), limit.floor() + Number::ONE, limit.floor() - Number::ONE];
        near.into_iter().find(|value| allows(value.cmp(&limit))).map(|value| (*field, value))
    }
}

impl Comparison {
    fn holds(&self, values: &Values, job: usize) -> bool {
        let ordering = || self.left.value(values, Some(job))?.compare(&self.right.value(values, Some(job))?);
        ordering().is_some_and(self.allowed)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
