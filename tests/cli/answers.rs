//! Answers as real programs print them. On `tight-list` the order 0, 1 ends at 21, and 1, 0 at 11.
#![cfg(target_os = "linux")]

use crate::Sandbox;
use crate::external::{GOOD, prepare, row, row_in};

#[test]
fn the_answer_is_the_last_object_among_banners_and_logs() {
    let bad = r#"echo '{"order": [0, 1]}'"#;
    let scripts = [
        format!("echo 'Academic licence {{id 7}} \"expires'; echo '{{'; {GOOD}; echo Bye"),
        format!(r"printf '\251 2024\r\n'; {bad}; {GOOD}"),
        format!(r#"{GOOD}; echo '{{"event": "done", "status": "ok"}}'; printf '{{"order": [0,'"#),
        format!(r"printf '10%%\r100%%\r'; {GOOD}"),
        format!(r#"{bad}; printf ' {{\n"schedule": [\n{{"job": 1, "start": 0}},\n{{"job": 0, "start": 10}}\n]\n}}\ndone'"#),
        r#"echo '{"Order": [1, 0], "STATUS": "Feasible", "gap": NaN, "log": ["\"Inf\\", -inf], "lower_bound": null}'"#.to_owned(),
    ];
    for script in scripts {
        let row = row(&script, 0);
        assert_eq!([&row["objective"], &row["message"]], ["11", ""], "{script}");
    }
}

#[test]
fn a_useless_field_is_a_warning() {
    for (field, warning) in [
        (
            r#""lower_bound": -Infinity"#,
            r#"its `lower_bound` is ignored, since "-Infinity" is not a finite number"#,
        ),
        (r#""Lower_Bound": NaN"#, "its `lower_bound` is ignored"),
        (r#""seconds": "soon""#, "its `seconds` is ignored"),
        (r#""status": 2"#, "its `status` is ignored, since 2 is not text"),
    ] {
        let sandbox = prepare(&format!(r#"echo '{{"order": [1, 0], {field}}}'"#), "", "");
        sandbox.run("run mine/c.toml --out out", "").expect(0, warning);
        let row = row_in(&sandbox, 0);
        assert!(row["status"] == "feasible" && row["message"].contains(warning), "{row:?}");
    }
    assert_eq!(row(r#"echo '{"order": [1, 0], "message": "NaN Infinity"}'"#, 0)["message"], "NaN Infinity");
}

#[test]
fn a_program_that_is_killed_keeps_its_last_answer_and_loses_its_guarantee() {
    let script = format!(r#"{GOOD}; echo '{{"order": [0, 1]}}'; printf '{{"ord'; sleep 500"#);
    let row = row_in(&prepare(&script, "time_limit = '1.5s'", "grace = 0\nguarantee = 1"), 0);
    assert_eq!([&row["objective"], &row["stopped_by"], &row["guarantee"]], ["21", "time", ""]);
}

#[test]
fn exit_codes_name_the_codes_that_mean_success() {
    let script = format!("{GOOD}; exit 10");
    assert!(row(&script, 1)["message"].ends_with("add it to `exit_codes`"));
    assert_eq!(row_in(&prepare(&script, "", "exit_codes = [0, 10]"), 0)["objective"], "11");
    assert_eq!(row_in(&prepare(GOOD, "", "exit_codes = 10"), 1)["status"], "failed");
    prepare(GOOD, "", "exit_codes = [256]")
        .run("run mine/c.toml", "")
        .expect(2, "exit_codes: `256` is not a whole number");
}

#[test]
fn a_start_that_is_a_hair_too_early_is_invalid_with_a_hint() {
    let schedule = |start: &str| {
        format!(r#"{{"schedule": [{{"job": 1, "start": 0}}, {{"job": 0, "start": {start}}}]}}"#)
    };
    let hint = "round the starts, or answer with an `order`";
    let rounded = row(&format!("echo '{}'", schedule("9.9999999999")), 1);
    assert!(rounded["status"] == "invalid" && rounded["message"].ends_with(hint), "{rounded:?}");
    assert!(!row(&format!("echo '{}'", schedule("9.5")), 1)["message"].contains(hint));

    let sandbox = Sandbox::new();
    for (job, supplies) in [(r#""r": 3"#, "[]"), (r#""a": [1]"#, r#"[{"time": 3, "amounts": [1]}]"#)] {
        sandbox.write(
            "i.json",
            &format!(
                r#"{{"objective": "cmax", "jobs": [{{"p": 1, {job}}}, {{"p": 1}}], "supplies": {supplies}}}"#
            ),
        );
        sandbox.run("check i.json -", &schedule("2.9999999999")).expect(1, hint);
    }
}
