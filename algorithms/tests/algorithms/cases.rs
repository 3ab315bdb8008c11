//! Small instances whose optima and algorithm values two independent programs agreed on.

use schedlab_algorithms::Registry;
use schedlab_model::{Number, Problem};
use serde_json::Value;

use crate::{problem, run};

pub struct Case {
    pub name: String,
    pub problem: Problem,
    pub optimum: Option<Number>,
    /// An algorithm, and the value that it must give.
    pub expected: Option<(String, Number)>,
}

pub fn cases() -> Vec<Case> {
    let number = |value: &Value| value.to_string().trim_matches('"').parse::<Number>().ok();
    let case = |entry: Value| Case {
        name: entry["name"].to_string(),
        problem: problem(&entry["instance"].to_string()),
        optimum: number(&entry["optimum"]),
        expected: entry["algorithm"].as_str().map(str::to_owned).zip(number(&entry["value"])),
    };
    serde_json::from_str::<Vec<Value>>(include_str!("cases.json")).unwrap().into_iter().map(case).collect()
}

#[test]
fn each_named_algorithm_gives_its_value() {
    let mut checked = 0;
    for case in cases() {
        if let Some((spec, value)) = case.expected.filter(|(spec, _)| Registry::default().build(spec).is_ok())
        {
            assert_eq!(run(&spec, &case.problem).0, value, "{}", case.name);
            checked += 1;
        }
    }
    assert_eq!(checked, 63);
}

#[test]
fn exact_proves_each_optimum() {
    for case in cases().into_iter().filter(|case| case.optimum.is_some()) {
        let (value, outcome) = run("exact", &case.problem);
        assert_eq!((Some(value), outcome.lower_bound), (case.optimum.clone(), case.optimum), "{}", case.name);
    }
}

#[test]
fn brute_force_gives_each_optimum() {
    for case in cases().into_iter().filter(|case| case.problem.jobs().len() <= 7) {
        let value = case.problem.shortfall().is_none().then(|| crate::optimum(&case.problem));
        assert_eq!(value, case.optimum, "{}", case.name);
    }
}
