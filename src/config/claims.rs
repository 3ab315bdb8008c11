//! Reading a config of `[[claims]]`.

use std::path::Path;
use std::sync::Arc;

use schedlab_algorithms::{Built, Limits};
use schedlab_generators::{Class, Space};
use schedlab_model::{Instance, Number, Problem};
use schedlab_tables::ClassInfo;
use schemars::JsonSchema;
use serde::Deserialize;

use super::block::{family_classes, has_own_instances, own_classes};
use super::catalog::{Catalog, SEARCHED_FAMILIES, unused_range};
use super::claim::{Check, Claim, ClaimsConfig, Effort, ErratumClass, Instances, Test};
use super::document::{Table, Value};
use super::header::Header;
use super::paper_table;
use super::provable::{OpenRanges, Provable, given_jobs};
use super::settings::ClockKeys;
use super::source::{NOTHING_RANDOM, Source};
use super::values::{Count, FileName};
use crate::error::Result;
use crate::formula::{self, Condition, Formula};
use crate::run::{DEFAULT_TIME_LIMIT, MAX_REPEATS};

const DEFAULT_EFFORT: Effort = Effort { tiny: 3000, random: 1000, hunt: 10_000, repeats: None };
const MAX_EFFORT: u64 = 1_000_000_000;
/// The tiny instances are all held at once.
const MAX_TINY: u64 = 3_000_000;
const MAX_PROVEN: u64 = schedlab_prove::MAX_JOBS as u64;
const DEFAULT_WORK: u64 = 100_000_000;

/// A claim has exactly one of these keys.
pub const TEST_KEYS: [&str; 4] = ["bound", "at_least", "optimum", "check"];

#[derive(Deserialize, JsonSchema)]
pub struct EffortKeys {
    /// How many of the smallest instances of each class are tried.
    tiny: Option<Count<0, MAX_TINY>>,
    /// How many random instances of each class are tried.
    random: Option<Count<0, MAX_EFFORT>>,
    /// How many steps the hunt in each class takes.
    hunt: Option<Count<0, MAX_EFFORT>>,
    /// From how many seeds a randomised algorithm's ratio is estimated. The default is enough for 1%.
    repeats: Option<Count<2, MAX_REPEATS>>,
}

#[derive(Deserialize, JsonSchema)]
pub struct ClaimKeys {
    /// Its name in the tables.
    name: Option<FileName>,
    /// What is claimed, in words.
    statement: Option<String>,
    /// Who claims it.
    source: Option<String>,
    /// Whether a counterexample is expected.
    expect: Option<Expectation>,
    /// What the expected counterexample says about the text.
    class: Option<ErratumClass>,
    /// Whether it is counted apart from the claims of the texts.
    ours: Option<bool>,
    /// NAME or NAME:KEY=VALUE,...
    algorithm: Option<String>,
    /// Whether a check looks at the list schedules only, or also at some that idle.
    schedules: Option<Schedules>,
    /// More instances, as JSON.
    instances: Option<Vec<String>>,
    /// Conditions such as a <= p. The claim is only about the instances in which every job meets them.
    r#where: Option<Vec<String>>,
    /// A formula that the ratio does not pass.
    bound: Option<String>,
    /// Prove the bound for all instances with up to so many jobs.
    prove: Option<Count<1, MAX_PROVEN>>,
    /// A formula that the ratio on each instance of a tight family, of files or of a command reaches.
    at_least: Option<String>,
    /// A formula for the optimum of a family's instances.
    optimum: Option<String>,
    /// One of the built-in statements.
    check: Option<Check>,
}

#[derive(Deserialize, JsonSchema)]
pub struct OwnKeys {
    /// How many instances a command makes for each class, as in a sweep. It takes the place of `random`.
    replicates: Option<Count<1, MAX_EFFORT>>,
}

#[derive(PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Expectation {
    Holds,
    Refuted,
}

#[derive(PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Schedules {
    List,
    Any,
}

/// What the top of the config sets, and a claim may override.
#[derive(Clone, Copy)]
struct Budget {
    effort: Effort,
    limits: Limits,
}

impl Budget {
    fn overridden_by(self, table: &mut Table) -> Result<Self> {
        let Self { effort, mut limits } = self;
        let (EffortKeys { tiny, random, hunt, repeats }, clocks) =
            (table.parse()?, table.parse::<ClockKeys>()?);
        (limits.time, limits.work) = (clocks.time().or(limits.time), clocks.work().or(limits.work));
        let effort = Effort {
            tiny: tiny.map_or(effort.tiny, |count| count.0),
            random: random.map_or(effort.random, |count| count.0),
            hunt: hunt.map_or(effort.hunt, |count| count.0),
            repeats: repeats.map(|count| count.0).or(effort.repeats),
        };
        Ok(Self { effort, limits })
    }
}

