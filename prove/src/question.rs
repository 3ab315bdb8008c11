//! What is asked: a rule, an objective, and a class of instances in real numbers.

use schedlab_model::{Number, Objective};

/// The most jobs of a question. Their orders can still be counted in 64 bits.
pub const MAX_JOBS: usize = 12;

/// A rule, and all instances with exactly `jobs` jobs that it is held against. No number in them is negative.
#[derive(Debug, Clone)]
pub struct Question {
    /// The rule.
    pub rule: Rule,
    /// The objective.
    pub goal: Goal,
    /// From 1 to [`MAX_JOBS`].
    pub jobs: usize,
    /// It must be 1 under deterioration and for a [`Rule::Clock`].
    pub machines: usize,
    /// It must be 0 under deterioration and for a [`Rule::Clock`].
    pub resources: usize,
    /// The most supply dates, of which the first is 0.
    pub supplies: usize,
    /// The most release dates, of which the first is 0.
    pub releases: usize,
    /// The deterioration rate.
    pub beta: Number,
    /// The processing times.
    pub lengths: Source,
    /// The weights. Only keys and conditions look at them.
    pub weights: Source,
    /// The demands for each resource.
    pub demands: Source,
    /// Each job meets all of these.
    pub conditions: Vec<Condition>,
}

/// The rules whose decisions are linear in the data.
#[derive(Debug, Clone)]
pub enum Rule {
    /// List scheduling by rising key.
    ByKey(Expression),
    /// The first job of the input goes last, and the others by rising key, with ties to the higher number. That is what
    /// the rules which work from the back do if all weights are equal.
    FromTheBack(Expression),
    /// LPT, from the last supply and the last release on.
    AfterLastSupply,
    /// A rule that follows the clock.
    Clock(ClockRule),
    /// The better of Non-Idling and Non-Interfering. It must not go with [`Goal::Lateness`], where it matters that
    /// both break ties alike.
    BestOfTwo,
}

/// The greedy rules of Gkikas et al.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ClockRule {
    /// The job that would end first, and of those the shortest.
    Ectf,
    /// The shortest released job.
    NonIdling,
    /// The same, unless a shorter one is released before it would end.
    NonInterfering,
}

/// The objectives that are linear in the data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// Cmax.
    Makespan,
    /// L' = Lmax + max d + u_q.
    Lateness,
    /// The sum of the completion times.
    TotalCompletion,
}

impl Goal {
    /// The objective of its instances.
    pub fn objective(self) -> Objective {
        match self {
            Self::Makespan => Objective::Cmax,
            Self::Lateness => Objective::Lmax,
            Self::TotalCompletion => Objective::SumC,
        }
    }
}

/// Where one number of each job comes from.
#[derive(Debug, Clone, PartialEq)]
pub enum Source {
    /// Each job has its own.
    Free,
    /// All jobs have the same.
    Shared,
    /// All jobs have this one.
    Fixed(Number),
    /// It equals the job's processing time.
    Length,
    /// It equals the job's weight, which must not be `Fixed`.
    Weight,
}

/// What an [`Expression`] adds up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    /// The number 1.
    One,
    /// `p`.
    Length,
    /// `w`, which must not be [`Source::Fixed`].
    Weight,
    /// `r`.
    Release,
    /// `d`, which only [`Goal::Lateness`] has.
    Due,
    /// `a`, for a resource that is counted from 0.
    Demand(usize),
}

/// A sum of multiples of a job's numbers.
pub type Expression = Vec<(Number, Quantity)>;

/// That an expression is at least 0, or above 0.
#[derive(Debug, Clone)]
pub struct Inequality {
    /// The expression.
    pub expression: Expression,
    /// Whether 0 is ruled out.
    pub is_strict: bool,
}

/// It holds if all inequalities of one of its alternatives do.
pub type Condition = Vec<Vec<Inequality>>;

impl Question {
    /// A bound that needs no search, and holds for every rule here.
    ///
    /// No rule idles after the last supply and the last release. That time is at most the optimum, and so are the
    /// work per machine, the longest job and, for L', the spread of the due dates. Each later job stretches the time
    /// by 1 + beta, and no job ends after the makespan.
    pub fn crude_bound(&self) -> Number {
        let terms = 2 + usize::from(self.machines > 1) + usize::from(self.goal == Goal::Lateness);
        let ends = if self.goal == Goal::TotalCompletion { self.jobs } else { 1 };
        Number::from(terms * ends) * (&self.beta + Number::ONE).pow(self.jobs - 1)
    }

    /// Whether the class also holds each instance with all its numbers doubled, fixed weights apart.
    pub fn is_scale_free(&self) -> bool {
        let is_fixed = |source: &Source| matches!(source, Source::Fixed(value) if !value.is_zero());
        let is_constant =
            |(factor, quantity): &(Number, Quantity)| *quantity == Quantity::One && !factor.is_zero();
        let mut terms =
            self.conditions.iter().flatten().flatten().flat_map(|inequality| &inequality.expression);
        !is_fixed(&self.lengths) && !is_fixed(&self.demands) && !terms.any(is_constant)
    }
}
