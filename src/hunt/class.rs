//! From a user's keys to the instances that a hunt may try.

use std::time::Instant;

use schedlab_algorithms::{Built, NotApplicable};
use schedlab_generators::{Class, Families, Space};
use schedlab_model::{Objective, Problem, Stream};

use crate::config::SEARCHED_FAMILIES;
use crate::error::{Error, Result};
use crate::formula::Condition;

/// How many random instances of a class are asked whether the algorithm applies.
const PROBES: usize = 200;

pub enum HuntedClass {
    /// The search moves through it in small steps.
    Searched(Box<Space>),
    /// Only its family knows which instances belong to it, so they are drawn.
    Drawn(Class),
}

/// What a class must suit.
pub struct Needs<'a> {
    /// The hunted one, and the one that it is compared with.
    pub algorithms: &'a [&'a Built],
    pub conditions: &'a [Condition],
    pub start: Option<&'a Problem>,
}

impl Needs<'_> {
    /// The first algorithm or condition that has no use for this instance, and what it needs.
    fn unmet(&self, problem: &Problem) -> Option<(String, NotApplicable)> {
        let of_algorithm =
            |algorithm: &&Built| Some((algorithm.label().to_owned(), algorithm.applies(problem).err()?));
        let of_condition = |condition: &Condition| {
            let need = NotApplicable::unless(false, &condition.lacking(problem)?).err()?;
            Some((format!("the condition `{condition}`"), need))
        };
        self.algorithms
            .iter()
            .find_map(of_algorithm)
            .or_else(|| self.conditions.iter().find_map(of_condition))
    }
}

impl HuntedClass {
    pub fn new(
        needs: &Needs,
        keys: &[(&str, &str)],
        families: &Families,
        end: Option<Instant>,
    ) -> Result<Self> {
        let mut pairs = keys.to_vec();
        let family = pairs.iter().position(|(key, _)| *key == "family").map(|index| pairs.remove(index).1);
        let is_searched =
            |name: &str| SEARCHED_FAMILIES.iter().any(|searched| searched.eq_ignore_ascii_case(name));
        Ok(match (family, needs.start) {
            (Some(name), None) if !is_searched(name) => Self::Drawn(families.class(name, pairs)?),
            (Some(name), Some(_)) if !is_searched(name) => {
                return Err(Error::usage(format!(
                    "a hunt only draws the instances of {name}, so it has no start"
                )));
            }
            (_, Some(start)) => Self::Searched(Box::new(space_around(start, family, &pairs)?)),
            (_, None) => Self::Searched(Box::new(space(needs, family, &pairs, end)?)),
        })
    }

    pub fn class(&self) -> &Class {
        match self {
            Self::Searched(space) => space.class(),
            Self::Drawn(class) => class,
        }
    }
}

/// The keys that are left open are those of the instance.
fn space_around(start: &Problem, family: Option<&str>, pairs: &[(&str, &str)]) -> Result<Space> {
    let (own_family, own) = Space::keys_around(start);
    if family.is_some_and(|family| !family.eq_ignore_ascii_case(own_family)) {
        return Err(Error::usage(format!("the instance to start from is of the family {own_family}")));
    }
    let open = own.iter().filter(|(key, _)| pairs.iter().all(|(given, _)| !given.eq_ignore_ascii_case(key)));
    let space =
        Space::new(own_family, pairs.iter().copied().chain(open.map(|(key, value)| (*key, value.as_str()))));
    space.map_err(|cause| Error::usage(format!("around the instance to start from: {cause}")))
}

/// A family or an objective that the keys leave open is one that suits the algorithm.
fn space(needs: &Needs, family: Option<&str>, pairs: &[(&str, &str)], end: Option<Instant>) -> Result<Space> {
    let has = |keys: &[&str]| pairs.iter().any(|(key, _)| keys.contains(key));
    let families = match family {
        Some(family) => vec![family],
        None if has(&["beta", "releases", "spread"]) => vec!["deterioration"],
        None => SEARCHED_FAMILIES.to_vec(),
    };
    let others = Objective::ALL
        .iter()
        .filter(|_| !has(&["objective"]))
        .map(|objective| Some(("objective", objective.name())));
    let objectives: Vec<_> = [None].into_iter().chain(others).collect();

    let mut first_need = None;
    for (family, objective) in
        families.iter().flat_map(|family| objectives.iter().map(move |objective| (family, objective)))
    {
        let space = match Space::new(family, pairs.iter().copied().chain(*objective)) {
            Ok(space) => space,
            Err(cause) if first_need.is_none() => return Err(cause.into()),
            Err(_) => continue,
        };
        let mut stream = Stream::new(0, "probes");
        let probes =
            (0..PROBES).take_while(|&probe| probe == 0 || end.is_none_or(|end| Instant::now() < end));
        let problems = probes.filter_map(|_| Problem::new(space.instance(&space.draw(&mut stream)).0).ok());
        let mut unmet = problems.map(|problem| needs.unmet(&problem)).peekable();
        let first = unmet.peek().cloned().flatten();
        if unmet.any(|need| need.is_none()) {
            return Ok(space);
        }
        first_need = first_need.or(first.map(|need| (need, space.class().label())));
    }
    Err(match first_need {
        Some(((algorithm, need), class)) => Error::NotApplicable { algorithm, class, need },
        None => Error::usage("the class has no valid instance"),
    })
}
