//! An `[[instances]]` block: a family with swept parameters, files, or a command.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use schedlab_generators::{Class, ClassError, Families};
use schedlab_model::{Arguments, UnknownName};
use schedlab_tables::ClassInfo;

use super::catalog::Catalog;
use super::combinations::{combinations, swept_keys};
use super::document::{Table, Value};
use super::source::Source;
use super::swept::{Settings, SweptClass};
use super::{command, files};
use crate::error::Result;

/// The classes of a block whose settings have been taken out. The last key changes fastest.
pub fn classes(
    mut block: Table,
    position: usize,
    folder: &Path,
    settings: &Arc<Settings>,
    catalog: &Catalog,
) -> Result<Vec<SweptClass>> {
    let classes = match (block.take("family"), has_own_instances(&block)) {
        (Some(family), false) => from_family(family, block, catalog.families)?,
        (None, true) => own_classes(block, folder, catalog)?,
        _ => {
            return Err(
                block.error("an [[instances]] block needs either `family` or `files`, or else a `command`")
            );
        }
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

pub fn has_own_instances(table: &Table) -> bool {
    table.peek("command").or(table.peek("files")).is_some()
}

/// The classes of a table that holds a `command` or `files` with their keys, and nothing else.
pub fn own_classes(table: Table, folder: &Path, catalog: &Catalog) -> Result<Vec<(ClassInfo, Source)>> {
    match table.peek("command") {
        Some(_) => command::classes(table, folder, catalog),
        None => files::classes(table, folder, catalog.monitor),
    }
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
        families
            .swept_class(family.name, chosen.iter().map(|(text, value)| (value.key, text.as_str())))
            .map_err(|cause| {
                let is_at_fault =
                    |key| matches!(&cause, ClassError::Parameter { cause, .. } if cause.key == key);
                chosen
                    .iter()
                    .find(|(_, value)| is_at_fault(value.key))
                    .map_or_else(|| error(&block, &cause), |(_, value)| value.error(&cause))
            })
    };
    let classes: Vec<_> =
        combinations(&options).map_err(|cause| error(&block, &cause))?.map(class).collect::<Result<_>>()?;
    for key in &keys {
        let is_its =
            |cause: &ClassError| matches!(cause, ClassError::Parameter { cause, .. } if cause.key == key.key);
        // The classes share a key, so it may do nothing in some of them.
        let causes: Option<Vec<_>> = classes.iter().map(|class| class.idle_keys().find(is_its)).collect();
        causes.map_or(Ok(()), |causes| Err(key.error(&causes[0])))?;
    }
    Ok((classes, swept_keys(&options)))
}

fn from_family(name: Value, block: Table, families: &Families) -> Result<Vec<(ClassInfo, Source)>> {
    let (classes, swept) = sweep_family(name.string()?, Some(name), block, families)?;
    let describe = |class: Class| {
        let shared =
            class.arguments().given_as_typed().filter(|(key, _)| !swept.iter().any(|swept| swept == key));
        let mut info = ClassInfo::new(class.family());
        info.label = class.label();
        info.parameters =
            class.arguments().all_as_typed().map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
        info.block_title = Arguments::spec(class.family(), shared);
        info.swept = swept.clone();
        (info, Source::Family(class))
    };
    Ok(classes.into_iter().map(describe).collect())
}