pub fn read(
    header: Header,
    list: Value,
    mut table: Table,
    folder: &Path,
    mut catalog: Catalog,
) -> Result<ClaimsConfig> {
    for entry in std::mem::take(&mut catalog.printed) {
        if catalog.algorithms.iter().all(|known| known.name != entry.name) {
            catalog.algorithms.add(entry);
        }
    }
    let mut limits = Limits::default();
    (limits.work, limits.time) = (Some(DEFAULT_WORK), Some(DEFAULT_TIME_LIMIT));
    let budget = Budget { effort: DEFAULT_EFFORT, limits }.overridden_by(&mut table)?;
    let tables = table.take("tables");
    if let Some(block) = table.peek("instances") {
        return Err(
            block.keyed_error("a claim has its own: put the `family`, `files` or `command` into [[claims]]")
        );
    }
    table.finish()?;

    let mut claims: Vec<Arc<Claim>> = Vec::new();
    for value in list.items() {
        let claim = claim(value.table()?, claims.len(), budget, folder, &catalog)?;
        if claims.iter().any(|earlier| earlier.name.eq_ignore_ascii_case(&claim.name)) {
            return Err(value.error(format!("two claims are named `{}`", claim.name)));
        }
        claims.push(claim.into());
    }
    if claims.is_empty() {
        return Err(list.keyed_error("the list is empty"));
    }
    let tables = tables.iter().flat_map(Value::items).map(|value| paper_table::read(value.table()?, &claims));
    Ok(ClaimsConfig { header, tables: tables.collect::<Result<_>>()?, claims })
}

fn claim(
    mut table: Table,
    position: usize,
    budget: Budget,
    folder: &Path,
    catalog: &Catalog,
) -> Result<Claim> {
    let (keys, mut budget) = (table.parse::<ClaimKeys>()?, budget.overridden_by(&mut table)?);
    let expects_refutation = keys.expect == Some(Expectation::Refuted);
    if keys.class.is_some() && !expects_refutation {
        return Err(table.value("class").keyed_error("it goes with `expect = \"refuted\"`"));
    }
    let algorithm = keys.algorithm.as_ref().map(|spec| catalog.algorithms.build(spec)).transpose();
    let algorithm = algorithm.map_err(|cause| table.value("algorithm").keyed_error(cause))?;
    let problem = |(index, json): (usize, &String)| {
        let instance =
            Instance::from_json(json).map_err(|cause| table.item("instances", index).keyed_error(cause))?;
        Problem::new(instance).map_err(|cause| table.item("instances", index).keyed_error(cause))
    };
    let instances = keys.instances.iter().flatten().enumerate().map(problem).collect::<Result<_>>()?;
    let condition = |(index, text): (usize, &String)| {
        Condition::new(text).map_err(|cause| table.item("where", index).keyed_error(cause))
    };
    let conditions: Vec<_> =
        keys.r#where.iter().flatten().enumerate().map(condition).collect::<Result<_>>()?;

    let proven = keys.prove.as_ref().map(|jobs| (jobs.0 as usize, table.value("prove")));
    let asked: Vec<_> = TEST_KEYS.into_iter().filter_map(|key| table.taken(key)).collect();
    let is_own = has_own_instances(&table);
    let [asked] = asked[..] else {
        let missing = table.error("a claim needs exactly one of `bound`, `at_least`, `optimum` and `check`");
        // A misspelt key says more than the lack of the right one.
        return Err(family_classes(table, catalog.families)
            .err()
            .filter(|_| asked.is_empty() && !is_own)
            .unwrap_or(missing));
    };
    let class = |class: Class| {
        let test = test(&keys, algorithm.as_ref(), &family_parameters(&class), &[]);
        let test = test.map_err(|cause| asked.keyed_error(cause))?;
        for doubt in conditions.iter().filter_map(|condition| unused_range(condition, &class)) {
            catalog.monitor.warn(asked.error(doubt));
        }
        if !SEARCHED_FAMILIES.contains(&class.family()) {
            return Ok((Instances::Constructed(class), test));
        }
        if test.needs_construction() {
            return Err(asked.keyed_error(
                "this is for the tight and the hardness families, for `files` and for a `command`",
            ));
        }
        Ok((Instances::Searched(Box::new(Space::of(class).map_err(|cause| asked.error(cause))?)), test))
    };
    let own_class = |(info, source): (ClassInfo, Source)| {
        let own = formula::numeric(info.parameters.iter().map(|(key, value)| (key.as_str(), value.as_str())));
        let text = info.parameters.iter().find(|(key, _)| own.iter().all(|(numeric, _)| numeric != key));
        let hint =
            text.map(|(key, value)| format!(" (in {}, {key} is `{value}`, which is no number)", info.label));
        let test = test(&keys, algorithm.as_ref(), &[], &own);
        let test = test.map_err(|cause| asked.keyed_error(cause + &hint.unwrap_or_default()))?;
        Ok((Instances::Own(info, source), test))
    };
    let classes: Vec<_> = if is_own {
        let replicates =
            table.parse::<OwnKeys>()?.replicates.map(|count| (count.0, table.value("replicates")));
        budget.effort.random = replicates.map_or(budget.effort.random, |(count, _)| count);
        let own = own_classes(table, folder, catalog)?;
        if let Some((2.., key)) = replicates.filter(|_| !own.iter().any(|(_, source)| source.is_random())) {
            return Err(key.keyed_error(NOTHING_RANDOM));
        }
        own.into_iter().map(own_class).collect::<Result<_>>()?
    } else {
        family_classes(table, catalog.families)?.into_iter().map(class).collect::<Result<_>>()?
    };
    let proof =
        proven.map(|(jobs, key)| proof(&classes, &conditions, jobs).map_err(|cause| key.keyed_error(cause)));
    let relations = [("at most", keys.bound), ("at least", keys.at_least), ("optimum", keys.optimum)];
    let bound = relations.into_iter().find_map(|(words, formula)| Some(format!("{words} {}", formula?)));
    Ok(Claim {
        name: keys.name.map_or(format!("claim-{}", position + 1), |name| name.0),
        statement: keys.statement.unwrap_or_default(),
        source: keys.source.unwrap_or_default(),
        algorithm: algorithm.map(|algorithm| algorithm.label().to_owned()).unwrap_or_default(),
        bound: bound.unwrap_or_default(),
        expects_refutation,
        class: keys.class,
        is_ours: keys.ours.unwrap_or(false),
        may_idle: keys.schedules == Some(Schedules::Any),
        effort: budget.effort,
        limits: budget.limits,
        conditions,
        instances,
        classes,
        proof: proof.transpose()?.unwrap_or_default(),
    })
}

