//! The suprema against published values, against the real algorithms, and against brute force.

use std::sync::LazyLock;

use itertools::Itertools;
use schedlab_algorithms::{Context, Registry};
use schedlab_model::{Instance, Job, Number, Problem, Ratio, Stream, Supply, check};
use schedlab_prove::{ClockRule, Goal, Inequality, Quantity, Question, Rule, Source, Worst, worst_case};

const KEYED: [&str; 7] =
    ["hashimoto-mizuno", "zero-greedy", "spt", "lpt", "edd", "least-demand-first", "input-order"];
const CLOCKED: [&str; 4] = ["ectf", "non-idling", "non-interfering", "best-of-two"];
const GOALS: [Goal; 3] = [Goal::Makespan, Goal::TotalCompletion, Goal::Lateness];
const ANY: usize = usize::MAX;

fn question(name: &str, goal: Goal, jobs: usize) -> Question {
    let by = |factor: i64, quantity| Rule::ByKey(vec![(factor.into(), quantity)]);
    let rule = match name {
        "spt" => by(1, Quantity::Length),
        "lpt" => by(-1, Quantity::Length),
        "edd" => by(1, Quantity::Due),
        "least-demand-first" => by(1, Quantity::Demand(0)),
        "input-order" => Rule::ByKey(Vec::new()),
        "hashimoto-mizuno" => Rule::FromTheBack(vec![(Number::ONE, Quantity::Length)]),
        "zero-greedy" => Rule::FromTheBack(vec![(Number::ONE, Quantity::Demand(0))]),
        "after-last-supply" => Rule::AfterLastSupply,
        "ectf" => Rule::Clock(ClockRule::Ectf),
        "non-idling" => Rule::Clock(ClockRule::NonIdling),
        "non-interfering" => Rule::Clock(ClockRule::NonInterfering),
        _ => Rule::BestOfTwo,
    };
    Question {
        rule,
        goal,
        jobs,
        machines: 1,
        resources: 1,
        supplies: ANY,
        releases: 1,
        beta: Number::ZERO,
        lengths: Source::Free,
        weights: Source::Fixed(Number::ONE),
        demands: Source::Free,
        conditions: Vec::new(),
    }
}

fn deteriorating(name: &str, goal: Goal, jobs: usize, beta: &str, releases: usize) -> Question {
    Question { resources: 0, releases, beta: beta.parse().unwrap(), ..question(name, goal, jobs) }
}

/// Of the real algorithm, against the best of all orders.
fn ratio(name: &str, instance: &Instance) -> Number {
    let problem = Problem::new(instance.clone()).unwrap();
    let value = |schedule| check(&problem, &schedule).unwrap() + problem.ratio_shift();
    static REGISTRY: LazyLock<Registry> = LazyLock::new(Registry::default);
    let outcome = REGISTRY.build(name).unwrap().run(&problem, &mut Context::default());
    let orders = (0..instance.jobs.len()).permutations(instance.jobs.len());
    let optimum = orders.map(|order| value(problem.list_schedule(&order))).min().unwrap();
    let Ratio::Finite(ratio) = Ratio::new(&value(outcome.schedule.unwrap()), &optimum) else {
        panic!("infinite")
    };
    ratio
}

/// The supremum, which the real algorithm must come near on the witness.
fn supremum(name: &str, question: &Question) -> Number {
    let answer = worst_case(question, &Number::ONE, &|| false, &mut |_| {});
    assert!(answer.is_complete && answer.share == 1.0, "{answer:?}");
    let Worst { ratio: supremum, instance } = answer.worst.unwrap();
    let reached = ratio(name, &instance);
    let context = format!("{name}: {reached} for {supremum} on {} in {question:?}", instance.to_json());
    assert!(reached <= supremum && reached >= &supremum * Number::fraction(9999, 10_000), "{context}");
    assert!(supremum <= question.crude_bound(), "{context}");
    let dates = instance.supplies.iter().map(|supply| &supply.time).chain([&Number::ZERO]);
    assert!(dates.sorted().dedup().count() <= question.supplies, "{context}");
    let releases = instance.jobs.iter().map(|job| &job.release).chain([&Number::ZERO]);
    assert!(releases.sorted().dedup().count() <= question.releases, "{context}");
    supremum
}

