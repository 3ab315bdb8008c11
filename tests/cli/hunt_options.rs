//! `hunt` with `--start`, `--where` and `--against`, and with many jobs.

use schedlab::algorithms::Limits;
use schedlab::generators::Space;
use schedlab::model::{Instance, Job, Number, Problem, Ratio, Stream};
use schedlab::{HuntOptions, Lab, WorstCase};

use crate::Sandbox;

fn pairs(keys: &str) -> Vec<(&str, &str)> {
    keys.split(' ').filter_map(|pair| pair.split_once('=')).collect()
}

fn hunt(
    algorithm: &str,
    keys: &str,
    steps: u64,
    set: impl FnOnce(&mut HuntOptions),
) -> Result<WorstCase, String> {
    let mut options = HuntOptions::default();
    options.steps = Some(steps);
    set(&mut options);
    Lab::new().hunt(algorithm, &pairs(keys), &options).map_err(|error| error.to_string())
}

fn generate(family: &str, keys: &str) -> Instance {
    Lab::new().families().class(family, pairs(keys)).unwrap().generate(0, 0).instance
}

/// Of two algorithms' values, by runs of their own.
fn ratio(instance: &Instance, algorithm: &str, other: &str) -> Option<Ratio> {
    let shift = Problem::new(instance.clone()).unwrap().ratio_shift();
    let value = |spec| {
        Lab::new().solve(instance, spec, &Limits::default()).unwrap().runs.remove(0).row.objective.unwrap()
            + &shift
    };
    Some(Ratio::new(&value(algorithm), &value(other)))
}

#[test]
fn with_twenty_jobs_it_passes_the_tight_family_of_ectf() {
    let family = ratio(&generate("tight-ectf", "size=10 beta=1/10"), "ectf", "exact");
    let worst =
        hunt("ectf", "beta=1/10 jobs=20", 400_000, |options| options.target = Some("2.05".into())).unwrap();
    assert!(worst.ratio > family && worst.instance.jobs.len() <= 20, "{worst:?}");
    assert_eq!(worst.ratio, ratio(&worst.instance, "ectf", "exact"));
}

#[test]
fn series_of_jobs_stay_in_the_class() {
    let classes = [
        ("random", "restriction=a=const,p=w p=2..90 jobs=12..15 r=0..7"),
        ("deterioration", "beta=n+1 p=2..90 jobs=12..15"),
    ];
    for (family, keys) in classes {
        let (space, mut stream) = (Space::new(family, pairs(keys)).unwrap(), Stream::new(1, keys));
        let mut point = space.draw_series(&mut stream);
        for _ in 0..3000 {
            point = space.mutate(&point, &[], &mut stream);
            let (instance, _) = space.instance(&point);
            let is_in_class = |job: &Job| {
                (2.into()..=90.into()).contains(&job.processing_time)
                    && job.demand == instance.jobs[0].demand
                    && (family != "random" || job.weight == job.processing_time && job.release <= 7.into())
            };
            assert!(
                (12..=15).contains(&instance.jobs.len()) && instance.jobs.iter().all(is_in_class),
                "{instance:?}"
            );
        }
    }
}

#[test]
fn it_never_ends_below_its_start_and_climbs_from_there() {
    let cases = [
        ("lpt", "tight-lpt", "size=3", "restriction=p=a=w"),
        ("ectf", "tight-ectf", "size=6 beta=1/10", ""),
        ("edd", "thesis", "jobs=8 resources=3", ""),
        ("spt", "random", "jobs=7 machines=2 r=0..9 dedicated=1/3 p=0..9 resources=0", ""),
        ("wspt", "deterioration", "jobs=5 beta=1/3..2 objective=sum-wc", ""),
    ];
    for (algorithm, family, parameters, keys) in cases {
        let start = generate(family, parameters);
        let from_start =
            |steps| hunt(algorithm, keys, steps, |options| options.start = Some(start.clone())).unwrap();
        let (short, long, at_start) = (from_start(1), from_start(3000), ratio(&start, algorithm, "exact"));
        assert!(
            short.ratio >= at_start && long.ratio > at_start,
            "{family}: {at_start:?} {short:?} {long:?}"
        );
        assert_eq!(long.ratio, ratio(&long.instance, algorithm, "exact"));
        assert_eq!((long.instance.objective, long.instance.machines), (start.objective, start.machines));
    }
}

#[test]
fn an_instance_of_the_space_is_its_own_nearest_point() {
    for (family, keys) in [
        ("random", "restriction=p=a objective=lmax r=0..20"),
        ("random", "resources=2"),
        ("deterioration", "beta=1/2"),
    ] {
        let (space, mut stream) = (Space::new(family, pairs(keys)).unwrap(), Stream::new(2, keys));
        for _ in 0..300 {
            let (instance, order) = space.instance(&space.draw(&mut stream));
            let problem = Problem::new(instance).unwrap();
            let (again, _) = space.instance(&space.nearest(&problem, &problem.list_schedule(&order)));
            assert_eq!(again.jobs, problem.jobs());
            // Only a supply that no job waits for may move, and it then comes no later than it is needed.
            let again = Problem::new(again).unwrap();
            assert_eq!(
                again.list_schedule(&order),
                problem.list_schedule(&order),
                "{}",
                problem.instance().to_json()
            );
        }
    }
}

