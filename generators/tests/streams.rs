//! The random streams are pinned: a published seed must give the same instance in every release.
//! If one of these fails, mend the generator, never the expected value.

use schedlab_generators::Families;
use schedlab_model::{Arguments, Instance, Job, Number, Problem, Stream};

fn generate(class: &str, seed: u64, replicate: u64) -> String {
    let mut words = class.split(' ');
    let family = words.next().unwrap();
    let class = Families::default().class(family, words.map(|pair| Arguments::split(pair).unwrap())).unwrap();
    class.generate(seed, replicate).instance.to_json()
}

#[test]
fn every_random_family_keeps_its_stream() {
    let classes = [
        "thesis jobs=3 resources=2",
        "thesis jobs=3 objective=sum-wc machines=2",
        "random jobs=3",
        "random jobs=2..4 objective=lmax machines=2..3 resources=2 r=horizon dedicated=1/2 dates=random surplus=1/4",
        "random jobs=3 restriction=a=const,p=w pattern=late first_supply=1..9",
        "random jobs=2 restriction=p=0 a=1..2 pattern=unit",
        "deterioration jobs=4",
        "deterioration jobs=4 beta=0..2 objective=lmax releases=2",
        "deterioration jobs=4 beta=n+1 objective=sum-wc spread=1/2",
        "hard-partition-unit size=4",
        "hard-partition-equal size=4 answer=no",
        "hard-3-partition-equal size=2",
        "hard-3-partition-equal size=2 answer=no objective=cmax",
        "hard-knapsack size=3 correlation=weak",
        "hard-knapsack size=3 resources=2",
        "tardiness jobs=3",
        "tardiness jobs=3 objective=sum-u machines=2 tf=1/5 rdd=1",
    ];
    let instances: String =
        classes.iter().map(|class| format!("{class}\n{}\n\n", generate(class, 7, 1))).collect();
    insta::assert_snapshot!(instances);
}

#[test]
fn the_raw_stream_is_chacha8_keyed_by_a_hash_of_seed_and_label() {
    // Computed by a separate implementation of ChaCha8, keyed with BLAKE3 of the same bytes.
    let mut stream = Stream::new(7, "thesis#1");
    assert_eq!([stream.bits(), stream.bits()], [3919443908827476611, 13889336382635929696]);
}

#[test]
fn a_stream_depends_on_the_values_and_not_on_how_they_are_written() {
    let plain = generate("random scarcity=1/2 jobs=4", 1, 0);
    assert_eq!(generate("random jobs=04 supplies=3 scarcity=0.5", 1, 0), plain);
    assert_ne!(generate("random scarcity=1/2 jobs=4", 2, 0), plain);
    assert_ne!(generate("random scarcity=1/2 jobs=4", 1, 1), plain);
}

#[test]
fn the_thesis_family_follows_the_recipe() {
    let class = Families::default()
        .class("thesis", [("jobs", "2000"), ("supplies", "7"), ("resources", "2")])
        .unwrap();
    let instance = class.generate(3, 0).instance;
    let extremes = |values: Vec<&Number>| {
        [values.iter().min(), values.iter().max()].map(|end| end.unwrap().to_i64().unwrap())
    };
    let work: Number = instance.jobs.iter().map(|job| &job.processing_time).sum();
    assert_eq!(extremes(instance.jobs.iter().map(|job| &job.processing_time).collect()), [1, 50]);
    assert_eq!(extremes(instance.jobs.iter().flat_map(|job| &job.demand).collect()), [0, 50]);
    assert!(instance.jobs.iter().flat_map(|job| &job.due).all(|due| !due.is_negative() && *due < work));
    for (index, supply) in instance.supplies.iter().enumerate() {
        assert_eq!(supply.time, (&work * Number::fraction(index as i64, 7)).floor());
    }
    for resource in 0..2 {
        let supplied: Number = instance.supplies.iter().map(|supply| &supply.amounts[resource]).sum();
        assert_eq!(supplied, instance.jobs.iter().map(|job| &job.demand[resource]).sum());
    }
}

#[test]
fn the_tardiness_family_follows_the_recipe() {
    let extremes = |keys: &str, field: fn(&Job) -> Option<&Number>| {
        let instance = Instance::from_json(&generate(&format!("tardiness jobs=1000 {keys}"), 3, 0)).unwrap();
        let values = || instance.jobs.iter().map(|job| field(job).unwrap().to_i64().unwrap());
        [values().min().unwrap(), values().max().unwrap()]
    };
    assert_eq!(extremes("tf=1", |job| Some(&job.processing_time)), [1, 100]);
    assert_eq!(extremes("tf=1", |job| Some(&job.weight)), [1, 10]);
    // With p = 1 the work is 1,000.
    for (keys, expected) in [
        ("tf=0.2 rdd=0.02", [790, 810]),
        ("tf=0.2 rdd=0.005", [798, 802]),
        ("tf=1 rdd=0.02", [0, 10]),
        ("tf=0.6 rdd=0.2 machines=10", [30, 50]),
        ("tf=1/3 rdd=0", [666, 666]),
    ] {
        assert_eq!(extremes(&format!("p=1 {keys}"), |job| job.due.as_ref()), expected, "{keys}");
    }
}

