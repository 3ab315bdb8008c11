//! What a family is, and what it yields.

use std::sync::Arc;

use schedlab_model::{Arguments, Instance, Number, Parameter, ParameterError, Stream};

use crate::ClassError;

/// An instance, with what its construction knows about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Generated {
    /// The instance.
    pub instance: Instance,
    /// The optimum by a proven closed form. The list schedule of `order` reaches it.
    pub optimum: Option<Number>,
    /// A job order that the construction planted.
    pub order: Option<Vec<usize>>,
    /// The decision problem that a hardness reduction poses.
    pub threshold: Option<Threshold>,
}

impl Generated {
    /// An instance about which nothing is known.
    pub fn new(instance: Instance) -> Self {
        Self { instance, optimum: None, order: None, threshold: None }
    }

    /// An instance whose optimum is known, with an order that reaches it.
    pub fn solved(
        instance: Instance,
        optimum: impl Into<Number>,
        order: impl IntoIterator<Item = usize>,
    ) -> Self {
        Self {
            optimum: Some(optimum.into()),
            order: Some(order.into_iter().collect()),
            ..Self::new(instance)
        }
    }
}

/// The question "is the optimum at most `value`?".
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Threshold {
    /// The objective value to reach.
    pub value: Number,
    /// The answer, if it was planted or the items are very few.
    pub answer: Option<bool>,
}

/// Draws the instances of one class.
#[derive(Clone)]
pub struct Sampler {
    draw: Arc<dyn Fn(&mut Stream) -> Generated + Send + Sync>,
    is_random: bool,
}

impl Sampler {
    /// A class whose instances depend on the stream.
    pub fn random(draw: impl Fn(&mut Stream) -> Generated + Send + Sync + 'static) -> Self {
        Self { draw: Arc::new(draw), is_random: true }
    }

    /// A class of one instance.
    pub fn fixed(build: impl Fn() -> Generated + Send + Sync + 'static) -> Self {
        Self { draw: Arc::new(move |_| build()), is_random: false }
    }
}

/// Checks the arguments, so that drawing cannot fail later.
type Prepare = fn(&Arguments) -> Result<Sampler, ParameterError>;

/// The keys that are given and that no instance would keep to, each with the reason.
pub(crate) type IdleKeys = fn(&Arguments) -> Vec<(&'static str, &'static str)>;

/// A named, parametrised way to make instances.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Family {
    /// The name in configs and on the command line.
    pub name: &'static str,
    /// One line on what it makes.
    pub summary: &'static str,
    /// Where the construction comes from.
    pub source: &'static str,
    /// The keys that it takes.
    pub parameters: &'static [Parameter],
    pub(crate) prepare: Prepare,
    pub(crate) idle_keys: IdleKeys,
}

impl Family {
    /// Describes a family. `prepare` checks the arguments, so that drawing cannot fail later.
    pub const fn new(
        name: &'static str,
        summary: &'static str,
        source: &'static str,
        parameters: &'static [Parameter],
        prepare: fn(&Arguments) -> Result<Sampler, ParameterError>,
    ) -> Self {
        Self { name, summary, source, parameters, prepare, idle_keys: |_| Vec::new() }
    }

    pub(crate) const fn with_idle_keys(self, idle_keys: IdleKeys) -> Self {
        Self { idle_keys, ..self }
    }
}

/// A family with values for its parameters.
#[derive(Clone)]
pub struct Class {
    pub(crate) family: &'static str,
    pub(crate) arguments: Arguments,
    pub(crate) sampler: Sampler,
    pub(crate) idle_keys: IdleKeys,
}

impl Class {
    /// The family's name.
    pub fn family(&self) -> &'static str {
        self.family
    }

    /// The values of the parameters.
    pub fn arguments(&self) -> &Arguments {
        &self.arguments
    }

    /// Whether seeds and replicates give different instances.
    pub fn is_random(&self) -> bool {
        self.sampler.is_random
    }

    /// The family with the parameters that were given: `thesis:jobs=30,supplies=3`.
    pub fn label(&self) -> String {
        Arguments::spec(self.family, self.arguments.given_as_typed())
    }

    /// An error for each key that is given and has no effect, such as `supplies` without a resource.
    pub fn idle_keys(&self) -> impl Iterator<Item = ClassError> {
        let given =
            (self.idle_keys)(&self.arguments).into_iter().filter(|(key, _)| self.arguments.is_given(key));
        given.map(|(key, reason)| {
            let cause = self.arguments.error(key, format!("it has no effect, since {reason}"));
            ClassError::Parameter { family: self.family, cause }
        })
    }

    /// The family with its non-default parameters in alphabetical order. It is the same for every
    /// way of writing the class, and stays so when a family gains a parameter.
    pub fn identity(&self) -> String {
        let mut pairs: Vec<_> =
            self.arguments.given().filter(|(key, _)| !self.arguments.is_default(key)).collect();
        pairs.sort_unstable();
        Arguments::spec(self.family, pairs)
    }

    /// Draws an instance. It depends on the seed, the replicate and [`Self::identity`] alone.
    pub fn generate(&self, seed: u64, replicate: u64) -> Generated {
        (self.sampler.draw)(&mut Stream::new(seed, &format!("{}#{replicate}", self.identity())))
    }
}
