//! Telling the user which runs a sweep has taken from the journal, and on what grounds.

use std::collections::BTreeSet;

use schedlab_tables::group_by;

use super::results::Results;
use super::rows::Origin;
use crate::monitor::Monitor;
use crate::paths::shell_word;

impl Results {
    /// Notes on each external program, and on failed runs that were not tried again.
    pub(crate) fn send_reuse_notes(&self, monitor: &Monitor) {
        let reused =
            self.runs.origins.iter().filter(|origin| origin.algorithm.is_external && origin.is_reused);
        group_by(reused, |origin| origin.algorithm.name())
            .iter()
            .for_each(|runs| monitor.note(grounds(runs)));

        let programs = self.config.foreign_code().filter_map(|code| Some((code.name, code.program?)));
        let changed =
            programs.flat_map(|(name, program)| program.changed_arguments().map(move |file| (name, file)));
        for (name, file) in BTreeSet::from_iter(changed) {
            monitor.warn(format!(
                "{name}: {file} changed during the sweep. If it reads that file, its results are a mix; \
                 the next sweep makes them anew"
            ));
        }

        let rows = self.rows().iter().zip(&self.runs.origins);
        let failed = rows.filter(|(row, origin)| origin.is_reused && row.status.is_fault()).count();
        if failed > 0 {
            monitor.note(format!(
                "{failed} failed runs are taken from the journal; `--rerun failed` tries them again"
            ));
        }
    }
}

fn grounds(runs: &[&Origin]) -> String {
    let (algorithm, name) = (&runs[0].algorithm, runs[0].algorithm.name());
    let reason = match &algorithm.program {
        None => "its version is the same",
        Some(program) if program.is_declared => "all that it declares is unchanged",
        Some(_) => "the sweep is resumed",
    };
    format!(
        "{name}: {} runs are taken from the journal, since {reason}; `--rerun {}` does them again",
        runs.len(),
        shell_word(name)
    )
}
