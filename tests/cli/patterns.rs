//! The `files` of a config: patterns, odd names, and files with many problems.
#![cfg(target_os = "linux")]

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::Sandbox;

const INSTANCE: &str = r#"{"objective": "cmax", "jobs": [{"p": 1}]}"#;

fn with_files(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    names.iter().for_each(|name| sandbox.write(name, INSTANCE));
    sandbox
}

fn matches(sandbox: &Sandbox, pattern: &str) -> Vec<String> {
    sandbox.write("c.toml", &format!("algorithms = ['spt']\n[[instances]]\nfiles = '{pattern}'"));
    sandbox.ok("run c.toml --out .out");
    sandbox.table(".out/runs.csv").into_iter().map(|row| row["instance"].clone()).collect()
}

#[test]
fn files_are_sorted_by_their_numbers() {
    let sandbox =
        with_files(&["n100.json", "n2.json", "n10.json", ".hidden.json", "s10/a/x.json", "s9/y.json"]);
    assert_eq!(matches(&sandbox, "./*.json"), ["n2.json", "n10.json", "n100.json"]);
    assert_eq!(matches(&sandbox, "s*/**/?.json"), ["s9/y.json", "s10/a/x.json"]);
    assert_eq!(matches(&sandbox, "**/[!n]*.json"), ["s9/y.json", "s10/a/x.json"]);
}

#[test]
fn a_name_in_latin_1_is_a_name_like_any_other() {
    let sandbox = with_files(&["data/a.json"]);
    for name in [&b"caf\xe9.json"[..], b"r\xe9sum\xe9.txt"] {
        std::fs::write(sandbox.path("data").join(OsStr::from_bytes(name)), INSTANCE).unwrap();
    }
    assert_eq!(matches(&sandbox, "data/*.json"), ["data/a.json", "data/café.json"]);
}

#[test]
fn a_dangling_link_that_matches_is_an_error() {
    let sandbox = with_files(&["data/a.json"]);
    sandbox.shell("ln -s /nowhere/b.json data/b.json").expect(0, "");
    assert_eq!(matches(&sandbox, "data/a*"), ["data/a.json"]);
    sandbox.write("c.toml", "[[instances]]\nfiles = 'data/*.json'");
    sandbox.run("run c.toml", "").expect(
        2,
        "c.toml:2: files: `data/*.json`: data/b.json: it links to /nowhere/b.json, which is not there",
    );
}

#[test]
fn a_file_of_many_problems_is_read_once() {
    let sandbox = Sandbox::new();
    sandbox.write("many", &(1..=5).map(|p| format!("data.{p}:\n1\n0 {p} 0\n\n")).collect::<String>());
    // The first run takes away every file from which the others could be read again.
    sandbox.write("x.sh", r#"rm -rf many out/instances; echo '{"order": [0]}'"#);
    let external = "[[external]]\nname = 'x'\ncommand = ['sh', 'x.sh']";
    sandbox.write(
        "c.toml",
        &format!("algorithms = []\n[[instances]]\nfiles = 'many'\nformat = 'rpq'\n{external}"),
    );
    sandbox.ok("run c.toml --out out --threads 1");
    let values: Vec<_> =
        sandbox.table("out/runs.csv").into_iter().map(|row| row["objective"].clone()).collect();
    assert_eq!(values, ["1", "2", "3", "4", "5"]);
}

#[test]
fn a_path_that_starts_with_a_dash_is_replayed() {
    let sandbox = with_files(&["a.json"]);
    sandbox.write("-c.toml", "algorithms = ['spt']\n[[instances]]\nfiles = 'a.json'");
    let shard = sandbox.ok("run --out=-d --shard 0/1 -- -c.toml").stderr;
    sandbox.shell(shard.split('`').nth(1).unwrap()).expect(0, "1 rows");
    sandbox.ok("run --out=-d -- -c.toml");
    let html = sandbox.read("-d/report.html").replace("&#x2f;", "/");
    let replay = html.split("<code>").nth(1).unwrap().split("</code>").next().unwrap();
    sandbox.shell(replay).expect(0, "The optimum is 1.");
}
