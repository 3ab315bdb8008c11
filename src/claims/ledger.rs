//! The account of what the instances have shown of a claim.

use std::collections::HashSet;
use std::sync::Arc;

use schedlab_model::Instance;

use super::checked::{CheckedClaim, Counterexample};
use crate::config::Claim;
use crate::finding::FindingKind;
use crate::hunt::{Assessment, Evaluation};

pub struct Ledger {
    pub checked: CheckedClaim,
    /// Whether some run had no valid schedule. The worst ratio of the others then says nothing.
    has_fault: bool,
    seen: HashSet<blake3::Hash>,
}

pub fn is_decided(seen: &Evaluation) -> bool {
    seen.is_proven || seen.is_violation()
}

impl Ledger {
    pub fn new(claim: &Arc<Claim>) -> Self {
        Self { checked: CheckedClaim::new(claim), has_fault: false, seen: HashSet::new() }
    }

    /// Counts the instance as one on which the claim has held, or as one that was passed over.
    pub fn count(&mut self, instance: &Instance, assessment: &Assessment) {
        let is_new = self.seen.insert(blake3::hash(instance.to_json().as_bytes()));
        match assessment {
            Ok(seen) if is_decided(seen) => {
                self.checked.instances += usize::from(is_new && !seen.is_violation())
            }
            _ => {
                self.checked.passed_over += usize::from(is_new);
                let reason = assessment.as_ref().err().map_or("has no proven optimum", String::as_str);
                self.checked.reason.get_or_insert_with(|| reason.to_owned());
            }
        }
    }

    /// Takes figures that are fit to be shown as the worst ratio or as the counterexample, if they are that.
    pub fn enter(&mut self, instance: &Instance, label: Option<&str>, seen: Evaluation) {
        let checked = &mut self.checked;
        self.has_fault |= seen.is_violation() && seen.ratio.is_none();
        if self.has_fault {
            (checked.worst, checked.ratio_interval) = (None, None);
        } else if is_decided(&seen) && seen.ratio > checked.worst {
            (checked.worst, checked.ratio_interval) = (seen.ratio.clone(), seen.interval());
        }
        if let Some(kind) = seen.violation {
            checked.counterexample.get_or_insert_with(|| Counterexample {
                instance: instance.clone(),
                evidence: label.map(|label| format!("on {label}, ")).unwrap_or_default() + &seen.evidence,
                is_crash: kind == FindingKind::FailedRun,
            });
        }
    }

    pub fn note_failed_draw(&mut self, label: &str, cause: &str) {
        self.checked.failed_draws.get_or_insert((0, format!("{label}: {cause}"))).0 += 1;
        self.checked.passed_over += 1;
        self.checked.reason.get_or_insert_with(|| "got no instance from its generator".to_owned());
    }

    pub fn has_only_failed_draws(&self, at_least: usize) -> bool {
        self.seen.is_empty()
            && self.checked.failed_draws.as_ref().is_some_and(|(failed, _)| *failed >= at_least)
    }
}
