//! `[[claims]]` and `[[tables]]`.

use schedlab_algorithms::{Built, Limits, Registry};
use schedlab_generators::{Class, Space};
use schedlab_model::{Instance, Problem, UnknownName};

use super::document::{Table, Value};
use super::{Header, block};
use crate::claims::{
    Claim, ClaimTable, ClaimsConfig, Effort, ErratumClass, IDENTITIES, IdentityTarget, Instances, Test,
    printed,
};
use crate::error::{Error, Result};
use crate::formula::{self, Formula};
use crate::hunt::{Bound, RatioTarget};
use crate::quantities;
use crate::run::execute::DEFAULT_TIME_LIMIT;

const DEFAULT_EFFORT: Effort = Effort { tiny: 3000, random: 1000, hunt: 10_000 };
const MAX_EFFORT: u64 = 1_000_000_000;
/// The tiny instances are all held at once.
const MAX_TINY: u64 = 3_000_000;
const DEFAULT_WORK: u64 = 100_000_000;

/// What the top of the config sets, and a claim may override.
#[derive(Clone, Copy)]
struct Budget {
    effort: Effort,
    limits: Limits,
}

impl Budget {
    fn overridden_by(mut self, table: &mut Table) -> Result<Self> {
        let effort = &mut self.effort;
        for (key, count, most) in [
            ("tiny", &mut effort.tiny, MAX_TINY),
            ("random", &mut effort.random, MAX_EFFORT),
            ("hunt", &mut effort.hunt, MAX_EFFORT),
        ] {
            *count = table.read(key, |value| value.count(0..=most))?.unwrap_or(*count);
        }
        self.limits.work =
            table.read("work_limit", |value| quantities::work(&value.text()?))?.or(self.limits.work);
        self.limits.time =
            table.read("time_limit", |value| quantities::duration(&value.text()?))?.or(self.limits.time);
        Ok(self)
    }
}

pub fn read(header: Header, list: Value, mut table: Table, registry: &Registry) -> Result<ClaimsConfig> {
    let mut registry = registry.clone();
    for entry in printed::entries() {
        if registry.iter().all(|known| known.name != entry.name) {
            registry.add(entry);
        }
    }
    let mut limits = Limits::default();
    (limits.work, limits.time) = (Some(DEFAULT_WORK), Some(DEFAULT_TIME_LIMIT));
    let budget = Budget { effort: DEFAULT_EFFORT, limits }.overridden_by(&mut table)?;
    let tables = table.take("tables");
    table.finish()?;

    let mut claims: Vec<Claim> = Vec::new();
    for value in list.items() {
        let claim = claim(value.table()?, claims.len(), budget, header.seed, &registry)?;
        if claims.iter().any(|earlier| earlier.name.eq_ignore_ascii_case(&claim.name)) {
            return Err(value.error(format!("two claims are named `{}`", claim.name)));
        }
        claims.push(claim);
    }
    if claims.is_empty() {
        return Err(list.error("claims: the list is empty"));
    }
    let tables = tables
        .iter()
        .flat_map(Value::items)
        .map(|value| paper_table(value.table()?, &claims))
        .collect::<Result<_>>()?;
    Ok(ClaimsConfig { header, claims, tables })
}

fn claim(mut table: Table, position: usize, budget: Budget, seed: u64, registry: &Registry) -> Result<Claim> {
    let name = table
        .read("name", |value| super::file_name(value.text()?))?
        .unwrap_or(format!("claim-{}", position + 1));
    let mut text = |key| Ok::<_, Error>(table.read(key, |value| value.text())?.unwrap_or_default());
    let (statement, source) = (text("statement")?, text("source")?);
    let expects_refutation =
        table.read("expect", |value| value.choice(&[("holds", false), ("refuted", true)]))?.unwrap_or(false);
    let erratum_class = table.read("class", |value| match expects_refutation {
        true => value.choice(&ErratumClass::ALL.map(|class| (class.name(), class))),
        false => Err("it goes with `expect = \"refuted\"`".to_owned()),
    })?;
    let is_ours = table.read("ours", |value| value.flag())?.unwrap_or(false);
    let budget = budget.overridden_by(&mut table)?;
    let algorithm =
        table.read("algorithm", |value| registry.build(&value.text()?).map_err(|cause| cause.to_string()))?;
    let may_idle =
        table.read("schedules", |value| value.choice(&[("list", false), ("any", true)]))?.unwrap_or(false);
    let problem = |(json, value): (String, Value)| {
        let instance =
            Instance::from_json(&json).map_err(|cause| value.error(format!("instances: {cause}")))?;
        Problem::new(instance).map_err(|cause| value.error(format!("instances: {cause}")))
    };
    let instances = table
        .take("instances")
        .map_or(Ok(vec![]), |list| list.texts()?.into_iter().map(problem).collect())?;

    let kinds: Vec<_> =
        ["bound", "at_least", "optimum", "check"].into_iter().filter_map(|key| table.take(key)).collect();
    let [kind] = kinds[..] else {
        let missing = table.error("a claim needs exactly one of `bound`, `at_least`, `optimum` and `check`");
        // A misspelt key says more than the lack of the right one.
        return Err(block::family_classes(table).err().filter(|_| kinds.is_empty()).unwrap_or(missing));
    };
    let asked = Asked { kind, text: kind.string()?, algorithm, may_idle, seed, limits: budget.limits };
    let class = |class: Class| {
        let test = asked.test(&class).map_err(|cause| kind.keyed_error(cause))?;
        let instances = match class.family() {
            "random" | "deterioration" if test.target().is_none() => {
                return Err(kind.keyed_error("this is for the tight and the hardness families".to_owned()));
            }
            "random" | "deterioration" => {
                Instances::Searched(Box::new(Space::of(class).map_err(|cause| kind.error(cause))?))
            }
            _ => Instances::Constructed(class),
        };
        Ok((instances, test))
    };
    let classes = block::family_classes(table)?.into_iter().map(class).collect::<Result<_>>()?;
    let relation = [("bound", "at most "), ("at_least", "at least "), ("optimum", "optimum ")]
        .into_iter()
        .find(|(key, _)| *key == kind.key);
    Ok(Claim {
        name,
        statement,
        source,
        algorithm: asked.algorithm.as_ref().map(|algorithm| algorithm.label().to_owned()).unwrap_or_default(),
        bound: relation.map(|(_, words)| format!("{words}{}", asked.text)).unwrap_or_default(),
        expects_refutation,
        class: erratum_class,
        is_ours,
        effort: budget.effort,
        instances,
        classes,
    })
}

