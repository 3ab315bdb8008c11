//! Checking the instances of a folder, and every line of its journal.

use std::collections::{BTreeSet, HashSet};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use schedlab_model::Problem;
use schedlab_tables::InstanceInfo;

use super::listing::{Listing, described, within};
use super::verification::Verification;
use crate::config::Source;
use crate::error::Result;
use crate::finding::{Finding, FindingKind};
use crate::hash::content_hash;
use crate::input::Reading;
use crate::monitor::Monitor;
use crate::quantities::counted;
use crate::sweep::store::{Census, Draw, INSTANCES, Journal, Location};
use crate::sweep::{Lookup, Part, PlannedInstance, Position, Results, Slot, Sweep};

/// More instances than this that lack runs are only counted.
const UNFINISHED_SHOWN: usize = 5;

/// What is known of one instance.
struct Checked {
    part: Part,
    /// The lines that its rows and its reference come from.
    used: Vec<Location>,
    findings: Vec<Finding>,
}

/// The lines that an archive needs.
pub struct Needed {
    pub used: BTreeSet<Location>,
    /// Those that no row uses, but whose schedules beat a lower bound.
    pub refuting: BTreeSet<Vec<u8>>,
}

struct Checker<'a> {
    refuting: Mutex<BTreeSet<Vec<u8>>>,
    sweep: &'a Sweep,
    census: &'a Census,
    discarded: (&'a Journal, Census),
    monitor: &'a Monitor,
}

