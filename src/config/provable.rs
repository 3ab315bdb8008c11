//! An algorithm and a class as a question that linear programs can answer, or why they are none.

use std::ops::RangeInclusive;

use schedlab_algorithms::{Built, Registry};
use schedlab_generators::Class;
use schedlab_generators::keys::{Field, MAX_VALUE, Restriction, rate};
use schedlab_model::{Arguments, Instance, Job, Number, Objective, ObjectiveKind, Problem, Supply};
use schedlab_prove::{ClockRule, Goal, Inequality, Quantity, Question, Rule, Source};

use super::catalog::SEARCHED_FAMILIES;
use crate::formula::{Condition, Constants, SortKey};
use crate::run::list_rule;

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
const RULES: &str = "input-order, spt, lpt, wspt, heaviest-first, least-demand-first, edd, after-last-supply, \
    least-p-over-beta, ectf, non-idling, non-interfering, best-of-two and list:key=FORMULA";

/// Where a range starts that is not given.
#[derive(Clone, Copy, PartialEq)]
pub enum OpenRanges {
    AtZero,
    /// As in a hunt or a claim, so that no length is 0.
    AsInFamily,
}

/// The instances of a class that have one number of jobs.
pub struct Provable {
    pub question: Question,
    pub objective: Objective,
    /// An instance with their numbers of jobs, machines and resources, and their rate.
    pub example: Problem,
    /// Whether a key limits a number from above. The family's instances are then fewer than the question's.
    is_limited: bool,
    has_horizon: bool,
}

impl Provable {
    pub fn new(
        algorithm: &Built,
        class: &Class,
        conditions: &[Condition],
        jobs: usize,
        open: OpenRanges,
    ) -> Result<Self, String> {
        let keys = Keys::new(class)?;
        let objective: Objective = keys.arguments.text("objective").parse().map_err(text)?;
        let (machines, resources, beta) = keys.setting(jobs)?;
        let job = Job::new(1).with_demand(vec![1; resources]);
        let job = if objective.uses_due_dates() { job.with_due(0) } else { job };
        let supply = (resources > 0).then(|| Supply::new(0, vec![jobs; resources]));
        let example = Instance::new(objective, vec![job; jobs]).with_supplies(supply);
        let example = Problem::new(example.with_machines(machines).with_beta(beta.clone())).map_err(text)?;

        let Fields { lengths, weights, demands, mut ranges } = keys.fields(objective, resources, open)?;
        let weight = match &weights {
            _ if !objective.uses_weights() => Some(Number::ONE),
            Source::Fixed(weight) => Some(weight.clone()),
            _ => None,
        };
        let constants = &Constants { example: &example, weight };
        let goal = goal(objective, &weights, &lengths)?;
        let rule = rule(algorithm, goal, constants)?;
        algorithm
            .applies(&example)
            .map_err(|need| format!("{} does not apply: it {need}", algorithm.label()))?;
        let (supplies, releases) = keys.dates(objective, &mut ranges)?;
        let conditions =
            conditions.iter().map(|condition| condition.linear(constants)).collect::<Result<_, _>>()?;
        let mut question = Question {
            rule,
            goal,
            jobs,
            machines,
            resources,
            supplies,
            releases,
            beta,
            lengths,
            weights,
            demands,
            conditions,
        };
        if constants.weight.is_none() {
            // With a weight of 0 it would be no sum of completion times.
            question.conditions.push(at_least(Number::ONE, Quantity::Weight, 0, true));
        }
        confine(&mut question, &ranges);
        let is_limited = ranges.iter().any(|(_, range)| *range.end() < MAX_VALUE);
        let has_horizon = keys.arguments.given().any(|(_, value)| value == "horizon");
        Ok(Self { question, objective, example, is_limited, has_horizon })
    }

    /// Whether an instance of the question is surely meant by the keys, whose ranges are of whole numbers.
    pub fn holds(&self, instance: &Instance) -> bool {
        let work: Number = instance.jobs.iter().map(|job| &job.processing_time).sum();
        let horizon = work / Number::from(instance.machines);
        instance.jobs.iter().all(|job| {
            let mut dates = [&job.release].into_iter().chain(&job.due);
            let mut numbers = dates.clone().chain([&job.processing_time]).chain(&job.demand);
            (!self.is_limited || numbers.all(Number::is_integer))
                && (!self.has_horizon || dates.all(|date| date.is_zero() || *date < horizon))
        })
    }
}

/// The sizes that the key `jobs` allows, if it is given. As in a hunt, one number is an upper limit.
pub fn given_jobs(class: &Class) -> Option<RangeInclusive<usize>> {
    let (_, text) = class.arguments().given().find(|(key, _)| *key == "jobs")?;
    let (least, most) = text.split_once("..").unwrap_or(("1", text));
    Some(least.parse().ok()?..=most.parse().ok()?)
}

fn text(cause: impl ToString) -> String {
    cause.to_string()
}

fn goal(objective: Objective, weights: &Source, lengths: &Source) -> Result<Goal, String> {
    let is_constant = match weights {
        Source::Fixed(weight) => weight.is_positive(),
        Source::Length => *lengths == Source::Shared,
        other => *other == Source::Shared,
    };
    match objective.kind() {
        ObjectiveKind::Makespan => Ok(Goal::Makespan),
        ObjectiveKind::MaxLateness => Ok(Goal::Lateness),
        ObjectiveKind::TotalCompletion if is_constant || !objective.uses_weights() => {
            Ok(Goal::TotalCompletion)
        }
        ObjectiveKind::TotalCompletion => Err(format!(
            "{objective} is not linear in the data, since it multiplies weights by times; \
             give objective=sum-c, cmax or lmax, or make all weights equal and positive"
        )),
        ObjectiveKind::TotalTardiness | ObjectiveKind::LateJobs => Err(format!(
            "{objective} has no linear program here, since its optimum can be 0; give objective=sum-c, cmax or lmax"
        )),
    }
}

