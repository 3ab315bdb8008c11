//! The list of algorithms, and specs such as `name:key=value`.

use std::ops::Deref;
use std::sync::Arc;

use schedlab_model::{Arguments, ParameterError, UnknownName};

use crate::{Algorithm, Entry, brute_force, deterioration, exact, local_search, rules, schemes};

const BUILT_IN: &[fn() -> Entry] = &[
    rules::input_order::entry,
    rules::spt::entry,
    rules::lpt::entry,
    rules::wspt::entry,
    rules::heaviest_first::entry,
    rules::least_demand_first::entry,
    rules::johnson::entry,
    rules::edd::entry,
    rules::edd_insertion::entry,
    rules::unit_lateness::entry,
    rules::moore_hodgson::entry,
    rules::atc::entry,
    rules::after_last_supply::entry,
    rules::hashimoto_mizuno::entry,
    rules::zero_greedy::entry,
    rules::knapsack_greedy::entry,
    deterioration::non_interfering::entry,
    deterioration::non_idling::entry,
    deterioration::best_of_two::entry,
    deterioration::ectf::entry,
    deterioration::least_p_over_beta::entry,
    local_search::entry,
    schemes::knapsack_fptas::entry,
    schemes::knapsack_ptas::entry,
    schemes::makespan_ptas::entry,
    schemes::proportional_ptas::entry,
    schemes::parallel_ptas::entry,
    schemes::dedicated_ptas::entry,
    schemes::many_machines_ptas::entry,
    schemes::after_last_supply_ptas::entry,
    schemes::lateness_ptas::entry,
    schemes::weighted_ptas::entry,
    schemes::weighted_fptas::entry,
    schemes::zero_doubling::entry,
    schemes::zero_ptas_few_supplies::entry,
    schemes::zero_ptas::entry,
    schemes::zero_unknown_dates::entry,
    brute_force::entry,
    exact::entry,
];

/// The algorithms whose lower bounds are proofs. Any other's bound is only its claim.
const BASELINES: [&str; 2] = ["exact", "brute-force"];

/// Why a spec names no algorithm.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SpecError {
    /// No algorithm has that name.
    #[error(transparent)]
    Name(#[from] UnknownName),
    /// A parameter is unknown or has an impossible value.
    #[error("algorithm {algorithm}: {cause}")]
    Parameter {
        /// The algorithm's name.
        algorithm: &'static str,
        /// What is wrong.
        cause: ParameterError,
    },
}

/// The algorithms by name. The default holds all the built-in ones.
#[derive(Clone)]
pub struct Registry(Vec<Entry>);

impl Default for Registry {
    fn default() -> Self {
        Self(BUILT_IN.iter().map(|entry| entry()).collect())
    }
}

impl Registry {
    /// Adds an algorithm. Panics if its name [is taken](Self::is_taken).
    pub fn add(&mut self, entry: Entry) {
        assert!(!self.is_taken(entry.name), "the algorithm `{}` exists", entry.name);
        self.0.retain(|known| known.name != entry.name);
        self.0.push(entry);
    }

    /// Whether an algorithm has this name, and is not [replaceable](Entry::replaceable).
    pub fn is_taken(&self, name: &str) -> bool {
        self.iter().any(|known| known.name == name && !known.is_replaceable)
    }

    /// Every algorithm, in the order of registration.
    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.0.iter()
    }

    /// The algorithms that run when the user names none, with their default parameters.
    pub fn quick(&self) -> Result<Vec<Built>, SpecError> {
        self.iter().filter(|entry| entry.quick).map(|entry| self.build(entry.name)).collect()
    }

    /// Builds the algorithm that `name` or `name:key=value,key=value` describes.
    pub fn build(&self, spec: &str) -> Result<Built, SpecError> {
        let (name, pairs) = spec.split_once(':').unwrap_or((spec, ""));
        let unknown = || UnknownName::new("algorithm", name, self.iter().map(|entry| entry.name));
        let in_any_case = || self.iter().find(|entry| entry.name.eq_ignore_ascii_case(name.trim()));
        let entry =
            self.iter().find(|entry| entry.name == name.trim()).or_else(in_any_case).ok_or_else(unknown)?;
        Built::new(entry, pairs).map_err(|cause| SpecError::Parameter { algorithm: entry.name, cause })
    }
}

/// An algorithm with values for its parameters. It dereferences to the [`Algorithm`].
#[derive(Clone)]
pub struct Built {
    algorithm: Arc<dyn Algorithm>,
    entry: Entry,
    label: String,
    full_spec: String,
}

impl Built {
    fn new(entry: &Entry, pairs: &str) -> Result<Self, ParameterError> {
        let pairs = Arguments::split_list(pairs).map(Arguments::split).collect::<Result<Vec<_>, _>>()?;
        let arguments = Arguments::new(entry.parameters, pairs.iter().copied())?;
        let shown = arguments.given_as_typed().map(|(key, value)| {
            let typed =
                pairs.iter().find(|(typed, _)| entry.is_labelled_as_typed && typed.eq_ignore_ascii_case(key));
            (key, typed.map_or(value, |(_, typed)| typed.trim()))
        });
        Ok(Self {
            algorithm: (entry.build)(&arguments)?,
            label: Arguments::spec(entry.name, shown),
            full_spec: Arguments::spec(entry.name, arguments.all()),
            entry: entry.clone(),
        })
    }

    /// Its line in the registry.
    pub fn entry(&self) -> &Entry {
        &self.entry
    }

    /// The name with the parameters that were given, as tables show it.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The name with every parameter, which is the same for all ways of writing the spec.
    pub fn full_spec(&self) -> &str {
        &self.full_spec
    }

    /// Whether its lower bounds count as proven: only those of `exact` and `brute-force` do.
    pub fn is_baseline(&self) -> bool {
        BASELINES.contains(&self.entry.name)
    }
}

impl Deref for Built {
    type Target = dyn Algorithm;

    fn deref(&self) -> &Self::Target {
        &*self.algorithm
    }
}
