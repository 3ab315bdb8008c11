//! Checking the certificates of a folder.

use std::collections::HashSet;
use std::path::PathBuf;

use rayon::prelude::*;

use super::listing::{Listing, described, within};
use super::verification::Verification;
use crate::error::Result;
use crate::finding::{Finding, FindingKind};
use crate::monitor::Monitor;
use crate::paths;
use crate::sweep::store::derived::CERTIFICATES;
use crate::sweep::store::{Census, CertificateFile};
use crate::sweep::{Case, PlannedInstance, Results};

enum Standing {
    Certified,
    NotCertified,
    Wrong(String),
}

pub fn check(
    results: &Results,
    census: &Census,
    listing: &Listing,
    verification: &mut Verification,
    monitor: &Monitor,
) -> Result<()> {
    let cases = &results.runs.cases;
    let standings =
        cases.par_iter().map(|case| monitor.fail_if_cancelled().and_then(|()| standing(results, case)));
    for (case, standing) in cases.iter().zip(standings.collect::<Result<Vec<_>>>()?) {
        match standing {
            Standing::Certified => verification.certified += 1,
            Standing::NotCertified => {}
            Standing::Wrong(text) => verification.findings.push(Finding {
                instance: Some(case.info.label.clone()),
                ..Finding::new(FindingKind::InvalidCertificate, text)
            }),
        }
    }

    let (contents, mut earlier) =
        (HashSet::<_>::from_iter(cases.iter().map(|case| &*case.content)), Vec::new());
    let is_certificate = |name: &&PathBuf| {
        name.starts_with(CERTIFICATES) && name.extension().is_none_or(|ending| ending != "failed")
    };
    for name in listing.0.iter().filter(is_certificate) {
        match Listing::hash_in(name) {
            Some(content) if contents.contains(content) => {}
            Some(content) if !census.lines_of(content).is_empty() => earlier.push(paths::text(name)),
            _ => verification.find(
                FindingKind::InvalidCertificate,
                format!("{}: it belongs to no instance of the folder", name.display()),
            ),
        }
    }
    verification.pass_over("the certificates of instances that only the journal knows", &earlier);
    Ok(())
}

fn standing(results: &Results, case: &Case) -> Result<Standing> {
    let (file, optimum) = (CertificateFile::new(&results.folder, &case.content), case.info.optimum());
    if results.awaits_certificate(case) {
        let name = within(results.folder(), &file.path);
        return Ok(Standing::Wrong(format!("{name}: missing, although the config asks for it")));
    }
    if !file.path.exists() {
        return Ok(Standing::NotCertified);
    }
    let problem = PlannedInstance::new(&results.config, &results.folder, case.position)?.problem;
    Ok(match file.check(&problem, optimum) {
        Ok(()) if optimum.is_some() => Standing::Certified,
        // Another block has proven the optimum, and the tables of this one do not claim it.
        Ok(()) => Standing::NotCertified,
        Err(error) => Standing::Wrong(described(results.folder(), &error)),
    })
}
