//! Why a call of the library could not do its work.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use schedlab_algorithms::{NotApplicable, SpecError};
use schedlab_generators::ClassError;
use schedlab_model::{InstanceError, UnknownName};
use schedlab_tables::TableError;

/// Why a call could not do its work. An algorithm that goes wrong is no error, but a [`Finding`](crate::Finding).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An instance, a config or a manifest has a mistake.
    #[error("{file}{}: {cause}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    Input {
        /// The file, or the name of an instance that has none.
        file: String,
        /// The line, counted from 1.
        line: Option<usize>,
        /// The mistake.
        cause: String,
    },
    /// The system has refused to read, to write or to start something.
    #[error("{place}: {cause}")]
    Io {
        /// The file, or what was tried.
        place: String,
        /// The system's answer.
        cause: io::Error,
    },
    /// A folder cannot serve as the result folder.
    #[error("{}: {cause}", path.display())]
    Folder {
        /// The folder.
        path: PathBuf,
        /// Why it cannot.
        cause: FolderError,
    },
    /// A spec names no algorithm.
    #[error(transparent)]
    Algorithm(#[from] SpecError),
    /// A name and its parameters make no class of instances.
    #[error(transparent)]
    Class(#[from] ClassError),
    /// An instance is not valid.
    #[error(transparent)]
    Instance(#[from] InstanceError),
    /// There is no experiment or claim of that name.
    #[error(transparent)]
    Name(#[from] UnknownName),
    /// The tables could not be made or written.
    #[error(transparent)]
    Tables(#[from] TableError),
    /// The algorithm of a hunt does not apply to its class.
    #[error("{algorithm} does not apply to {class}: it {need}")]
    NotApplicable {
        /// The algorithm.
        algorithm: String,
        /// The class.
        class: String,
        /// What the algorithm needs.
        need: NotApplicable,
    },
    /// A hunt has ended without a ratio on any instance.
    #[error("no instance could be judged: the algorithm {reason}")]
    NothingJudged {
        /// Why not, for one of the instances.
        reason: String,
    },
    /// The code of an external program was edited during a sweep.
    #[error(
        "{}the program {algorithm} has changed during the sweep",
        file.as_ref().map(|file| format!("{file}: ")).unwrap_or_default()
    )]
    ProgramChanged {
        /// The program.
        algorithm: String,
        /// The file that has changed, if it is known.
        file: Option<String>,
    },
    /// The process was suspended each time that a run was tried.
    #[error("{algorithm} never had its whole time: the process was suspended in each of {attempts} attempts")]
    Suspended {
        /// The algorithm of the run.
        algorithm: String,
        /// How often it was tried.
        attempts: usize,
    },
    /// The options are impossible, or do not fit together.
    #[error("{0}")]
    Usage(String),
    /// The lab's [`Cancellation`](crate::Cancellation) was set.
    #[error("interrupted")]
    Cancelled,
}

/// Why a folder cannot serve as the result folder.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FolderError {
    /// It is to be read, and no sweep has been started in it.
    #[error("not a result folder, since it has no manifest.json")]
    NoManifest,
    /// It is to be written, and holds somebody else's files.
    #[error("not empty, and not a result folder; choose another with --out")]
    Occupied,
    /// Another process or another lab is writing to it.
    #[error("another schedlab is writing here")]
    Busy,
    /// It is the baseline of a comparison, and is empty.
    #[error("it holds no finished run to compare with")]
    NoRuns,
}

/// The result of a call of the library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn usage(cause: impl Display) -> Self {
        Self::Usage(cause.to_string())
    }

    pub(crate) fn input(file: impl Display, line: Option<usize>, cause: impl Display) -> Self {
        Self::Input { file: file.to_string(), line, cause: cause.to_string() }
    }
}

impl FolderError {
    pub(crate) fn at(self, path: &Path) -> Error {
        Error::Folder { path: path.to_owned(), cause: self }
    }
}

/// Says where an error happened.
pub trait Place<T, E> {
    /// As an [`Error::Io`].
    fn at(self, place: impl Display) -> Result<T>
    where
        E: Into<io::Error>;

    /// As an [`Error::Input`].
    fn in_file(self, file: impl Display) -> Result<T>
    where
        E: Display;
}

impl<T, E> Place<T, E> for Result<T, E> {
    fn at(self, place: impl Display) -> Result<T>
    where
        E: Into<io::Error>,
    {
        self.map_err(|cause| Error::Io { place: place.to_string(), cause: cause.into() })
    }

    fn in_file(self, file: impl Display) -> Result<T>
    where
        E: Display,
    {
        self.map_err(|cause| Error::input(file, None, cause))
    }
}
