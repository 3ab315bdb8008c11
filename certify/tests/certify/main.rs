//! The search and the checker together, against brute force.

mod forgeries;
mod instances;
mod search;
mod soundness;
