//! The thesis's program for 1 | rm | Lmax, and its branch-and-cut.

pub mod branch_and_cut;
mod cuts;
pub mod model;
mod rounding;