/// Few values of very different sizes, so that ties and extreme cases are common.
fn random(question: &Question, stream: &mut Stream) -> Instance {
    let mut value = || [0, 0, 1, 1, 2, 3, 4, 6, 99, 100, 101, 200][stream.integer(0..=11) as usize];
    let mut dates =
        |most: usize| [vec![0], (1..most.min(question.jobs + 1)).map(|_| value()).collect()].concat();
    let (releases, dates) = (dates(question.releases), dates(question.supplies));
    let (mut jobs, mut supplies) = (Vec::new(), Vec::new());
    for _ in 0..question.jobs {
        let length = value();
        let demands = (0..question.resources)
            .map(|_| if question.demands == Source::Length { length } else { value() });
        let demands = demands.collect_vec();
        // The supplies need not come in the pieces that the jobs take.
        let part = demands.iter().map(|&demand| demand.min(value())).collect_vec();
        let rest = demands.iter().zip(&part).map(|(demand, part)| demand - part).collect_vec();
        for amounts in [part, rest].into_iter().filter(|amounts| !amounts.is_empty()) {
            supplies.push(Supply::new(dates[value() as usize % dates.len()], amounts));
        }
        let release = releases[value() as usize % releases.len()];
        jobs.push(Job::new(length).with_demand(demands).with_release(release).with_due(value()));
    }
    let instance = Instance::new(question.goal.objective(), jobs).with_supplies(supplies);
    instance.with_machines(question.machines).with_beta(question.beta.clone())
}

fn classes(jobs: usize) -> Vec<(&'static str, Question)> {
    let mut all = Vec::new();
    for goal in GOALS {
        for name in KEYED.into_iter().chain((goal == Goal::Makespan).then_some("after-last-supply")) {
            if name == "edd" && goal != Goal::Lateness {
                continue;
            }
            let plain = question(name, goal, jobs);
            let mut variants = vec![
                Question { releases: ANY, ..plain.clone() },
                Question { supplies: 2, ..plain.clone() },
                Question { demands: Source::Length, ..plain.clone() },
                Question { machines: 2, releases: 2, ..plain.clone() },
                plain.clone(),
            ];
            if !["least-demand-first", "zero-greedy"].contains(&name) {
                variants.push(Question { resources: 2, ..plain.clone() });
                variants.push(Question { machines: 2, resources: 0, ..plain });
                variants.extend(
                    (name != "after-last-supply").then(|| deteriorating(name, goal, jobs, "1/2", ANY)),
                );
            }
            all.extend(variants.into_iter().map(|question| (name, question)));
        }
        for name in CLOCKED.into_iter().filter(|&name| (name, goal) != ("best-of-two", Goal::Lateness)) {
            let settings = ["0", "1/3", "2"].into_iter().cartesian_product([2, 3, ANY]);
            all.extend(
                settings.map(|(beta, releases)| (name, deteriorating(name, goal, jobs, beta, releases))),
            );
        }
    }
    all
}

fn no_instance_is_worse(jobs: usize, draws: usize) {
    let mut stream = Stream::new(1, "suprema");
    for (name, question) in classes(jobs) {
        let supremum = supremum(name, &question);
        for instance in (0..draws).map(|_| random(&question, &mut stream)) {
            assert!(
                ratio(name, &instance) <= supremum,
                "{name}: {supremum} in {question:?}: {}",
                instance.to_json()
            );
        }
    }
}

#[test]
fn each_witness_reaches_its_supremum_and_no_random_instance_passes_it() {
    (1..=3).for_each(|jobs| no_instance_is_worse(jobs, 20 * jobs * jobs));
}

#[test]
#[ignore = "takes minutes"]
fn no_instance_of_many_passes_a_supremum() {
    no_instance_is_worse(3, 10_000);
    no_instance_is_worse(4, 2_000);
}

/// Conditions leave each job a choice of three kinds, so that brute force can try the whole class. Unlike the worst
/// case of a wide class, this one shows any pattern or tie that a model lacks.
fn finite_classes_have_their_exact_worst_ratio(jobs: usize, draws: usize) {
    let mut stream = Stream::new(1, "finite classes");
    let without_resources = classes(jobs).into_iter().filter(|(_, question)| question.resources == 0);
    for (name, question) in without_resources.cartesian_product(0..draws).map(|(class, _)| class) {
        let example = random(&Question { jobs: 3, ..question.clone() }, &mut stream);
        let kind = |job: &Job| {
            let due =
                job.due.as_ref().filter(|_| question.goal == Goal::Lateness).map(|due| (due, Quantity::Due));
            let fields = [(&job.processing_time, Quantity::Length), (&job.release, Quantity::Release)];
            let sides = fields.into_iter().chain(due).cartesian_product([Number::ONE, -Number::ONE]);
            let side = |((value, quantity), sign): ((&Number, _), Number)| Inequality {
                expression: vec![(-value * &sign, Quantity::One), (sign, quantity)],
                is_strict: false,
            };
            sides.map(side).collect()
        };
        let question = Question { conditions: vec![example.jobs.iter().map(kind).collect()], ..question };
        let ratios = (0..jobs).map(|_| example.jobs.clone()).multi_cartesian_product().map(|jobs| {
            let mut instance = example.clone();
            instance.jobs = jobs;
            ratio(name, &instance)
        });
        let worst = worst_case(&question, &Number::ONE, &|| false, &mut |_| {}).worst;
        assert_eq!(
            worst.map_or(Number::ONE, |worst| worst.ratio),
            ratios.max().unwrap(),
            "{name}: {}",
            example.to_json()
        );
    }
}

