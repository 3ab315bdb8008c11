//! Reading a sweep.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::block;
use super::catalog::Catalog;
use super::combinations::MAX_CLASSES;
use super::document::{Table, Value};
use super::external::Externals;
use super::header::Header;
use super::paper::Unread;
use super::settings::Draft;
use super::source::{NOTHING_RANDOM, Source};
use super::swept::{Layout, MAX_RUNS, Settings, SweepConfig, SweptClass};
use crate::error::{Error, Result};

const COUNTS: [&str; 2] = ["replicates", "repeats"];

#[derive(Deserialize, JsonSchema)]
pub struct SweepKeys {
    /// One more page, in the layout of a paper.
    layout: Option<Layout>,
}

pub fn read(
    header: Header,
    mut table: Table,
    folder: &Path,
    catalog: &Catalog,
    externals: Externals,
) -> Result<SweepConfig> {
    let SweepKeys { layout } = table.parse()?;
    let defaults = Draft::new(externals).overridden_by(&mut table, &catalog.algorithms)?;
    let blocks: Vec<_> = table.take("instances").iter().flat_map(Value::items).collect();
    let paper = Unread::take(&mut table);
    table.finish()?;
    if blocks.is_empty() {
        return Err(table.error("there is no [[instances]] block; `schedlab init` prints an example"));
    }

    let (mut classes, mut seen, mut commands, mut runs) = (Vec::new(), HashMap::new(), HashMap::new(), 0u64);
    for (position, value) in blocks.into_iter().enumerate() {
        let mut block = value.table()?;
        let settings =
            Arc::new(defaults.clone().overridden_by(&mut block, &catalog.algorithms)?.resolve(catalog)?);
        let (counts, first) = (COUNTS.map(|key| block.taken(key)), classes.len());
        for class in block::classes(block, position, folder, &settings, catalog)? {
            if let Source::Command(command) = &class.source
                && *commands.entry(class.info.label.clone()).or_insert_with(|| command.revision.clone())
                    != command.revision
            {
                let cause = format!(
                    "two different commands make `{}`; give each a `name` of its own",
                    class.info.label
                );
                return Err(value.error(cause));
            }
            refuse_repeats(&mut seen, &class).map_err(|cause| value.error(cause))?;
            runs = runs.saturating_add(class.runs());
            classes.push(class);
        }
        idle_counts(counts, &classes[first..]).next().map_or(Ok(()), Err)?;
        if classes.len() > MAX_CLASSES {
            return Err(value.error(format!("the sweep has more than {MAX_CLASSES} classes; split it")));
        }
        if runs > MAX_RUNS {
            return Err(value.error(format!("the sweep has more than {MAX_RUNS} runs; split it")));
        }
    }
    // At the top they are only defaults for the blocks that can use them.
    idle_counts(COUNTS.map(|key| table.taken(key)), &classes).for_each(|idle| catalog.monitor.warn(idle));
    let paper = paper.read(&classes, catalog)?;
    Ok(SweepConfig { header, layout, paper, classes, editions: Arc::default(), is_format_1: false })
}

/// An error for each of the [`COUNTS`] that is given, is above 1, and changes nothing in these classes.
fn idle_counts<'a>(
    [replicates, repeats]: [Option<Value<'a>>; 2],
    classes: &[SweptClass],
) -> impl Iterator<Item = Error> + use<'a> {
    let is_seeded =
        |class: &SweptClass| class.settings.algorithms.iter().any(|algorithm| algorithm.is_seeded);
    let replicates = replicates.filter(|_| !classes.iter().any(|class| class.source.is_random()));
    let repeats = repeats.filter(|_| !classes.iter().any(is_seeded));
    let idle = [
        (replicates, NOTHING_RANDOM),
        (repeats, "it has no effect, since no algorithm takes a seed; a command needs {seed}"),
    ];
    idle.into_iter().filter_map(|(value, cause)| {
        Some(value.filter(|value| value.text().as_deref() != Ok("1"))?.keyed_error(cause))
    })
}

/// Two rows for one algorithm on one instance could not be told apart in the tables.
fn refuse_repeats(seen: &mut HashMap<String, Vec<Arc<Settings>>>, class: &SweptClass) -> Result<(), String> {
    for identity in identities(class) {
        let earlier = seen.entry(identity.clone()).or_default();
        if let Some(shared) = earlier.iter().find_map(|settings| settings.shared_algorithm(&class.settings)) {
            return Err(format!("{shared} would run twice on {identity}"));
        }
        earlier.push(Arc::clone(&class.settings));
    }
    Ok(())
}

/// What makes two instances the same.
fn identities(class: &SweptClass) -> Vec<String> {
    match &class.source {
        Source::Family(class) => vec![class.identity()],
        Source::Command(_) => vec![class.info.label.clone()],
        Source::Files(files) => {
            files.iter().map(|file| format!("{} ({:.8})", file.name, file.content)).collect()
        }
    }
}
