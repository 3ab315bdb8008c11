//! An `[[instances]]` block: a family with swept parameters, or files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use schedlab_generators::{ClassError, Families};
use schedlab_model::{Arguments, UnknownName};
use schedlab_tables::ClassInfo;

use super::document::{Table, Value};
use super::{Settings, Source, SweptClass};
use crate::error::Result;
use crate::input;

/// The most combinations of swept values in one block.
const MAX_CLASSES: usize = 100_000;

/// The classes of a block whose settings have been taken out. The last key changes fastest.
pub fn classes(
    mut block: Table,
    position: usize,
    folder: &Path,
    settings: &Arc<Settings>,
) -> Result<Vec<SweptClass>> {
    let classes = match (block.take("family"), block.take("files")) {
        (Some(family), None) => from_family(family, block)?,
        (None, Some(patterns)) => {
            block.finish()?;
            vec![from_files(patterns, folder)?]
        }
        _ => return Err(block.error("an [[instances]] block needs either `family` or `files`")),
    };
    let finish = |(mut info, source): (ClassInfo, Source)| {
        info.block = position;
        SweptClass { info: Arc::new(info), source, settings: Arc::clone(settings) }
    };
    Ok(classes.into_iter().map(finish).collect())
}

fn from_family(name: Value, block: Table) -> Result<Vec<(ClassInfo, Source)>> {
    let families = Families::default();
    let text = name.text().map_err(|cause| name.error(format!("family: {cause}")))?;
    let unknown = || name.error(UnknownName::new("family", &text, families.iter().map(|family| family.name)));
    let family = families.iter().find(|family| family.name == text).ok_or_else(unknown)?;
    let keys = block.take_all(family.parameters.iter().map(|parameter| parameter.name))?;
    let options = keys.iter().map(Value::texts).collect::<Result<Vec<_>>>()?;
    let count = options.iter().fold(1usize, |count, values| count.saturating_mul(values.len()));
    if count > MAX_CLASSES {
        return Err(name.error(format!("the lists multiply to more than {MAX_CLASSES} classes")));
    }
    let swept = options.iter().filter(|values| values.len() > 1);
    let swept: Vec<_> = swept.map(|values| values[0].1.key.to_owned()).collect();

    let class = |mut index: usize| {
        let mut chosen = Vec::new();
        for values in options.iter().rev() {
            chosen.push(&values[index % values.len()]);
            index /= values.len();
        }
        let class =
            families.class(family.name, chosen.iter().map(|(text, value)| (value.key, text.as_str())));
        let class = class.map_err(|error| {
            let is_at_fault = |key| matches!(&error, ClassError::Parameter { cause, .. } if cause.key == key);
            chosen
                .iter()
                .map(|(_, value)| value)
                .find(|value| is_at_fault(value.key))
                .unwrap_or(&name)
                .error(&error)
        })?;
        let shared = class.arguments().given().filter(|(key, _)| !swept.iter().any(|swept| swept == key));
        let mut info = ClassInfo::new(family.name);
        info.label = class.label();
        info.parameters =
            class.arguments().all().map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
        info.block_title = Arguments::spec(family.name, shared);
        info.swept = swept.clone();
        Ok((info, Source::Family(class)))
    };
    (0..count).map(class).collect()
}

fn from_files(patterns: Value, folder: &Path) -> Result<(ClassInfo, Source)> {
    let patterns = patterns.texts()?;
    // The matches come back without a leading `./`.
    let (folder, mut files) = (folder.strip_prefix(".").unwrap_or(folder), Vec::new());
    for (pattern, value) in &patterns {
        let paths = matches(pattern, folder).map_err(|cause| value.error(format!("files: {cause}")))?;
        for path in paths {
            input::read_problem(&path)?;
            files.push((path.strip_prefix(folder).unwrap_or(&path).display().to_string(), path));
        }
    }
    let mut info = ClassInfo::new("file");
    info.label = patterns.iter().map(|(pattern, _)| pattern.as_str()).collect::<Vec<_>>().join(" ");
    info.block_title = info.label.clone();
    Ok((info, Source::Files(files)))
}

/// The files that a pattern matches, in alphabetical order. The name of an existing file is no pattern.
fn matches(pattern: &str, folder: &Path) -> std::result::Result<Vec<PathBuf>, String> {
    if folder.join(pattern).is_file() {
        return Ok(vec![folder.join(pattern)]);
    }
    let full = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let paths = glob::glob_with(&full.to_string_lossy(), options)
        .map_err(|cause| format!("`{pattern}`: {}", cause.msg))?;
    let mut paths = paths.collect::<std::result::Result<Vec<_>, _>>().map_err(|cause| cause.to_string())?;
    paths.retain(|path| path.is_file());
    if paths.is_empty() {
        return Err(format!("no file matches `{pattern}`; paths are relative to the config"));
    }
    Ok(paths)
}
