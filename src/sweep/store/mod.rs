//! A result folder: its manifest, its journal and its copies of instances.

pub mod cache;
pub mod derived;
mod folder;
mod generated;
mod index;
mod journal;
mod line;
mod lock;
mod manifest;
mod provenance;
mod rerun;
pub mod stamp;

pub use self::folder::{Folder, open_for_claims};
pub use self::generated::Draw;
pub use self::index::{Location, Stored};
pub use self::journal::{Journal, Reader};
pub use self::line::{Key, Line};
pub use self::lock::Access;
pub use self::provenance::Provenance;
pub use self::rerun::Rerun;
