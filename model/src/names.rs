//! Errors for misspelt names.

use std::fmt;

/// A name that is not among the valid ones, with the nearest that is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UnknownName {
    kind: String,
    name: String,
    valid: Vec<String>,
    may_guess: bool,
}

impl UnknownName {
    /// `kind` says what was looked for, such as "algorithm".
    pub fn new<S: AsRef<str>>(kind: &str, name: &str, valid: impl IntoIterator<Item = S>) -> Self {
        let valid = valid.into_iter().map(|name| name.as_ref().to_owned()).collect();
        Self { kind: kind.to_owned(), name: name.chars().take(80).collect(), valid, may_guess: true }
    }

    /// Lists the valid names, for a kind in which a similar name means something else: `sum-e` is no `sum-c`.
    pub fn without_guess(self) -> Self {
        Self { may_guess: false, ..self }
    }

    fn nearest(&self) -> Option<&String> {
        let name = self.name.to_lowercase();
        let distance = |valid: &&String| strsim::damerau_levenshtein(&name, valid);
        self.valid.iter().min_by_key(distance).filter(|valid| distance(valid) <= valid.len().div_ceil(2))
    }
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown {} `{}`", self.kind, self.name)?;
        match self.nearest().filter(|_| self.may_guess) {
            Some(nearest) => write!(f, "; did you mean `{nearest}`?"),
            None if self.valid.is_empty() => write!(f, "; it takes none"),
            None => write!(f, "; choose from {}", self.valid.join(", ")),
        }
    }
}

impl std::error::Error for UnknownName {}
