//! Users' files and surroundings, through the command. The model's tests have the matrix of forms.

use std::fs;

use crate::Sandbox;

const JOBS: &str = "Job;Processing time;Due date;Demand;Remark\r\nA;3;2;1;urgent\r\nB;3,0;3;0;\r\n";
const SUPPLIES: &str = "time,amount\n2,1\n";
/// The best packing has the first item and the third, of profit 6.5.
const KNAPSACK: &str = "3 5\n4 3\n3 3\n2.5 2";

#[test]
fn tables_are_solved_checked_and_swept() {
    let sandbox = Sandbox::new();
    sandbox.write("data/jobs.csv", JOBS);
    sandbox.write("data/supplies.csv", SUPPLIES);
    let instance = "data/jobs.csv --supplies data/supplies.csv --objective lmax";
    sandbox
        .run(&format!("solve {instance}"), "")
        .expect(0, "The optimum is 4.")
        .expect(0, "columns that are not read: `Remark`");
    sandbox.run(&format!("check {} -", instance), r#"{"Order": [0, 1]}"#).expect(0, "lmax = 5");
    sandbox.run("solve data/jobs.csv --supplies data/supplies.csv", "").expect(2, "give --objective");
    sandbox
        .run("solve data/jobs.csv --objective lmax", "")
        .expect(2, "data/jobs.csv:1: there are demands in `Demand`, but no table of supplies");
    sandbox
        .run("solve data/jobs.csv --objective lmax --supplies -", "time,b\n\n1,-1")
        .expect(2, "stdin:3: column `b`: -1 is negative");

    sandbox.write("c.toml", "algorithms = ['edd']\n[[instances]]\nfiles = 'data/*.csv'\nsupplies = 'data/supplies.csv'\nobjective = 'lmax'");
    sandbox.ok("run c.toml --out out");
    let [run] = &sandbox.table("out/runs.csv")[..] else { panic!("one instance") };
    assert_eq!([&run["instance"], &run["objective"], &run["best_bound"]], ["data/jobs.csv", "5", "4"]);
}

#[test]
fn a_knapsack_shows_its_value() {
    let sandbox = Sandbox::new();
    sandbox.write("items", KNAPSACK);
    sandbox.run("solve items --format pisinger", "").expect(0, "The best knapsack value is 13/2.");
    assert_eq!(sandbox.ok("solve items --format pisinger -a exact --json").json()["knapsack_value"], "13/2");
    sandbox.run("solve items", "").expect(2, "name its `format`");
    sandbox.run("solve items --format jooken", "").expect(2, "items:1: expected a line `n`");
    sandbox.write("c.toml", "algorithms = ['exact']\n[[instances]]\nfiles = 'items'\nformat = 'pisinger'");
    sandbox.ok("run c.toml --out out");
    sandbox.ok("report out");
    assert_eq!(sandbox.table("out/runs.csv")[0]["knapsack_value"], "13/2");
}

#[test]
fn a_file_of_several_problems_is_converted_without_overwriting() {
    let sandbox = Sandbox::new();
    sandbox.write("two.txt", "data.000:\n1\n1 2 3\n\ndata.001:\n1\n4 5 6\n");
    assert_eq!(sandbox.ok("solve two.txt --format rpq -a edd --json").stdout.lines().count(), 2);
    assert_eq!(sandbox.ok("solve two.txt --format rpq -a edd --json --problem 2").json()["objective"], "15");
    sandbox.run("check two.txt - --format rpq", "").expect(2, "choose one with --problem");
    sandbox.ok("convert two.txt --format rpq --out json");
    assert_eq!(sandbox.ok("solve json/two-data.000.json -a edd --json").json()["objective"], "6");
    sandbox.write("json/two-data.001.json", "mine");
    sandbox.run("convert two.txt --format rpq --out json", "").expect(2, "is not overwritten");
    assert_eq!(sandbox.read("json/two-data.001.json"), "mine");
}

#[test]
fn json_and_toml_may_be_in_any_encoding_line_end_and_letter_case() {
    let sandbox = Sandbox::new();
    let instance = "{\"objective\": \"sum-c\",\n\"jobs\": [{\"p\": 2, \"name\": \"é\"}, {\"p\": 1}]}";
    let config = "algorithms = ['spt', 'zero-ptas:eps=1/4']\n# é\n[[instances]]\nfamily = 'thesis'\nobjective = 'cmax'\njobs = 5\n";
    sandbox.write("clean.toml", config);
    sandbox.ok("run clean.toml --out clean");
    let forms: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.to_uppercase().into_bytes(),
        |text| text.replace('\n', "\r").into_bytes(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|character| character as u8).collect(),
    ];
    for form in forms {
        fs::write(sandbox.path("i.json"), form(instance)).unwrap();
        sandbox.run("solve i.json", "").expect(0, "The optimum is 4.");
        fs::write(sandbox.path("c.toml"), form(config)).unwrap();
        sandbox.ok("run c.toml --out out");
        sandbox.assert_same_tables("out", "clean");
    }
}

