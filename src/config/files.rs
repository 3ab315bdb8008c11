//! Instances from `files`. Names in braces sort the files into classes.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schedlab_model::import::DecimalMark;
use schedlab_model::{Arguments, MAX_MACHINES, Number, Objective};
use schedlab_tables::{ClassInfo, group_by};
use schemars::JsonSchema;
use serde::Deserialize;

use super::document::Table;
use super::source::{FileOrigin, InstanceFile, Source};
use super::template::Template;
use super::values::{Count, Label, number_pattern, parsed};
use crate::error::Result;
use crate::hash::content_hash;
use crate::input::{Format, Reading};
use crate::monitor::Monitor;
use crate::paths;
use crate::run::external::fill;

#[derive(Deserialize, JsonSchema)]
pub struct FileKeys {
    /// Files or patterns, relative to the config. A name in braces is read from the path, as in n{n}_*.json.
    files: Vec<String>,
    /// What the tables call them, in place of the patterns.
    name: Option<Label>,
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

type Parameters = Vec<(String, String)>;

/// A file, with what its path says.
struct Match {
    path: PathBuf,
    parameters: Parameters,
}

/// The classes of a table from which all other keys have been taken out.
pub fn classes(mut table: Table, folder: &Path, monitor: &Monitor) -> Result<Vec<(ClassInfo, Source)>> {
    // The matches come back without a leading `./`.
    let (folder, keys) = (folder.strip_prefix(".").unwrap_or(folder), table.parse::<FileKeys>()?);
    table.finish()?;
    let (mut files, mut spellings) = (Vec::new(), HashMap::new());
    for (pattern, value) in keys.files.iter().zip(table.value("files").items()) {
        for Match { path, parameters } in
            matches(pattern, folder).map_err(|cause| value.keyed_error(cause))?
        {
            let reading = Arc::new(keys.reading(folder, &parameters));
            // `*.csv` also matches the supplies.
            if Some(&path) != reading.supplies.as_ref() {
                let parameters = Vec::from_iter(
                    parameters.into_iter().map(|(name, value)| (name, plain(value, &mut spellings))),
                );
                files.push((parameters, read(&path, folder, &reading, monitor)?));
            }
        }
    }
    if files.is_empty() {
        return Err(table.item("files", 0).keyed_error("only the table of supplies matches"));
    }

    files.sort_by(|(left, _), (right, _)| compare(left, right));
    let mut swept = Vec::new();
    for (name, _) in files.iter().flat_map(|(parameters, _)| parameters) {
        swept.extend((!swept.contains(name)).then(|| name.clone()));
    }
    let class = |same: Vec<&(Parameters, Vec<InstanceFile>)>| {
        let mut info = ClassInfo::new("file");
        (info.parameters, info.swept) = (same[0].0.clone(), swept.clone());
        (info.label, info.block_title) = (keys.label(folder, &info.parameters), keys.label(folder, &[]));
        (info, Source::Files(same.into_iter().flat_map(|(_, files)| files).cloned().collect()))
    };
    Ok(group_by(&files, |(parameters, _)| parameters).into_iter().map(class).collect())
}

impl FileKeys {
    fn reading(&self, folder: &Path, parameters: &[(String, String)]) -> Reading {
        Reading {
            format: self.format,
            supplies: self.supplies.as_ref().map(|path| folder.join(fill(path, parameters))),
            objective: self.objective,
            machines: self.machines.as_ref().map(|count| count.0 as usize),
            beta: self.beta.clone(),
            decimal: self.decimal.as_ref().map(|mark| match mark {
                Mark::Point => DecimalMark::Point,
                Mark::Comma => DecimalMark::Comma,
            }),
            problem: self.problem.clone(),
        }
    }

    fn label(&self, folder: &Path, parameters: &[(String, String)]) -> String {
        let supplies = |path: PathBuf| path.strip_prefix(folder).unwrap_or(&path).display().to_string();
        let given = [
            ("objective", self.objective.map(|objective| objective.to_string())),
            ("machines", self.machines.as_ref().map(|machines| machines.0.to_string())),
            ("beta", self.beta.as_ref().map(ToString::to_string)),
            ("supplies", self.reading(folder, &[]).supplies.map(supplies)),
        ];
        let given = given.iter().filter_map(|(key, value)| Some((*key, value.as_deref()?)));
        let name = self.name.as_ref().map_or_else(|| self.files.join(" "), |name| name.0.clone());
        Arguments::spec(
            &name,
            parameters.iter().map(|(key, value)| (key.as_str(), value.as_str())).chain(given),
        )
    }
}

fn matches(pattern: &str, folder: &Path) -> Result<Vec<Match>, String> {
    // Files whose names have the braces in them go first, as in the first release.
    let template = match paths::matches(pattern, folder) {
        Ok(paths) => {
            return Ok(paths.into_iter().map(|path| Match { path, parameters: Vec::new() }).collect());
        }
        Err(cause) => Template::new(pattern)?.ok_or(cause)?,
    };
    let wildcards = template.wildcards();
    let paths = paths::matches(&wildcards, folder).map_err(|cause| cause.replace(&wildcards, pattern))?;
    let read = |path: PathBuf| {
        let is_relative = Path::new(pattern).is_relative();
        let text = paths::text(path.strip_prefix(folder).ok().filter(|_| is_relative).unwrap_or(&path));
        Ok(Match { parameters: template.values(&text).map_err(|cause| format!("{text}: {cause}"))?, path })
    };
    paths.into_iter().map(read).collect()
}

/// Equal numbers get one spelling: a whole one its shortest, and any other that of the first file.
fn plain(value: String, spellings: &mut HashMap<Number, String>) -> String {
    match value.parse::<Number>() {
        Ok(number) if number.to_i64().is_some() => number.to_string(),
        Ok(number) => spellings.entry(number).or_insert(value).clone(),
        Err(_) => value,
    }
}

/// By the first value that differs. Numbers come first, and by their size.
fn compare(left: &Parameters, right: &Parameters) -> Ordering {
    let keys = |parameters: &Parameters| {
        let key = |(_, value): &(String, String)| value.parse::<Number>().map_err(|_| value.clone());
        parameters.iter().map(key).collect::<Vec<_>>()
    };
    keys(left).cmp(&keys(right))
}

fn read(path: &Path, folder: &Path, reading: &Arc<Reading>, monitor: &Monitor) -> Result<Vec<InstanceFile>> {
    let (name, mut files) = (paths::text(path.strip_prefix(folder).unwrap_or(path)), Vec::new());
    for loaded in reading.read(path)? {
        loaded.send_notes(monitor);
        let part = loaded.part.as_ref().map(|_| loaded.problem.instance().to_json().into());
        let origin = FileOrigin { path: path.to_owned(), reading: Arc::clone(reading), part };
        files.push(InstanceFile {
            name: loaded.label(&name),
            content: content_hash(&loaded.problem),
            origin: Some(origin),
            knapsack_offset: loaded.knapsack_offset,
        });
    }
    Ok(files)
}
