//! An `[[instances]]` block: a family with swept parameters, or files.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use schedlab_generators::{Class, ClassError, Families};
use schedlab_model::import::DecimalMark;
use schedlab_model::{Arguments, MAX_MACHINES, Number, Objective, UnknownName};
use schedlab_tables::ClassInfo;
use schemars::JsonSchema;
use serde::Deserialize;

use super::catalog::Catalog;
use super::document::{Table, Value};
use super::swept::{FileOrigin, InstanceFile, Settings, Source, SweptClass};
use super::values::{Count, number_pattern, parsed};
use crate::error::Result;
use crate::hash::content_hash;
use crate::input::{Format, Reading};
use crate::monitor::Monitor;
use crate::paths;

/// The most classes in a sweep, and in one block.
pub const MAX_CLASSES: usize = 100_000;

#[derive(Deserialize, JsonSchema)]
pub struct FileKeys {
    /// Files or patterns, relative to the config.
    files: Vec<String>,
    /// Without it, the content tells JSON from a table.
    #[serde(default, deserialize_with = "parsed")]
    #[schemars(with = "Option<String>", extend("enum" = Vec::from_iter(Format::all().map(|(name, _)| name))))]
    format: Option<Format>,
    /// The table of supplies that goes with the tables of jobs.
    supplies: Option<String>,
    /// What to minimise. A table needs it, and otherwise it replaces the file's.
    #[serde(default, deserialize_with = "parsed")]
    #[schemars(with = "Option<String>", extend("enum" = Objective::ALL))]
    objective: Option<Objective>,
    /// It replaces the file's number of machines.
    machines: Option<Count<1, { MAX_MACHINES as u64 }>>,
    /// It replaces the file's deterioration rate.
    #[schemars(with = "Option<String>", extend("type" = ["string", "number"], "minimum" = 0, "pattern" = number_pattern("")))]
    beta: Option<Number>,
    /// How to read 1.234 and 1,234 in a table in which no other number tells.
    decimal: Option<Mark>,
    /// Of a file with several problems, only this one: its name, or its number from 1.
    problem: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Mark {
    Point,
    Comma,
}

/// The classes of a block whose settings have been taken out. The last key changes fastest.
pub fn classes(
    mut block: Table,
    position: usize,
    folder: &Path,
    settings: &Arc<Settings>,
    catalog: &Catalog,
) -> Result<Vec<SweptClass>> {
    let classes = match (block.take("family"), block.peek("files")) {
        (Some(family), None) => from_family(family, block, catalog.families)?,
        (None, Some(_)) => vec![from_files(block, folder, catalog.monitor)?],
        _ => return Err(block.error("an [[instances]] block needs either `family` or `files`")),
    };
    let finish = |(mut info, source): (ClassInfo, Source)| {
        info.block = position;
        SweptClass { info: Arc::new(info), source, settings: Arc::clone(settings) }
    };
    Ok(classes.into_iter().map(finish).collect())
}

/// The classes of a table that holds a family's keys and nothing else. The family may be left out
/// for `random` and `deterioration`.
pub fn family_classes(mut table: Table, families: &Families) -> Result<Vec<Class>> {
    let name = table.take("family");
    let implied = if table.peek("beta").is_some() { "deterioration" } else { "random" };
    Ok(sweep_family(name.map_or(Ok(implied.to_owned()), |name| name.string())?, name, table, families)?.0)
}

/// One entry of each list, in every way. The last list changes fastest.
pub fn combinations<T>(lists: &[Vec<T>]) -> Result<impl Iterator<Item = Vec<&T>>, String> {
    let count = lists.iter().fold(1usize, |count, values| count.saturating_mul(values.len()));
    if count > MAX_CLASSES {
        return Err(format!("the lists multiply to more than {MAX_CLASSES} combinations"));
    }
    Ok((0..count).map(move |index| {
        let mut stride = count;
        lists
            .iter()
            .map(|values| {
                stride /= values.len();
                &values[index / stride % values.len()]
            })
            .collect()
    }))
}

/// The classes, and the keys in which they differ. `place` is where the family is named.
fn sweep_family(
    name: String,
    place: Option<Value>,
    mut block: Table,
    families: &Families,
) -> Result<(Vec<Class>, Vec<String>)> {
    let error = |block: &Table, cause: &dyn Display| {
        place.map_or_else(|| block.error(cause), |place| place.error(cause))
    };
    let unknown = || UnknownName::new("family", &name, families.iter().map(|family| family.name));
    let family = families.iter().find(|family| family.name.eq_ignore_ascii_case(&name));
    let family = family.ok_or_else(|| error(&block, &unknown()))?;
    let keys = block.take_all(family.parameters.iter().map(|parameter| parameter.name))?;
    let options = keys.iter().map(Value::texts).collect::<Result<Vec<_>>>()?;
    let class = |chosen: Vec<&(String, Value)>| {
        families.class(family.name, chosen.iter().map(|(text, value)| (value.key, text.as_str()))).map_err(
            |cause| {
                let is_at_fault =
                    |key| matches!(&cause, ClassError::Parameter { cause, .. } if cause.key == key);
                chosen
                    .iter()
                    .find(|(_, value)| is_at_fault(value.key))
                    .map_or_else(|| error(&block, &cause), |(_, value)| value.error(&cause))
            },
        )
    };
    let classes =
        combinations(&options).map_err(|cause| error(&block, &cause))?.map(class).collect::<Result<_>>()?;
    Ok((
        classes,
        options.iter().filter(|values| values.len() > 1).map(|values| values[0].1.key.to_owned()).collect(),
    ))
}

fn from_family(name: Value, block: Table, families: &Families) -> Result<Vec<(ClassInfo, Source)>> {
    let (classes, swept) = sweep_family(name.string()?, Some(name), block, families)?;
    let describe = |class: Class| {
        let shared = class.arguments().given().filter(|(key, _)| !swept.iter().any(|swept| swept == key));
        let mut info = ClassInfo::new(class.family());
        info.label = class.label();
        info.parameters =
            class.arguments().all().map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
        info.block_title = Arguments::spec(class.family(), shared);
        info.swept = swept.clone();
        (info, Source::Family(class))
    };
    Ok(classes.into_iter().map(describe).collect())
}

fn from_files(mut block: Table, folder: &Path, monitor: &Monitor) -> Result<(ClassInfo, Source)> {
    // The matches come back without a leading `./`.
    let (folder, mut files) = (folder.strip_prefix(".").unwrap_or(folder), Vec::new());
    let keys: FileKeys = block.parse()?;
    block.finish()?;
    let reading = Arc::new(Reading {
        format: keys.format,
        supplies: keys.supplies.map(|path| folder.join(path)),
        objective: keys.objective,
        machines: keys.machines.map(|count| count.0 as usize),
        beta: keys.beta,
        decimal: keys.decimal.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        }),
        problem: keys.problem,
    });
    for (pattern, value) in keys.files.iter().zip(block.value("files").items()) {
        let paths = paths::matches(pattern, folder).map_err(|cause| value.keyed_error(cause))?;
        // `*.csv` also matches the supplies.
        for path in paths.into_iter().filter(|path| Some(path) != reading.supplies.as_ref()) {
            let name = paths::text(path.strip_prefix(folder).unwrap_or(&path));
            for loaded in reading.read(&path)? {
                loaded.send_notes(monitor);
                let origin = match loaded.part {
                    Some(_) => FileOrigin::Part(loaded.problem.instance().to_json().into()),
                    None => FileOrigin::Whole(path.clone(), Arc::clone(&reading)),
                };
                files.push(InstanceFile {
                    name: loaded.label(&name),
                    content: content_hash(&loaded.problem),
                    origin: Some(origin),
                    knapsack_offset: loaded.knapsack_offset,
                });
            }
        }
    }
    if files.is_empty() {
        return Err(block.item("files", 0).keyed_error("only the table of supplies matches"));
    }
    let mut info = ClassInfo::new("file");
    let given = [
        ("objective", reading.objective.map(|objective| objective.to_string())),
        ("machines", reading.machines.map(|machines| machines.to_string())),
        ("beta", reading.beta.as_ref().map(ToString::to_string)),
        (
            "supplies",
            reading
                .supplies
                .as_ref()
                .map(|path| path.strip_prefix(folder).unwrap_or(path).display().to_string()),
        ),
    ];
    let names = keys.files.join(" ");
    info.label =
        Arguments::spec(&names, given.iter().filter_map(|(key, value)| Some((*key, value.as_deref()?))));
    info.block_title = info.label.clone();
    Ok((info, Source::Files(files)))
}
