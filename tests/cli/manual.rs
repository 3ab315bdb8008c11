//! The commands in the manual. Blocks marked `sh` are run, page by page, beside a copy of `examples/`.
//! Those marked `bash` build the project or take long, and are left out.
#![cfg(unix)]

use std::fs;
use std::path::Path;

use crate::{ROOT, Sandbox};

/// Returns the number of blocks.
pub fn run_page(sandbox: &Sandbox, page: &str) -> usize {
    let text = fs::read_to_string(Path::new(ROOT).join(page)).unwrap();
    sandbox.shell(&format!("cp -r '{ROOT}/examples' .; ln -s '{ROOT}/results' .")).expect(0, "");
    let blocks: Vec<_> =
        text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    for block in &blocks {
        let output = sandbox.shell(block);
        assert_eq!(output.code, 0, "{page}:\n{block}\n{}", output.stderr);
    }
    blocks.len()
}

fn pages() -> Vec<String> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    docs.filter(|page| page.ends_with(".md")).chain(["README.md".to_owned()]).collect()
}

#[test]
fn its_commands_work() {
    // The cluster's page runs with the tests that have Slurm, and the walkthrough has a test of its own.
    let blocks: usize = pages()
        .iter()
        .filter(|page| !["docs/cluster.md", "docs/walkthrough.md"].contains(&page.as_str()))
        .map(|page| run_page(&Sandbox::new(), page))
        .sum();
    assert!(blocks >= 30, "{blocks}");
}

#[test]
fn the_walkthrough_ends_at_the_counterexample_that_it_explains() {
    let (sandbox, page) = (Sandbox::new(), "docs/walkthrough.md");
    run_page(&sandbox, page);
    let text = fs::read_to_string(Path::new(ROOT).join(page)).unwrap();
    let summaries = sandbox.read("runs/lumpy/summary.md") + &sandbox.read("runs/conjecture/summary.md");
    for figure in ["1.1391", "1.0622", "1.2545", "worst ratio 1.4142", "refuted, worst ratio 119516.4013"] {
        assert!(text.contains(figure) && summaries.contains(figure), "{figure}");
    }
    let solve = "solve runs/conjecture/counterexamples/in-general.json --json -a list:key=(p+a)/w";
    let run = sandbox.ok(solve).json();
    assert_eq!([&run["objective"], &run["best_bound"]], ["13", "8"]);
}

#[test]
fn its_links_lead_somewhere() {
    for page in pages() {
        let path = Path::new(ROOT).join(&page);
        for link in fs::read_to_string(&path)
            .unwrap()
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
        {
            assert!(link.starts_with("http") || path.parent().unwrap().join(link).exists(), "{page}: {link}");
        }
    }
}

#[test]
fn every_command_has_examples_in_its_help_and_in_the_completions() {
    let sandbox = Sandbox::new();
    let (help, completions) = (sandbox.ok("--help").stdout, sandbox.ok("completions fish").stdout);
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap().lines();
    let commands: Vec<_> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.len() >= 15, "{commands:?}");
    for command in commands {
        sandbox.ok(&format!("{command} --help")).expect(0, &format!("Examples:\n  schedlab {command}"));
        assert!(completions.contains(command));
    }
}

/// The first block of a kind after a heading.
fn block(page: &str, heading: &str, kind: &str) -> String {
    let text = fs::read_to_string(Path::new(ROOT).join(page)).unwrap();
    let (_, rest) = text.split_once(heading).unwrap().1.split_once(&format!("```{kind}\n")).unwrap();
    rest.split("```").next().unwrap().to_owned()
}

#[test]
fn the_tutorial_shows_what_its_third_step_prints() {
    let step = |heading, kind| block("docs/tutorial.md", heading, kind);
    let printed = Sandbox::new().shell(&(step("## 2.", "sh") + &step("## 3.", "sh"))).stdout;
    let without_times = |text: &str| {
        let words = |line: &str| Vec::from_iter(line.split_whitespace().map(str::to_owned));
        let mut lines: Vec<_> = text.lines().map(words).collect();
        lines[1..3].iter_mut().for_each(|words| words.truncate(words.len() - 2));
        lines
    };
    assert_eq!(without_times(&printed), without_times(&step("## 3.", "text")));
}

#[test]
fn the_recipe_for_ci_catches_a_regression_after_one_was_accepted() {
    let (sandbox, recipe) = (Sandbox::new(), block("docs/regressions.md", "## A recipe for CI", "sh"));
    let (setup, job) = recipe.split_once('\n').unwrap();
    sandbox.write("i.json", r#"{"objective": "sum-c", "jobs": [{"p": 1}, {"p": 5}]}"#);
    sandbox.write(
        "quality.toml",
        "[[instances]]\nfiles = 'i.json'\n[[external]]\nname = 'mine'\ncommand = ['cat', 'answer']",
    );
    let (good, bad) = (r#"{"order": [0, 1]}"#, r#"{"order": [1, 0]}"#);
    sandbox.write("answer", good);
    sandbox.shell(&format!("schedlab run quality.toml --out before; {setup}")).expect(0, "");
    let jobs = [
        (bad, "", 1),
        (bad, "mv new history/", 1),
        (bad, "ACCEPT=yes", 0),
        (bad, "", 0),
        (good, "", 0),
        (bad, "", 1),
    ];
    for (day, (answer, before, code)) in (1..).zip(jobs) {
        sandbox.write("answer", answer);
        sandbox
            .shell(&format!("date() {{ echo {day}; }}; unset GITHUB_STEP_SUMMARY\n{before}\n{job}"))
            .expect(code, "");
    }
}
