//! What an instance can have beyond jobs on one machine.

use crate::all::enum_with_all;
use crate::{Instance, Job, Supply};

enum_with_all! {
    /// Something that constrains the schedules of a problem, and that an algorithm may not handle.
    /// Weights and due dates are no features: the [`Objective`](crate::Objective) says whether they count.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
    #[non_exhaustive]
    pub enum Feature {
        /// There is more than one machine.
        Machines,
        /// There is a non-renewable resource.
        Resources,
        /// Some job is released after 0.
        Releases,
        /// Some job has a positive deterioration rate.
        Deterioration,
        /// Some job must run on a given one of several machines.
        DedicatedJobs,
    }
}

impl Feature {
    /// What completes "needs ..." for an algorithm that does not handle it.
    pub fn absence(self) -> &'static str {
        match self {
            Self::Machines => "one machine",
            Self::Resources => "an instance without resources",
            Self::Releases => "an instance without release dates",
            Self::Deterioration => "an instance without deterioration",
            Self::DedicatedJobs => "an instance without dedicated jobs",
        }
    }
}

/// For each of [`Feature::ALL`], whether an instance has it.
pub(crate) type Features = [bool; Feature::ALL.len()];

/// Every field is named here, so a new one does not compile until it has a feature or needs none.
pub(crate) fn features_of(instance: &Instance) -> Features {
    let mut features = Features::default();
    let mut mark = |feature: Feature, is_present: bool| features[feature as usize] |= is_present;
    let Instance { name: _, objective: _, machines, jobs, supplies, beta: common_rate } = instance;
    mark(Feature::Machines, *machines > 1);
    for Supply { time: _, amounts } in supplies {
        mark(Feature::Resources, !amounts.is_empty());
    }
    for Job { processing_time: _, weight: _, release, due: _, demand, machine, beta, name: _ } in jobs {
        mark(Feature::Resources, !demand.is_empty());
        mark(Feature::Releases, !release.is_zero());
        mark(Feature::Deterioration, beta.as_ref().unwrap_or(common_rate).is_positive());
        mark(Feature::DedicatedJobs, machine.is_some() && *machines > 1);
    }
    features
}