#[test]
fn each_random_family_draws_the_fields_that_its_objective_reads() {
    for family in ["thesis", "random", "deterioration", "tardiness"] {
        for (objective, has_weights) in
            [("sum-t", false), ("sum-wt", true), ("sum-u", false), ("sum-wu", true)]
        {
            let json = generate(&format!("{family} objective={objective}"), 1, 0);
            let jobs = Instance::from_json(&json).unwrap().jobs;
            assert!(jobs.iter().all(|job| job.due.is_some()), "{json}");
            assert_eq!(jobs.iter().any(|job| job.weight != Number::ONE), has_weights, "{json}");
        }
    }
}

#[test]
fn a_restriction_ties_the_fields_together() {
    let jobs = |restriction| {
        let class =
            Families::default().class("random", [("restriction", restriction), ("jobs", "20")]).unwrap();
        let instance = class.generate(1, 0).instance;
        assert!(Problem::new(instance.clone()).unwrap().shortfall().is_none());
        let fields = instance.jobs.iter().map(|job| [&job.processing_time, &job.weight, &job.demand[0]]);
        fields.map(|fields| fields.map(|field| field.to_i64().unwrap())).collect::<Vec<_>>()
    };
    assert!(jobs("p=a=w").iter().all(|&[p, w, a]| p == w && w == a));
    assert!(jobs("a=w=1").iter().all(|&[_, w, a]| w == 1 && a == 1));
    assert!(jobs("p=1,w=a").iter().all(|&[p, w, a]| p == 1 && w == a));
    let constant = jobs("a=const,p=w");
    assert!(constant.iter().all(|&[p, w, a]| p == w && a == constant[0][2]));
    assert!(constant.iter().any(|&[p, ..]| p != constant[0][0]));
}

#[test]
fn big_jobs_are_larger_in_every_field_that_the_restriction_leaves_free() {
    let pairs = [("jobs", "9"), ("big", "2"), ("big_factor", "100"), ("restriction", "p=w,a=const")];
    let class = Families::default().class("random", pairs).unwrap();
    let mut places = std::collections::BTreeSet::new();
    for replicate in 0..30 {
        let jobs = class.generate(1, replicate).instance.jobs;
        let big: Vec<_> = (0..9).filter(|&job| jobs[job].processing_time > Number::from(50)).collect();
        assert_eq!(big.len(), 2);
        assert!(jobs.iter().all(|job| job.weight == job.processing_time && job.demand == jobs[0].demand));
        places.extend(big);
    }
    assert_eq!(places.len(), 9, "they stand anywhere in the input");
    assert!(schedlab_generators::Space::of(class).is_err(), "a search would not keep to the key");
    let too_large = Families::default().class("random", [("big", "1"), ("big_factor", "20000001")]);
    assert!(too_large.err().unwrap().to_string().contains("must not exceed 1000000000"));
}

#[test]
fn impossible_parameters_are_refused_before_any_draw() {
    let cases = [
        ("thesis", "jobs", "1e12", "must be a whole number from 1 to 10000000"),
        ("random", "big", "11", "from 0 to 10"),
        ("random", "p", "9..2", "the range is empty"),
        ("random", "restriction", "p=x", "write equations of p, w, a"),
        ("random", "restriction", "p=1,p=w", "`p` may stand only once"),
        ("deterioration", "beta", "-1", "must lie between 0 and"),
        ("hard-partition-equal", "items", "1 2 4", "their sum 7 is odd"),
        ("hard-3-partition-equal", "items", "1 2 9", "1 is not strictly between B/4 and B/2"),
        ("tardiness", "tf", "1.2", "must lie between 0 and 1"),
        ("tardiness", "objective", "sum-wc", "it ignores due dates"),
        ("tight-unknown-dates", "size", "64", "from 3 to 63"),
    ];
    for (family, key, value, cause) in cases {
        let message = Families::default().class(family, [(key, value)]).err().unwrap().to_string();
        assert!(message.contains(cause) && message.contains(key), "{message}");
    }
}

#[test]
fn a_class_whose_numbers_are_too_long_is_refused_before_any_draw() {
    let refusal = |class: &str| {
        let mut words = class.split(' ');
        let (family, pairs) = (words.next().unwrap(), words.map(|pair| Arguments::split(pair).unwrap()));
        Families::default().class(family, pairs).err().map(|error| error.to_string()).unwrap_or_default()
    };
    // The mean release is about 1,000,001^10,000, which has 60,000 digits.
    let message = refusal("deterioration jobs=10000 beta=1000000 spread=2");
    assert!(
        message.contains("600 million digits") && message.contains("lower jobs, beta or spread"),
        "{message}"
    );
    assert!(refusal("deterioration jobs=1..10000 beta=1000000 objective=lmax").contains("million digits"));
    for class in [
        "deterioration jobs=10000 beta=1/9000000000000000001..999999/1000003",
        "tight-non-interfering size=5000 beta=999999.999999",
        "tight-ectf size=1000 beta=0.123456789",
    ] {
        assert!(refusal(class).contains("would take over 1 GB"), "{class}");
    }
    for class in [
        "deterioration jobs=10000 beta=n+1 objective=lmax",
        "deterioration jobs=10000 beta=1000000 spread=2 releases=1",
        "deterioration jobs=10000 beta=0..1 spread=2",
        "tight-non-interfering size=5000 beta=1000000",
        "tight-ectf size=1000 beta=1000000",
    ] {
        assert_eq!(refusal(class), "", "{class}");
    }
}
