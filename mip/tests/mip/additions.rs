//! Our additions to the thesis's branch-and-cut, in every combination.

use super::*;

/// Each choice of the three switches, with C4 on and off, and with and without Cbc's cuts.
fn combinations() -> Vec<String> {
    let mut specs = vec!["branch-and-cut:cuts=thesis".to_owned(), "branch-and-cut:cuts=both".to_owned()];
    for key in ["periods_first", "rounding", "c4", "fixing"] {
        specs = specs
            .iter()
            .flat_map(|spec| ["on", "off"].map(|value| format!("{spec},{key}={value}")))
            .collect();
    }
    specs.retain(|spec| !spec.ends_with("c4=on,fixing=on"));
    specs
}

/// Instances on which the search has to find a better schedule than its start, and their optima.
fn with_poor_starts(problems: impl Iterator<Item = Problem>) -> impl Iterator<Item = (Problem, Number)> {
    problems.filter_map(|problem| {
        let optimum = run("brute-force", &problem, None).0;
        (run("edd-insertion", &problem, None).0 > optimum).then_some((problem, optimum))
    })
}

fn agree_in_every_combination(instances: usize, jobs: &str) {
    let mut stream = Stream::new(5, "additions");
    let random = with_poor_starts((0..).map(|replicate| lateness_problem(jobs, replicate)));
    let near_ties = with_poor_starts((0..).map(|_| near_tie(Objective::Lmax, &mut stream)));
    let (mut rounded, mut branched, mut bounded) = (0, 0, 0);
    for (problem, optimum) in random.take(instances).chain(near_ties.take(instances / 2)) {
        for spec in combinations() {
            let counters = assert_proves(&spec, &problem, &optimum).counters;
            assert!(spec.contains("rounding=on") || counters["rounded"] == 0, "{spec}");
            rounded += usize::from(counters["rounded"] > 0);
            branched += usize::from(counters["nodes"] > 0);

            let (_, stopped) = run(&spec, &problem, Some(20_000));
            let bound = stopped.lower_bound.filter(|_| stopped.stopped_by.is_some());
            assert!(
                bound.as_ref().is_none_or(|bound| *bound <= optimum),
                "{spec} on {}",
                problem.instance().to_json()
            );
            bounded += usize::from(bound.is_some());
        }
    }
    assert!(
        [rounded, branched, bounded].iter().all(|&runs| runs > 4 * instances),
        "{rounded} {branched} {bounded}"
    );
}

#[test]
fn every_combination_proves_the_optimum_or_stops_with_a_valid_bound() {
    agree_in_every_combination(24, "4..6");
}

#[test]
#[ignore = "takes minutes"]
fn every_combination_agrees_on_more_instances() {
    agree_in_every_combination(400, "4..6");
}

#[test]
fn fixing_is_refused_with_the_cuts_that_remove_solutions() {
    for (spec, cause) in [("fixing=on", "c4=off"), ("cuts=none,c1=on,fixing=on", "c1=off")] {
        let error = registry().build(&format!("branch-and-cut:{spec}")).err().unwrap().to_string();
        assert!(error.contains("fixing") && error.contains(cause), "{error}");
    }
}

#[test]
fn each_addition_changes_the_search_and_the_default_has_all_three() {
    let problems: Vec<_> =
        (0..8).map(|replicate| generate("thesis", "jobs=8 supplies=4", replicate)).collect();
    let nodes = |switches: &str| -> u64 {
        let spec = format!("branch-and-cut:cuts=none{switches}");
        problems.iter().map(|problem| run(&spec, problem, None).1.counters["nodes"]).sum()
    };
    let plain = nodes(",additions=off");
    for key in ["periods_first", "rounding", "fixing"] {
        assert_ne!(nodes(&format!(",additions=off,{key}=on")), plain, "{key}");
    }
    assert_eq!(nodes(""), nodes(",additions=off,periods_first=on,rounding=on,fixing=on"));
}

#[test]
fn a_short_search_improves_most_poor_starts_on_30_jobs() {
    let (mut poor, mut improved) = (0, 0);
    for replicate in 0..10 {
        let problem = generate("thesis", "jobs=30 supplies=3 resources=3", replicate);
        let start = run("edd-insertion", &problem, None).0;
        if start > run("exact", &problem, None).0 {
            poor += 1;
            improved += u32::from(run("branch-and-cut", &problem, Some(100_000_000)).0 < start);
        }
    }
    assert!(poor >= 4 && 4 * improved >= 3 * poor, "{improved} of {poor}");
}
