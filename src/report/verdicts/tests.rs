//! Verdicts on doctored rows.

use std::sync::Arc;

use schedlab_model::{Number, Objective, Status, Stop};
use schedlab_tables::{ClassInfo, InstanceInfo, Row};

use super::Agreement::{Agrees, Cut, Disagrees, Failed, Unchecked, Unproven};
use super::criterion::{Criterion, Run, Statement};
use super::{Agreement, Conclusion, Topic, terminal, total};
use crate::config::experiments::EXPERIMENTS;

/// A run on an instance whose optimum is 1, so that its value is its ratio.
fn row(algorithm: &str, value: &str) -> Row {
    let mut instance = InstanceInfo::new(&Arc::new(ClassInfo::new("made-up")), "made-up#0", Objective::Cmax);
    (instance.best_known, instance.best_bound) = (Some(Number::ONE), Some(Number::ONE));
    let mut row = Row::new(&Arc::new(instance), algorithm, Status::Feasible);
    row.objective = value.parse().ok();
    row
}

fn with(mut row: Row, change: impl FnOnce(&mut Row)) -> Row {
    change(&mut row);
    row
}

fn on(row: Row, change: impl FnOnce(&mut InstanceInfo)) -> Row {
    with(row, |row| change(Arc::make_mut(&mut row.instance)))
}

fn conclude(criterion: Criterion, rows: &[Row], findings: usize) -> Conclusion {
    let statement =
        Statement { text: "it holds", algorithm: "a", classes: &[], criterion, is_erratum: false };
    let runs: Vec<_> = rows.iter().map(|row| Run::new(row, &Number::ZERO)).collect();
    Conclusion::of_runs(&Topic { name: "test", headline: "", statements: vec![statement] }, &runs, findings)
}

fn agreement(criterion: Criterion, rows: &[Row]) -> Agreement {
    conclude(criterion, rows, 0).agreement()
}

#[test]
fn a_factor_is_compared_exactly_and_only_with_its_own_algorithm() {
    let within = |rows: &[Row]| agreement(Criterion::Within("3/2"), rows);
    assert_eq!(within(&[row("a", "3/2"), row("ab", "7")]), Agrees);
    assert_eq!(within(&[row("a", "1"), row("a", "1.500000000000000000001")]), Disagrees);
    assert_eq!(within(&[row("ab", "1")]), Unchecked);
}

#[test]
fn no_experiment_agrees_with_a_failed_run_a_cut_run_an_open_optimum_or_a_finding() {
    for algorithm in ["a", "other"] {
        let beside = |doctored: Row| agreement(Criterion::Within("2"), &[row("a", "1"), doctored]);
        assert_eq!(beside(with(row(algorithm, ""), |row| row.status = Status::Failed)), Failed);
        assert_eq!(beside(with(row(algorithm, "5"), |row| row.stopped_by = Some(Stop::Work))), Cut);
        assert_eq!(beside(on(row(algorithm, "1"), |instance| instance.best_bound = None)), Unproven);
    }
    let with_finding = conclude(Criterion::Within("2"), &[row("a", "1")], 1);
    assert_eq!(total(&[with_finding]), "Total: 0 of 1 experiments agree, 0 do not, 1 undecided.");
    // A better schedule refutes a factor even if it is not proven optimal.
    let open = on(row("a", "3"), |instance| instance.best_bound = None);
    assert_eq!(agreement(Criterion::Within("2"), &[open]), Disagrees);
}

#[test]
fn a_scheme_shows_its_finest_eps_beside_the_best_rule_and_is_held_to_every_eps() {
    let scheme =
        |spec, value, factor: &str| with(row(spec, value), |row| row.guarantee = factor.parse().ok());
    let seen = |coarse: Row| {
        let fine = ["1", "1.05"].map(|value| scheme("a:eps=1/10", value, "1.1"));
        let rules = [row("b", "1"), row("b", "1.7"), row("c", "1.3")];
        let conclusion = conclude(Criterion::Scheme, &[&[coarse][..], &fine, &rules].concat(), 0);
        (conclusion.agreement(), conclusion.findings().len(), conclusion.figure)
    };
    assert_eq!(seen(scheme("a:eps=1", "2", "2")), (Agrees, 0, "1.0500 <= 1.1000, greedy 1.3000".to_owned()));
    assert_eq!(
        seen(scheme("a:eps=1", "3", "2")),
        (Disagrees, 1, "3.0000 > 2.0000, greedy 1.3000".to_owned())
    );
    assert_eq!(seen(scheme("a:eps=1", "3", "no factor")).0, Unchecked);
}

#[test]
fn a_tight_family_must_rise_to_its_limit() {
    let of = |values: &[&str]| {
        let rows: Vec<_> = values.iter().map(|value| row("a", value)).collect();
        agreement(Criterion::Approaches { limit: "2", percent: 1 }, &rows)
    };
    assert_eq!(of(&["1.5", "1.9", "1.98"]), Agrees);
    for values in [["1.5", "1.9", "1.97"], ["1.5", "1.9", "2.01"], ["1.5", "2.5", "1.99"], ["1.99"; 3]] {
        assert_eq!(of(&values), Disagrees, "{values:?}");
    }
    assert_eq!(of(&["1.99"]), Unchecked);
}

#[test]
fn a_ratio_that_grows_only_like_a_square_is_not_exponential() {
    let sized = |(size, value): (u8, &str)| {
        let parameters = vec![("size".to_owned(), size.to_string())];
        on(row("a", value), |instance| Arc::make_mut(&mut instance.class).parameters = parameters)
    };
    assert_eq!(agreement(Criterion::Exponential, &[(4, "8"), (16, "32768")].map(sized)), Agrees);
    assert_eq!(agreement(Criterion::Exponential, &[(4, "16"), (16, "256")].map(sized)), Disagrees);
}

#[test]
fn a_reduction_must_get_both_answers_right() {
    let planted = |(answer, threshold): (bool, i64)| {
        on(row("a", "1"), |instance| {
            (instance.answer, instance.threshold) = (Some(answer), Some(threshold.into()))
        })
    };
    assert_eq!(agreement(Criterion::Separates, &[(true, 1), (false, 0)].map(planted)), Agrees);
    assert_eq!(agreement(Criterion::Separates, &[(true, 1), (false, 1)].map(planted)), Disagrees);
    assert_eq!(agreement(Criterion::Separates, &[(true, 0), (false, 0)].map(planted)), Disagrees);
    assert_eq!(agreement(Criterion::Separates, &[(true, 1)].map(planted)), Unchecked);
}

#[test]
fn each_quick_experiment_has_a_whole_line_and_the_output_is_bounded_if_nothing_agrees() {
    let mut conclusions = Vec::new();
    for experiment in EXPERIMENTS.iter().filter(|experiment| experiment.is_quick) {
        let topic = Topic::of(experiment.name).expect(experiment.name);
        conclusions.push(Conclusion::of_runs(&topic, &[], 1));
        let line = terminal::line(&conclusions[conclusions.len() - 1]);
        assert!(line.contains(topic.name) && line.contains(topic.headline), "{line}");
    }
    let text = conclusions.iter().map(terminal::line).collect::<String>() + &terminal::ending(&conclusions);
    assert!(text.lines().count() <= 100 && text.lines().all(|line| line.chars().count() <= 120), "{text}");
}