/// Returns the runs that have passed.
pub fn check(
    sweep: Sweep,
    census: &Census,
    listing: &Listing,
    verification: &mut Verification,
    monitor: &Monitor,
) -> Result<(Results, Needed)> {
    let discarded = sweep.folder.discarded(monitor)?;
    let discarded = (&discarded, Census::of(&discarded, monitor)?);
    let checker = Checker { refuting: Mutex::default(), sweep: &sweep, census, discarded, monitor };
    let positions: Vec<_> = sweep.shard.positions(&sweep.config).collect();
    let all = positions.into_par_iter().map(|position| checker.instance(position));
    let all = all.collect::<Result<Vec<_>>>()?;
    let used: BTreeSet<_> = all.iter().flat_map(|checked| &checked.used).copied().collect();
    checker.journal(used.len(), verification);
    checker.other_copies(listing, verification);
    let needed =
        Needed { used, refuting: checker.refuting.into_inner().unwrap_or_else(PoisonError::into_inner) };

    let (mut parts, mut unfinished, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for Checked { part, findings, .. } in all {
        // Twins share their lines and their file.
        for finding in findings.into_iter().filter(|finding| seen.insert(finding.to_string())) {
            let is_lack = finding.kind == FindingKind::Unfinished;
            (if is_lack { &mut unfinished } else { &mut verification.findings }).push(finding);
        }
        parts.push(part);
    }
    verification.instances = parts.len() as u64;
    let results = Results::new(sweep.config, sweep.folder, parts);
    // A run that has failed, and that the tables show so, is a true result.
    let is_run_fault = |kind| matches!(kind, FindingKind::FailedRun | FindingKind::InvalidSchedule);
    verification.findings.extend(results.findings().iter().filter(|own| !is_run_fault(own.kind)).cloned());
    if unfinished.len() > UNFINISHED_SHOWN {
        let text = format!("{} lack runs; these are the first", counted(unfinished.len() as u64, "instance"));
        verification.find(FindingKind::Unfinished, text);
    }
    verification.findings.extend(unfinished.into_iter().take(UNFINISHED_SHOWN));

    let (rows, cases) = (results.rows(), &results.runs.cases);
    verification.proven = cases.iter().filter(|case| case.info.optimum().is_some()).count() as u64;
    verification.runs = rows.len() as u64;
    verification.schedules = rows.iter().filter(|row| row.objective.is_some()).count() as u64;
    verification.failed_runs = rows.iter().filter(|row| row.status.is_fault()).count() as u64;
    Ok((results, needed))
}

impl Checker<'_> {
    fn instance(&self, position: Position) -> Result<Checked> {
        let Sweep { config, folder, .. } = self.sweep;
        let class = &config.classes[position.class];
        let absent = |text| Checked {
            part: Part::absent(class, position, None),
            used: Vec::new(),
            findings: vec![Finding::new(FindingKind::ChangedInstance, text)],
        };
        self.monitor.fail_if_cancelled()?;
        if let Some(part) = self.sweep.without_instance(position, false, self.monitor)? {
            let name = format!("{}#{}", class.info.label, position.index);
            let file = self.generated_file(position).unwrap_or_default();
            let findings = match part.findings.is_empty() {
                // The part says how the generator has failed.
                false => Vec::new(),
                true if self.census.contents.contains_key(&name) => {
                    return Ok(absent(format!("{file}: missing, or not made from the recorded inputs")));
                }
                true => {
                    let lack = Finding::new(FindingKind::Unfinished, "it has not been generated");
                    vec![Finding { instance: Some(name), ..lack }]
                }
            };
            return Ok(Checked { part, used: Vec::new(), findings });
        }
        let instance = match PlannedInstance::new(config, folder, position) {
            Ok(instance) => instance,
            Err(error) => return Ok(absent(described(folder.path(), &error))),
        };
        let slots = Lookup::read(&instance, folder, self.monitor)?;
        let used: Vec<_> = slots.iter().filter_map(|slot| Some(slot.done.as_ref()?.location)).collect();
        let (lack, problem) = (self.lack(&instance, &slots), instance.problem.clone());
        let part = Part::new(instance, slots);

        let (case, mut findings) = (&part.cases[0], Vec::new());
        let checked: HashSet<_> = used.iter().collect();
        let lines = self.census.lines_of(&case.content).iter();
        for &location in lines.filter(|location| !checked.contains(location)) {
            findings.extend(self.other_line(&folder.journal, location, &problem, &case.info)?);
        }
        // A discarded line may be damaged, but a sound schedule in it counts.
        for &location in self.discarded.1.lines_of(&case.content) {
            let finding = self.other_line(self.discarded.0, location, &problem, &case.info)?;
            findings.extend(finding.filter(|finding| finding.kind == FindingKind::FalseBound));
        }
        findings.extend(lack);
        findings.iter_mut().for_each(|finding| finding.instance = Some(case.info.label.clone()));
        Ok(Checked { part, used, findings })
    }

    fn generated_file(&self, position: Position) -> Option<String> {
        let Sweep { config, folder, .. } = self.sweep;
        Some(within(folder.path(), Draw::at(folder, config, position)?.path))
    }

    /// The runs that an instance lacks. If all its lines have another hash, it is the instance that has changed.
    fn lack(&self, instance: &PlannedInstance, slots: &[Slot]) -> Option<Finding> {
        let missing = slots.iter().filter(|slot| slot.done.is_none());
        let mut names: Vec<_> = missing.map(|slot| &*slot.planned.algorithm.label).collect();
        names.dedup();
        let is_drawn = matches!(self.sweep.config.classes[instance.position.class].source, Source::Family(_));
        let source = self.generated_file(instance.position).or(is_drawn.then(|| "its seed".to_owned()));
        let recorded = self.census.contents.get(&instance.info.label);
        let other = recorded.filter(|_| self.census.lines_of(&instance.content).is_empty());
        (!names.is_empty()).then(|| match source.zip(other) {
            Some((source, other)) => Finding::new(
                FindingKind::ChangedInstance,
                format!(
                    "{source} gives the instance {}, and the runs were made on {other}",
                    instance.content
                ),
            ),
            None => Finding::new(
                FindingKind::Unfinished,
                format!("the journal has no sound run of {}", names.join(", ")),
            ),
        })
    }

    /// A line that the instance's rows do not use, since it is damaged, replaced, or of an earlier config.
    fn other_line(
        &self,
        journal: &Journal,
        location: Location,
        problem: &Problem,
        info: &InstanceInfo,
    ) -> Result<Option<Finding>> {
        let (line, place) = (journal.reader().line(location)?, self.place(journal, location));
        let line = match line {
            Ok(line) => line,
            Err(cause) => return Ok(Some(unreadable(&place, &cause))),
        };
        let finding = match (line.verify(problem), &line.run.objective, &info.best_bound) {
            (Err(cause), ..) => {
                Finding::new(FindingKind::DamagedJournal, format!("{place}: {}: {cause}", line.algorithm))
            }
            (Ok(()), Some(value), Some(bound)) if value < bound => {
                let bytes = journal.reader().bytes(location)?;
                self.refuting.lock().unwrap_or_else(PoisonError::into_inner).insert(bytes);
                let text =
                    format!("the lower bound is {bound}, but the schedule in {place} has the value {value}");
                Finding::new(FindingKind::FalseBound, text)
            }
            _ => return Ok(None),
        };
        Ok(Some(finding.of_algorithm(&line.algorithm)))
    }

    fn place(&self, journal: &Journal, location: Location) -> String {
        within(self.sweep.folder.path(), journal.place(location))
    }

    /// The lines that belong to no row.
    fn journal(&self, used: usize, verification: &mut Verification) {
        let place = |location: &Location| self.place(&self.sweep.folder.journal, *location);
        for (location, cause) in &self.census.unreadable {
            verification.findings.push(unreadable(&place(location), cause));
        }
        let torn: Vec<_> = self.census.torn.iter().map(place).collect();
        verification.pass_over("lines that end halfway, as after a kill", &torn);
        if let lines @ 1.. = self.discarded.1.readable_lines() {
            verification
                .not_checked
                .push(format!("why `--rerun` has discarded {}", counted(lines as u64, "run")));
        }
        let lines = self.census.readable_lines();
        if lines > used {
            verification.not_checked.push(format!(
                "why the tables leave out {} of the journal, as they do after a change of the config or the code",
                counted((lines - used) as u64, "line")
            ));
        }
    }

    /// The copies that no run reads: those of an earlier config, and in an archive those of the families.
    fn other_copies(&self, listing: &Listing, verification: &mut Verification) {
        let (folder, mut read) = (self.sweep.folder.path(), HashSet::new());
        for class in &self.sweep.config.classes {
            if let Source::Files(files) = &class.source {
                read.extend(files.iter().map(|file| file.content.as_str()));
            }
        }
        for name in listing.0.iter().filter(|name| name.starts_with(INSTANCES)) {
            let Some(content) = Listing::hash_in(name).filter(|content| !read.contains(content)) else {
                continue;
            };
            let text = match Reading::default().read(&folder.join(name)) {
                Ok(loaded) if content_hash(&loaded[0].problem) == content => continue,
                Ok(_) => format!("{}: it is not the instance with this hash", name.display()),
                Err(error) => described(folder, &error),
            };
            verification.find(FindingKind::ChangedInstance, text);
        }
    }
}

fn unreadable(place: &str, cause: &str) -> Finding {
    Finding::new(FindingKind::DamagedJournal, format!("{place}: unreadable: {cause}"))
}
