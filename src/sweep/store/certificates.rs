//! The certificates of a folder: for each instance either one, or a record of why there is none.

use std::fs;
use std::path::PathBuf;

use schedlab_certificate::{Certificate, MAX_BYTES};
use schedlab_model::{Number, Problem};
use serde::{Deserialize, Serialize};

use super::derived::{self, CERTIFICATES};
use super::folder::Folder;
use crate::error::{Error, Place, Result};
use crate::input;
use crate::paths::{replace, replace_bytes};
use crate::run::StoredLimits;

/// All that decides whether a search finds a certificate for an instance.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Attempt {
    pub optimum: Number,
    /// Those of each block that has the instance.
    pub limits: Vec<StoredLimits>,
    pub build: String,
}

#[derive(Serialize, Deserialize)]
pub struct FailedAttempt {
    #[serde(flatten)]
    pub attempt: Attempt,
    pub cause: String,
}

/// The place of an instance's certificate, which need not be there.
pub struct CertificateFile {
    pub path: PathBuf,
}

impl CertificateFile {
    pub fn new(folder: &Folder, content: &str) -> Self {
        Self { path: folder.path().join(CERTIFICATES).join(format!("{content}.json")) }
    }

    /// Fails unless the checker accepts the file for this problem, and its bound is the `optimum` if that is known.
    pub fn check(&self, problem: &Problem, optimum: Option<&Number>) -> Result<()> {
        let (text, file) = (input::read_text_up_to(&self.path, MAX_BYTES as u64)?, self.path.display());
        let certificate = Certificate::from_json(&text).in_file(&file)?;
        certificate.check(problem).in_file(&file)?;
        match optimum.filter(|&optimum| optimum != certificate.bound()) {
            Some(optimum) => {
                let bound = certificate.bound();
                Err(Error::input(
                    file,
                    None,
                    format!("it proves the bound {bound}, and not the optimum {optimum}"),
                ))
            }
            None => Ok(()),
        }
    }

    fn failure_path(&self) -> PathBuf {
        self.path.with_extension("failed")
    }

    pub fn failure(&self) -> Option<FailedAttempt> {
        serde_json::from_slice(&fs::read(self.failure_path()).ok()?).ok()
    }

    /// Whether a search for this optimum has ended, with or without success.
    pub fn was_sought(&self, optimum: &Number) -> bool {
        self.path.exists() || self.failure().is_some_and(|failure| failure.attempt.optimum == *optimum)
    }

    pub fn write(&self, certificate: &Certificate) -> Result<()> {
        // As it is, since one more byte might take it beyond the checker's limit.
        replace_bytes(&self.path, certificate.to_json().as_bytes())?;
        derived::remove([self.failure_path()].into_iter())
    }

    pub fn write_failure(&self, failure: &FailedAttempt) -> Result<()> {
        replace(&self.failure_path(), &serde_json::json!(failure).to_string())
    }

    pub fn remove(&self) -> Result<()> {
        derived::remove([self.path.clone(), self.failure_path()].into_iter())
    }
}