#[test]
fn an_impossible_instance_is_refused_with_its_line() {
    let lists = format!("[{}0]", "0,".repeat(1000));
    let cases = [
        (r#"{"p": 1}, {"p": 1,\n"R": -2}"#, "stdin:3: jobs[1].r: -2 is negative"),
        (
            r#"{"p": 1, "a": [1]},\n{"p": 1, "a": [1, 2]}"#,
            "stdin:3: jobs[1].a: lists 2 resources, but jobs[0].a lists 1",
        ),
        (&format!(r#"{{"p": 1, "a": {lists}}}"#), "at most 1000 entries"),
        (&format!(r#"{{"p": {}}}"#, "[".repeat(100_000)), "at line 2"),
        (&format!(r#"{{"p": {}}}"#, "9".repeat(2_000_000)), "is too long"),
    ];
    for (jobs, message) in cases {
        let instance = format!("{{\"objective\": \"cmax\",\n\"jobs\": [{}]}}", jobs.replace("\\n", "\n"));
        Sandbox::new().run("solve -", &instance).expect(2, message);
    }
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_an_odd_path_and_a_folder_that_cannot_be_written_are_handled() {
    let sandbox = Sandbox::new();
    let closed = sandbox.shell("schedlab generate thesis jobs=50000 | head -c 1; schedlab run tight-families --out 'Győr è' 2>&1 | true");
    assert_eq!((closed.code, &*closed.stdout, &*closed.stderr), (0, "{", ""));
    assert!(sandbox.path("Győr è/report.html").exists());
    sandbox.write("file", "mine");
    sandbox.run("run tight-families --out file/out", "").expect(2, "file/out: Not a directory");
    // Root may write anywhere, so it gives that up.
    let as_user = "chmod 755 .; mkdir -m 555 locked; cp \"$(command -v schedlab)\" .; \
        [ $(id -u) = 0 ] && user='setpriv --reuid 65534 --regid 65534 --clear-groups' || user=; $user ./schedlab run hardness --out locked";
    sandbox.shell(as_user).expect(2, "locked: Permission denied");
}

#[test]
fn a_column_that_may_not_do_what_is_meant_gets_a_note() {
    let notes = |table: &str, flags: &str| {
        Sandbox::new().run(&format!("convert - {flags}"), table).expect(0, "").stderr.clone()
    };
    Sandbox::new()
        .run("convert - --objective cmax", "p,r\n1,20240315")
        .expect(2, "`20240315` may be a calendar date");
    assert_eq!(notes("p,d\n1,3/15\n2,100/3", "--objective lmax"), "");

    let table = "p,due,weight,machine\n1,5,2,0";
    let ignored = notes(table, "--objective sum-wc");
    assert!(
        ignored.contains("the objective sum-wc ignores the due dates in `due`")
            && !ignored.contains("weights")
    );
    assert!(ignored.contains("`machine` has no effect"), "{ignored}");
    assert!(notes(table, "--objective lmax").contains("the objective lmax ignores the weights in `weight`"));
}

#[cfg(unix)]
#[test]
fn a_compressed_file_and_an_unknown_objective_are_named_as_such() {
    let sandbox = Sandbox::new();
    let compressed = sandbox.shell("schedlab generate thesis | gzip > i.json.gz; schedlab solve i.json.gz");
    compressed.expect(2, "i.json.gz: this is compressed with gzip; unpack it with `gzip -d`");
    let instance = r#"{"objective": "sum-e", "jobs": [{"p": 1}]}"#;
    for command in ["solve -", "solve - --objective sum-e", "generate random objective=sum-e"] {
        let refusal = sandbox.run(command, instance);
        assert!(!refusal.expect(2, "sum-wc").stderr.contains("did you mean"), "{}", refusal.stderr);
    }
}
