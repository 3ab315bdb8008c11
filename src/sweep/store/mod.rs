//! A result folder: its manifest, its journal and its copies of instances.

pub mod cache;
mod census;
mod certificates;
pub mod derived;
mod folder;
pub mod format_1;
mod generated;
mod index;
pub mod journal;
mod line;
pub mod lock;
pub mod manifest;
mod naming;
mod provenance;
mod rerun;
pub mod stamp;

pub use self::census::Census;
pub use self::certificates::{Attempt, CertificateFile, FailedAttempt};
pub use self::folder::{Folder, INSTANCES, open_for_claims};
pub use self::generated::Draw;
pub use self::index::{Location, Stored};
pub use self::journal::{Journal, Reader};
pub use self::line::{Key, Line};
pub use self::lock::Access;
pub use self::naming::Naming;
pub use self::provenance::Provenance;
pub use self::rerun::Rerun;
