//! What the names in a config can stand for.

use schedlab_algorithms::{Entry, Registry};
use schedlab_generators::Families;

use crate::monitor::Monitor;
use crate::run::BuildId;

/// The families whose keys are the limits of a space that a hunt can move in. All others only draw instances.
pub const SEARCHED_FAMILIES: [&str; 2] = ["random", "deterioration"];

/// What a lab lends to the reading of a config.
pub struct Catalog<'a> {
    /// A config adds its external programs to them.
    pub algorithms: Registry,
    /// Those of them that run in every sweep, as the external programs do.
    pub contestants: &'a [&'static str],
    /// The procedures as the texts print them, which only claims may name.
    pub printed: Vec<Entry>,
    pub families: &'a Families,
    pub build: &'a BuildId,
    pub monitor: &'a Monitor,
}
