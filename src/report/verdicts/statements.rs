//! What each quick experiment tests. A statement that a text only cites from earlier work says so.

use super::criterion::{Criterion, Statement};

/// The statements of one experiment.
pub struct Topic {
    pub(super) name: &'static str,
    /// All of them, in a column of the terminal.
    pub(super) headline: &'static str,
    pub(super) statements: Vec<Statement>,
}

impl Topic {
    /// `None` for an experiment that only measures.
    pub fn of(name: &'static str) -> Option<Self> {
        let (headline, statements) = match name {
            "thesis-classes" => ("T 4.1: a simple rule is within 2 for L'", thesis_classes()),
            "tight-families" => ("each ratio rises to its limit, if any", tight_families()),
            "hardness" => ("each reduction separates yes from no", hardness()),
            "claims" => ("the results of the five texts hold", Vec::new()),
            "gyorgyi-kis" => ("GK: five rules are optimal, LPT within 2", gyorgyi_kis()),
            "berczi-kiraly-omlor" => ("BKO: SPT is within 3/2, greedy within 6", berczi_kiraly_omlor()),
            "hashimoto-mizuno" => ("HM: within 3 for w = a, 2 if also p = 1", hashimoto_mizuno()),
            "gyorgyi-thesis" => ("T: the simple rules keep their factors", gyorgyi_thesis()),
            "deterioration" => ("G: the greedy rules keep their factors", deterioration()),
            _ => {
                let scheme = name.strip_prefix("scheme-")?;
                let &(_, text) = SCHEMES.iter().find(|(known, _)| *known == scheme)?;
                (text, vec![statement(text, scheme, &[], Criterion::Scheme)])
            }
        };
        Some(Self { name, headline, statements })
    }
}

const SCHEMES: &[(&str, &str)] = &[
    ("knapsack-fptas", "T Cor. 3.2.3: FPTAS for Cmax, q = 2"),
    ("knapsack-ptas", "T Cor. 3.3.3: PTAS, q = 2, r resources"),
    ("makespan-ptas", "T Thm 4.3.8: PTAS for Cmax, q fixed"),
    ("proportional-ptas", "T Thm 4.3.21, repaired: PTAS for a = p"),
    ("parallel-ptas", "T Thm 6.2.18: PTAS for Cmax, m fixed"),
    ("dedicated-ptas", "T Thm 6.2.25: PTAS with dedicated jobs"),
    ("many-machines-ptas", "T Thm 6.2.39: PTAS for Cmax, any m"),
    ("after-last-supply-ptas", "T Remark 6.2.40: 2 + eps, any m and r"),
    ("lateness-ptas", "T Thm 6.3.7: PTAS for L', a = p"),
    ("weighted-ptas", "GK Thm 5, repaired: PTAS for w = p"),
    ("weighted-fptas", "T Thm 4.1.13: FPTAS for sum wC, q = 2"),
    ("zero-doubling", "BKO Thm 4: within 4 + eps for p = 0"),
    ("zero-ptas-few-supplies", "BKO Thm 5: within 1 + q/k for p = 0"),
    ("zero-ptas", "BKO Thm 6: PTAS for p = 0"),
    ("zero-unknown-dates", "BKO Thm 7: within 4 + eps, dates unknown"),
];

type Classes = &'static [(&'static str, &'static str)];

fn statement(
    text: &'static str,
    algorithm: &'static str,
    classes: Classes,
    criterion: Criterion,
) -> Statement {
    Statement { text, algorithm, classes, criterion, is_erratum: false }
}

fn within(text: &'static str, algorithm: &'static str, classes: Classes, factor: &'static str) -> Statement {
    statement(text, algorithm, classes, Criterion::Within(factor))
}

fn approaches(
    text: &'static str,
    algorithm: &'static str,
    classes: Classes,
    limit: &'static str,
) -> Statement {
    statement(text, algorithm, classes, Criterion::Approaches { limit, percent: 1 })
}