#[test]
fn a_start_outside_the_class_is_refused() {
    let start = generate("random", "jobs=4 restriction=w=a p=5..9 supplies=3");
    let from_start = |keys: &str, conditions: &[&str]| {
        hunt("spt", keys, 1, |options| {
            options.start = Some(start.clone());
            options.conditions = conditions.iter().map(ToString::to_string).collect();
        })
    };
    assert!(from_start("jobs=4 restriction=w=a p=5..9 supplies=3 objective=sum-wc", &["p >= 5"]).is_ok());
    for key in [
        "jobs=3",
        "restriction=p=a",
        "restriction=w=const",
        "restriction=p=5",
        "p=1..4",
        "supplies=2",
        "objective=cmax",
        "machines=2",
        "pattern=unit",
    ] {
        assert_eq!(
            from_start(key, &[]).unwrap_err(),
            format!("the instance to start from does not keep to {key}")
        );
    }
    assert!(from_start("", &["p > 9"]).unwrap_err().ends_with("does not meet the condition `p > 9`"));
    assert!(from_start("family=thesis", &[]).unwrap_err().ends_with("so it has no start"));
}

#[test]
fn every_job_of_the_result_meets_the_conditions() {
    type Holds = fn(&Job, &Instance) -> bool;
    fn demand(job: &Job) -> Number {
        job.demand.iter().sum()
    }
    let cases: [(&str, &[&str], Holds); 5] = [
        ("", &["a <= p"], |job, _| demand(job) <= job.processing_time),
        ("jobs=12..12 resources=2", &["a = 3*p + 1"], |job, _| {
            demand(job) == &job.processing_time * Number::from(3) + Number::ONE
        }),
        ("", &["pmax <= 2*pmin and n >= 4", "w > a"], |job, all| {
            let is_near = |other: &Job| job.processing_time <= &other.processing_time * Number::from(2);
            all.jobs.len() >= 4 && all.jobs.iter().all(is_near) && job.weight > demand(job)
        }),
        ("", &["a == 0 or 5 < a*w < 50"], |job, _| {
            demand(job).is_zero() || (6.into()..50.into()).contains(&(demand(job) * &job.weight))
        }),
        ("family=random jobs=3 p=1..9", &["p != 1"], |job, _| job.processing_time > Number::ONE),
    ];
    for (keys, conditions, holds) in cases {
        let set = |options: &mut HuntOptions| {
            options.conditions = conditions.iter().map(ToString::to_string).collect()
        };
        let worst = hunt("wspt", keys, 2000, set).unwrap();
        assert!(
            worst.instance.jobs.iter().all(|job| holds(job, &worst.instance)),
            "{conditions:?}: {worst:?}"
        );
        assert!(worst.ratio > Some(Ratio::Finite(Number::fraction(3, 2))), "{conditions:?}: {worst:?}");
    }
}

#[test]
fn equations_lead_as_far_as_the_restriction_that_they_spell() {
    let set = |options: &mut HuntOptions| options.conditions = vec!["a = p".into(), "w = p".into()];
    let worst = hunt("lpt", "", 40_000, set).unwrap();
    // Györgyi and Kis, Theorem 4: the factor 2 is tight.
    assert!((1.98..2.0).contains(&worst.ratio.unwrap().to_f64()) && worst.finding.is_none());
}

#[test]
fn against_another_algorithm_the_ratio_is_to_that() {
    let against = |algorithm, other: &str, keys| {
        hunt(algorithm, keys, 1500, |options| options.against = Some(other.into())).unwrap()
    };
    let worst = against("edd", "edd-insertion", "jobs=40..40");
    assert!(
        worst.ratio > Some(Ratio::Finite(Number::ONE)) && !worst.is_proven && worst.instance.jobs.len() == 40
    );
    assert!(worst.evidence.contains(", and edd-insertion gives "), "{}", worst.evidence);
    // SPT is optimal here and the lengths differ, so the ratio is below 1.
    let mut options = HuntOptions::default();
    (options.steps, options.against, options.conditions) =
        (Some(500), Some("lpt".into()), vec!["pmax >= 2*pmin".into()]);
    let best = Lab::new().hunt("spt", &pairs("objective=sum-c resources=0"), &options).unwrap();
    assert!(
        best.ratio < Some(Ratio::Finite(Number::ONE)) && best.ratio == ratio(&best.instance, "spt", "lpt"),
        "{best:?}"
    );
}

#[test]
fn the_command_takes_all_three_and_names_their_mistakes() {
    let sandbox = Sandbox::new();
    sandbox.write("start.json", &sandbox.ok("generate tight-lpt size=10").stdout);
    let found = sandbox
        .ok("hunt lpt --start start.json --where a=p --where w=p --against spt --steps 200 --json")
        .json();
    let instance = Instance::from_json(&found["instance"].to_string()).unwrap();
    assert_eq!(
        Some(Ratio::Finite(found["ratio"].as_str().unwrap().parse().unwrap())),
        ratio(&instance, "lpt", "spt")
    );
    let cases = [
        ("--where a<=q2", "--where: in `a<=q2`: unknown name `q2`"),
        ("--where a", "expected a comparison such as <= at the end"),
        ("--where p<0", "no instance that meets the condition `p<0`"),
        (
            "--where d>0 objective=cmax",
            "the condition `d>0` does not apply to random:objective=cmax: it needs due dates",
        ),
        ("--against lbt", "did you mean `lpt`"),
        ("--against edd objective=cmax", "edd does not apply"),
        ("--start none.json", "none.json"),
    ];
    for (flags, cause) in cases {
        sandbox.run(&format!("hunt spt --steps 100 {flags}"), "").expect(2, cause);
    }
}
