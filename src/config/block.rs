//! An `[[instances]]` block: a family with swept parameters, or files.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use schedlab_generators::{Class, ClassError, Families};
use schedlab_model::{Arguments, MAX_MACHINES, UnknownName};
use schedlab_tables::ClassInfo;

use super::document::{Table, Value};
use super::{FileOrigin, InstanceFile, MAX_CLASSES, Settings, Source, SweptClass};
use crate::error::Result;
use crate::input::{DECIMAL_MARKS, Format, Reading};
use crate::paths;
use crate::sweep::store::content_hash;

/// The classes of a block whose settings have been taken out. The last key changes fastest.
pub fn classes(
    mut block: Table,
    position: usize,
    folder: &Path,
    settings: &Arc<Settings>,
) -> Result<Vec<SweptClass>> {
    let classes = match (block.take("family"), block.take("files")) {
        (Some(family), None) => from_family(family, block)?,
        (None, Some(patterns)) => vec![from_files(patterns, block, folder)?],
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
pub fn family_classes(mut table: Table) -> Result<Vec<Class>> {
    let name = table.take("family");
    let implied = if table.has("beta") { "deterioration" } else { "random" };
    Ok(sweep_family(name.map_or(Ok(implied.to_owned()), |name| name.string())?, name, table)?.0)
}

/// One entry of each list, in every way. The last list changes fastest.
pub fn combinations<T>(lists: &[Vec<T>]) -> std::result::Result<impl Iterator<Item = Vec<&T>>, String> {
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
fn sweep_family(name: String, place: Option<Value>, block: Table) -> Result<(Vec<Class>, Vec<String>)> {
    let (families, start) = (Families::default(), block.place());
    let error = |cause: &dyn Display| place.map_or_else(|| start.error(cause), |place| place.error(cause));
    let unknown = || error(&UnknownName::new("family", &name, families.iter().map(|family| family.name)));
    let family =
        families.iter().find(|family| family.name.eq_ignore_ascii_case(&name)).ok_or_else(unknown)?;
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
                    .map_or_else(|| error(&cause), |(_, value)| value.error(&cause))
            },
        )
    };
    let classes = combinations(&options).map_err(|cause| error(&cause))?.map(class).collect::<Result<_>>()?;
    Ok((
        classes,
        options.iter().filter(|values| values.len() > 1).map(|values| values[0].1.key.to_owned()).collect(),
    ))
}

fn from_family(name: Value, block: Table) -> Result<Vec<(ClassInfo, Source)>> {
    let (classes, swept) = sweep_family(name.string()?, Some(name), block)?;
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

fn from_files(patterns: Value, mut block: Table, folder: &Path) -> Result<(ClassInfo, Source)> {
    // The matches come back without a leading `./`.
    let (folder, mut files) = (folder.strip_prefix(".").unwrap_or(folder), Vec::new());
    let reading = Arc::new(Reading {
        format: block.read("format", |value| value.choice(&Format::all().collect::<Vec<_>>()))?,
        supplies: block.read("supplies", |value| Ok(folder.join(value.text()?)))?,
        objective: block.read("objective", |value| value.parsed())?,
        machines: block.read("machines", |value| value.count(1..=MAX_MACHINES as u64))?,
        beta: block.read("beta", |value| value.parsed())?,
        decimal: block.read("decimal", |value| value.choice(&DECIMAL_MARKS))?,
        problem: block.read("problem", |value| value.text())?,
    });
    block.finish()?;
    let patterns = patterns.texts()?;
    for (pattern, value) in &patterns {
        let paths = paths::matches(pattern, folder).map_err(|cause| value.keyed_error(cause))?;
        // `*.csv` also matches the supplies.
        for path in paths.into_iter().filter(|path| Some(path) != reading.supplies.as_ref()) {
            let name = paths::text(path.strip_prefix(folder).unwrap_or(&path));
            for loaded in reading.read(&path)? {
                loaded.show_notes(&path);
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
        return Err(patterns[0].1.keyed_error("only the table of supplies matches".to_owned()));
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
    let names = patterns.iter().map(|(pattern, _)| pattern.as_str()).collect::<Vec<_>>().join(" ");
    info.label =
        Arguments::spec(&names, given.iter().filter_map(|(key, value)| Some((*key, value.as_deref()?))));
    info.block_title = info.label.clone();
    Ok((info, Source::Files(files)))
}
