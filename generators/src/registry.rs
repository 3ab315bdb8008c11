//! The list of families.

use schedlab_model::{Arguments, ParameterError, UnknownName};

use crate::{Class, Family, deterioration, hard, random, tardiness, thesis, tight};

const BUILT_IN: &[Family] = &[
    thesis::FAMILY,
    random::FAMILY,
    deterioration::FAMILY,
    tardiness::FAMILY,
    tight::lpt::FAMILY,
    tight::spt::FAMILY,
    tight::spt_proportional::FAMILY,
    tight::hashimoto_mizuno::FAMILY,
    tight::heaviest_first::FAMILY,
    tight::zero_greedy::FAMILY,
    tight::zero_ptas::FAMILY,
    tight::unknown_dates::FAMILY,
    tight::knapsack_greedy::FAMILY,
    tight::list::FAMILY,
    tight::non_interfering::FAMILY,
    tight::non_idling::FAMILY,
    tight::ectf::FAMILY,
    hard::partition::UNIT,
    hard::partition::EQUAL,
    hard::three_partition::EQUAL,
    hard::three_partition::UNIT_DEMAND,
    hard::knapsack::FAMILY,
];

/// Why a name and arguments make no class.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ClassError {
    /// No family has that name.
    #[error(transparent)]
    Family(#[from] UnknownName),
    /// A parameter is unknown or has an impossible value.
    #[error("family {family}: {cause}")]
    Parameter {
        /// The family's name.
        family: &'static str,
        /// What is wrong.
        cause: ParameterError,
    },
}

/// The families by name. The default holds all the built-in ones.
#[derive(Debug, Clone)]
pub struct Families(Vec<Family>);

impl Default for Families {
    fn default() -> Self {
        Self(BUILT_IN.to_vec())
    }
}

impl Families {
    /// Adds a family. Panics if its name is taken.
    pub fn add(&mut self, family: Family) {
        assert!(self.iter().all(|known| known.name != family.name), "the family `{}` exists", family.name);
        self.0.push(family);
    }

    /// Every family, in the order of registration.
    pub fn iter(&self) -> impl Iterator<Item = &Family> {
        self.0.iter()
    }

    /// The class that a family's name and pairs of key and value describe, in any letter case.
    /// A key that would have no effect is an error.
    pub fn class<'a>(
        &self,
        name: &str,
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Class, ClassError> {
        let class = self.swept_class(name, pairs)?;
        let idle = class.idle_keys().next();
        idle.map_or(Ok(class), Err)
    }

    /// As [`Self::class`], for one of several that share their keys. It may have [idle ones](Class::idle_keys).
    pub fn swept_class<'a>(
        &self,
        name: &str,
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Class, ClassError> {
        let unknown = || UnknownName::new("family", name, self.iter().map(|family| family.name));
        let family = self.iter().find(|family| family.name.eq_ignore_ascii_case(name)).ok_or_else(unknown)?;
        // The values seed the instances, and `LMAX` must draw the same ones as `lmax`.
        let pairs: Vec<_> = pairs.into_iter().map(|(key, value)| (key, value.to_lowercase())).collect();
        let class =
            Arguments::new(family.parameters, pairs.iter().map(|(key, value)| (*key, value.as_str())))
                .and_then(|arguments| {
                    let sampler = (family.prepare)(&arguments)?;
                    Ok(Class { family: family.name, sampler, arguments, idle_keys: family.idle_keys })
                });
        class.map_err(|cause| ClassError::Parameter { family: family.name, cause })
    }
}
