//! What a command prints, and how it ends.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use crate::error::{Error, Place, Result};
use crate::finding::{Finding, FindingKind};

/// Enough to see a pattern; the tables have them all.
const FINDINGS_SHOWN: usize = 20;

pub fn exit_code(result: Result<Vec<Finding>>) -> ExitCode {
    match result {
        Ok(findings) => {
            findings.iter().take(FINDINGS_SHOWN).for_each(|finding| note(format!("finding: {finding}")));
            if findings.len() > FINDINGS_SHOWN {
                note(format!("... and {} more findings", findings.len() - FINDINGS_SHOWN));
            }
            let is_outdated = |finding: &Finding| finding.kind == FindingKind::OutdatedTable;
            ExitCode::from(match &findings[..] {
                [] => 0,
                all if all.iter().all(is_outdated) => 3,
                _ => 1,
            })
        }
        Err(error) => {
            note(format!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Cancelled) { 130 } else { 2 })
        }
    }
}

/// Writes results to stdout. A reader such as `head` may leave early; the work still gets done.
pub fn print(text: impl Display) -> Result<()> {
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.at("standard output"),
    }
}

/// Writes a line to stderr, if that is still open.
pub fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}