#[test]
fn a_finite_class_has_the_worst_ratio_that_brute_force_finds() {
    finite_classes_have_their_exact_worst_ratio(3, 2);
}

#[test]
#[ignore = "takes minutes"]
fn many_finite_classes_have_the_worst_ratio_that_brute_force_finds() {
    finite_classes_have_their_exact_worst_ratio(3, 100);
    finite_classes_have_their_exact_worst_ratio(4, 3);
}

/// From separate programs, in floats, on OR-Tools's GLOP.
#[test]
fn the_suprema_are_those_of_another_solver() {
    for (jobs, spt, fast, slow, best) in [
        (3, "5/4", "7/4", 1.89, 1.0388),
        (4, "9/7", "15/8", 86.0 / 45.0, 1.0726),
        (5, "9/7", "31/16", 469.0 / 225.0, 1.1010),
    ] {
        let equal = Question { demands: Source::Length, ..question("spt", Goal::TotalCompletion, jobs) };
        assert_eq!(supremum("spt", &equal).to_string(), spt);
        let of =
            |name, beta, releases| supremum(name, &deteriorating(name, Goal::Makespan, jobs, beta, releases));
        assert_eq!(of("ectf", "1", ANY).to_string(), fast);
        assert!((of("ectf", "1/4", ANY).to_f64() - slow).abs() < 1e-9);
        assert!((of("best-of-two", "1/10", 2).to_f64() - best).abs() < 5e-5);
    }
}

#[test]
fn the_classic_bounds_are_met_where_they_are_known_to_be_tight() {
    let parallel =
        |name, jobs, machines| Question { machines, resources: 0, ..question(name, Goal::Makespan, jobs) };
    // Graham: 2 - 1/m for any order, and 4/3 - 1/(3m) for LPT, which is optimal on up to 2m jobs of two machines.
    assert_eq!(supremum("input-order", &parallel("input-order", 3, 2)), Number::fraction(3, 2));
    assert_eq!(supremum("lpt", &parallel("lpt", 4, 2)), Number::ONE);
    assert_eq!(supremum("lpt", &parallel("lpt", 5, 2)), Number::fraction(7, 6));
    // Jackson's rule is optimal, and so is LPT for the makespan with unit demands.
    assert_eq!(
        supremum("edd", &Question { resources: 0, ..question("edd", Goal::Lateness, 4) }),
        Number::ONE
    );
    let unit = Question { demands: Source::Fixed(Number::ONE), ..question("lpt", Goal::Makespan, 4) };
    assert_eq!(supremum("lpt", &unit), Number::ONE);
}

#[test]
fn conditions_bind_every_job() {
    // With 1 <= p <= 2, LPT's worst pair is (2, 1): it gives 2 + 3, and the other order 1 + 3.
    let at_least_zero = |one: i64, length: i64| {
        let expression = vec![(one.into(), Quantity::One), (length.into(), Quantity::Length)];
        vec![vec![Inequality { expression, is_strict: false }]]
    };
    let mut bounded = Question { resources: 0, ..question("lpt", Goal::TotalCompletion, 2) };
    bounded.conditions = vec![at_least_zero(-1, 1), at_least_zero(2, -1)];
    assert_eq!(supremum("lpt", &bounded), Number::fraction(5, 4));
    bounded.conditions.push(at_least_zero(-3, 1));
    assert!(worst_case(&bounded, &Number::ONE, &|| false, &mut |_| {}).worst.is_none());
}

#[test]
fn a_floor_is_passed_by_the_witness_if_the_supremum_passes_it() {
    let equal = Question { demands: Source::Length, ..question("spt", Goal::TotalCompletion, 4) };
    let above = |floor: &Number| worst_case(&equal, floor, &|| false, &mut |_| {}).worst;
    let floor = Number::fraction(9, 7) - Number::fraction(1, 1_000_000_000);
    assert!(ratio("spt", &above(&floor).unwrap().instance) > floor);
    // 9/7 is only a limit.
    assert!(above(&Number::fraction(9, 7)).is_none());
}

#[test]
fn a_search_that_is_stopped_is_not_complete() {
    let answer = worst_case(&question("spt", Goal::Makespan, 4), &Number::ONE, &|| true, &mut |_| {});
    assert!(!answer.is_complete && answer.share == 0.0);
}
