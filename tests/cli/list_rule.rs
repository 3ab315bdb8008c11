//! `list:key=FORMULA`, and the columns for an algorithm's parameters.

use schedlab::algorithms::{Entry, Limits, Outcome, Registry};
use schedlab::model::{Instance, Job, Number, Objective, Problem, Status, Supply};
use schedlab::{CheckedRun, Lab, SolveOptions};

use crate::Sandbox;
use crate::faults::Faulty;

fn run(instance: &Instance, spec: &str) -> CheckedRun {
    let mut options = SolveOptions::default();
    (options.algorithms, options.skips_reference) = (vec![spec.to_owned()], true);
    let problem = Problem::new(instance.clone()).unwrap();
    Lab::new().solver(&options).unwrap().solve(&problem.into()).unwrap().runs.remove(0)
}

fn order(instance: &Instance, key: &str) -> Vec<usize> {
    let run = run(instance, &format!("list:key={key}"));
    run.schedule.unwrap_or_else(|| panic!("{key}: {:?}", run.row.message)).order()
}

#[test]
fn a_key_gives_the_schedules_of_the_rule_that_it_spells() {
    let classes = [
        ("random", "p=0..4 w=0..4 a=0..4 r=0..9 machines=1..3 dedicated=1/5"),
        ("random", "objective=sum-c resources=0"),
        ("deterioration", "objective=sum-wc beta=0..2 p=0..5"),
    ];
    let rules = [("spt", "p"), ("lpt", "-p"), ("lpt", "1/p"), ("wspt", "p/w"), ("input-order", "7")];
    for (family, keys) in classes {
        let class = Lab::new()
            .families()
            .class(family, keys.split(' ').filter_map(|pair| pair.split_once('=')))
            .unwrap();
        for (replicate, (rule, key)) in (0..100).zip(rules.iter().cycle()) {
            let instance = class.generate(1, replicate).instance;
            // 1/0 is infinite, so a job of length zero goes last as under LPT.
            assert_eq!(
                run(&instance, &format!("list:key={key}")).schedule,
                run(&instance, rule).schedule,
                "{key}"
            );
        }
    }
}

/// | job | p | w | r | d | a1 | a2 |
/// |   0 | 4 | 0 | 3 | 9 |  1 |  5 |
/// |   1 | 1 | 0 | 1 | 2 |  4 |  0 |
/// |   2 | 2 | 3 | 0 | 7 |  2 |  1 |
/// |   3 | 3 | 2 | 2 | 4 |  0 |  2 |
fn four_jobs() -> Instance {
    let rows = [[4, 0, 3, 9, 1, 5], [1, 0, 1, 2, 4, 0], [2, 3, 0, 7, 2, 1], [3, 2, 2, 4, 0, 2]];
    let job = |[p, w, r, d, a1, a2]: [i32; 6]| {
        Job::new(p).with_weight(w).with_release(r).with_due(d).with_demand([a1, a2])
    };
    Instance::new(Objective::SumWc, rows.map(job)).with_supplies([Supply::new(0, [7, 8])])
}

#[test]
fn each_name_is_its_number_and_a_division_by_zero_has_the_sign_of_its_dividend() {
    let cases = [
        ("r", [2, 1, 3, 0]),
        ("d - p", [1, 3, 0, 2]),
        ("a", [3, 2, 1, 0]),
        ("a1", [3, 0, 2, 1]),
        ("a2", [1, 2, 3, 0]),
        ("max(p,a1)", [2, 3, 0, 1]),
        ("(p - 2)/w", [1, 2, 3, 0]),
        ("(2 - p)/w", [0, 3, 2, 1]),
        ("(1 - p)/w", [0, 3, 2, 1]),
        ("min(p/w, 1) - 1/(p/w)", [2, 3, 0, 1]),
        ("(p - pmax)^2 + amin - n", [0, 3, 2, 1]),
        ("-p^(1/2)", [0, 3, 2, 1]),
    ];
    for (key, expected) in cases {
        assert_eq!(order(&four_jobs(), key), expected, "{key}");
    }
}

#[test]
fn keys_that_floats_cannot_tell_apart_are_sorted_exactly() {
    let large = Number::from(1i64 << 55);
    let job =
        |excess: i32| Job::new(&large + Number::from(excess + 1)).with_weight(&large + Number::from(excess));
    // (x + 1)/x falls as x rises.
    assert_eq!(order(&Instance::new(Objective::Cmax, [0, 2, 1].map(job)), "p/w"), [1, 2, 0]);
    let long = |exponent| Job::new(Number::from(10).pow(exponent));
    let beyond_floats = Instance::new(Objective::Cmax, [40_001, 40_000, 400].map(long)).with_beta(1);
    assert_eq!([order(&beyond_floats, "max(p/3, 1)"), order(&beyond_floats, "1/p")], [[2, 1, 0], [0, 1, 2]]);
}

