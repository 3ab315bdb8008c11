//! A certificate, which must not prove too much of a fixed instance.
#![no_main]

use std::sync::LazyLock;

use schedlab_certificate::Certificate;
use schedlab_model::{Instance, Number, Problem, check};

const INSTANCE: &str = r#"{"objective": "lmax",
    "jobs": [{"p": 2, "d": 8, "a": [2, 1]}, {"p": 2, "d": 8, "r": 1, "a": [2, 0]}, {"p": 3, "d": 8, "a": [3, 1]},
             {"p": 0, "d": 3, "r": 2}],
    "supplies": [{"time": 5, "amounts": [9, 1]}, {"time": 0, "amounts": [3.5, 1]}]}"#;

/// With the value of a schedule, which no bound may exceed.
static PROBLEM: LazyLock<(Problem, Number)> = LazyLock::new(|| {
    let problem = Problem::new(Instance::from_json(INSTANCE).unwrap()).unwrap();
    let value = check(&problem, &problem.list_schedule(&[2, 3, 0, 1])).unwrap();
    (problem, value)
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(certificate) = Certificate::from_json(text) else { return };
    let (problem, value) = &*PROBLEM;
    assert!(certificate.check(problem).is_err() || certificate.bound() <= value);
    // A bound such as `1e400` is written out, and may then pass the limit on its length.
    assert!(Certificate::from_json(&certificate.to_json()).ok().is_none_or(|read| read == certificate));
});
