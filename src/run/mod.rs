//! One algorithm on one instance: execute, check, judge.

pub mod execute;
pub mod external;
pub mod judge;
pub mod process;
pub mod suspension;
pub mod worker;
