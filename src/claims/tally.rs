//! The verdicts on many claims, counted.

use super::checked::{CheckedClaim, ClaimOutcome};
use crate::config::ErratumClass;
use crate::quantities::counted;

/// One line, such as "9 claims: 7 without violation, 1 refuted, 1 slip".
pub fn tally(all: &[CheckedClaim]) -> String {
    let (ours, others): (Vec<_>, Vec<_>) = all.iter().partition(|checked| checked.claim.is_ours);
    let parts = [(others, ""), (ours, " of ours")].into_iter().filter(|(claims, _)| !claims.is_empty());
    let part = |(claims, whose): (Vec<_>, &str)| {
        format!("{}{whose}: {}", counted(claims.len() as u64, "claim"), counts(&claims))
    };
    parts.map(part).collect::<Vec<_>>().join("; ")
}

fn counts(claims: &[&CheckedClaim]) -> String {
    let [mut proven, mut held, mut refuted, mut slips, mut assumed, mut unchecked] = [0; 6];
    for checked in claims {
        *match (checked.outcome(), checked.claim.class) {
            (ClaimOutcome::NotChecked, _) => &mut unchecked,
            (ClaimOutcome::Proven, _) => &mut proven,
            (ClaimOutcome::NoViolation, _) => &mut held,
            (ClaimOutcome::Refuted, None | Some(ErratumClass::Failure)) => &mut refuted,
            (ClaimOutcome::Refuted, Some(ErratumClass::Slip)) => &mut slips,
            (ClaimOutcome::Refuted, Some(ErratumClass::Assumption)) => &mut assumed,
        } += 1;
    }
    let counts = [
        (proven, format!("{proven} proven up to a size")),
        (held, format!("{held} without violation")),
        (refuted, format!("{refuted} refuted")),
        (slips, counted(slips, "slip")),
        (assumed, format!("{assumed} outside the text's assumptions")),
        (unchecked, format!("{unchecked} not checked")),
    ];
    let present = counts.into_iter().filter(|(count, _)| *count > 0);
    present.map(|(_, words)| words).collect::<Vec<_>>().join(", ")
}
