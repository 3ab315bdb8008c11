//! Telling the user which runs a sweep has taken from the journal, and on what grounds.

use std::collections::BTreeSet;

use schedlab_tables::group_by;

use super::results::Results;
use super::rows::Origin;
use super::store::Journal;
use crate::monitor::Monitor;
use crate::paths::shell_word;

/// More names than this are only counted.
const NAMES_SHOWN: usize = 30;

fn listed(names: BTreeSet<String>) -> String {
    let more = (names.len() > NAMES_SHOWN).then(|| format!("and {} more", names.len() - NAMES_SHOWN));
    names.into_iter().take(NAMES_SHOWN).chain(more).collect::<Vec<_>>().join(", ")
}

impl Results {
    /// Notes on each external program, and on failed runs that were not tried again.
    pub(crate) fn send_reuse_notes(&self, monitor: &Monitor) {
        let external = self.runs.origins.iter().filter(|origin| origin.algorithm.is_external);
        for runs in group_by(external, |origin| origin.algorithm.name()) {
            send_program_notes(&runs, &self.folder.journal, monitor);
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

fn send_program_notes(runs: &[&Origin], journal: &Journal, monitor: &Monitor) {
    let (mut watched, mut outputs, mut disturbed) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for variant in group_by(runs.iter().copied(), |origin| &origin.algorithm.spec) {
        let algorithm = &variant[0].algorithm;
        let Some(watch) = &algorithm.watch else { continue };
        let is_output = |name: &String| journal.earlier.is_output(&algorithm.spec, &algorithm.build, name);
        outputs.extend(watch.at_start().into_keys().filter(is_output));
        watched.extend(watch.names().filter(|name| !is_output(name)));
        disturbed.extend(watch.disturbed().into_iter().filter(|name| !is_output(name)));
    }
    let (name, reused) = (runs[0].algorithm.name(), runs.iter().filter(|origin| origin.is_reused).count());
    let rerun = format!("`--rerun {}`", shell_word(name));
    if reused > 0 && runs[0].algorithm.is_function {
        monitor
            .note(format!("{name}: {reused} runs are taken from the journal, since its version is the same"));
    } else if reused > 0 {
        let watched = if watched.is_empty() { "its revision".to_owned() } else { listed(watched) };
        let outputs =
            (!outputs.is_empty()).then(|| format!(" Left out, since it writes them: {}.", listed(outputs)));
        monitor.note(format!(
            "{name}: {reused} runs are taken from the journal. Watched, and unchanged: {watched}.{} \
             If it depends on more, add that to `files`, or use {rerun}.",
            outputs.unwrap_or_default()
        ));
    }
    if !disturbed.is_empty() {
        monitor.warn(format!(
            "{name}: {} changed during the sweep. If it reads that, its runs are a mix; {rerun} does them anew.",
            listed(disturbed)
        ));
    }
}
