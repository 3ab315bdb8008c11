//! What the names in a config can stand for.

use schedlab_algorithms::{Entry, Registry};
use schedlab_generators::{Class, Families};

use crate::formula::Condition;
use crate::monitor::Monitor;
use crate::run::BuildId;

/// The families whose keys are the limits of a space that a hunt can move in. All others only draw instances.
pub const SEARCHED_FAMILIES: [&str; 2] = ["random", "deterioration"];

/// A remark, if a condition is about a number that a class does not vary since the user has left out its key.
pub fn unused_range(condition: &Condition, class: &Class) -> Option<String> {
    let is_open = |key: &str| class.family() == "random" && !class.arguments().is_given(key);
    let fixed = [
        ("r", "r", "0", "r=0..1e9"),
        ("m", "machines", "1", "machines=1..4"),
        ("beta", "beta", "0", "a beta"),
    ];
    let (name, _, value, remedy) =
        fixed.into_iter().find(|(name, key, ..)| is_open(key) && condition.names(name))?;
    Some(format!(
        "`{condition}` speaks of {name}, which is always {value} in {}; to vary it, give {remedy}",
        class.label()
    ))
}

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
