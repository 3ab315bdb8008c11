//! `[[external]]` blocks.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use schedlab_algorithms::{Built, Entry, Registry, SpecError};
use schedlab_model::{Arguments, Parameter};
use schemars::JsonSchema;
use serde::Deserialize;

use super::catalog::Catalog;
use super::combinations::combinations;
use super::document::{Table, Value};
use super::values::{Count, Label, TimeOrZero, leak};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::run::external::{
    DEFAULT_GRACE, Declaration, Dependencies, External, PLACEHOLDERS, Program, placeholders,
};

// The first two are needed. They are asked for late, so that a misspelt one is named first.
#[derive(Deserialize, JsonSchema)]
pub struct ProgramKeys {
    /// Its name in specs and tables.
    #[schemars(required)]
    name: Option<Label>,
    /// Its words, which are run without a shell. {time_limit}, {seed} and its parameters are filled in.
    #[schemars(required)]
    command: Option<Vec<String>>,
    /// Patterns of all the files that it depends on. While they are unchanged, its stored runs are reused.
    files: Option<Vec<String>>,
    /// A formula that its ratio does not pass.
    guarantee: Option<String>,
    /// How long after its time limit it is killed.
    grace: Option<TimeOrZero>,
}

#[derive(Default, Deserialize, JsonSchema)]
pub struct ExitKeys {
    /// The codes with which it ends when all is well.
    exit_codes: Option<Vec<Count<0, 255>>>,
}

#[derive(Default, Deserialize, JsonSchema)]
pub struct StayKeys {
    /// Whether one process answers many instances: it reads a line, prints a line, and goes on.
    persistent: Option<bool>,
}

#[derive(Deserialize, JsonSchema)]
pub struct VersionKeys {
    /// Any text. While it is unchanged, the stored results of the command are reused.
    version: Option<String>,
}

/// What a table says that its command depends on. If that has a place for `version`, the key is a parameter.
pub fn dependencies(table: &mut Table, files: Option<Vec<String>>, used: &[&str]) -> Result<Dependencies> {
    let version = if used.contains(&"version") { None } else { table.parse::<VersionKeys>()?.version };
    Ok(Dependencies { files: files.unwrap_or_default(), version })
}

/// Each program that has been built, by its spec.
type Programs = Arc<Mutex<HashMap<String, Arc<Program>>>>;

/// The programs of a config.
#[derive(Clone, Default)]
pub struct Externals {
    /// The lab's contestants, and each program with every combination of its parameters.
    pub variants: Vec<Built>,
    programs: Programs,
}

impl Externals {
    /// The algorithm of a spec. The bare name of an external program stands for all its variants.
    pub fn expand(&self, spec: &str, registry: &Registry) -> Result<Vec<Built>, SpecError> {
        let named: Vec<_> =
            self.variants.iter().filter(|variant| variant.entry().name == spec.trim()).cloned().collect();
        if named.is_empty() { registry.build(spec).map(|algorithm| vec![algorithm]) } else { Ok(named) }
    }

    pub fn program(&self, algorithm: &Built) -> Option<Arc<Program>> {
        self.programs.lock().unwrap_or_else(PoisonError::into_inner).get(algorithm.full_spec()).cloned()
    }
}

/// The programs, which are also added to the catalog.
pub fn read(list: Option<Value>, folder: &Path, catalog: &mut Catalog) -> Result<Externals> {
    let (registry, programs) = (&mut catalog.algorithms, Programs::default());
    let mut variants =
        catalog.contestants.iter().map(|name| registry.build(name)).collect::<Result<Vec<_>, _>>()?;
    for block in list.iter().flat_map(Value::items) {
        let (entry, specs) = program(block.table()?, folder, Arc::clone(&programs), catalog.monitor.clone())?;
        if registry.is_taken(entry.name) {
            return Err(block.error(format!("there is already an algorithm named `{}`", entry.name)));
        }
        registry.add(entry);
        let earlier = variants.len();
        for spec in specs {
            let variant = registry.build(&spec).map_err(|cause| block.error(cause))?;
            if variants[earlier..].iter().any(|other| other.full_spec() == variant.full_spec()) {
                return Err(block.error(format!("`{}` is listed twice", variant.full_spec())));
            }
            variants.push(variant);
        }
    }
    Ok(Externals { variants, programs })
}

