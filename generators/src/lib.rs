//! Seeded instance families: the classes of Györgyi's thesis, random instances of every problem,
//! and the papers' tight and hardness constructions.
//!
//! ```
//! use schedlab_generators::Families;
//!
//! let class = Families::default().class("tight-lpt", [("size", "3")])?;
//! let generated = class.generate(0, 0);
//! assert_eq!(generated.instance.jobs.len(), 3);
//! assert_eq!(generated.optimum.unwrap().to_string(), "39");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod deterioration;
mod family;
mod hard;
mod random;
mod registry;
mod sampling;
mod space;
mod tardiness;
mod thesis;
mod tight;

/// How the keys of `random` and `deterioration` are read. It serves schedlab's own crates, and is no stable interface.
#[doc(hidden)]
pub mod keys {
    pub use crate::deterioration::rate;
    pub use crate::random::restriction::{Field, Restriction};
    pub use crate::sampling::MAX_VALUE;
}

pub use family::{Class, Family, Generated, Sampler, Threshold};
pub use registry::{ClassError, Families};
pub use space::{JobNumber, Point, Space};