#[test]
fn it_declines_where_the_key_has_no_order() {
    let roots = Instance::new(Objective::SumWc, [Job::new(8).with_weight(2), Job::new(2)]);
    let cases = [
        (four_jobs(), "a3", "needs a resource for a3"),
        (four_jobs(), "p/w - a/w", "its key has no value for job 0"),
        (roots, "d", "needs due dates"),
    ];
    for (instance, key, cause) in cases {
        let row = run(&instance, &format!("list:key={key}")).row;
        assert!(
            row.status == Status::NotApplicable && row.message.as_ref().unwrap().contains(cause),
            "{row:?}"
        );
    }
    assert_eq!(order(&Instance::new(Objective::Cmax, [3, 2, 3].map(Job::new)), "p^(1/2)"), [1, 0, 2]);
}

#[test]
fn a_mistake_in_a_key_is_named() {
    let cases = [
        ("list", "it needs a formula"),
        ("list:key=p/weight", "unknown name `weight`"),
        ("list:key=a0", "unknown name `a0`"),
        ("list:key=max(p,a", "expected `)` at the end"),
        ("list:key=p,w", "`w` is not KEY=VALUE"),
    ];
    for (spec, cause) in cases {
        let error = Lab::new().solve(&four_jobs(), spec, &Limits::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_sweep_has_a_column_for_each_parameter_and_reads_a_key_with_commas_back() {
    let sandbox = Sandbox::new();
    let algorithms = "['list:key=max(p, a)', 'makespan-ptas:eps=0.5', 'makespan-ptas', 'spt']";
    sandbox.write("c.toml", &format!("algorithms = {algorithms}\n[[instances]]\nfamily = 'tight-list'"));
    sandbox.ok("run c.toml --out out");
    let rows = sandbox.table("out/runs.csv");
    let column = |name: &str| Vec::from_iter(rows.iter().map(|row| row[name].as_str()));
    let default =
        Lab::new().algorithms().iter().find(|entry| entry.name == "makespan-ptas").unwrap().parameters[0]
            .default;
    assert_eq!(column("algo_key"), ["max(p, a)", "", "", ""]);
    assert_eq!(column("algo_eps"), ["", "0.5", default, ""]);
    sandbox.ok("report out");
    assert_eq!(sandbox.table("out/runs.csv"), rows);
}

#[test]
fn an_algorithm_of_the_user_may_still_be_named_list() {
    let backwards =
        || Entry::new("list", Faulty(|problem: &Problem| Outcome::new(problem.list_schedule(&[3, 2, 1, 0]))));
    let mut registry = Registry::default();
    registry.add(backwards());
    for lab in [Lab::from(registry), Lab::new().with_algorithm(backwards())] {
        let solved = lab.solve(&four_jobs(), "list", &Limits::default()).unwrap();
        assert_eq!(solved.runs[0].schedule.as_ref().unwrap().order(), [3, 2, 1, 0]);
    }

    let sandbox = Sandbox::new();
    let program = r#"command = ['echo', '{"order": [1, 0], "message": "{pmax}"}']"#;
    sandbox.write("c.toml", &format!("[[external]]\nname = 'list'\n{program}\npmax = 7\nguarantee = 'pmax'"));
    let run = sandbox
        .run("solve - -a list --config c.toml --json", &sandbox.ok("generate tight-list").stdout)
        .json();
    assert_eq!([&run["message"], &run["guarantee"]], ["7", "7"]);
}

#[test]
fn solve_shows_the_schedule_of_each_algorithm_that_is_named() {
    let (sandbox, instance) =
        (Sandbox::new(), Instance::new(Objective::SumC, [1, 3].map(Job::new)).to_json());
    let jobs = |text: &str, name: &str| {
        let table = text.split_once(&format!("The schedule of {name}:\n"))?.1;
        Some(
            table
                .lines()
                .skip(1)
                .take(2)
                .map(|line| line.split_whitespace().next().unwrap())
                .collect::<String>(),
        )
    };
    let named = sandbox.run("solve - -a lpt -a exact", &instance).stdout;
    assert_eq!([jobs(&named, "lpt"), jobs(&named, "exact")], [Some("10".to_owned()), Some("01".to_owned())]);
    assert_eq!(sandbox.run("solve -", &instance).stdout.matches("The schedule of").count(), 1);
}
