//! `solve --certificate`.

use std::path::Path;
use std::{fmt, fs};

use schedlab_algorithms::Limits;
use schedlab_certify::NotCertified;
use schedlab_model::{Number, Problem};

use crate::error::{Error, Place, Result};
use crate::finding::{Finding, FindingKind};
use crate::lab::Lab;
use crate::paths;
use crate::run::Solved;

/// What has become of the best value that the runs found.
pub enum Certification {
    Certified(Number),
    NotCertified(NotCertified),
    NoSchedule,
}

/// Removes an earlier certificate, so that none is left if this run ends without one.
pub fn clear(path: &Path) -> Result<()> {
    if path == Path::new("-") || path.exists() && !path.is_file() {
        return Err(Error::usage(format!("--certificate needs a file, and {} is none", path.display())));
    }
    paths::refuse_other_kind(path, "a certificate", |text| text.contains("\"schedlab-certificate-"))?;
    if path.exists() { fs::remove_file(path).at(path.display()) } else { Ok(()) }
}

/// Writes a certificate for the best value, if one is found. A search that contradicts a proof is a finding.
pub fn write(
    path: &Path,
    problem: &Problem,
    solved: &mut Solved,
    limits: &Limits,
    lab: &Lab,
) -> Result<Certification> {
    let Some(best) = solved.instance.best_known.clone() else { return Ok(Certification::NoSchedule) };
    let reason = match lab.certify(problem, &best, limits)? {
        Ok(certificate) => {
            paths::replace_bytes(path, certificate.to_json().as_bytes())?;
            return Ok(Certification::Certified(best));
        }
        Err(reason) => reason,
    };
    let kind = match reason {
        NotCertified::Beaten if solved.instance.optimum().is_some() => Some(FindingKind::FalseBound),
        NotCertified::Refused(_) => Some(FindingKind::InvalidCertificate),
        _ => None,
    };
    solved.findings.extend(kind.map(|kind| Finding::new(kind, format!("{best} is not certified: {reason}"))));
    Ok(Certification::NotCertified(reason))
}

impl Certification {
    pub fn bound(&self) -> Option<&Number> {
        match self {
            Self::Certified(bound) => Some(bound),
            Self::NotCertified(_) | Self::NoSchedule => None,
        }
    }
}

impl fmt::Display for Certification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Certified(bound) => write!(f, "certified: the optimum is {bound}"),
            Self::NotCertified(reason) => write!(f, "not certified: {reason}"),
            Self::NoSchedule => f.write_str("not certified: no run has a schedule"),
        }
    }
}
