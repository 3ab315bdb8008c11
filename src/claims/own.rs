//! The instances that a user brings to a claim: files, or what a generator prints.

use schedlab_model::Problem;
use schedlab_tables::ClassInfo;

use crate::config::{Commanded, Source};
use crate::error::Result;
use crate::monitor::Monitor;

/// The instance with this number, or why the generator has given none.
pub fn instance(
    class: &ClassInfo,
    source: &Source,
    seed: u64,
    number: u64,
    monitor: &Monitor,
) -> Result<Result<Problem, String>> {
    let just_read = "a config of claims is never read from a result folder";
    match source {
        Source::Files(files) => files[number as usize].original().expect(just_read).map(Ok),
        Source::Command(command) => command.generator.as_ref().expect(just_read).draw(
            Commanded::seed(class, seed, number),
            number,
            monitor,
        ),
        Source::Family(_) => unreachable!("a family's instances are constructed or searched"),
    }
}

/// As the tables of a sweep would name it.
pub fn label(class: &ClassInfo, source: &Source, number: u64) -> String {
    match source {
        Source::Files(files) => files[number as usize].name.clone(),
        _ => format!("{}#{number}", class.label),
    }
}
