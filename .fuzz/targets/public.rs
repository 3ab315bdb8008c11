//! One text in every public format.
#![no_main]

mod common;

use schedlab_model::import::{PublicFormat, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes.to_vec()) else { return };
    for all in PublicFormat::ALL.iter().filter_map(|format| format.read(&text).ok()) {
        assert!(!all.is_empty());
        all.into_iter().for_each(|imported| drop(common::exercise(imported.instance)));
    }
});
