//! What an archive holds and leaves out, and the ways in which a folder reaches a referee.
#![cfg(unix)]

use std::fs::{self, File};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::Sandbox;

const PLAIN: &str =
    "algorithms = ['spt', 'lpt']\n[[plot]]\nx = 'jobs'\n[[instances]]\nfamily = 'random'\njobs = [3, 4]\n";

fn plain() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", PLAIN);
    sandbox.ok("run s.toml");
    sandbox
}

/// Packs and verifies `out`. Returns the archive's names, and then all its bytes.
fn packed(sandbox: &Sandbox) -> String {
    let listed = sandbox.ok("verify out --archive a.tar.gz --json").json();
    sandbox.ok("verify a.tar.gz");
    let names = sandbox.shell("tar tzf a.tar.gz | cut -d/ -f2-").stdout;
    assert_eq!(listed["packed"], serde_json::json!(Vec::from_iter(names.lines())));
    names + &sandbox.shell("tar xzOf a.tar.gz | tr -cd '[:print:]'").stdout
}

#[test]
fn it_holds_only_the_declared_files_from_inside_the_config_s_folder() {
    let sandbox = Sandbox::new();
    for name in [
        "solver.lic",
        "paper/.env",
        "paper/work/letter.txt",
        "paper/deploy.sh",
        "out/notes.txt",
        "out/slurm/0.log",
    ] {
        sandbox.write(&name.replace("out/", "later/"), "SECRET");
    }
    sandbox.write("paper/m.sh", "# see deploy.sh\necho '{\"order\": [0]}'");
    let command =
        "['sh', 'm.sh', '../solver.lic', '.env', 'work']\nfiles = ['m.sh', '../solver.lic', 'link']";
    sandbox.write(
        "paper/c.toml",
        &format!("[[instances]]\nfamily = 'random'\njobs = 1\n[[external]]\nname = 'm'\ncommand = {command}"),
    );
    sandbox
        .shell("ln -s ../solver.lic paper/link; schedlab run paper/c.toml --out out; cp -R later/. out")
        .expect(0, "");
    assert!(!packed(&sandbox).contains("SECRET"));
    sandbox
        .ok("verify out --archive a.tar.gz")
        .expect(0, "  - source/c.toml\n  - source/m.sh\n  - summary.csv")
        .expect(0, "link: it lies outside the config's folder");
}

