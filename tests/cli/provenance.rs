//! What a folder says of the machine, the commit and the build that made it.
#![cfg(unix)]

use crate::{ROOT, Sandbox};

#[test]
fn the_report_names_the_machines_that_made_the_runs() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", "algorithms = ['spt']\nreplicates = 2\n[[instances]]\nfamily = 'random'\njobs = 3");
    sandbox.ok("run s.toml --out out");
    sandbox.edit_journal("out", |line| {
        line["machine"] = format!("node {}", line["key"]["replicate"]).into();
        true
    });
    sandbox.ok("run s.toml --out out");
    let report = sandbox.read("out/report.html");
    assert!(report.contains("node 0") && report.contains("node 1") && !report.contains(" cores"));
}

#[test]
fn a_script_that_is_not_in_the_commit_makes_a_result_dirty() {
    let sandbox = Sandbox::new();
    sandbox.write("m.sh", r#"echo '{"order": [0]}'"#);
    sandbox.write(
        "s.toml",
        "[[instances]]\nfamily = 'random'\njobs = 1\n[[external]]\nname = 'm'\ncommand = ['sh', 'm.sh']",
    );
    for (file, is_dirty) in [("s.toml", true), ("m.sh", false)] {
        let commit = "git -c user.name=t -c user.email=t@example.org commit -qm t";
        let script =
            format!("git init -q; git add {file}; {commit}; schedlab run s.toml; cat runs/s/manifest.json");
        sandbox.shell(&script).expect(0, &format!("\"dirty\": {is_dirty}"));
    }
}

#[test]
fn the_release_profile_checks_our_arithmetic_and_optimises_every_crate_that_it_does_not_name() {
    let read = |folder: &str| -> toml::Table {
        std::fs::read_to_string(format!("{ROOT}/{folder}/Cargo.toml")).unwrap().parse().unwrap()
    };
    let root = read(".");
    let (release, members) =
        (&root["profile"]["release"], root["workspace"]["default-members"].as_array().unwrap());
    assert_eq!([release.get("opt-level"), release["package"]["*"].get("opt-level")], [None, None]);
    for member in members {
        let own = &release["package"][read(member.as_str().unwrap())["package"]["name"].as_str().unwrap()];
        assert_eq!(own["overflow-checks"].as_bool(), Some(true), "{member}");
    }
}
