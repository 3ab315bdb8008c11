//! Bounds such as `3 + 1/beta` or `min(2, 1 + e)`, evaluated exactly.
//!
//! A value is an interval of rationals. It is a single point unless the formula holds e or a root.

mod enclosure;
mod parse;

use std::fmt;

use schedlab_model::{Arguments, Factor, Number, Problem};

use self::enclosure::{Enclosure, e};

/// What every instance gives a formula. r is the number of resources.
const INSTANCE_VARIABLES: [&str; 5] = ["n", "m", "q", "r", "beta"];

#[derive(Debug, Clone)]
pub struct Formula {
    text: String,
    term: Term,
}

#[derive(Debug, Clone)]
enum Term {
    Number(Number),
    E,
    Variable(String),
    /// The first operand, and the operations that follow from left to right.
    Chain(Box<Term>, Vec<(Operation, Term)>),
}

#[derive(Debug, Clone, Copy)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

/// The numeric parameters among `pairs`.
pub fn numeric<'k, 'v>(pairs: impl IntoIterator<Item = (&'k str, &'v str)>) -> Vec<(String, Number)> {
    pairs.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value.parse().ok()?))).collect()
}

/// The numeric parameters in an algorithm's full spec.
pub fn parameters_of(spec: &str) -> Vec<(String, Number)> {
    let pairs = spec.split_once(':').map_or("", |(_, pairs)| pairs).split(',');
    numeric(pairs.filter_map(|pair| Arguments::split(pair).ok()))
}

impl Formula {
    /// Reads a formula in the variables of an instance and these parameters.
    pub fn new(text: &str, parameters: &[(String, Number)]) -> Result<Self, String> {
        let names: Vec<_> =
            INSTANCE_VARIABLES.into_iter().chain(parameters.iter().map(|(name, _)| name.as_str())).collect();
        let term = parse::parse(text, &names).map_err(|cause| format!("in `{:.60}`: {cause}", text))?;
        Ok(Self { text: text.trim().to_owned(), term: term.with(parameters) })
    }

    /// `None` where it has no value: at a division by zero, at a root of a negative number, at a huge power,
    /// and for beta where the jobs' rates differ.
    pub fn value(&self, problem: &Problem) -> Option<Enclosure> {
        self.term.value(problem)
    }

    /// The value as a factor. An irrational one is rounded up to nine decimals, unless it is `x+e`.
    pub fn factor(&self, problem: &Problem) -> Option<Factor> {
        let (value, scale) = (self.value(problem)?, Number::from(1_000_000_000));
        Some(match (&value.low - &e().low, &value.high - &e().high) {
            _ if value.low == value.high => value.low.into(),
            (low, high) if low == high => Factor::plus_e(low),
            _ => ((value.high * &scale).ceil() / scale).into(),
        })
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Term {
    /// With the values of the parameters put in.
    fn with(self, parameters: &[(String, Number)]) -> Self {
        match self {
            Self::Variable(name) if !INSTANCE_VARIABLES.contains(&name.as_str()) => {
                let value =
                    parameters.iter().find(|(known, _)| *known == name).expect("the parser knows the names");
                Self::Number(value.1.clone())
            }
            Self::Chain(first, rest) => Self::Chain(
                Box::new(first.with(parameters)),
                rest.into_iter().map(|(operation, term)| (operation, term.with(parameters))).collect(),
            ),
            other => other,
        }
    }

    fn value(&self, problem: &Problem) -> Option<Enclosure> {
        let point = |value: Number| Some(Enclosure { low: value.clone(), high: value });
        match self {
            Self::Number(number) => point(number.clone()),
            Self::E => Some(e().clone()),
            Self::Variable(name) => point(match name.as_str() {
                "n" => problem.jobs().len().into(),
                "m" => problem.machines().into(),
                "q" => problem.supply_dates().len().into(),
                "r" => problem.resources().into(),
                _ => {
                    let rate = |job| problem.instance().rate(job);
                    (0..problem.jobs().len()).all(|job| rate(job) == rate(0)).then(|| rate(0).clone())?
                }
            }),
            Self::Chain(first, rest) => {
                rest.iter().try_fold(first.value(problem)?, |left, (operation, right)| {
                    left.apply(*operation, right.value(problem)?)
                })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use schedlab_model::{Instance, Job, Objective};

    use super::*;

    fn factor(text: &str) -> Result<Option<String>, String> {
        let problem =
            Problem::new(Instance::new(Objective::Cmax, [1, 2, 3].map(Job::new)).with_beta(4)).unwrap();
        let formula = Formula::new(text, &parameters_of("scheme:eps=1/10,certify=false"))?;
        Ok(formula.factor(&problem).map(|factor| factor.to_string()))
    }

    #[test]
    fn formulas_have_their_exact_values() {
        let cases = [
            ("3 + 1/beta", "13/4"),
            ("1 + 1/beta^2", "17/16"),
            ("7/3 - 1/(3*m)", "2"),
            ("(1 + eps)^2 * q", "121/100"),
            ("-2^2 + 2^3^2 - 2^-1", "1015/2"),
            ("8 - 2 - 1 + 8/2/2 + 0.1", "71/10"),
            ("min(n, 5, e + 1) + max(1, 2)", "5"),
            ("4^(n/2) + 1e2 + 5e-1", "217/2"),
            // 1.6180339887...
            ("(1 + 5^(1/2))/2", "1618033989/1000000000"),
            ("e + n", "3+e"),
            // 1.5819767068...
            ("e/(e - 1)", "1581976707/1000000000"),
        ];
        for (text, value) in cases {
            assert_eq!(factor(text), Ok(Some(value.to_owned())), "{text}");
        }
    }

    #[test]
    fn a_formula_may_lack_a_value() {
        for text in ["1/(beta - 4)", "(-2)^eps", "1/(e - e)", "9^9^9^9", "0^-1"] {
            assert_eq!(factor(text), Ok(None), "{text}");
        }
    }

    #[test]
    fn a_mistake_is_named() {
        let deep = "(".repeat(500);
        let cases = [
            ("1 + bta", "did you mean `beta`"),
            ("2 n", "at `n`"),
            ("(1", "expected `)`"),
            (&deep, "nested"),
        ];
        for (text, cause) in cases {
            assert!(factor(text).unwrap_err().contains(cause), "{text}: {:?}", factor(text));
        }
    }
}
