//! Which stored results of programs and generators a sweep may use.
//!
//! Nothing but the config tells what a program depends on. So one that declares neither `files` nor a `version` gets
//! a new edition in each sweep, unless that goes on with an unfinished one.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;
use std::sync::Arc;

use schedlab_generators::Families;

use super::store::{Folder, Rerun, stamp};
use super::{Results, Shard};
use crate::config::{Foreign, Source, SweepConfig};
use crate::error::{Error, Result};
use crate::finding::FindingKind;
use crate::monitor::Monitor;
use crate::paths::shell_word;

/// How a sweep is started.
pub struct Start<'a> {
    pub rerun: &'a Rerun,
    /// Whether the user says that nothing has changed.
    pub resumes: bool,
    pub shard: Option<Shard>,
}

/// The config with the editions that this start has in the folder. It changes no file.
pub fn settle(
    config: &Arc<SweepConfig>,
    path: &Path,
    start: &Start,
    families: &Families,
    monitor: &Monitor,
) -> Result<Arc<SweepConfig>> {
    let Some(new_edition) = config.foreign_code().next().and_then(|_| stamp::of_history(path)) else {
        return Ok(Arc::clone(config));
    };
    let earlier = Folder::config(path, families).ok();
    let known: HashSet<_> =
        earlier.iter().flat_map(SweepConfig::foreign_code).map(|code| code.revision).collect();
    let is_undeclared = |code: &Foreign| code.program.is_some_and(|program| !program.is_declared);
    let is_rerun = |code: &Foreign| start.rerun.renews(code);
    // The lines of a declared program are taken out of the journal instead.
    let open: Vec<_> = config
        .foreign_code()
        .filter(|code| is_undeclared(code) || code.is_generator && is_rerun(code))
        .collect();
    let is_in_doubt = |code: &Foreign| {
        known.contains(code.revision) && if is_rerun(code) { start.shard.is_some() } else { !start.resumes }
    };
    let past = open
        .iter()
        .any(is_in_doubt)
        .then(|| Past::of(path, start.shard, families, monitor))
        .transpose()?
        .flatten();

    let mut editions = earlier.as_ref().map(|earlier| (*earlier.editions).clone()).unwrap_or_default();
    let (mut repeated, mut blocked) = (BTreeSet::new(), BTreeSet::new());
    for code in &open {
        let is_new = match &past {
            _ if !is_in_doubt(code) => is_rerun(code) || !known.contains(code.revision),
            // Another shard has begun this edition.
            Some(past) if start.shard.is_some() && !past.begun.contains(code.revision) => false,
            Some(past) if !past.is_finished && !is_rerun(code) => {
                blocked.insert(code.name);
                false
            }
            _ => {
                repeated.extend((!is_rerun(code)).then_some(code.name));
                true
            }
        };
        if is_new {
            editions.0.insert(code.revision.to_owned(), new_edition.clone());
        }
    }
    if !blocked.is_empty() {
        return Err(unfinished(path, &blocked));
    }
    for name in repeated {
        monitor.note(format!("{name} runs anew, since it declares neither `files` nor a `version`"));
    }
    Ok(Arc::new(SweepConfig { editions: editions.into(), ..(**config).clone() }))
}

fn unfinished(path: &Path, names: &BTreeSet<&str>) -> Error {
    let reruns = Vec::from_iter(names.iter().map(|name| format!("--rerun {}", shell_word(name)))).join(" ");
    let cause = format!(
        "its sweep is unfinished, and without `files` or a `version` nothing tells whether {} has changed since. \
         If nothing has, go on with `--resume`; otherwise use `{reruns}`",
        Vec::from_iter(names.iter().copied()).join(" or ")
    );
    Error::input(path.display(), None, cause)
}

/// How far the sweep that was last started in a folder has come.
struct Past {
    is_finished: bool,
    /// The revisions of which the shard has a result.
    begun: HashSet<String>,
}

impl Past {
    /// There is none if the folder is too damaged to tell.
    fn of(path: &Path, shard: Option<Shard>, families: &Families, monitor: &Monitor) -> Result<Option<Self>> {
        let opened = Results::open(path, families, &monitor.silenced());
        let Ok(Results { config, runs, .. }) = opened else {
            return monitor.fail_if_cancelled().map(|()| None);
        };
        let Shard { index, count } = shard.unwrap_or(Shard::WHOLE);
        let origins = runs.origins.iter().filter(|origin| origin.case.position.overall % count == index);
        let drawn =
            runs.cases.iter().filter(|case| case.position.overall % count == index).filter_map(|case| {
                let Source::Command(command) = &config.classes[case.position.class].source else {
                    return None;
                };
                Some(&command.revision)
            });
        let begun: HashSet<_> = origins.map(|origin| &origin.algorithm.build).chain(drawn).collect();
        // A sweep has come to its end also if a generator has failed.
        let failures =
            runs.findings.iter().filter(|finding| finding.kind == FindingKind::FailedGenerator).count();
        Ok(Some(Self {
            is_finished: runs.unfinished.len() == failures,
            begun: begun.into_iter().cloned().collect(),
        }))
    }
}
