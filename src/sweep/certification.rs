//! Certificates for the proven optima of a sweep. They are sought after its last run, so they slow down no run.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;
use schedlab_certificate::Certificate;
use schedlab_certify::{NotCertified, certify};
use schedlab_model::Problem;
use schedlab_tables::group_by;

use super::cost::Cost;
use super::plan::PlannedInstance;
use super::results::Results;
use super::rows::Case;
use super::store::{Attempt, CertificateFile, FailedAttempt};
use crate::config::Settings;
use crate::error::Result;
use crate::finding::{Finding, FindingKind};
use crate::monitor::Monitor;
use crate::quantities::counted;
use crate::run::{StoredLimits, catch_panic};

/// How many of a sweep's proven optima are certified.
#[derive(Default)]
pub struct Certification {
    pub certified: u64,
    /// The others, by their cause.
    not_certified: BTreeMap<String, u64>,
}

enum Outcome {
    Certified,
    NotCertified(String),
    /// The search has met a better schedule.
    Beaten,
}

impl Results {
    /// Stores the certificates that the config asks for and the folder lacks.
    pub(crate) fn certify(&mut self, build: &str, monitor: &Monitor) -> Result<()> {
        if !self.config.classes.iter().any(|class| class.settings.certify) {
            return Ok(());
        }
        let proven = self.runs.cases.iter().map(Arc::as_ref).filter(|case| case.info.optimum().is_some());
        let twins = group_by(proven, |case| (&case.content, case.info.optimum()));
        if let awaited @ 1.. = twins.iter().filter(|twins| self.awaits_certificate(twins[0])).count() {
            monitor.note(format!("searching for {}", counted(awaited as u64, "certificate")));
        }
        // Their times differ by orders of magnitude.
        let outcomes = twins.par_iter().with_max_len(1).map(|twins| self.certify_one(twins, build, monitor));
        let (mut certification, mut findings) = (Certification::default(), Vec::new());
        for (twins, outcome) in twins.iter().zip(outcomes.collect::<Result<Vec<_>>>()?) {
            let count = match outcome {
                Outcome::Certified => &mut certification.certified,
                Outcome::NotCertified(cause) => certification.not_certified.entry(cause).or_default(),
                Outcome::Beaten => {
                    let text = "its optimum is wrong: the search for a certificate has met a better schedule";
                    let instance = Some(twins[0].info.label.clone());
                    findings.push(Finding { instance, ..Finding::new(FindingKind::FalseBound, text) });
                    certification.not_certified.entry(NotCertified::Beaten.to_string()).or_default()
                }
            };
            *count += twins.len() as u64;
        }
        self.runs.findings.extend(findings);
        self.certification = Some(certification);
        Ok(())
    }

    /// Whether the config asks for a certificate that no search has looked for.
    pub(crate) fn awaits_certificate(&self, case: &Case) -> bool {
        let was_sought = |optimum| CertificateFile::new(&self.folder, &case.content).was_sought(optimum);
        self.settings_of(case).certify && case.info.optimum().is_some_and(|optimum| !was_sought(optimum))
    }

    /// The missing runs, and the searches for certificates that may follow.
    pub(crate) fn still_to_do(&self) -> Cost {
        let (mut cost, unfinished) = (self.runs.missing, HashSet::<_>::from_iter(&self.runs.unfinished));
        let may_be_proven =
            |case: &Case| case.info.optimum().is_none() && unfinished.contains(&case.position.overall);
        for case in self.runs.cases.iter().filter(|case| self.awaits_certificate(case) || may_be_proven(case))
        {
            cost.include(&Cost::of_certificate(self.settings_of(case)), 1);
        }
        cost
    }

    fn settings_of(&self, case: &Case) -> &Settings {
        &self.config.classes[case.position.class].settings
    }

    /// `twins` are one instance with one proven optimum, in each place where the config has it.
    fn certify_one(&self, twins: &[&Case], build: &str, monitor: &Monitor) -> Result<Outcome> {
        monitor.fail_if_cancelled()?;
        let (file, optimum) =
            (CertificateFile::new(&self.folder, &twins[0].content), twins[0].info.optimum());
        let problem = PlannedInstance::new(&self.config, &self.folder, twins[0].position)?.problem;
        let settings = twins.iter().map(|case| self.settings_of(case));
        let asking = settings.filter(|settings| settings.certify);
        let mut limits: Vec<_> =
            asking.map(|settings| StoredLimits::from(settings.reference_limits)).collect();
        limits.dedup();
        match file.path.exists().then(|| file.check(&problem, optimum)) {
            Some(Ok(())) => return Ok(Outcome::Certified),
            _ if limits.is_empty() => {
                return Ok(Outcome::NotCertified("their block does not ask for it".into()));
            }
            Some(Err(cause)) => {
                monitor.warn(format!("{cause}; the certificate is sought again"));
                file.remove()?;
            }
            None => {}
        }

        let attempt =
            Attempt { optimum: optimum.expect("it is proven").clone(), limits, build: build.into() };
        if let Some(failure) = file.failure().filter(|failure| failure.attempt == attempt) {
            return Ok(Outcome::NotCertified(failure.cause));
        }
        let found = catch_panic(|| search(&problem, &attempt, monitor));
        let cause = match found {
            Ok(Ok(certificate)) => return file.write(&certificate).map(|()| Outcome::Certified),
            // Without a record, every later sweep finds this again, and `verify` misses the certificate.
            Ok(Err(NotCertified::Beaten)) => return file.remove().map(|()| Outcome::Beaten),
            Ok(Err(cause)) => cause.to_string(),
            Err(panic) => format!("the search for a certificate {panic}"),
        };
        monitor.fail_if_cancelled()?;
        file.write_failure(&FailedAttempt { attempt, cause: cause.clone() })?;
        Ok(Outcome::NotCertified(cause))
    }
}

/// Under each of the limits, of which there is at least one, until a search is not stopped.
fn search(problem: &Problem, attempt: &Attempt, monitor: &Monitor) -> Result<Certificate, NotCertified> {
    let under =
        |limits: StoredLimits| certify(problem, &attempt.optimum, &mut monitor.context(0, limits.into()));
    attempt.limits[1..].iter().fold(under(attempt.limits[0]), |found, &limits| match found {
        Err(NotCertified::Stopped(_)) => under(limits),
        ended => ended,
    })
}

impl fmt::Display for Certification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let proven = self.certified + self.not_certified.values().sum::<u64>();
        writeln!(f, "Optima: {proven} proven, of which {} certified.", self.certified)?;
        self.not_certified
            .iter()
            .try_for_each(|(cause, count)| writeln!(f, "  {count} not certified: {cause}"))
    }
}
