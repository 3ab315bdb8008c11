//! An algorithm's line in the registry.

use std::sync::Arc;

use schedlab_model::{Arguments, Parameter, ParameterError};
use serde::Serialize;

use crate::Algorithm;

type Build = dyn Fn(&Arguments) -> Result<Arc<dyn Algorithm>, ParameterError> + Send + Sync;

/// How to build an algorithm, and what `schedlab list` says about it.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// The name in specs.
    pub name: &'static str,
    /// One line on what it does.
    pub summary: &'static str,
    /// Where it comes from.
    pub source: &'static str,
    /// The instances that it runs on.
    pub applies_to: &'static str,
    /// Its guarantees, with the cases in which they hold.
    pub guarantees: &'static str,
    /// The keys that it takes.
    pub parameters: &'static [Parameter],
    /// Whether it runs when the user names no algorithms.
    pub quick: bool,
    /// Whether its result depends on the seed.
    pub seeded: bool,
    /// Whether the command gives each run a process of its own.
    #[serde(skip)]
    pub isolated: bool,
    #[serde(skip)]
    pub(crate) is_labelled_as_typed: bool,
    #[serde(skip)]
    pub(crate) is_replaceable: bool,
    #[serde(skip)]
    pub(crate) build: Arc<Build>,
}

impl Entry {
    /// A quick, unseeded algorithm without parameters.
    pub fn new(name: &'static str, algorithm: impl Algorithm + Clone + 'static) -> Self {
        Self::with_parameters(name, &[], move |_| Ok(algorithm.clone()))
    }

    /// A quick, unseeded algorithm that `build` makes from its arguments.
    pub fn with_parameters<A: Algorithm + 'static>(
        name: &'static str,
        parameters: &'static [Parameter],
        build: impl Fn(&Arguments) -> Result<A, ParameterError> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            summary: "",
            source: "",
            applies_to: "",
            guarantees: "none",
            parameters,
            quick: true,
            seeded: false,
            isolated: false,
            is_labelled_as_typed: false,
            is_replaceable: false,
            build: Arc::new(move |arguments| Ok(Arc::new(build(arguments)?))),
        }
    }

    /// Says what it does.
    pub fn summary(self, summary: &'static str) -> Self {
        Self { summary, ..self }
    }

    /// Says where it comes from.
    pub fn source(self, source: &'static str) -> Self {
        Self { source, ..self }
    }

    /// Says which instances it runs on.
    pub fn applies_to(self, applies_to: &'static str) -> Self {
        Self { applies_to, ..self }
    }

    /// Says what it guarantees.
    pub fn guarantees(self, guarantees: &'static str) -> Self {
        Self { guarantees, ..self }
    }

    /// Makes it run only when it is named.
    pub fn slow(self) -> Self {
        Self { quick: false, ..self }
    }

    /// Gives each run a process of its own, with hard limits. This is for code that may overrun,
    /// print or abort. What it last gave to [`Context::publish`](crate::Context::publish) outlives a kill.
    pub fn isolated(self) -> Self {
        Self { isolated: true, ..self }
    }

    /// Keeps `1e3` in its labels, where it would otherwise become `1000`.
    pub fn labelled_as_typed(self) -> Self {
        Self { is_labelled_as_typed: true, ..self }
    }

    /// Lets another algorithm take its name. A new built-in one so breaks no program or config that has the name.
    pub fn replaceable(self) -> Self {
        Self { is_replaceable: true, ..self }
    }

    /// Says that its result depends on the seed.
    pub fn seeded(self) -> Self {
        Self { seeded: true, ..self }
    }
}
