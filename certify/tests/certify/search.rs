//! The search on larger instances, and at its limits.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use schedlab_algorithms::{Context, Limits};
use schedlab_certificate::Uncovered;
use schedlab_certify::{NotCertified, certify};
use schedlab_generators::Families;
use schedlab_model::{Number, Objective, Problem, Stop, Stream};

use crate::instances::{optimum_by, small};

fn generate(family: &str, keys: &str, replicate: u64) -> Problem {
    let keys = keys.split(' ').map(|pair| pair.split_once('=').unwrap());
    Problem::new(Families::default().class(family, keys).unwrap().generate(7, replicate).instance).unwrap()
}

#[test]
fn the_optima_of_exact_are_certified_and_no_larger_values() {
    let classes =
        ["jobs=50 supplies=10 resources=3 objective=lmax", "jobs=30 supplies=10 resources=10 objective=cmax"];
    for (keys, replicate) in
        classes.into_iter().flat_map(|keys| (0..10).map(move |replicate| (keys, replicate)))
    {
        let problem = generate("thesis", keys, replicate);
        let optimum = optimum_by("exact", &problem);
        let search = |bound: &Number| certify(&problem, bound, &mut Context::default());
        let certificate = search(&optimum).unwrap();
        assert_eq!((certificate.bound(), certificate.check(&problem)), (&optimum, Ok(())));
        assert_eq!(search(&optimum), Ok(certificate), "the search is deterministic");
        let mut limits = Limits::default();
        limits.work = Some(10_000_000);
        let larger = certify(&problem, &(optimum + Number::ONE), &mut Context::new(0, limits));
        assert!(
            matches!(larger, Err(NotCertified::Beaten | NotCertified::Stopped(Stop::Work))),
            "{larger:?}"
        );
    }
}

#[test]
fn each_limit_ends_the_search_and_is_named() {
    let problem = generate("thesis", "jobs=50 supplies=5 resources=10 objective=cmax", 0);
    let optimum = optimum_by("exact", &problem);
    let limited = |set: fn(&mut Limits)| {
        let mut limits = Limits::default();
        set(&mut limits);
        Context::new(0, limits)
    };
    let contexts = [
        (limited(|limits| limits.work = Some(10_000)), Stop::Work),
        (limited(|limits| limits.time = Some(Duration::ZERO)), Stop::Time),
        (limited(|limits| limits.memory = 1_000), Stop::Memory),
        (Context::default().with_cancellation(Arc::new(AtomicBool::new(true))), Stop::Cancelled),
    ];
    for (mut context, stop) in contexts {
        assert_eq!(certify(&problem, &optimum, &mut context), Err(NotCertified::Stopped(stop)));
    }
}

#[test]
fn another_objective_is_not_certified() {
    let problem = generate("thesis", "jobs=5 objective=sum-c", 0);
    let reason = certify(&problem, &Number::ZERO, &mut Context::default()).unwrap_err();
    assert_eq!(reason, NotCertified::Uncovered(Uncovered::Objective(Objective::SumC)));
}

#[test]
fn one_huge_number_among_small_ones_overflows_nothing_and_certifies_no_false_bound() {
    let (mut stream, mut certified) = (Stream::new(1, "extremes"), 0);
    for _ in 0..2000 {
        let mut instance = small(&mut stream).instance().clone();
        let (job, huge) = (&mut instance.jobs[0], Number::from((1i64 << (40 + stream.index(22))) - 99));
        match stream.index(5) {
            0 => job.processing_time = huge,
            1 => job.release = huge,
            2 => job.due = Some(if stream.index(2) == 0 { huge } else { -huge }),
            3 if !job.demand.is_empty() => {
                job.demand[0] += &huge;
                instance.supplies[0].amounts[0] += &huge;
            }
            _ => instance.supplies[0].time = huge,
        }
        let Ok(problem) = Problem::new(instance) else { continue };
        let (optimum, mut limits) = (optimum_by("brute-force", &problem), Limits::default());
        limits.work = Some(1_000_000);
        let search = |bound: &Number| certify(&problem, bound, &mut Context::new(0, limits));
        certified += usize::from(search(&optimum).is_ok());
        assert!(search(&(optimum + Number::fraction(1, 1000))).is_err(), "{}", problem.instance().to_json());
    }
    assert!(certified >= 1000, "{certified}");
}
