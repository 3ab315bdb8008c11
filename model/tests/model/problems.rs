use schedlab_model::{Instance, Problem};

use crate::{number, problem};

#[test]
fn supplies_are_sorted_merged_and_cut_off_where_demand_is_covered() {
    let problem = problem(
        r#"{"objective": "lmax", "jobs": [{"p": 1, "d": -2, "a": [3]}, {"p": 1, "d": 5, "a": [2]}],
            "supplies": [{"time": 9, "amounts": [7]}, {"time": 7, "amounts": [4]}, {"time": 2, "amounts": [1]},
                         {"time": 4, "amounts": [0]}, {"time": 2, "amounts": [1]}]}"#,
    );
    assert_eq!(problem.supply_dates(), ["0", "2", "7"].map(number));
    let scaled = problem.scaled().unwrap();
    assert_eq!([0, 1, 2].map(|period| scaled.stock(period)[0]), [0, 2, 5]);
    assert_eq!(problem.ratio_shift(), number("12"));
}

#[test]
fn scaling_is_exact_and_results_return_in_the_users_units() {
    let problem =
        problem(r#"{"objective": "sum-wc", "jobs": [{"p": 0.5, "w": 20}, {"p": "1/3", "w": 30, "r": 1}]}"#);
    let scaled = problem.scaled().unwrap();
    assert_eq!([&scaled.processing[..], &scaled.release, &scaled.weight], [[3, 2], [0, 6], [2, 3]]);
    assert_eq!((scaled.time(8), scaled.value(30)), (number("4/3"), number("50")));
}

#[test]
fn too_little_supply_names_the_resource_and_the_shortfall() {
    let problem = problem(
        r#"{"objective": "cmax", "jobs": [{"p": 1, "a": [1, 3]}], "supplies": [{"time": 0, "amounts": [5, 0.5]}]}"#,
    );
    let message = problem.shortfall().unwrap().to_string();
    assert_eq!(message, "resource 1 is short by 5/2: the jobs need 3, and 1/2 is supplied");
}

#[test]
fn an_impossible_instance_is_refused_with_the_place() {
    let cases = [
        (r#""jobs": []"#, "jobs"),
        (r#""machines": 0, "jobs": [{"p": 1, "d": 0}]"#, "machines"),
        (r#""jobs": [{"p": 1, "d": 0}, {"p": -1, "d": 0}]"#, "jobs[1].p"),
        (r#""jobs": [{"p": 1}]"#, "jobs[0].d"),
        (r#""jobs": [{"p": 1, "d": 0, "machine": 1}]"#, "jobs[0].machine"),
        (r#""jobs": [{"p": 1, "d": 0, "a": [1]}, {"p": 1, "d": 0, "a": [1, 2]}]"#, "jobs[1].a"),
        (
            r#""jobs": [{"p": 1, "d": 0}], "supplies": [{"time": 0, "amounts": [-1]}]"#,
            "supplies[0].amounts[0]",
        ),
        (r#""beta": 1, "machines": 2, "jobs": [{"p": 1, "d": 0}]"#, "beta"),
        (r#""jobs": [{"p": 1, "d": 0, "beta": 1, "a": [1]}]"#, "jobs[0].beta"),
        (r#""jobs": [{"p": 1e18, "d": 1}]"#, "times"),
        (r#""jobs": [{"p": 1e-30, "d": 1}]"#, "times"),
    ];
    for (fields, place) in cases {
        let instance = Instance::from_json(&format!(r#"{{"objective": "lmax", {fields}}}"#)).unwrap();
        assert_eq!(Problem::new(instance).unwrap_err().place, place);
    }
}