/// It is tested like any other, but its failure is no finding.
fn erratum(statement: Statement) -> Statement {
    Statement { is_erratum: true, ..statement }
}

fn thesis_classes() -> Vec<Statement> {
    vec![within("T 4.1, cited: a simple rule, here EDD, is within 2 for L'", "edd", &[], "2")]
}

fn tight_families() -> Vec<Statement> {
    let few_supplies = "zero-ptas-few-supplies";
    vec![
        approaches("GK section 5: LPT approaches 2", "lpt", &[("family", "tight-lpt")], "2"),
        approaches("BKO Thm 2: SPT approaches 3/2", "spt", &[("family", "tight-spt")], "3/2"),
        approaches(
            "BKO 4.1, with one weight repaired: the greedy rule approaches 6",
            "zero-greedy",
            &[("variant", "repaired")],
            "6",
        ),
        // Its demands double with each job, so the family ends early.
        statement(
            "BKO Thm 7, with the supplies repaired: Algorithm 3 comes within 10% of 4",
            "zero-unknown-dates",
            &[],
            Criterion::Approaches { limit: "4", percent: 10 },
        ),
        approaches("HM Thm 2: the list rule approaches 3", "hashimoto-mizuno", &[], "3"),
        statement(
            "G Thm 12: non-interfering can lose about (1 + beta)^n",
            "non-interfering",
            &[],
            Criterion::Exponential,
        ),
        statement(
            "G Thm 13: non-idling can lose about (1 + beta)^n",
            "non-idling",
            &[],
            Criterion::Exponential,
        ),
        approaches("G Thm 15: ECTF approaches 2, here at beta = 1", "ectf", &[("beta", "1")], "2"),
        approaches("Ours: ECTF approaches 1 + 1/beta at beta = 10", "ectf", &[("beta", "10")], "11/10"),
        approaches(
            "Ours: SPT approaches 9/7 for p = a",
            "spt",
            &[("family", "tight-spt-proportional")],
            "9/7",
        ),
        approaches("Ours: heaviest-first approaches 2", "heaviest-first", &[], "2"),
        approaches("Ours: knapsack-greedy approaches 3/2", "knapsack-greedy", &[], "3/2"),
        approaches("Ours: a list rule approaches 2 for Cmax", "input-order", &[], "2"),
        approaches("Ours: BKO's Algorithm 2 approaches 2 for k = 1", few_supplies, &[("size", "1")], "2"),
        approaches("Ours: BKO's Algorithm 2 approaches 3/2 for k = 2", few_supplies, &[("size", "2")], "3/2"),
        approaches("Ours: BKO's Algorithm 2 approaches 4/3 for k = 3", few_supplies, &[("size", "3")], "4/3"),
    ]
}

fn hardness() -> Vec<Statement> {
    let reduction = |text, classes| statement(text, "exact", classes, Criterion::Separates);
    vec![
        reduction("GK Thm 2: Partition reduces to p = 1, w = a", &[("family", "hard-partition-unit")]),
        reduction("GK Thm 3, T Thm 4.1.1: Partition reduces to p = a", &[("family", "hard-partition-equal")]),
        reduction(
            "GK Thm 3, T Thm 4.1.2: 3-Partition reduces to p = a",
            &[("family", "hard-3-partition-equal")],
        ),
        reduction("BKO Thm 1: 3-Partition reduces to a = 1", &[("family", "hard-3-partition-unit-demand")]),
    ]
}

