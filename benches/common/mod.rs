//! What the benchmarks share.

use std::time::Duration;

use criterion::Criterion;
use schedlab_generators::Families;
use schedlab_model::{Arguments, Problem};

/// Few samples, since one run can take most of a second.
pub fn criterion() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .configure_from_args()
}

/// An instance of a class that is written as on the command line: `random jobs=10`.
pub fn problem(class: &str, replicate: u64) -> Problem {
    let mut words = class.split(' ');
    let family = words.next().unwrap();
    let class = Families::default().class(family, words.map(|pair| Arguments::split(pair).unwrap())).unwrap();
    Problem::new(class.generate(1, replicate).instance).unwrap()
}
