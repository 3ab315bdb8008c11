//! An instance, and after a form feed a schedule for it.
#![no_main]

mod common;

use schedlab_model::import::decode;
use schedlab_model::{Instance, Problem, Solution, check};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes.to_vec()) else { return };
    let (json, answer) = text.split_once('\u{c}').unwrap_or((&text, &text));
    let solution = Solution::from_json(answer);
    let Ok(instance) = Instance::from_json(json) else { return };
    if let Err(error) = Problem::new(instance.clone()) {
        assert!(error.line_in(json).is_none_or(|line| line <= json.lines().count()));
    }
    if let (Some(problem), Ok(solution)) = (common::exercise(instance), solution) {
        let _ = solution.into_schedule(&problem).and_then(|schedule| check(&problem, &schedule));
    }
});
