//! A number, and a formula with its value.
#![no_main]

#[allow(dead_code, reason = "the module is private to the command, and only its parser is wanted")]
#[path = "../../src/formula/mod.rs"]
mod formula;

use schedlab_model::{Instance, Job, Number, Objective, Problem};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(number) = text.parse::<Number>() {
        assert_eq!(number.to_string().parse(), Ok(number));
    }
    if let Ok(formula) = formula::Formula::new(text, &formula::parameters_of("x:eps=1/10,k=0")) {
        let problem =
            Problem::new(Instance::new(Objective::Cmax, [1, 2].map(Job::new)).with_beta(3)).unwrap();
        assert!(formula.value(&problem).is_none_or(|value| value.low <= value.high));
        formula.factor(&problem);
    }
});
