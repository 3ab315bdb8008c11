//! The verdict on a config of claims. Only a stated result that fails counts against a text.

use super::{Agreement, Check, Conclusion, Topic};
use crate::claims::{CheckedClaim, ClaimOutcome, tally};
use crate::config::ErratumClass;

impl Conclusion {
    pub fn of_claims(topic: &Topic, all: &[CheckedClaim]) -> Self {
        let of_texts = all.iter().filter(|checked| !checked.claim.is_ours);
        let failures = of_texts.clone().filter(|checked| fails(checked)).count();
        let figure = format!("{failures} of {} claims fail", of_texts.count());

        let mut checks: Vec<_> = all.iter().filter_map(exception).collect();
        let others = all.len() - checks.len();
        checks.extend((others > 0).then(|| Check {
            statement: format!("The {others} other claims show no failure of a stated result"),
            figure: tally(all),
            agreement: Agreement::Agrees,
            is_erratum: false,
        }));
        Self { name: topic.name, statement: topic.headline, figure, checks }
    }
}

fn fails(checked: &CheckedClaim) -> bool {
    checked.counterexample.is_some() && matches!(checked.claim.class, None | Some(ErratumClass::Failure))
}

/// A check for a claim that fails, was not checked, or is not as the config expects.
fn exception(checked: &CheckedClaim) -> Option<Check> {
    let (claim, is_expected) = (&checked.claim, checked.finding().is_none());
    let agreement = match checked.outcome() {
        ClaimOutcome::NotChecked => Agreement::Unchecked,
        _ if fails(checked) && !(claim.is_ours && is_expected) => Agreement::Disagrees,
        _ if !is_expected => Agreement::Failed,
        _ => return None,
    };
    let statement = format!("{}: {}", claim.name, claim.statement);
    Some(Check { statement, figure: checked.verdict(), agreement, is_erratum: is_expected })
}
