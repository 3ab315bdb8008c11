//! A table of jobs, and after a form feed one of supplies.
#![no_main]

mod common;

use schedlab_model::Objective;
use schedlab_model::import::{TableOptions, Tables, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes.to_vec()) else { return };
    let (jobs, supplies) =
        text.split_once('\u{c}').map_or((&text[..], None), |(jobs, rest)| (jobs, Some(rest)));
    let options = TableOptions::new(Objective::ALL[bytes.len() % Objective::ALL.len()]);
    if let Ok(imported) = Tables::new(jobs, supplies).read(&options) {
        common::exercise(imported.instance);
    }
});