#[test]
fn it_lacks_what_was_taken_out_of_the_config() {
    let sandbox = Sandbox::new();
    sandbox.write("private.json", r#"{"objective": "cmax", "jobs": [{"p": 987654321, "name": "SECRET"}]}"#);
    let removed =
        "[[instances]]\nfiles = 'private.json'\nalgorithms = ['list:key=w*17-p']\nreference.certify = true";
    sandbox.write("s.toml", &format!("{PLAIN}{removed}"));
    sandbox.ok("run s.toml --out out");
    sandbox.ok("run s.toml --out out --rerun list");
    sandbox.write("s.toml", PLAIN);
    sandbox.ok("run s.toml --out out");
    let all = packed(&sandbox);
    for text in ["SECRET", "w*17-p", "private.json", "987654321", "certificates/"] {
        assert!(!all.contains(text), "{text}");
    }
    sandbox.shell("mkdir x; tar xzf a.tar.gz -C x; cmp x/out/runs.csv out/runs.csv").expect(0, "");
}

#[test]
fn it_has_no_absolute_path() {
    let sandbox = Sandbox::new();
    let root = sandbox.path("").display().to_string();
    let instance = |name: &str| format!(r#"{{"name": "{name}", "objective": "cmax", "jobs": [{{"p": 1}}]}}"#);
    sandbox.write("private data/i.json", &instance(&format!("{root}private/plant")));
    sandbox.write("private paper/g.sh", &format!("echo '{}'", instance(&format!("{root}private/made"))));
    sandbox.write("private paper/m.py", "import json; json.loads('')");
    sandbox.write(
        "private paper/c.toml",
        &format!(
            "algorithms = ['spt']\nreference.certify = true\n[[instances]]\nfiles = '{root}private data/i.json'\n\
             [[instances]]\ncommand = ['/bin/sh', 'g.sh', '{{data}}', '{{seed}}']\ndata = '{root}private/sizes'\n\
             [[external]]\nname = 'm'\ncommand = ['python3', 'm.py', '{{model}}']\nmodel = '{root}private/net.bin'"
        ),
    );
    sandbox.shell("schedlab run \"$PWD/private paper/c.toml\" --out \"$PWD/out\"").expect(1, "Traceback");
    let (all, own) = (packed(&sandbox), sandbox.0.path().file_name().unwrap().to_str().unwrap());
    for text in [own, "private", "/bin/sh", "/lib/python"] {
        assert!(!all.contains(text), "{text}");
    }
    sandbox.ok("verify a.tar.gz").expect(0, "2 proven: 2 certified");
}

#[test]
fn it_keeps_a_replaced_schedule_that_beats_a_bound() {
    let sandbox = Sandbox::new();
    sandbox.write("two.json", r#"{"objective": "sum-c", "jobs": [{"p": 2}, {"p": 1}]}"#);
    sandbox.write("s.toml", "algorithms = ['lpt']\n[[instances]]\nfiles = 'two.json'");
    sandbox.ok("run s.toml --out out");
    let honest = sandbox.journal("out").concat();
    sandbox.edit_journal("out", |line| {
        if line["algorithm"] == "exact" {
            (line["objective"], line["lower_bound"]) = ("5".into(), "5".into());
            line["plan"] = serde_json::json!({"order": [0, 1]});
        }
        true
    });
    sandbox.write("out/discarded/0-0.jsonl", &honest);
    for arguments in ["verify out --archive a.tar.gz", "verify a.tar.gz"] {
        sandbox.run(arguments, "").expect(1, "the lower bound is 5");
    }
}

#[test]
fn only_our_own_archives_and_figures_are_replaced() {
    let sandbox = plain();
    sandbox.write("paper.pdf", "%PDF-1.5\n% mine\n%%EOF\n");
    sandbox
        .shell("tar czf paper.tar.gz paper.pdf; tar czf own.tar.gz runs/s paper.pdf; cksum *.* > sums")
        .expect(0, "");
    for command in [
        "plot runs/s --x jobs --out paper.pdf",
        "verify runs/s --archive paper.tar.gz",
        "verify runs/s --archive own.tar.gz",
    ] {
        sandbox.run(command, "").expect(2, "is not overwritten");
        let new = command.replace("paper.", "new.").replace("own.", "new.");
        sandbox.ok(&new);
        sandbox.ok(&new);
    }
    sandbox
        .shell("schedlab generate thesis jobs=3 | schedlab solve - --gantt paper.pdf")
        .expect(2, "is not overwritten");
    sandbox.shell("cksum $(cut -d' ' -f3 sums) | cmp - sums").expect(0, "");
}

#[test]
fn a_folder_is_verified_as_tar_macos_and_git_deliver_it() {
    let sandbox = plain();
    let script = "tar czf deep.tar.gz runs/s
        git init -q runs/s; git -C runs/s add -A; git -C runs/s -c user.name=t -c user.email=t@example.org commit -qm t
        git -c core.autocrlf=true clone -q runs/s clone; rm -rf runs/s/.git; grep -q $'\\r' clone/manifest.json
        for file in $(find runs/s); do printf '\\0\\5\\26\\7 Mac OS X' > $(dirname $file)/._$(basename $file); done
        tar czf mac.tar.gz -C runs .";
    sandbox.shell(script).expect(0, "");
    for folder in ["deep.tar.gz", "clone", "runs/s", "mac.tar.gz"] {
        sandbox.ok(&format!("verify {folder}")).expect(0, "s: verified");
    }
}

#[test]
fn a_file_past_the_limit_is_refused_before_it_is_unpacked() {
    let (sandbox, mut header) = (Sandbox::new(), tar::Header::new_gnu());
    header.set_size(1_100_000_000);
    let mut builder = tar::Builder::new(GzEncoder::new(
        File::create(sandbox.path("a.tar.gz")).unwrap(),
        Compression::fast(),
    ));
    builder.append_data(&mut header, "s/journal/1.jsonl", &b""[..]).unwrap();
    builder.into_inner().unwrap().finish().unwrap();
    sandbox.run("verify a.tar.gz", "").expect(2, "s/journal/1.jsonl is larger than 1000 MB");
}

#[test]
fn a_termination_leaves_no_file() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "algorithms = ['edd']\nreplicates = 2000\nreference.enabled = false\n[[instances]]\nfamily = 'thesis'");
    sandbox.ok("run s.toml");
    let script = r#"mkdir out tmp; TMPDIR=$PWD/tmp schedlab verify runs/s --archive out/a.tar.gz &
        while [ -z "$(ls -A tmp)" ] && kill -0 $!; do sleep 0.01; done; kill $!; wait $!"#;
    sandbox.shell(script).expect(143, "");
    assert_eq!(["out", "tmp"].map(|folder| fs::read_dir(sandbox.path(folder)).unwrap().count()), [0, 0]);
}
