//! The verdict on a config of claims. Only a stated result that fails counts against a text.

use super::{Agreement, Check, Conclusion, Topic};
use crate::claims::{Checked, Claim, ClaimsConfig, ErratumClass};

impl Conclusion {
    pub fn of_claims(topic: &Topic, claims: &ClaimsConfig, checked: &[Option<Checked>]) -> Self {
        let pairs = claims.with(checked);
        let of_texts = pairs.iter().filter(|(claim, _)| !claim.is_ours);
        let failures = of_texts.clone().filter(|(claim, checked)| fails(claim, checked)).count();
        let figure = format!("{failures} of {} claims fail", of_texts.count());

        let mut checks: Vec<_> =
            pairs.iter().filter_map(|(claim, checked)| exception(claim, checked)).collect();
        let others = pairs.len() - checks.len();
        checks.extend((others > 0).then(|| Check {
            statement: format!("The {others} other claims show no failure of a stated result"),
            figure: claims.tally(checked),
            agreement: Agreement::Agrees,
            is_erratum: false,
        }));
        Self { name: topic.name, statement: topic.headline, figure, checks }
    }
}

fn fails(claim: &Claim, checked: &Checked) -> bool {
    checked.counterexample.is_some() && matches!(claim.class, None | Some(ErratumClass::Failure))
}

/// A check for a claim that fails, was not checked, or is not as the config expects.
fn exception(claim: &Claim, checked: &Checked) -> Option<Check> {
    let is_expected = claim.finding(checked).is_none();
    let agreement = match checked.counterexample {
        None if checked.instances == 0 => Agreement::Unchecked,
        _ if fails(claim, checked) && !(claim.is_ours && is_expected) => Agreement::Disagrees,
        _ if !is_expected => Agreement::Failed,
        _ => return None,
    };
    let statement = format!("{}: {}", claim.name, claim.statement);
    Some(Check { statement, figure: checked.verdict(claim), agreement, is_erratum: is_expected })
}
