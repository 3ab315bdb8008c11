//! What a counterexample says about the text that it concerns, and the count of each class.

use super::{Checked, Claim, ClaimsConfig};

/// The key `class` of a claim that is expected to have a counterexample.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ErratumClass {
    /// A stated result or procedure fails.
    Failure,
    /// An example, a formula or a citation needs a small repair.
    Slip,
    /// No error: the claim drops an assumption that the text makes.
    Assumption,
}

impl ErratumClass {
    pub const ALL: [Self; 3] = [Self::Failure, Self::Slip, Self::Assumption];

    pub fn name(self) -> &'static str {
        match self {
            Self::Failure => "failure",
            Self::Slip => "slip",
            Self::Assumption => "assumption",
        }
    }
}

impl Claim {
    /// What a counterexample to this claim is called.
    pub fn refutation(&self) -> &'static str {
        match self.class {
            None | Some(ErratumClass::Failure) => "refuted",
            Some(ErratumClass::Slip) => "slip",
            Some(ErratumClass::Assumption) => "outside the text's assumptions",
        }
    }
}

impl ClaimsConfig {
    /// The verdicts in one line, such as "9 claims: 7 without violation, 1 refuted, 1 slip".
    pub fn tally(&self, checked: &[Option<Checked>]) -> String {
        let pairs = self.with(checked);
        let (ours, others): (Vec<_>, Vec<_>) = pairs.into_iter().partition(|(claim, _)| claim.is_ours);
        let parts = [(others, ""), (ours, " of ours")].into_iter().filter(|(pairs, _)| !pairs.is_empty());
        let part = |(pairs, whose): (Vec<_>, &str)| {
            format!("{} claim{}{whose}: {}", pairs.len(), plural(pairs.len()), counts(&pairs))
        };
        parts.map(part).collect::<Vec<_>>().join("; ")
    }
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

fn counts(pairs: &[(&Claim, &Checked)]) -> String {
    let [mut held, mut refuted, mut slips, mut assumed, mut unchecked] = [0; 5];
    for (claim, checked) in pairs {
        *match (&checked.counterexample, claim.class) {
            (None, _) if checked.instances == 0 => &mut unchecked,
            (None, _) => &mut held,
            (Some(_), None | Some(ErratumClass::Failure)) => &mut refuted,
            (Some(_), Some(ErratumClass::Slip)) => &mut slips,
            (Some(_), Some(ErratumClass::Assumption)) => &mut assumed,
        } += 1;
    }
    let counts = [
        (held, "without violation".to_owned()),
        (refuted, "refuted".to_owned()),
        (slips, format!("slip{}", plural(slips))),
        (assumed, "outside the text's assumptions".to_owned()),
        (unchecked, "not checked".to_owned()),
    ];
    let present = counts.iter().filter(|(count, _)| *count > 0);
    present.map(|(count, words)| format!("{count} {words}")).collect::<Vec<_>>().join(", ")
}
