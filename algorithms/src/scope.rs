//! Where an algorithm applies.

use schedlab_model::{Feature, Objective, Problem};

use crate::NotApplicable;

type Condition = fn(&Problem) -> Result<(), NotApplicable>;

/// The objectives and features that an algorithm handles. It applies to nothing else, so an objective or
/// a feature that is added later stays out until the algorithm names it.
///
/// ```
/// use schedlab_algorithms::Scope;
/// use schedlab_model::{Feature, Instance, Job, Objective, Problem};
///
/// const SCOPE: Scope = Scope::new(&[Objective::Cmax], &[Feature::Machines]);
///
/// let problem = Problem::new(Instance::new(Objective::Cmax, [Job::new(2).with_release(1)]))?;
/// assert_eq!(SCOPE.admits(&problem).unwrap_err().to_string(), "needs an instance without release dates");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Scope {
    objectives: &'static [Objective],
    features: &'static [Feature],
    conditions: &'static [Condition],
}

impl Scope {
    /// The problems with one of these objectives, and with some, all or none of these features.
    pub const fn new(objectives: &'static [Objective], features: &'static [Feature]) -> Self {
        Self { objectives, features, conditions: &[] }
    }

    /// Sets what else a problem must meet.
    pub const fn needing(self, conditions: &'static [Condition]) -> Self {
        Self { conditions, ..self }
    }

    /// Whether a problem lies in the scope. If not, it gives the first reason among the objective, the
    /// conditions in their order, and the features.
    pub fn admits(&self, problem: &Problem) -> Result<(), NotApplicable> {
        if !self.objectives.contains(&problem.objective()) {
            let names: Vec<_> = self.objectives.iter().map(|objective| objective.name()).collect();
            return NotApplicable::unless(false, &format!("the objective {}", names.join(" or ")));
        }
        self.conditions.iter().try_for_each(|condition| condition(problem))?;
        problem.features().try_for_each(|feature| {
            NotApplicable::unless(self.features.contains(&feature), feature.absence())
        })
    }
}
