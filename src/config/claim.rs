//! A config of claims, as plain values.

use std::sync::Arc;

use schedlab_algorithms::{Built, Limits};
use schedlab_generators::{Class, Space};
use schedlab_model::Problem;
use schedlab_tables::ClassInfo;
use schemars::JsonSchema;
use serde::Deserialize;

use super::header::Header;
use super::provable::Provable;
use super::source::Source;
use crate::formula::{Condition, Formula};

pub struct ClaimsConfig {
    pub header: Header,
    pub claims: Vec<Arc<Claim>>,
    pub tables: Vec<ClaimTable>,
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
    /// Whether the schedules that a [`Check`] looks at may idle without need.
    pub may_idle: bool,
    pub effort: Effort,
    pub limits: Limits,
    /// The claim is only about the instances that meet all of these.
    pub conditions: Vec<Condition>,
    /// Instances that are tried before the classes, each with the test of the first class.
    pub instances: Vec<Problem>,
    pub classes: Vec<(Instances, Test)>,
    /// What the key `prove` asks for, by rising size, each with its position among the classes.
    pub proof: Vec<(usize, Provable)>,
}

/// How many instances each class gets.
#[derive(Clone, Copy)]
pub struct Effort {
    pub tiny: u64,
    pub random: u64,
    pub hunt: u64,
    /// The seeds for a randomised algorithm's ratio, if the user sets their number.
    pub repeats: Option<u64>,
}

pub enum Instances {
    Searched(Box<Space>),
    /// Those of a tight or a hardness family, of the thesis's recipe, or of a user's family.
    Constructed(Class),
    /// A user's files, or those of a generator.
    Own(ClassInfo, Source),
}

pub enum Test {
    /// The ratio does not pass the formula.
    AtMost(Built, Formula),
    /// The ratio on a tight family reaches the formula.
    AtLeast(Built, Formula),
    Optimum(Formula),
    Check(Check),
}

impl Test {
    pub fn formula(&self) -> Option<&Formula> {
        match self {
            Self::AtMost(_, formula) | Self::AtLeast(_, formula) | Self::Optimum(formula) => Some(formula),
            Self::Check(_) => None,
        }
    }

    pub fn algorithm(&self) -> Option<&Built> {
        match self {
            Self::AtMost(algorithm, _) | Self::AtLeast(algorithm, _) => Some(algorithm),
            Self::Optimum(_) | Self::Check(_) => None,
        }
    }

    /// Whether it speaks of what a family constructs, so that no hunt can follow it.
    pub fn needs_construction(&self) -> bool {
        matches!(self, Self::AtLeast(..) | Self::Optimum(_) | Self::Check(Check::Threshold))
    }
}

// The statements that are built in. `claims::identities` has what each says.
#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Check {
    IdleTimeFormula,
    MakespanFormula,
    FixedCostFormula,
    ReleaseBound,
    ReleaseBoundTimesBeta,
    SumToMakespan,
    MakespanToSum,
    KnapsackFormula,
    AssignmentProgram,
    Threshold,
}

/// What a counterexample says about the text that it concerns.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ErratumClass {
    /// A stated result or procedure fails.
    Failure,
    /// An example, a formula or a citation needs a small repair.
    Slip,
    /// No error: the claim drops an assumption that the text makes.
    Assumption,
}

impl ErratumClass {
    pub fn name(self) -> &'static str {
        match self {
            Self::Failure => "failure",
            Self::Slip => "slip",
            Self::Assumption => "assumption",
        }
    }
}

/// A table of a paper, with the claims that stand for each row.
pub struct ClaimTable {
    pub title: String,
    pub columns: Vec<String>,
    /// The cells, and positions in the list of claims.
    pub rows: Vec<(Vec<String>, Vec<usize>)>,
}