fn rule(algorithm: &Built, goal: Goal, constants: &Constants) -> Result<Rule, String> {
    let entry = algorithm.entry();
    // A user's own algorithm may have the name of one of ours.
    let ours = Registry::default()
        .iter()
        .chain([&list_rule::entry()])
        .any(|known| (known.name, known.summary, known.source) == (entry.name, entry.summary, entry.source));
    let key = match entry.name {
        name if !ours => {
            return Err(format!("the decisions of {name} are not known; a proof covers {RULES}"));
        }
        "after-last-supply" => return Ok(Rule::AfterLastSupply),
        "ectf" => return Ok(Rule::Clock(ClockRule::Ectf)),
        "non-idling" => return Ok(Rule::Clock(ClockRule::NonIdling)),
        "non-interfering" => return Ok(Rule::Clock(ClockRule::NonInterfering)),
        "best-of-two" if goal == Goal::Lateness => {
            return Err("for best-of-two, a proof covers cmax and sum-c".into());
        }
        "best-of-two" => return Ok(Rule::BestOfTwo),
        // All jobs have one weight and one rate.
        "input-order" | "heaviest-first" => "0",
        "spt" | "wspt" => "p",
        "least-p-over-beta" if constants.example.deteriorates() => "p",
        "lpt" => "-p",
        "least-demand-first" => "a",
        "edd" => "d",
        "list" => Arguments::pairs_of(algorithm.full_spec()).next().map_or("", |(_, key)| key),
        name @ ("least-p-over-beta" | "johnson" | "atc" | "hashimoto-mizuno" | "zero-greedy"
        | "knapsack-greedy") => {
            return Err(format!(
                "{name} compares quotients, which is not linear in the data; a proof covers {RULES}"
            ));
        }
        name => return Err(format!("there is no linear model of {name}; a proof covers {RULES}")),
    };
    let linear = SortKey::new(key)?.linear(constants);
    linear.map(Rule::ByKey).map_err(|cause| format!("the key `{key}` is not linear in the data: it {cause}"))
}

type Ranges = Vec<(Quantity, RangeInclusive<i64>)>;

/// That `factor * quantity` is at least `least`, or above it.
fn at_least(factor: Number, quantity: Quantity, least: i64, is_strict: bool) -> schedlab_prove::Condition {
    vec![vec![Inequality {
        expression: vec![(factor, quantity), ((-least).into(), Quantity::One)],
        is_strict,
    }]]
}

/// A range that ends at the largest value of a key is open above.
fn confine(question: &mut Question, ranges: &Ranges) {
    // If nothing else fixes the scale, "at least 1" only means "not 0".
    let is_scale_free = question.is_scale_free()
        && ranges.iter().all(|(_, range)| *range.start() <= 1 && *range.end() == MAX_VALUE);
    for (quantity, range) in ranges {
        let (low, high) = (*range.start(), *range.end());
        let lower = at_least(Number::ONE, *quantity, if is_scale_free { 0 } else { low }, is_scale_free);
        question.conditions.extend((low > 0).then_some(lower));
        question
            .conditions
            .extend((high < MAX_VALUE).then(|| at_least(-Number::ONE, *quantity, -high, false)));
    }
}

struct Fields {
    lengths: Source,
    weights: Source,
    demands: Source,
    ranges: Ranges,
}

struct Keys<'a> {
    arguments: &'a Arguments,
    deteriorates: bool,
}

impl<'a> Keys<'a> {
    fn new(class: &'a Class) -> Result<Self, String> {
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

    fn is_given(&self, key: &str) -> bool {
        self.arguments.given().any(|(given, _)| given == key)
    }

    fn count(&self, key: &str) -> Result<usize, String> {
        let refusal = |_| text(self.arguments.error(key, "a proof takes one number, and no range"));
        self.arguments.count(key, 0..=usize::MAX).map_err(refusal)
    }

    fn range(&self, key: &str) -> Result<RangeInclusive<i64>, String> {
        self.arguments.range(key, 0..=MAX_VALUE).map_err(text)
    }

    /// The machines, the resources and the rate.
    fn setting(&self, jobs: usize) -> Result<(usize, usize, Number), String> {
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
    fn dates(&self, objective: Objective, ranges: &mut Ranges) -> Result<(usize, usize), String> {
        if self.deteriorates {
            let releases = self.arguments.text("releases").parse().unwrap_or(usize::MAX);
            return Ok((1, releases));
        }
        let is_bounded = |key: &str| self.arguments.text(key) != "horizon";
        let has_releases = self.arguments.text("r") != "0";
        if has_releases && is_bounded("r") {
            ranges.push((Quantity::Release, self.range("r")?));
        }
        if objective.uses_due_dates() && is_bounded("d") {
            ranges.push((Quantity::Due, self.range("d")?));
        }
        let supplies =
            if self.is_given("supplies") { *self.range("supplies")?.end() as usize } else { usize::MAX };
        Ok((supplies, if has_releases { usize::MAX } else { 1 }))
    }

    fn fields(&self, objective: Objective, resources: usize, open: OpenRanges) -> Result<Fields, String> {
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
            let lengths = own(length, self.range("p")?, self.is_given("p"), false);
            let weights =
                if objective.uses_weights() { own(weight, self.range("w")?, true, false) } else { one };
            [lengths, weights, Source::Free]
        } else {
            let restriction = Restriction::new(self.arguments).map_err(text)?;
            let has_weights = objective.uses_weights() || restriction[Field::Demand].source == Field::Weight;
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
