//! How a command ends, and what it prints on the way.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Bad input or usage, or a file that cannot be read or written.
    #[error("{0}")]
    Input(String),
    #[error("interrupted")]
    Interrupted,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }
}

/// Says where an error happened.
pub trait Place<T> {
    fn at(self, place: impl Display) -> Result<T>;
}

impl<T, E: Display> Place<T> for std::result::Result<T, E> {
    fn at(self, place: impl Display) -> Result<T> {
        self.map_err(|cause| Error::Input(format!("{place}: {cause}")))
    }
}

/// What a command found wrong with an algorithm or a schedule. It makes the exit code 1.
pub type Findings = Vec<String>;

/// Enough to see a pattern; the tables have them all.
const FINDINGS_SHOWN: usize = 20;

pub fn exit_code(result: Result<Findings>) -> ExitCode {
    match result {
        Ok(findings) => {
            findings.iter().take(FINDINGS_SHOWN).for_each(|finding| note(format!("finding: {finding}")));
            if findings.len() > FINDINGS_SHOWN {
                note(format!("... and {} more findings", findings.len() - FINDINGS_SHOWN));
            }
            ExitCode::from(u8::from(!findings.is_empty()))
        }
        Err(error) => {
            note(format!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Interrupted) { 130 } else { 2 })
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
