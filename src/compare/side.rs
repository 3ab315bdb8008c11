//! One of the two results that are compared.

use std::collections::HashMap;

use schedlab_model::Number;
use schedlab_tables::Row;

use super::reference;
use crate::quantities::readable;
use crate::sweep::{Origin, Results};

pub struct Side<'a> {
    pub results: &'a Results,
    pub references: HashMap<u64, (Row, Origin)>,
    /// The value of the best schedule, by the content of the instance.
    best: HashMap<String, Number>,
}

impl<'a> Side<'a> {
    pub fn new(results: &'a Results) -> Self {
        let (references, mut best) = (reference::runs(results), HashMap::<_, Number>::new());
        for (value, origin) in
            references.values().filter_map(|(row, origin)| Some((row.objective.as_ref()?, origin)))
        {
            let least = best.entry(origin.case.content.clone()).or_insert_with(|| value.clone());
            *least = value.min(least).clone();
        }
        Self { results, references, best }
    }

    /// The bound of another folder's run and the value of a schedule here, if that is below it.
    pub fn refutation(&self, row: &Row, origin: &Origin) -> Option<(String, String)> {
        let pair = row.lower_bound.as_ref().zip(self.best.get(&origin.case.content));
        pair.filter(|(bound, best)| bound > best).map(|(bound, best)| (readable(bound), readable(best)))
    }
}
