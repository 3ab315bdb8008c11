//! Claims about algorithms and formulas, checked on tiny instances, random ones and by a short hunt.

mod check;
mod classes;
mod constructions;
mod identities;
mod optimum_formulas;
pub mod printed;
mod relations;

use schedlab_generators::{Class, Space};
use schedlab_model::Problem;

pub use self::check::{Checked, ratio_text};
pub use self::classes::ErratumClass;
pub use self::identities::{IDENTITIES, IdentityTarget};
use crate::config::Header;
use crate::formula::Formula;
use crate::hunt::RatioTarget;

/// A config of claims.
pub struct ClaimsConfig {
    pub header: Header,
    pub claims: Vec<Claim>,
    pub tables: Vec<ClaimTable>,
}

impl ClaimsConfig {
    /// The claims that were asked for, each with what was seen of it.
    pub fn with<'a>(&'a self, checked: &'a [Option<Checked>]) -> Vec<(&'a Claim, &'a Checked)> {
        self.claims.iter().zip(checked).filter_map(|(claim, seen)| Some((claim, seen.as_ref()?))).collect()
    }
}

pub struct Claim {
    pub name: String,
    pub statement: String,
    pub source: String,
    /// The algorithm and the bound, for people.
    pub algorithm: String,
    pub bound: String,
    pub expects_refutation: bool,
    pub class: Option<ErratumClass>,
    /// Whether it is the config's own result, which is counted apart from those of the texts.
    pub is_ours: bool,
    pub effort: Effort,
    /// Instances that are tried before the classes, each with the test of the first class.
    pub instances: Vec<Problem>,
    pub classes: Vec<(Instances, Test)>,
}

/// How many instances each class gets.
#[derive(Clone, Copy)]
pub struct Effort {
    pub tiny: u64,
    pub random: u64,
    pub hunt: u64,
}

pub enum Instances {
    Searched(Box<Space>),
    /// Those of a tight or a hardness family, or of the thesis's recipe.
    Constructed(Class),
}

pub enum Test {
    AtMost(RatioTarget),
    /// The ratio on a tight family reaches the formula.
    AtLeast(RatioTarget, Formula),
    Optimum(Formula),
    /// The optimum is within a reduction's threshold exactly if the answer is yes.
    Threshold,
    Identity(IdentityTarget),
}

/// A table of a paper, with the claims that stand for each row.
pub struct ClaimTable {
    pub title: String,
    pub columns: Vec<String>,
    /// The cells, and positions in the list of claims.
    pub rows: Vec<(Vec<String>, Vec<usize>)>,
}