fn program(
    mut table: Table,
    folder: &Path,
    programs: Programs,
    monitor: Monitor,
) -> Result<(Entry, Vec<String>)> {
    let ProgramKeys { name, command, files, guarantee, grace } = table.parse()?;
    let words = command.unwrap_or_default();
    // Any other key is a parameter, if the command has a place for it.
    let used: Vec<_> = words.iter().flat_map(|word| placeholders(word)).collect();
    // A program of the first release may have parameters of these names.
    let ExitKeys { exit_codes } =
        if used.contains(&"exit_codes") { ExitKeys::default() } else { table.parse()? };
    let StayKeys { persistent } =
        if used.contains(&"persistent") { StayKeys::default() } else { table.parse()? };
    let (is_persistent, dependencies) =
        (persistent.unwrap_or(false), dependencies(&mut table, files, &used)?);
    let keys =
        table.take_all(used.iter().filter(|name| !PLACEHOLDERS.contains(name)).map(|name| leak(*name)))?;
    let Some(Label(label)) = name.filter(|_| !words.is_empty()) else {
        return Err(table.error("an [[external]] block needs a `name` and a `command`"));
    };

    let (name, command) = (table.value("name"), table.value("command"));
    let is_misspelt = |used: &&&str| {
        !PLACEHOLDERS.contains(used)
            && ["timelimit", "seed"].contains(&&*used.to_lowercase().replace(['-', '_'], ""))
    };
    if let Some(wrong) = used.iter().find(is_misspelt) {
        return Err(
            command.keyed_error(format!("`{{{wrong}}}` is not filled in; write {{time_limit}} or {{seed}}"))
        );
    }
    if is_persistent && let Some(name) = used.iter().find(|name| PLACEHOLDERS.contains(name)) {
        return Err(command.keyed_error(format!(
            "a program that stays gets `{name}` in each line that it reads, so leave out `{{{name}}}`"
        )));
    }
    if is_persistent && !cfg!(unix) {
        return Err(table.value("persistent").keyed_error("it needs a Unix system"));
    }
    let options = keys.iter().map(Value::texts).collect::<Result<Vec<_>>>()?;
    if let Some((_, value)) = options.iter().flatten().find(|(text, _)| text.contains(',')) {
        return Err(value.keyed_error("a parameter's value cannot hold a comma"));
    }
    let parameter =
        |values: &Vec<(String, Value)>| Parameter::new(leak(values[0].1.key), leak(&values[0].0), "");
    let parameters = &*options.iter().map(parameter).collect::<Vec<_>>().leak();
    let spec = |chosen: Vec<&(String, Value)>| {
        Arguments::spec(&label, chosen.iter().map(|(text, value)| (value.key, text.as_str())))
    };
    let specs = combinations(&options).map_err(|cause| name.error(cause))?.map(spec).collect();

    let written: Vec<_> =
        options.iter().flatten().map(|(text, value)| (value.key.to_owned(), text.clone())).collect();
    let is_seeded = is_persistent || used.contains(&"seed");
    let declared = Declaration {
        folder: folder.to_owned(),
        words,
        written,
        dependencies,
        guarantee,
        grace: grace.map_or(DEFAULT_GRACE, |grace| grace.0),
        exit_codes: exit_codes.map_or(vec![0], |codes| codes.iter().map(|code| code.0 as i32).collect()),
        is_persistent,
    };
    let name = leak(label);
    let entry = Entry::with_parameters(name, parameters, move |arguments| {
        let external = External::new(&declared, arguments, &monitor)?;
        let mut programs = programs.lock().unwrap_or_else(PoisonError::into_inner);
        programs
            .entry(Arguments::spec(name, arguments.all()))
            .or_insert_with(|| Arc::clone(&external.program));
        Ok(external)
    });
    let entry = entry.summary("an external program").slow().labelled_as_typed();
    Ok((if is_seeded { entry.seeded() } else { entry }, specs))
}
