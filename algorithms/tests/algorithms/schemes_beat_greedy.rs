//! For each scheme, a check that it passes and that no greedy rule would pass in its place.

use schedlab_algorithms::Registry;
use schedlab_generators::Families;
use schedlab_model::{Arguments, Problem, Ratio};

use crate::{limited, optimum, problem, run, run_within};

/// A scheme with a fine eps, and keys of the family `random` beside those in [`MIXED`].
const RANDOM_CASES: &[(&str, &str)] = &[
    ("knapsack-fptas:eps=1/100", "objective=cmax supplies=2 restriction=p=a"),
    ("knapsack-ptas:eps=1/50", "objective=cmax supplies=2 resources=2 scarcity=3/2"),
    ("makespan-ptas:eps=1/200", "objective=cmax scarcity=3/2"),
    ("proportional-ptas:eps=1/50", "objective=cmax restriction=p=a"),
    ("parallel-ptas:eps=1/20", "objective=cmax machines=2 resources=2"),
    ("dedicated-ptas:eps=1/20", "objective=cmax machines=2 dedicated=1/2"),
    ("many-machines-ptas:eps=1/200", "objective=cmax machines=2"),
    ("lateness-ptas:eps=1/100", "objective=lmax machines=2 supplies=2 restriction=p=a"),
    ("weighted-ptas:eps=1/500", "restriction=p=w"),
    ("weighted-fptas:eps=1/50", "supplies=2"),
    ("zero-ptas-few-supplies:k=20", "restriction=p=0"),
    ("zero-ptas:eps=1/50", "supplies=4 restriction=p=0"),
];
const MIXED: &str = "jobs=7 big=4 big_factor=20 pattern=even";
const REPLICATES: u64 = 25;
/// So that a scheme that has become slow fails the test, and does not hang it.
const MAX_WORK: u64 = 200_000_000;

/// Their factor 4 + eps needs [`TRAP`].
const DOUBLING_SCHEMES: [&str; 2] = ["zero-doubling:eps=1/10", "zero-unknown-dates:eps=1/10"];

/// `tight-zero-greedy` at m = 100, where the optimum leaves only the job of weight 100 for the second supply, and
/// `zero-greedy` nearly six times as much. Two more light jobs do the same to the rules that put light jobs last,
/// and a heavy one at the end to those that put a large demand last or keep the input order.
const TRAP: &str = r#"{"objective": "sum-wc", "jobs": [
    {"p": 0, "w": 98, "a": [1]}, {"p": 0, "w": 98, "a": [1]}, {"p": 0, "w": 98, "a": [1]},
    {"p": 0, "w": 98, "a": [1]}, {"p": 0, "w": 99, "a": [995]}, {"p": 0, "w": 100, "a": [1000]},
    {"p": 0, "w": 295, "a": [4000]}, {"p": 0, "w": 10000, "a": [10000]}],
    "supplies": [{"time": 0, "amounts": [14999]}, {"time": 1, "amounts": [1000]}]}"#;

const AFTER_LAST_SUPPLY: &str = "after-last-supply-ptas:eps=1/10";

/// Asserts that the scheme is within the factor that it reports, and returns the rules that are so too.
fn rules_within_the_factor(scheme: &str, problem: &Problem) -> Vec<String> {
    let (shift, optimum) = (problem.ratio_shift(), optimum(problem));
    let (value, outcome) = run_within(scheme, problem, &mut limited(MAX_WORK, 1 << 30));
    let factor = outcome.guarantee.unwrap_or_else(|| panic!("{scheme} was cut")).factor;
    let is_within = |value| Ratio::new(&(value + &shift), &(&optimum + &shift)).is_within(&factor);
    assert!(is_within(value), "{scheme} is outside {factor} on {}", problem.instance().to_json());

    // Of the quick algorithms, only the local search is seeded, and it is no greedy rule.
    let mut rules = Registry::default().quick().unwrap();
    rules.retain(|rule| !rule.entry().seeded && rule.applies(problem).is_ok());
    assert!(rules.len() >= 5);
    rules.iter().map(|rule| rule.label().to_owned()).filter(|rule| is_within(run(rule, problem).0)).collect()
}

#[test]
fn on_big_and_small_jobs_a_fine_eps_gives_a_factor_that_every_rule_misses() {
    let is_passed_by_a_rule = |&&(scheme, keys): &&(&str, &str)| {
        let pairs = MIXED.split(' ').chain(keys.split(' ')).map(|pair| Arguments::split(pair).unwrap());
        let class = Families::default().class("random", pairs).unwrap();
        let problems =
            (0..REPLICATES).map(|replicate| Problem::new(class.generate(1, replicate).instance).unwrap());
        problems.filter(|problem| rules_within_the_factor(scheme, problem).is_empty()).count() == 0
    };
    let too_easy: Vec<_> = RANDOM_CASES.iter().filter(is_passed_by_a_rule).collect();
    assert!(too_easy.is_empty(), "on each instance some rule is within the factor: {too_easy:?}");
}

#[test]
fn the_doubling_schemes_are_within_four_plus_eps_where_no_rule_is() {
    for scheme in DOUBLING_SCHEMES {
        assert_eq!(rules_within_the_factor(scheme, &problem(TRAP)), [""; 0], "{scheme}");
    }
}

/// No instance puts `lpt` outside 2 + eps. Let the job that ends last have the length p, and let the supply at u
/// cover the jobs up to that one. Each schedule starts one of these at u or later, so u + p <= OPT, and `lpt`
/// starts the job by u plus the mean load. So the rule to beat is the one that the scheme replaces.
#[test]
fn a_scheme_after_the_last_supply_is_within_two_plus_eps_where_lpt_after_it_is_not() {
    // Graham's example for LPT, 7 against 6, and a job of length zero that waits until 6: the ratio is 13/6.
    let problem = problem(
        r#"{"objective": "cmax", "machines": 2, "supplies": [{"time": 6, "amounts": [1]}], "jobs": [
        {"p": 3, "a": [0]}, {"p": 3, "a": [0]}, {"p": 2, "a": [0]}, {"p": 2, "a": [0]},
        {"p": 2, "a": [0]}, {"p": 0, "a": [1]}]}"#,
    );
    assert!(!rules_within_the_factor(AFTER_LAST_SUPPLY, &problem).contains(&"after-last-supply".to_owned()));
}

#[test]
fn every_scheme_has_a_case() {
    let registry = Registry::default();
    let specs = RANDOM_CASES.iter().map(|(spec, _)| *spec).chain(DOUBLING_SCHEMES).chain([AFTER_LAST_SUPPLY]);
    let covered: Vec<_> = specs.map(|spec| registry.build(spec).unwrap().entry().name).collect();
    for entry in registry.iter().filter(|entry| !entry.quick) {
        let is_exact = registry.build(entry.name).unwrap().is_baseline();
        assert!(is_exact || covered.contains(&entry.name), "{} has no case", entry.name);
    }
}
