//! Claims about algorithms and formulas, checked on tiny instances, random ones and by a short hunt.

mod check;
mod checked;
mod class;
mod constructions;
mod identities;
mod ledger;
mod optimum_formulas;
mod own;
pub mod printed;
mod proof;
mod relations;
mod tally;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;
use schedlab_generators::Families;
use schedlab_model::UnknownName;

use self::check::Checker;
pub use self::checked::{CheckedClaim, ClaimOutcome, Counterexample};
pub use self::tally::tally;
use crate::config::{Claim, ClaimsConfig};
use crate::error::Result;
use crate::run::{Executor, pool};

/// How [`Lab::check_claims`](crate::Lab::check_claims) checks a config.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ClaimOptions {
    /// The result folder. The default is `runs/NAME`.
    pub out: Option<PathBuf>,
    /// Only these claims. No folder is then written.
    pub names: Vec<String>,
    /// How many claims at a time. The default is one for each core.
    pub threads: Option<NonZeroUsize>,
}

/// The claims with these names, in the order of the config. No names stand for all.
pub fn select<'a>(config: &'a ClaimsConfig, names: &[String]) -> Result<Vec<&'a Arc<Claim>>> {
    let known = || config.claims.iter().map(|claim| &claim.name);
    if let Some(name) = names.iter().find(|name| !known().any(|known| known == *name)) {
        return Err(UnknownName::new("claim", name, known()).into());
    }
    Ok(config.claims.iter().filter(|claim| names.is_empty() || names.contains(&claim.name)).collect())
}

pub fn check(
    claims: &[&Arc<Claim>],
    seed: u64,
    threads: Option<NonZeroUsize>,
    families: &Families,
    executor: &Executor,
) -> Result<Vec<CheckedClaim>> {
    let check = |claim: &&Arc<Claim>| Checker { claim, seed, families, executor }.check();
    pool(threads)?.install(|| claims.par_iter().with_max_len(1).map(check).collect())
}
