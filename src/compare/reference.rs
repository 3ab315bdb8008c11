//! What a folder knows about each instance's optimum, as one more run that is held against the other folder's.
//!
//! Every ratio is divided by it, so it can change a table though no listed run has changed.

use std::collections::HashMap;
use std::sync::Arc;

use schedlab_model::Status;
use schedlab_tables::Row;

use crate::sweep::{Origin, Results};

const NAME: &str = "the reference";

/// By the overall position of the instance.
pub fn runs(results: &Results) -> HashMap<u64, (Row, Origin)> {
    let (mut runs, name) = (HashMap::new(), Arc::<str>::from(NAME));
    for (Row { instance, .. }, origin) in results.rows().iter().zip(&results.runs.origins) {
        runs.entry(origin.case.position.overall).or_insert_with(|| {
            let status = match (instance.optimum(), &instance.best_known) {
                (Some(_), _) => Status::Optimal,
                (None, Some(_)) => Status::Feasible,
                (None, None) => Status::Timeout,
            };
            let mut row = Row::new(instance, Arc::clone(&name), status);
            (row.objective, row.lower_bound) = (instance.best_known.clone(), instance.best_bound.clone());
            row.stopped_by = origin.case.reference_stop.filter(|_| status != Status::Optimal);
            let mut origin = origin.clone();
            if let Some(exact) = &results.config.classes[origin.case.position.class].settings.reference {
                (origin.algorithm, origin.seed) = (Arc::clone(exact), None);
            }
            (row, origin)
        });
    }
    runs
}
