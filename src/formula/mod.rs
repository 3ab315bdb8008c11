//! Formulas, evaluated exactly: bounds such as `3 + 1/beta`, keys that sort jobs, and conditions.
//!
//! A value is an interval of rationals. It is a single point unless the formula holds e or a root.

mod condition;
mod doubles;
mod enclosure;
mod key;
mod linear;
mod names;
mod parse;
mod term;
mod value;

use std::fmt;

use schedlab_model::{Arguments, Factor, Number, Problem};

pub use self::condition::Condition;
use self::enclosure::{Enclosure, e};
pub use self::key::{SortKey, Unsorted};
pub use self::linear::Constants;
pub use self::names::Field;
use self::names::{FIGURES, Meaning, Names};
use self::term::{Term, Values};

/// A formula about a whole instance.
#[derive(Debug, Clone)]
pub struct Formula {
    text: String,
    term: Term,
    /// The figures that it names and that are parameters too, each with the parameter's value.
    doubled: Vec<(usize, Number)>,
}

/// The numeric parameters among `pairs`.
pub fn numeric<'k, 'v>(pairs: impl IntoIterator<Item = (&'k str, &'v str)>) -> Vec<(String, Number)> {
    pairs.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value.parse().ok()?))).collect()
}

/// The numeric parameters in an algorithm's full spec.
pub fn parameters_of(spec: &str) -> Vec<(String, Number)> {
    numeric(Arguments::pairs_of(spec))
}

impl Formula {
    /// Reads a formula in the figures of an instance and these parameters.
    pub fn new(text: &str, parameters: &[(String, Number)]) -> Result<Self, String> {
        let term = parse::formula(text, Names { parameters, has_job: false })
            .map_err(|cause| format!("in `{text:.60}`: {cause}"))?;
        let formula = Self { text: text.trim().to_owned(), term, doubled: Vec::new() };
        formula.refuse_e_among(parameters).map(|()| formula)
    }

    /// As [`Self::new`], with the parameters of a user's instances too. One of those may be named like a figure,
    /// as `n` often is. The name is then the figure, and [`Self::ambiguity`] tells where the two differ.
    pub fn with_own(
        text: &str,
        parameters: &[(String, Number)],
        own: &[(String, Number)],
    ) -> Result<Self, String> {
        let figure = |name: &str| FIGURES.iter().position(|(known, _)| *known == name);
        let distinct = own.iter().filter(|(name, _)| figure(name).is_none());
        let formula = Self::new(text, &Vec::from_iter(parameters.iter().chain(distinct).cloned()))?;
        let doubled = own.iter().filter_map(|(name, value)| Some((figure(name)?, value.clone())));
        let is_named = |index: usize| formula.term.meanings().contains(&&Meaning::Figure(index));
        Ok(Self { doubled: doubled.filter(|(index, _)| is_named(*index)).collect(), ..formula })
    }

    /// Fails if it has Euler's number where one of these parameters may be meant.
    fn refuse_e_among(&self, parameters: &[(String, Number)]) -> Result<(), String> {
        match parameters.iter().any(|(name, _)| name == "e") && self.term.has_e() {
            true => Err(format!(
                "in `{self}`, e is Euler's number and not the parameter `e`; rename the parameter"
            )),
            false => Ok(()),
        }
    }

    /// Why one of its names has two meanings on this instance, if that is so.
    pub fn ambiguity(&self, problem: &Problem) -> Option<String> {
        self.doubled.iter().find_map(|(index, parameter)| {
            let (name, figure) = FIGURES[*index];
            let own = figure.of(problem).filter(|own| own != parameter)?;
            Some(format!(
                "in `{self}`, `{name}` is {own} as a figure of the instance and {parameter} as a parameter; \
                 rename the parameter"
            ))
        })
    }

    /// A name in it that can differ between the instances of one size, machine count and rate.
    pub fn varying_name(&self) -> Option<&'static str> {
        self.term.meanings().into_iter().find_map(|meaning| match meaning {
            Meaning::Figure(index) if !FIGURES[*index].1.is_fixed() => Some(FIGURES[*index].0),
            _ => None,
        })
    }

    /// `None` where it has no value: at a division by zero, at a root of a negative number, at a huge power,
    /// and for beta where the jobs' rates differ.
    pub fn value(&self, problem: &Problem) -> Option<Enclosure> {
        self.term.value(&Values::new(problem), None)?.enclosure()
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
