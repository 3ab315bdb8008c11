//! What the keys of `random` and `deterioration` mean to a proof.

use std::ops::RangeInclusive;

use schedlab_generators::Class;
use schedlab_generators::keys::{Field, MAX_VALUE, Restriction, rate};
use schedlab_model::{Arguments, Number, Objective};
use schedlab_prove::{Quantity, Source};

use crate::config::SEARCHED_FAMILIES;

/// The other keys only say how a family draws.
const KEYS: [&str; 13] = [
    "jobs",
    "objective",
    "restriction",
    "machines",
    "resources",
    "supplies",
    "p",
    "w",
    "a",
    "r",
    "d",
    "beta",
    "releases",
];

/// Where a range starts that is not given.
#[derive(Clone, Copy, PartialEq)]
pub enum OpenRanges {
    AtZero,
    /// As in a hunt or a claim, so that no length is 0.
    AsInFamily,
}

pub type Ranges = Vec<(Quantity, RangeInclusive<i64>)>;

/// The sizes that the key `jobs` allows, if it is given. As in a hunt, one number is an upper limit.
pub fn given_jobs(class: &Class) -> Option<RangeInclusive<usize>> {
    let (_, text) = class.arguments().given().find(|(key, _)| *key == "jobs")?;
    let (least, most) = text.split_once("..").unwrap_or(("1", text));
    Some(least.parse().ok()?..=most.parse().ok()?)
}

pub fn text(cause: impl ToString) -> String {
    cause.to_string()
}

pub struct Fields {
    pub lengths: Source,
    pub weights: Source,
    pub demands: Source,
    pub ranges: Ranges,
}

pub struct Keys<'a> {
    pub arguments: &'a Arguments,
    deteriorates: bool,
}

impl<'a> Keys<'a> {
    pub fn new(class: &'a Class) -> Result<Self, String> {
        if !SEARCHED_FAMILIES.contains(&class.family()) {
            return Err(format!("a proof is about all instances, and {} only draws some", class.family()));
        }
        let arguments = class.arguments();
        match arguments.given().find(|(key, _)| !KEYS.contains(key)) {
            Some((key, _)) => {
                Err(format!("a proof cannot keep to `{key}`; its keys are {}", KEYS.join(", ")))
            }
            None => Ok(Self { arguments, deteriorates: class.family() == "deterioration" }),
        }
    }

    fn count(&self, key: &str) -> Result<usize, String> {
        let refusal = |_| text(self.arguments.error(key, "a proof takes one number, and no range"));
        self.arguments.count(key, 0..=usize::MAX).map_err(refusal)
    }

    fn range(&self, key: &str) -> Result<RangeInclusive<i64>, String> {
        self.arguments.range(key, 0..=MAX_VALUE).map_err(text)
    }

    /// The machines, the resources and the rate.
    pub fn setting(&self, jobs: usize) -> Result<(usize, usize, Number), String> {
        if !self.deteriorates {
            return Ok((self.count("machines")?, self.count("resources")?, Number::ZERO));
        }
        match self.arguments.text("beta") {
            beta if beta.contains("..") => {
                Err("a free beta is not linear in the data, since it multiplies times; give one value".into())
            }
            beta => Ok((1, 0, rate(beta)?.mean(jobs as i64))),
        }
    }

    /// The most supply dates and release dates.
    pub fn dates(&self, objective: Objective, ranges: &mut Ranges) -> Result<(usize, usize), String> {
        if self.deteriorates {
            let releases = self.arguments.text("releases").parse().unwrap_or(usize::MAX);
            return Ok((1, releases));
        }
        let is_bounded = |key: &str| self.arguments.text(key) != "horizon";
        if self.arguments.is_given("d") && !objective.uses_due_dates() {
            return Err(format!("a proof cannot keep to `d`, since {objective} has no due dates"));
        }
        let has_releases = self.arguments.text("r") != "0";
        if has_releases && is_bounded("r") {
            ranges.push((Quantity::Release, self.range("r")?));
        }
        if objective.uses_due_dates() && is_bounded("d") {
            ranges.push((Quantity::Due, self.range("d")?));
        }
        let supplies = if self.arguments.is_given("supplies") {
            *self.range("supplies")?.end() as usize
        } else {
            usize::MAX
        };
        Ok((supplies, if has_releases { usize::MAX } else { 1 }))
    }

    pub fn fields(&self, objective: Objective, resources: usize, open: OpenRanges) -> Result<Fields, String> {
        let mut ranges = Ranges::new();
        let mut own =
            |quantities: Vec<Quantity>, range: RangeInclusive<i64>, is_given: bool, is_constant: bool| {
                if range.start() == range.end() {
                    return Source::Fixed((*range.start()).into());
                }
                let low = if open == OpenRanges::AsInFamily { *range.start() } else { 0 };
                let range = if is_given { range } else { low..=MAX_VALUE };
                ranges.extend(quantities.into_iter().map(|quantity| (quantity, range.clone())));
                if is_constant { Source::Shared } else { Source::Free }
            };
        let (length, weight, one) =
            (vec![Quantity::Length], vec![Quantity::Weight], Source::Fixed(Number::ONE));
        let [lengths, weights, demands] = if self.deteriorates {
            let lengths = own(length, self.range("p")?, self.arguments.is_given("p"), false);
            let has_weights = objective.uses_weights() || self.arguments.is_given("w");
            let weights = if has_weights { own(weight, self.range("w")?, true, false) } else { one };
            [lengths, weights, Source::Free]
        } else {
            let restriction = Restriction::new(self.arguments).map_err(text)?;
            let has_weights = objective.uses_weights() || restriction.has_weights();
            let demand = (0..resources).map(Quantity::Demand).collect();
            let fields = [(Field::Length, length), (Field::Weight, weight), (Field::Demand, demand)];
            fields.map(|(field, quantities)| {
                let source = restriction[field].source;
                let draw = restriction[source].clone();
                match source {
                    _ if field == Field::Weight && !has_weights => one.clone(),
                    _ if source == field || draw.range.start() == draw.range.end() => {
                        own(quantities, draw.range, draw.is_given, draw.is_constant)
                    }
                    Field::Length => Source::Length,
                    _ => Source::Weight,
                }
            })
        };
        Ok(Fields { lengths, weights, demands, ranges })
    }
}
