//! The papers' scheduling algorithms, lower bounds and exact solvers.
//!
//! A [`Registry`] builds an [`Algorithm`] from its name. A run returns an [`Outcome`], whose
//! schedule gets its objective value from the checker.
//!
//! ```
//! use schedlab_algorithms::{Context, Registry};
//! use schedlab_model::{Instance, Job, Objective, Problem, Supply, check};
//!
//! // With a = w = 1, SPT is a 3/2-approximation and not always optimal.
//! let jobs = [1, 2, 2].map(|length| Job::new(length).with_demand([1]));
//! let supplies = [Supply::new(0, [1]), Supply::new(2, [2])];
//! let problem = Problem::new(Instance::new(Objective::SumC, jobs).with_supplies(supplies))?;
//!
//! let spt = Registry::default().build("spt")?;
//! spt.applies(&problem)?;
//! let outcome = spt.run(&problem, &mut Context::default());
//! assert_eq!(check(&problem, &outcome.schedule.unwrap())?.to_string(), "11");
//! assert_eq!(outcome.guarantee.unwrap().factor.to_string(), "3/2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algorithm;
mod arithmetic;
mod brute_force;
mod context;
mod deterioration;
mod entry;
mod exact;
mod fallback;
pub mod knapsack;
mod local_search;
mod order;
pub mod reductions;
mod registry;
mod relaxation;
mod rules;
mod scaled;
mod schemes;
mod scope;
mod search;
mod setting;

pub use algorithm::{Algorithm, Guarantee, NotApplicable, Outcome};
pub use context::{Context, Limits};
pub use entry::Entry;
pub use registry::{Built, Registry, SpecError};
pub use rules::{LIST_SCHEDULING, list_rule_outcome};
pub use schedlab_model::Stop;
pub use scope::Scope;