/// What a claim asks, before it is put to a class.
struct Asked<'a> {
    kind: Value<'a>,
    text: String,
    algorithm: Option<Built>,
    may_idle: bool,
    seed: u64,
    limits: Limits,
}

impl Asked<'_> {
    fn test(&self, class: &Class) -> std::result::Result<Test, String> {
        let mut parameters = self
            .algorithm
            .as_ref()
            .map(|algorithm| formula::parameters_of(algorithm.full_spec()))
            .unwrap_or_default();
        // The keys of a searched class are limits, and say nothing about one instance.
        if !["random", "deterioration"].contains(&class.family()) {
            // A tight family's beta is that of its instance.
            parameters.extend(formula::numeric(class.arguments().all().filter(|(key, _)| *key != "beta")));
        }
        let formula = || Formula::new(&self.text, &parameters);
        let target = |algorithm: &Built, bound| RatioTarget {
            algorithm: algorithm.clone(),
            bound,
            seed: self.seed,
            limits: self.limits,
            deadline: None,
        };
        match (self.kind.key, &self.algorithm) {
            ("bound", Some(algorithm)) => Ok(Test::AtMost(target(algorithm, Bound::Formula(formula()?)))),
            ("at_least", Some(algorithm)) => {
                Ok(Test::AtLeast(target(algorithm, Bound::Reported), formula()?))
            }
            ("bound" | "at_least", None) => Err("it needs an `algorithm`".to_owned()),
            (_, Some(_)) => Err("it takes no `algorithm`".to_owned()),
            ("optimum", None) => formula().map(Test::Optimum),
            _ if self.text == "threshold" => Ok(Test::Threshold),
            _ => {
                let unknown = || {
                    UnknownName::new(
                        "check",
                        &self.text,
                        IDENTITIES.iter().map(|(name, _)| *name).chain(["threshold"]),
                    )
                    .to_string()
                };
                let (_, identity) =
                    IDENTITIES.iter().find(|(name, _)| *name == self.text).ok_or_else(unknown)?;
                Ok(Test::Identity(IdentityTarget { identity: *identity, may_idle: self.may_idle }))
            }
        }
    }
}

fn paper_table(mut table: Table, claims: &[Claim]) -> Result<ClaimTable> {
    let (title, columns) = (table.require("title")?, table.require("columns")?.strings()?);
    let row = |value: Value| {
        let mut row = value.table()?;
        let cells = row.require("cells")?.strings()?;
        if cells.len() != columns.len() {
            return Err(value.error(format!(
                "the row has {} cells, and the table {} columns",
                cells.len(),
                columns.len()
            )));
        }
        let position = |(name, value): (String, Value)| {
            let unknown =
                || value.error(UnknownName::new("claim", &name, claims.iter().map(|claim| &claim.name)));
            claims.iter().position(|claim| claim.name == name).ok_or_else(unknown)
        };
        let positions = row
            .take("claims")
            .map_or(Ok(vec![]), |names| names.texts()?.into_iter().map(position).collect())?;
        row.finish().map(|()| (cells, positions))
    };
    let rows = table.require("rows")?.items().into_iter().map(row).collect::<Result<_>>()?;
    table.finish()?;
    Ok(ClaimTable { title: title.string()?, columns, rows })
}
