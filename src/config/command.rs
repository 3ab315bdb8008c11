//! Instances from a user's generator: a `command`, and lists of values for its parameters.

use std::path::Path;
use std::sync::Arc;

use schedlab_model::Arguments;
use schedlab_tables::ClassInfo;
use schemars::JsonSchema;
use serde::Deserialize;

use super::catalog::Catalog;
use super::combinations::{combinations, swept_keys};
use super::document::{Table, Value};
use super::external::dependencies;
use super::source::{Commanded, Source};
use super::values::{Label, Time, leak};
use crate::error::Result;
use crate::run::DEFAULT_TIME_LIMIT;
use crate::run::external::{DRAW_PLACEHOLDERS, Generator, fill, placeholders};

const DEFAULT_NAME: &str = "generator";

#[derive(Deserialize, JsonSchema)]
pub struct CommandKeys {
    /// Its words, which are run without a shell and print one instance. {seed}, {replicate} and its parameters are filled in.
    command: Vec<String>,
    /// Its name in the tables.
    name: Option<Label>,
    /// Patterns of all the files that it depends on. While they are unchanged, its stored instances are reused.
    files: Option<Vec<String>>,
    /// The time that it may take for one instance.
    command_time_limit: Option<Time>,
}

/// The classes of a table from which all other keys have been taken out.
pub fn classes(mut table: Table, folder: &Path, catalog: &Catalog) -> Result<Vec<(ClassInfo, Source)>> {
    let CommandKeys { command: words, name, files, command_time_limit } = table.parse()?;
    let (name, command) = (name.map_or(DEFAULT_NAME.to_owned(), |name| name.0), table.value("command"));
    if name == "file" || catalog.families.iter().any(|family| family.name.eq_ignore_ascii_case(&name)) {
        return Err(table.error(format!("there is already a family named `{name}`")));
    }
    let used: Vec<_> = words.iter().flat_map(|word| placeholders(word)).collect();
    if let Some(key) = used.iter().find(|key| table.taken(&key.to_lowercase()).is_some()) {
        let cause =
            format!("`{{{key}}}` is not filled in, since that key has a meaning of its own; rename it");
        return Err(command.keyed_error(cause));
    }
    let declared = dependencies(&mut table, files, &used)?;
    let keys = table.take_all(used.iter().map(|name| leak(*name)))?;
    let is_filled =
        |name: &str| DRAW_PLACEHOLDERS.contains(&name) || keys.iter().any(|given| given.key == name);
    if let Some(name) = used.iter().find(|name| !is_filled(name)) {
        let cause = format!(
            "`{{{name}}}` is passed on as it stands, since it is neither a key, {{seed}} nor {{replicate}}"
        );
        catalog.monitor.warn(command.keyed_error(cause));
    }
    // With a key `seed`, the user gives the seeds, and each is a class.
    let is_random = used
        .iter()
        .any(|name| DRAW_PLACEHOLDERS.contains(name) && keys.iter().all(|given| given.key != *name));
    let options = keys.iter().map(Value::texts).collect::<Result<Vec<_>>>()?;
    let (swept, time_limit) =
        (swept_keys(&options), command_time_limit.map_or(DEFAULT_TIME_LIMIT, |time| time.0));

    let class = |chosen: Vec<&(String, Value)>| {
        let mut info = ClassInfo::new(&name);
        info.parameters = chosen.iter().map(|(text, value)| (value.key.to_owned(), text.clone())).collect();
        let pairs = || info.parameters.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        info.label = Arguments::spec(&name, pairs());
        info.block_title =
            Arguments::spec(&name, pairs().filter(|(key, _)| !swept.iter().any(|swept| swept == key)));
        info.swept = swept.clone();
        let words = words.iter().map(|word| fill(word, &info.parameters)).collect();
        let generator = Generator::new(folder, words, &declared, time_limit);
        let generator = Arc::new(generator.map_err(|cause| command.keyed_error(cause))?);
        let (revision, files) = (generator.program.revision().to_owned(), Default::default());
        Ok((info, Source::Command(Commanded { revision, files, is_random, generator: Some(generator) })))
    };
    combinations(&options).map_err(|cause| command.error(cause))?.map(class).collect()
}
