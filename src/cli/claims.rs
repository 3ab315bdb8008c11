//! `schedlab run` on a config of claims.

use std::num::NonZeroUsize;

use rayon::prelude::*;
use schedlab_model::UnknownName;

use crate::claims::{Checked, Claim, ClaimsConfig};
use crate::error::{Error, Findings, Result, print};
use crate::sweep;

/// Whether a claim is among `names`. No names stand for all.
fn selection(claims: &ClaimsConfig, names: &[String]) -> Result<impl Fn(&Claim) -> bool> {
    let known = || claims.claims.iter().map(|claim| &claim.name);
    match names.iter().find(|name| !known().any(|known| known == *name)) {
        Some(name) => Err(Error::new(UnknownName::new("claim", name, known()))),
        None => Ok(move |claim: &Claim| names.is_empty() || names.contains(&claim.name)),
    }
}

pub fn describe(claims: &ClaimsConfig, names: &[String]) -> Result<Findings> {
    let is_chosen = selection(claims, names)?;
    let chosen: Vec<_> = claims.claims.iter().filter(|claim| is_chosen(claim)).collect();
    let runs = |claim: &&Claim| {
        (claim.effort.tiny + claim.effort.random + claim.effort.hunt) * claim.classes.len() as u64
    };
    let runs: u64 = chosen.iter().map(runs).sum();
    print(format!("{}: {} claims, and up to about {runs} runs\n", claims.header.name, chosen.len()))
        .map(|()| Findings::new())
}

/// What is seen of each claim, or `None` if it is not among `names`.
pub fn check_each(
    claims: &ClaimsConfig,
    names: &[String],
    threads: Option<NonZeroUsize>,
) -> Result<Vec<Option<Checked>>> {
    let is_chosen = selection(claims, names)?;
    let check = |claim: &Claim| is_chosen(claim).then(|| claim.check(claims.header.seed)).transpose();
    sweep::pool(threads)?.install(|| claims.claims.par_iter().with_max_len(1).map(check).collect())
}

/// Checks and prints the claims in `names`. It writes no folder.
pub fn check(claims: &ClaimsConfig, names: &[String], threads: Option<NonZeroUsize>) -> Result<Findings> {
    let checked = check_each(claims, names, threads)?;
    let pairs = claims.with(&checked);
    for (claim, checked) in &pairs {
        let details = crate::report::claims::details(claim, checked).join("\n");
        print(format!("{}: {}\n{details}\n", claim.name, checked.verdict(claim)))?;
    }
    Ok(pairs.iter().filter_map(|(claim, checked)| claim.finding(checked)).collect())
}
