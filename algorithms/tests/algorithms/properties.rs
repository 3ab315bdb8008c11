//! What every quick algorithm of the registry must do.

use std::collections::BTreeMap;

use schedlab_algorithms::{Context, Registry};
use schedlab_model::{Problem, Ratio, Stream, check};

use crate::instances::{Shape, near_a_theorem};
use crate::optimum;

/// Holds each run to the checker and to its guarantee, and counts how often each theorem was claimed.
fn claimed_theorems(label: &str, draw: impl Fn(&mut Stream) -> Problem) -> BTreeMap<String, usize> {
    let algorithms = Registry::default().quick().unwrap();
    let (mut stream, mut claims) = (Stream::new(1, label), BTreeMap::new());
    for _ in 0..4000 {
        let problem = draw(&mut stream);
        let (optimum, shift) = (optimum(&problem), problem.ratio_shift());
        for algorithm in algorithms.iter().filter(|algorithm| algorithm.applies(&problem).is_ok()) {
            let outcome = algorithm.run(&problem, &mut Context::default());
            let context = || format!("{} on {}", algorithm.label(), problem.instance().to_json());
            let value = check(&problem, &outcome.schedule.unwrap());
            let value = value.unwrap_or_else(|violation| panic!("{violation}: {}", context()));
            assert!(value >= optimum, "{value} beats brute force: {}", context());
            assert!(outcome.lower_bound.is_none_or(|bound| bound <= optimum), "{}", context());
            if let Some(guarantee) = outcome.guarantee {
                let ratio = Ratio::new(&(&value + &shift), &(&optimum + &shift));
                assert!(
                    ratio.is_within(&guarantee.factor),
                    "{value}/{optimum}, {guarantee:?}: {}",
                    context()
                );
                *claims.entry(guarantee.source).or_default() += 1;
            }
        }
    }
    claims
}

fn assert_often_claimed(claims: &BTreeMap<String, usize>, sources: &[&str]) {
    for source in sources {
        let count: usize =
            claims.iter().filter(|(key, _)| key.contains(source)).map(|(_, count)| count).sum();
        assert!(count >= 20, "{source} was put to the test only {count} times");
    }
}

#[test]
fn schedules_are_feasible_and_keep_their_guarantee_on_every_problem() {
    let claims = claimed_theorems("any", |stream| Shape::any(stream).draw(stream));
    let general = ["any list order", "Smith", "Jackson", "EDD for L'", "Remark 6.2.40", "Corollary 3.2.5"];
    let deterioration =
        ["et al., 2.2", "et al., section 1", "Theorem 13", "Theorem 14", "Theorem 15", "Corollary 18"];
    assert_often_claimed(&claims, &[general, deterioration].concat());
    assert_often_claimed(&claims, &["et al., Table 1", "Moore"]);
}

#[test]
fn guarantees_hold_inside_and_just_outside_each_special_case() {
    let claims = claimed_theorems("special", near_a_theorem);
    let sources = [
        "Kis, Theorem 1",
        "Kis, Theorem 4",
        "Kis, Table 1, row 1",
        "Kis, Table 1, row 2",
        "Omlor, Theorem 2",
        "Omlor, Theorem 3",
        "Mizuno, Theorem 1",
        "Mizuno, section 1",
        "LPT for unit demands",
        "equal processing times",
        "uniform supplies",
        "unit jobs",
    ];
    assert_often_claimed(&claims, &sources);
}
