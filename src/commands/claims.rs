//! `schedlab run` on a config of claims.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Instant;

use rayon::prelude::*;
use schedlab_model::UnknownName;

use crate::claims::{self, Claim, Claims};
use crate::error::{Error, Findings, Result, note, print};
use crate::{report, store, sweep};

/// Whether a claim is among `names`. No names stand for all.
fn selection(claims: &Claims, names: &[String]) -> Result<impl Fn(&Claim) -> bool> {
    let known = || claims.claims.iter().map(|claim| &claim.name);
    match names.iter().find(|name| !known().any(|known| known == *name)) {
        Some(name) => Err(Error::new(UnknownName::new("claim", name, known()))),
        None => Ok(move |claim: &Claim| names.is_empty() || names.contains(&claim.name)),
    }
}

pub fn describe(claims: &Claims, names: &[String]) -> Result<Findings> {
    let is_chosen = selection(claims, names)?;
    let chosen: Vec<_> = claims.claims.iter().filter(|claim| is_chosen(claim)).collect();
    let runs = |claim: &&Claim| {
        (claim.effort.tiny + claim.effort.random + claim.effort.hunt) * claim.classes.len() as u64
    };
    let runs: u64 = chosen.iter().map(runs).sum();
    print(format!("{}: {} claims, and up to about {runs} runs\n", claims.header.name, chosen.len()))
        .map(|()| Findings::new())
}

/// With `names`, it only prints those claims, and leaves the folder as it is.
pub fn check(
    claims: &Claims,
    names: &[String],
    path: &Path,
    threads: Option<NonZeroUsize>,
) -> Result<Findings> {
    let (started, is_chosen) = (Instant::now(), selection(claims, names)?);
    let _locks = names.is_empty().then(|| store::open_for_claims(path, claims)).transpose()?;
    let check = |claim: &Claim| is_chosen(claim).then(|| claim.check(claims.header.seed)).transpose();
    let checked = sweep::pool(threads)?
        .install(|| claims.claims.par_iter().with_max_len(1).map(check).collect::<Result<Vec<_>>>())?;
    let pairs = claims.with(&checked);
    let findings = pairs.iter().filter_map(|(claim, checked)| claim.finding(checked)).collect();
    if !names.is_empty() {
        for (claim, checked) in pairs {
            print(format!(
                "{}: {}\n{}\n",
                claim.name,
                checked.verdict(claim),
                claims::details(claim, checked).join("\n")
            ))?;
        }
        return Ok(findings);
    }

    let page = claims::page(claims, &checked);
    print(format!("== {}\n\n{}\n", claims.header.name, page.text()))?;
    report::write_page(path, "summary", &page)?;
    store::replace(&path.join("summary.csv"), &claims::csv(claims, &checked))?;
    for (claim, checked) in pairs {
        let file = path.join(store::derived::COUNTEREXAMPLES).join(format!("{}.json", claim.name));
        match &checked.counterexample {
            Some(counterexample) => store::replace(&file, &counterexample.instance.to_json())?,
            // It is there only if an earlier run refuted the claim.
            None => drop(std::fs::remove_file(file)),
        }
    }
    let (name, seconds) = (&claims.header.name, started.elapsed().as_secs_f64());
    note(format!("{name}: {} claims in {seconds:.1} s; tables are in {}\n", checked.len(), path.display()));
    Ok(findings)
}