fn gyorgyi_kis() -> Vec<Statement> {
    let optimal = |text, algorithm, classes| within(text, algorithm, classes, "1");
    vec![
        optimal(
            "GK Table 1, row 1: heaviest first is optimal for constant p = a",
            "heaviest-first",
            &[("restriction", "p=a=const")],
        ),
        optimal(
            "GK Table 1, row 2: least demand first is optimal for p = w = 1",
            "least-demand-first",
            &[("restriction", "p=w=1")],
        ),
        erratum(optimal(
            "GK Table 1, row 3: SPT is optimal for a = w = 1",
            "spt",
            &[("restriction", "a=w=1")],
        )),
        erratum(optimal(
            "GK Table 1, row 4: SPT is optimal for constant w, p = a",
            "spt",
            &[("restriction", "w=1,p=a")],
        )),
        optimal("GK Thm 1: LPT is optimal for constant a, p = w", "lpt", &[("restriction", "a=const,p=w")]),
        within("GK Thm 4: LPT is within 2 for p = a = w", "lpt", &[("restriction", "p=a=w")], "2"),
    ]
}

fn berczi_kiraly_omlor() -> Vec<Statement> {
    vec![
        within("BKO Thm 2: SPT is within 3/2 for a = 1", "spt", &[("restriction", "a=1")], "3/2"),
        within(
            "BKO Thm 3: the greedy rule is within 6 for p = 0",
            "zero-greedy",
            &[("restriction", "p=0")],
            "6",
        ),
    ]
}

fn hashimoto_mizuno() -> Vec<Statement> {
    vec![
        within(
            "HM Thm 1: the list rule is within 3 for w = a",
            "hashimoto-mizuno",
            &[("restriction", "w=a")],
            "3",
        ),
        within(
            "HM section 1, cited: heaviest first is within 2 for p = 1, w = a",
            "heaviest-first",
            &[("restriction", "p=1,w=a")],
            "2",
        ),
    ]
}

fn gyorgyi_thesis() -> Vec<Statement> {
    vec![
        within(
            "T 4.1, cited: a simple rule, here any list, is within 2 for Cmax",
            "input-order",
            &[("r", "0")],
            "2",
        ),
        within("T Cor. 3.2.5: the greedy packing is within 3/2 for q = 2", "knapsack-greedy", &[], "3/2"),
        within("T 4.1, cited: LPT is optimal for Cmax with a = 1", "lpt", &[("restriction", "a=1")], "1"),
        within(
            "T 4.1, cited: least demand first is optimal for Cmax with equal p",
            "least-demand-first",
            &[("restriction", "p=const")],
            "1",
        ),
        within(
            "T 4.1, cited: Johnson's rule is optimal for unit supplies",
            "johnson",
            &[("pattern", "unit")],
            "1",
        ),
        erratum(within(
            "T 4.1, cited: EDD is optimal for p = 1; only ties break it",
            "edd",
            &[("restriction", "p=1")],
            "1",
        )),
        statement(
            "T Remark 6.2.40, with LPT in place of a PTAS: within 1 + LPT's factor",
            "after-last-supply",
            &[],
            Criterion::WithinReported,
        ),
    ]
}

fn deterioration() -> Vec<Statement> {
    const CMAX: (&str, &str) = ("objective", "cmax");
    vec![
        erratum(within(
            "G Thm 12: non-interfering is within 3 + e for beta >= n + 1",
            "non-interfering",
            &[CMAX, ("beta", "n+1")],
            "3+e",
        )),
        within(
            "G Thm 13: non-idling is within 1 + e for beta <= 1/n",
            "non-idling",
            &[CMAX, ("beta", "1/n")],
            "1+e",
        ),
        within(
            "G Thm 14: best-of-two is within 2 for two releases",
            "best-of-two",
            &[CMAX, ("releases", "2")],
            "2",
        ),
        within("G Thm 15: ECTF is within 3 + 1/beta, here at beta = 1", "ectf", &[CMAX, ("beta", "1")], "4"),
        statement(
            "G Thms 15, 17: ECTF is within (3 + 1/beta)(1 + 1/beta) for sum C",
            "ectf",
            &[("objective", "sum-c")],
            Criterion::WithinReported,
        ),
        within(
            "G Table 1, cited: least p/beta first is optimal for equal releases",
            "least-p-over-beta",
            &[("releases", "1")],
            "1",
        ),
    ]
}
