//! One machine with deteriorating jobs: a branch and bound for one rate and no weights, and a dynamic
//! program for the rest.

mod floats;
pub mod preemptive;
pub mod prefixes;
