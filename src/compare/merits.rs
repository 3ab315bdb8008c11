//! What a table shows of a run, beside its faults, and which of it the gate holds on to.

use schedlab_model::{Number, Status, Verdict};
use schedlab_tables::Row;

/// A number that may move the wrong way by the tolerance.
pub struct Figure {
    pub of: fn(&Row) -> Option<&Number>,
    /// 1 if more is worse, and -1 if less is.
    pub sign: i64,
    pub worse: &'static str,
    pub worse_mean: &'static str,
}

pub const FIGURES: [Figure; 2] = [
    Figure { of: |row| row.objective.as_ref(), sign: 1, worse: "worse", worse_mean: "worse mean ratio" },
    Figure {
        of: |row| row.lower_bound.as_ref(),
        sign: -1,
        worse: "weaker lower bound",
        worse_mean: "weaker mean lower bound",
    },
];

impl Figure {
    /// By how much `new` is worse than the tolerance allows.
    pub fn excess(&self, old: &Number, new: &Number, tolerance: &Number) -> Number {
        (new - old) * Number::from(self.sign) - tolerance * old.abs()
    }
}

/// Something that a run has or lacks.
pub struct Merit {
    pub is_in: fn(&Row) -> bool,
    /// Its loss in one run, and in a class.
    pub lost: &'static str,
    pub fewer: &'static str,
    /// Whether its loss only comes with a change in the figures, which a tolerance may then allow.
    pub is_tolerable: bool,
}

impl Merit {
    pub fn is_lost(&self, old: &Row, new: &Row) -> bool {
        (self.is_in)(old) && !(self.is_in)(new)
    }
}

pub const PROOF: Merit = Merit {
    is_in: |row| row.status == Status::Optimal,
    lost: "lost its proof of optimality",
    fewer: "lost proofs",
    is_tolerable: false,
};

pub const MERITS: [Merit; 5] = [
    PROOF,
    Merit {
        is_in: |row| row.lower_bound.is_some(),
        lost: "lost its lower bound",
        fewer: "fewer lower bounds",
        is_tolerable: false,
    },
    Merit {
        is_in: |row| row.guarantee.is_some(),
        lost: "lost its guarantee",
        fewer: "fewer guarantees",
        is_tolerable: false,
    },
    Merit {
        is_in: |row| row.stopped_by.is_none(),
        lost: "is cut by a limit, and was not before",
        fewer: "fewer runs that no limit has cut",
        is_tolerable: true,
    },
    Merit {
        is_in: |row| row.verdict == Some(Verdict::Holds),
        lost: "is no longer known to keep its guarantee",
        fewer: "fewer runs known to keep their guarantee",
        is_tolerable: true,
    },
];
