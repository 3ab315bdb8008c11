//! From a user's keys to the instances that a hunt may try.

use std::time::Instant;

use schedlab_algorithms::Built;
use schedlab_generators::{Class, Families, Space};
use schedlab_model::{Objective, Problem, Stream};

use crate::config::SEARCHED_FAMILIES;
use crate::error::{Error, Result};

/// How many random instances of a class are asked whether the algorithm applies.
const PROBES: usize = 200;

pub enum HuntedClass {
    /// The search moves through it in small steps.
    Searched(Box<Space>),
    /// Only its family knows which instances belong to it, so they are drawn.
    Drawn(Class),
}

impl HuntedClass {
    pub fn new(
        algorithm: &Built,
        keys: &[(&str, &str)],
        families: &Families,
        end: Option<Instant>,
    ) -> Result<Self> {
        let mut pairs = keys.to_vec();
        let family = pairs.iter().position(|(key, _)| *key == "family").map(|index| pairs.remove(index).1);
        let is_searched =
            |name: &str| SEARCHED_FAMILIES.iter().any(|searched| searched.eq_ignore_ascii_case(name));
        Ok(match family {
            Some(name) if !is_searched(name) => Self::Drawn(families.class(name, pairs)?),
            _ => Self::Searched(Box::new(space(algorithm, family, &pairs, end)?)),
        })
    }

    pub fn label(&self) -> String {
        match self {
            Self::Searched(space) => space.class().label(),
            Self::Drawn(class) => class.label(),
        }
    }
}

/// A family or an objective that the keys leave open is one that suits the algorithm.
fn space(
    algorithm: &Built,
    family: Option<&str>,
    pairs: &[(&str, &str)],
    end: Option<Instant>,
) -> Result<Space> {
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
        let mut needs = problems.map(|problem| algorithm.applies(&problem).err()).peekable();
        let first = needs.peek().cloned().flatten();
        if needs.any(|need| need.is_none()) {
            return Ok(space);
        }
        first_need = first_need.or(first.map(|need| (need, space.class().label())));
    }
    Err(match first_need {
        Some((need, class)) => Error::NotApplicable { algorithm: algorithm.label().to_owned(), class, need },
        None => Error::usage("the class has no valid instance"),
    })
}
