//! What the tight and hardness families claim about their instances, against the solvers.

use schedlab::algorithms::{Context, Registry};
use schedlab::generators::{Families, Generated};
use schedlab::model::{Arguments, Number, Problem, check};

fn generate(class: &str, replicate: u64) -> (Problem, Generated) {
    let mut words = class.split(' ');
    let family = words.next().unwrap();
    let class = Families::default().class(family, words.map(|pair| Arguments::split(pair).unwrap())).unwrap();
    let generated = class.generate(1, replicate);
    (Problem::new(generated.instance.clone()).unwrap(), generated)
}

fn value(spec: &str, problem: &Problem) -> Number {
    let outcome = Registry::default().build(spec).unwrap().run(problem, &mut Context::default());
    check(problem, &outcome.schedule.unwrap()).unwrap()
}

fn optimum(problem: &Problem) -> Number {
    value(if problem.jobs().len() <= 7 { "brute-force" } else { "exact" }, problem)
}

#[test]
fn each_tight_family_gives_the_values_that_were_computed_for_it_elsewhere() {
    let cases = [
        ("tight-lpt size=100", "lpt", "2014850", "1014950"),
        ("tight-spt size=20", "spt", "1810", "1220"),
        ("tight-spt size=5 variant=positive length=100", "spt", "11505", "8040"),
        ("tight-spt-proportional size=100000", "spt", "900001", "700003"),
        ("tight-hashimoto-mizuno size=1000", "hashimoto-mizuno", "3005998", "1006001"),
        ("tight-heaviest-first size=100", "heaviest-first", "20401", "10301"),
        ("tight-zero-greedy size=100", "zero-greedy", "590", "100"),
        ("tight-zero-greedy size=100 variant=printed", "zero-greedy", "395", "100"),
        ("tight-zero-ptas size=3", "zero-ptas-few-supplies:k=3", "400", "301"),
        ("tight-unknown-dates size=31", "zero-unknown-dates:eps=1/100", "52", "15"),
        ("tight-knapsack-greedy size=100", "knapsack-greedy", "300", "202"),
        ("tight-list size=100", "input-order", "201", "101"),
        ("tight-non-interfering size=4", "non-interfering", "2043", "274"),
        ("tight-non-interfering size=4 variant=printed", "non-interfering", "4091", "530"),
        ("tight-non-idling size=4", "non-idling", "512", "64"),
        ("tight-non-idling size=1 beta=1/2", "non-idling", "27/8", "27/8"),
        ("tight-ectf size=6 beta=1/4", "ectf", "1136817045/16777216", "560344545/16777216"),
    ];
    for (class, spec, expected, optimum) in cases {
        let (problem, generated) = generate(class, 0);
        assert_eq!(
            [value(spec, &problem), generated.optimum.unwrap()].map(|n| n.to_string()),
            [expected, optimum]
        );
    }
    assert!(generate("tight-unknown-dates variant=printed", 0).0.shortfall().is_some());
}

#[test]
fn each_closed_form_is_the_optimum_and_its_order_reaches_it() {
    let families = Families::default();
    for family in families.iter().filter(|family| family.name.starts_with("tight-")) {
        let has_beta = family.parameters.iter().any(|parameter| parameter.name == "beta");
        let rates: &[&str] =
            if has_beta { &[" beta=1/50", " beta=1/3", " beta=1", " beta=7"] } else { &[""] };
        for (size, rate) in (3..7).flat_map(|size| rates.iter().map(move |rate| (size, rate))) {
            let class = format!("{} size={size}{rate}", family.name);
            let (problem, generated) = generate(&class, 0);
            assert_eq!(generated.optimum, Some(optimum(&problem)), "{class}");
            assert_eq!(
                generated.optimum,
                check(&problem, &problem.list_schedule(&generated.order.unwrap())).ok()
            );
        }
    }
}

#[test]
fn the_optimum_is_within_the_threshold_exactly_for_a_planted_yes() {
    let classes = [
        "hard-partition-unit size=2 largest=4",
        "hard-partition-unit size=7",
        "hard-partition-equal size=7",
        "hard-partition-equal size=7 objective=cmax",
        "hard-3-partition-equal size=2",
        "hard-3-partition-equal size=3 target=19 objective=cmax",
        "hard-3-partition-unit-demand",
    ];
    for (class, answer) in classes.iter().flat_map(|class| [(class, true), (class, false)]) {
        for replicate in 0..if class.contains("unit-demand") { 1 } else { 10 } {
            let (problem, generated) =
                generate(&format!("{class} answer={}", if answer { "yes" } else { "no" }), replicate);
            let threshold = generated.threshold.unwrap();
            assert_eq!(
                (optimum(&problem) <= threshold.value, threshold.answer),
                (answer, Some(answer)),
                "{class}"
            );
            let planted =
                generated.order.map(|order| check(&problem, &problem.list_schedule(&order)).unwrap());
            assert_eq!(planted.is_some_and(|value| value <= threshold.value), answer, "{class}");
        }
    }
}

#[test]
fn the_unit_demand_reduction_has_the_known_shifted_optima() {
    // With B = 13 the shifted threshold is 26, and the shift is 2,335,385.
    for (items, shifted) in [("4,4,4,4,5,5", 24), ("4,4,4,4,4,6", 131)] {
        let (problem, generated) = generate(&format!("hard-3-partition-unit-demand items={items}"), 0);
        assert_eq!(
            (problem.jobs().len(), generated.threshold.unwrap().value),
            (422, Number::from(2_335_385 + 26))
        );
        assert_eq!(optimum(&problem), Number::from(2_335_385 + shifted));
    }
}

#[test]
fn the_knapsack_reduction_turns_the_best_profit_into_the_makespan() {
    for (resources, replicate) in
        (1..4).flat_map(|resources| (0..10).map(move |replicate| (resources, replicate)))
    {
        let (problem, _) = generate(&format!("hard-knapsack size=7 resources={resources}"), replicate);
        let (jobs, supplies) = (problem.jobs(), &problem.instance().supplies);
        let packing =
            |set: usize| (0..jobs.len()).filter(move |job| set >> job & 1 == 1).map(|job| &jobs[job]);
        let fits = |&set: &usize| {
            (0..resources)
                .all(|i| packing(set).map(|job| &job.demand[i]).sum::<Number>() <= supplies[0].amounts[i])
        };
        let profit = |set| packing(set).map(|job| &job.processing_time).sum::<Number>();
        let best = (0..128).filter(fits).map(profit).max().unwrap();
        assert_eq!(optimum(&problem), &supplies[1].time + profit(127) - best);
    }
}
