//! Display names for keys, their values and statistics.

use std::collections::HashMap;

use schedlab_model::Arguments;

use crate::columns::without_prefix;

/// The same for all ways to write a name: `SPT` and `spt`, `param_jobs` and `jobs`, `0.5` and `1/2`.
pub fn plain(name: &str) -> String {
    let name = without_prefix(name);
    let is_decimal = name.contains('.') && name.parse::<f64>().is_ok();
    // A decimal finds the label of its fraction, but `1.1` not that of `1.10`.
    if is_decimal {
        name.to_owned()
    } else {
        Arguments::in_lowest_terms(name).to_lowercase().replace(' ', "")
    }
}

#[derive(Debug, Clone)]
pub struct Labels(HashMap<String, String>);

impl Labels {
    /// Of two labels for one name, the later counts.
    pub fn new<'a>(pairs: impl Iterator<Item = (&'a String, &'a String)> + Clone) -> Self {
        let loose = pairs.clone().map(|(name, label)| (plain(name), label.clone()));
        Self(loose.chain(pairs.map(|(name, label)| (name.clone(), label.clone()))).collect())
    }

    pub fn of<'a>(&'a self, name: &'a str) -> &'a str {
        let loosely = || self.0.get(&plain(name)).or_else(|| self.0.get(&Arguments::in_lowest_terms(name)));
        self.0.get(name).or_else(loosely).map_or(name, String::as_str)
    }
}
