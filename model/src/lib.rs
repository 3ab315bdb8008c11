//! Instances, schedules, exact numbers and the one checker that every schedule passes through.
//!
//! An [`Instance`] is what a user writes. A [`Problem`] is an instance that has been validated
//! and normalised, and is what algorithms receive. [`check`] verifies a [`Schedule`] against the
//! instance as written, and is the only source of objective values.
//!
//! ```
//! use schedlab_model::{Instance, Problem, check};
//!
//! let instance = Instance::from_json(
//!     r#"{"objective": "cmax",
//!         "jobs": [{"p": 3, "a": [2]}, {"p": 0.5, "a": [1]}],
//!         "supplies": [{"time": 0, "amounts": [2]}, {"time": 4, "amounts": [1]}]}"#,
//! )?;
//! let problem = Problem::new(instance)?;
//!
//! // The second job has to wait for the supply at time 4.
//! let schedule = problem.list_schedule(&[0, 1]);
//! assert_eq!(check(&problem, &schedule)?.to_string(), "9/2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod all;
mod checker;
mod factor;
mod feature;
pub mod import;
mod instance;
mod json;
mod list;
mod machine_queue;
mod names;
mod number;
mod objective;
mod parameters;
mod plan;
mod problem;
mod ratio;
mod scaled;
mod schedule;
mod status;
mod stream;
mod unsupported;
mod validate;

pub use checker::{Violation, check};
pub use factor::Factor;
pub use feature::Feature;
pub use instance::{Instance, Job, Supply};
#[doc(hidden)]
pub use json::letter_case;
pub use json::{JsonError, Solution};
pub use list::ListScheduler;
pub use machine_queue::MachineQueue;
pub use names::UnknownName;
pub use number::{Number, ParseNumberError};
pub use objective::{Objective, ObjectiveKind};
pub use parameters::{Arguments, Parameter, ParameterError};
pub use plan::Plan;
pub use problem::{Problem, Shortfall};
/// The version of rand whose traits [`Stream`] implements.
pub use rand;
pub use ratio::{Ratio, Verdict};
pub use scaled::Scaled;
pub use schedule::{Placement, Schedule};
pub use status::{Status, Stop};
pub use stream::Stream;
pub use validate::{InstanceError, MAX_JOBS, MAX_MACHINES, MAX_RESOURCES};
