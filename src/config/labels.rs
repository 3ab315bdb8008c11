//! Reading `[labels]`. A name that no table could show is a misspelling.

use std::collections::BTreeMap;

use schedlab_model::{Arguments, Number, Objective, UnknownName};
use schedlab_tables::TableOptions;

use super::catalog::Catalog;
use super::document::Value;
use super::source::Source;
use super::swept::SweptClass;
use crate::error::Result;

/// The values of the columns `status`, `verdict`, `stopped_by`, `decision` and `measure` that no config names.
const WORDS: [&str; 16] = [
    "optimal",
    "feasible",
    "timeout",
    "not-applicable",
    "infeasible",
    "invalid",
    "failed",
    "holds",
    "open",
    "violated",
    "time",
    "work",
    "memory",
    "yes",
    "no",
    "L'",
];

/// The parameters of the algorithms of these classes.
pub fn algorithm_keys(classes: &[SweptClass]) -> Vec<&str> {
    let algorithms = SweptClass::blocks(classes).flat_map(|block| &block[0].settings.algorithms);
    algorithms.flat_map(|algorithm| Arguments::pairs_of(&algorithm.spec)).map(|pair| pair.0).collect()
}

/// With `shows_folders`, any text may be the name or the label of a folder.
pub fn read(
    labels: Value,
    classes: &[SweptClass],
    shows_folders: bool,
    catalog: &Catalog,
) -> Result<BTreeMap<String, String>> {
    let (infos, keys) = (Vec::from_iter(classes.iter().map(|class| &*class.info)), algorithm_keys(classes));
    let mut known = values(classes, catalog);
    known.extend(infos[0].parameters.iter().map(|(key, _)| key.as_str()).chain(keys.iter().copied()));
    let plain = |name: &str| Arguments::in_lowest_terms(name).to_lowercase();
    let names: std::collections::HashSet<_> = known.iter().map(|name| plain(name)).collect();
    let is_known = |name: &str| {
        // A replicate has a number after its class, and a plot's line has only some parameters of its algorithm.
        let class = name.rsplit_once('#').map_or(name, |(class, _)| class);
        let is_spec = name.split_once(':').is_some_and(|(algorithm, _)| {
            names.contains(&plain(algorithm)) && Arguments::pairs_of(name).all(|(key, _)| keys.contains(&key))
        });
        names.contains(&plain(class))
            || is_spec
            || name.parse::<Number>().is_ok()
            || TableOptions::is_heading(name, &infos, &keys)
    };
    let label = |value: Value| match shows_folders || is_known(value.key) {
        true => Ok((value.key.to_owned(), value.string()?)),
        false => {
            let unknown = UnknownName::new("name", value.key, &known).to_string();
            let unknown = unknown.split("; choose from").next().unwrap_or_default();
            Err(value
                .error(format!("[labels] are for algorithms, keys, their values and statistics: {unknown}")))
        }
    };
    labels.table()?.into_values().into_iter().map(label).collect()
}

/// The values of the keys. An algorithm or a family need not be in the sweep.
fn values<'a>(classes: &'a [SweptClass], catalog: &'a Catalog) -> Vec<&'a str> {
    let mut all = Vec::from_iter(catalog.algorithms.iter().map(|entry| entry.name));
    all.extend(catalog.families.iter().map(|family| family.name));
    all.extend(Objective::ALL.iter().map(|objective| objective.name()).chain(WORDS));
    for algorithm in SweptClass::blocks(classes).flat_map(|block| &block[0].settings.algorithms) {
        all.extend(
            [&*algorithm.label].into_iter().chain(Arguments::pairs_of(&algorithm.spec).map(|pair| pair.1)),
        );
    }
    for SweptClass { info, source, .. } in classes {
        all.extend(
            [&info.label, &info.family]
                .into_iter()
                .chain(info.parameters.iter().map(|pair| &pair.1))
                .map(String::as_str),
        );
        if let Source::Files(files) = source {
            all.extend(files.iter().map(|file| file.name.as_str()));
        }
    }
    all
}
