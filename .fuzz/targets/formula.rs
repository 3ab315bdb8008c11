//! A number, and a formula, a key and a condition with their values.
#![no_main]

#[allow(dead_code, reason = "the module is private to the command, and only its parser is wanted")]
#[path = "../../src/formula/mod.rs"]
mod formula;

use schedlab_model::{Instance, Job, Number, Objective, Problem};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(number) = text.parse::<Number>() {
        assert_eq!(number.to_string().parse(), Ok(number));
    }
    let problem = Problem::new(Instance::new(Objective::Cmax, [0, 1, 2].map(Job::new)).with_beta(3)).unwrap();
    if let Ok(key) = formula::SortKey::new(text) {
        assert!(key.order(&problem, |_, _| Ok::<(), ()>(())).ok().is_none_or(|order| order.len() == 3));
    }
    if let Ok(condition) = formula::Condition::new(text) {
        condition.failing_jobs(&problem).for_each(|job| drop(condition.repair(&problem, job)));
    }
    if let Ok(formula) = formula::Formula::new(text, &formula::parameters_of("x:eps=1/10,k=0")) {
        assert!(formula.value(&problem).is_none_or(|value| value.low <= value.high));
        formula.factor(&problem);
    }
});
