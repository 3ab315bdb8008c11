//! `[[external]]` blocks.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use schedlab_algorithms::{Built, Entry, Registry, SpecError};
use schedlab_model::{Arguments, Parameter};

use super::block::combinations;
use super::document::{Table, Value};
use crate::error::Result;
use crate::quantities;
use crate::run::external::{DEFAULT_GRACE, Declaration, External, PLACEHOLDERS, Watch, placeholders};

/// The watch over the files of each program that has been built, by its spec.
type Watches = Arc<Mutex<HashMap<String, Arc<Watch>>>>;

/// The programs of a config.
#[derive(Clone, Default)]
pub struct Externals {
    /// Each program with every combination of its parameters.
    pub variants: Vec<Built>,
    watches: Watches,
}

impl Externals {
    /// The algorithm of a spec. The bare name of an external program stands for all its variants.
    pub fn expand(&self, spec: &str, registry: &Registry) -> std::result::Result<Vec<Built>, SpecError> {
        let named: Vec<_> =
            self.variants.iter().filter(|variant| variant.entry().name == spec.trim()).cloned().collect();
        if named.is_empty() { registry.build(spec).map(|algorithm| vec![algorithm]) } else { Ok(named) }
    }

    pub fn watch(&self, algorithm: &Built) -> Option<Arc<Watch>> {
        self.watches.lock().unwrap_or_else(PoisonError::into_inner).get(algorithm.full_spec()).cloned()
    }
}

/// The registry with the programs added, and the programs.
pub fn read(list: Option<Value>, folder: &Path, registry: &Registry) -> Result<(Registry, Externals)> {
    let (mut registry, mut variants, watches) = (registry.clone(), Vec::<Built>::new(), Watches::default());
    for block in list.iter().flat_map(Value::items) {
        let (entry, specs) = program(block.table()?, folder, Arc::clone(&watches))?;
        if registry.iter().any(|known| known.name == entry.name) {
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
    Ok((registry, Externals { variants, watches }))
}

/// An entry's texts live as long as the program, like those of the built-in ones.
fn leak(text: impl Into<String>) -> &'static str {
    text.into().leak()
}

fn program(mut table: Table, folder: &Path, watches: Watches) -> Result<(Entry, Vec<String>)> {
    let (name, command, files) = (table.take("name"), table.take("command"), table.take("files"));
    let guarantee = table.read("guarantee", |value| value.text())?;
    let grace =
        table.read("grace", |value| quantities::duration_or_zero(&value.text()?))?.unwrap_or(DEFAULT_GRACE);
    let words = command.map_or(Ok(vec![]), |command| command.strings())?;
    // Any other key is a parameter, if the command has a place for it.
    let used: Vec<_> = words.iter().flat_map(|word| placeholders(word)).collect();
    // A program of the first release may have a parameter of this name.
    let codes = if used.contains(&"exit_codes") { None } else { table.take("exit_codes") };
    let missing = table.error("an [[external]] block needs a `name` and a `command`");
    let keys =
        table.take_all(used.iter().filter(|name| !PLACEHOLDERS.contains(name)).map(|name| leak(*name)))?;
    let (Some(name), Some(command)) = (name, command) else { return Err(missing) };

    let label = name.string()?;
    if label.is_empty() || label.contains(':') || label.trim() != label || label.contains(char::is_control) {
        return Err(
            name.keyed_error("it must be one line without a colon, and without spaces at its ends".into())
        );
    }
    let is_misspelt = |used: &&&str| {
        !PLACEHOLDERS.contains(used)
            && ["timelimit", "seed"].contains(&&*used.to_lowercase().replace(['-', '_'], ""))
    };
    if let Some(wrong) = used.iter().find(is_misspelt) {
        return Err(
            command.keyed_error(format!("`{{{wrong}}}` is not filled in; write {{time_limit}} or {{seed}}"))
        );
    }
    let options = keys.iter().map(Value::texts).collect::<Result<Vec<_>>>()?;
    if let Some((_, value)) = options.iter().flatten().find(|(text, _)| text.contains(',')) {
        return Err(value.keyed_error("a parameter's value cannot hold a comma".into()));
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
    let is_seeded = used.contains(&"seed");
    let files = files.map_or(Ok(vec![]), |files| files.strings())?;
    let exit_codes = codes.map_or(Ok(vec![0]), |codes| exit_codes(&codes))?;
    let declared =
        Declaration { folder: folder.to_owned(), words, written, files, guarantee, grace, exit_codes };
    let name = leak(label);
    let entry = Entry::with_parameters(name, parameters, move |arguments| {
        let external = External::new(&declared, arguments)?;
        let mut watches = watches.lock().unwrap_or_else(PoisonError::into_inner);
        watches.entry(Arguments::spec(name, arguments.all())).or_insert_with(|| Arc::new(external.watch()));
        Ok(external)
    });
    let entry = entry.summary("an external program").slow().labelled_as_typed();
    Ok((if is_seeded { entry.seeded() } else { entry }, specs))
}

fn exit_codes(list: &Value) -> Result<Vec<i32>> {
    let code = |(_, value): &(String, Value)| {
        value.count(0..=255).map(|code| code as i32).map_err(|cause| value.keyed_error(cause))
    };
    list.texts()?.iter().map(code).collect()
}