fn proof(
    classes: &[(Instances, Test)],
    conditions: &[Condition],
    most: usize,
) -> Result<Vec<(usize, Provable)>, String> {
    let mut sizes = Vec::new();
    for (position, class) in classes.iter().enumerate() {
        let (Instances::Searched(space), Test::AtMost(algorithm, bound)) = class else {
            return Err("it goes with a `bound` on the families random and deterioration".to_owned());
        };
        if let Some(name) = bound.varying_name() {
            return Err(format!("the bound has `{name}`, which differs between the instances of one size"));
        }
        let jobs = given_jobs(space.class()).unwrap_or(1..=most);
        if !jobs.contains(&most) {
            return Err(format!("the claim is about {} to {} jobs", jobs.start(), jobs.end()));
        }
        for jobs in *jobs.start()..=most {
            sizes.push((
                position,
                Provable::new(algorithm, space.class(), conditions, jobs, OpenRanges::AsInFamily)?,
            ));
        }
    }
    sizes.sort_by_key(|(_, size)| size.question.jobs);
    Ok(sizes)
}

fn family_parameters(class: &Class) -> Vec<(String, Number)> {
    // The keys of a searched class are limits, and say nothing about one instance. A tight family's beta is that
    // of its instance.
    let is_told = |key: &str| !SEARCHED_FAMILIES.contains(&class.family()) && key != "beta";
    formula::numeric(class.arguments().all().filter(|(key, _)| is_told(key)))
}

/// What a claim with one of the [`TEST_KEYS`] asks of a class, which has a family's parameters or a user's own.
fn test(
    keys: &ClaimKeys,
    algorithm: Option<&Built>,
    of_family: &[(String, Number)],
    own: &[(String, Number)],
) -> Result<Test, String> {
    let mut parameters =
        algorithm.map(|algorithm| formula::parameters_of(algorithm.full_spec())).unwrap_or_default();
    parameters.extend_from_slice(of_family);
    let formula = |text: &str| Formula::with_own(text, &parameters, own);
    match (keys, algorithm.cloned()) {
        (ClaimKeys { bound: Some(text), .. }, Some(algorithm)) => Ok(Test::AtMost(algorithm, formula(text)?)),
        (ClaimKeys { at_least: Some(text), .. }, Some(algorithm)) => {
            Ok(Test::AtLeast(algorithm, formula(text)?))
        }
        (ClaimKeys { optimum: Some(text), .. }, None) => Ok(Test::Optimum(formula(text)?)),
        (ClaimKeys { check: Some(check), .. }, None) => Ok(Test::Check(*check)),
        (_, None) => Err("it needs an `algorithm`".to_owned()),
        (_, Some(_)) => Err("it takes no `algorithm`".to_owned()),
    }
}
