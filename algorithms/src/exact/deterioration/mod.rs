//! One machine with deteriorating jobs: a branch and bound for one rate and no weights, and a dynamic
//! program for the rest.

mod floats;
mod paths;
pub mod preemptive;
pub mod prefixes;
