//! Summaries of rows that are made by hand.

use std::collections::HashMap;
use std::fs;
use std::sync::Arc;

use schedlab_model::{Objective, Status, Verdict};
use schedlab_tables::{
    ClassInfo, Grid, InstanceInfo, Interval, Page, Row, Tables, remove_partial_files, replace_file,
};

#[test]
fn an_interval_is_rounded_outwards_and_a_known_figure_to_the_nearest() {
    let cases = [
        (1.23456, Some(1.23456), "1.2346"),
        (1.23456, Some(1.23461), "1.2345..1.2347"),
        (1.1, Some(1.2), "1.1000..1.2000"),
        (1.23456, None, ">= 1.2345"),
        (1.0, Some(f64::INFINITY), ">= 1.0000"),
        (f64::INFINITY, Some(f64::INFINITY), "inf"),
        (12_345_678.0, Some(12_345_678.0), "1.2346e7"),
    ];
    for (low, high, text) in cases {
        assert_eq!(Interval::new(low, high).to_string(), text);
    }
}

#[test]
fn infinite_ratios_and_missing_schedules_are_counted_apart() {
    let class = Arc::new(ClassInfo::new("a|b"));
    let mut rows = Vec::new();
    // The first algorithm's ratios are 1, 2 to 4, and infinite. The second solves only the first two.
    for (index, (low, high)) in
        [(1.0, 1.0), (2.0, 4.0), (f64::INFINITY, f64::INFINITY)].into_iter().enumerate()
    {
        let instance = Arc::new(InstanceInfo::new(&class, &format!("#{index}"), Objective::Cmax));
        let mut first = Row::new(&instance, "first", Status::Feasible);
        first.ratio = Some(Interval::new(low, Some(high)));
        first.seconds = 0.002 * (index + 1) as f64;
        if index == 1 {
            (first.guarantee, first.verdict) = (Some(3.into()), Some(Verdict::Open));
        }
        let mut second =
            Row::new(&instance, "second", if index < 2 { Status::Feasible } else { Status::Timeout });
        second.ratio = (index < 2).then(|| Interval::new(1.0, Some(1.0)));
        rows.extend([first, second]);
    }
    insta::assert_snapshot!(Tables::new(&rows).unwrap().markdown("demo", "By *hand*."));
}

#[test]
fn a_paragraph_stays_a_paragraph_in_markdown() {
    // By the CommonMark specification, sections 4.2, 4.4, 5.1 and 5.2.
    let cases = [
        ("1. try", r"1\. try"),
        ("12) try", r"12\) try"),
        ("    code", "code"),
        (" # title", r"\# title"),
        ("> quote", r"\> quote"),
        ("1.5 times", "1.5 times"),
    ];
    for (text, expected) in cases {
        assert_eq!(Page::new("C #").paragraph(text).markdown(), format!("# C \\#\n\n{expected}\n"));
    }
}

#[test]
fn only_the_partial_files_of_dead_writers_are_removed() {
    let folder = tempfile::tempdir().unwrap();
    let count = || fs::read_dir(folder.path()).unwrap().count();
    for name in [".runs.csv.17.partial", "mine.partial"] {
        fs::write(folder.path().join(name), "half").unwrap();
    }
    let write = |_| {
        remove_partial_files(folder.path(), false);
        assert_eq!(count(), 2, "the user's file, and the one that is being written");
        Ok::<_, String>(())
    };
    replace_file(&folder.path().join("runs.csv"), write).unwrap();
    assert!(count() == 2 && folder.path().join("mine.partial").exists());
}

#[test]
fn a_link_is_escaped_in_html_and_is_its_text_elsewhere() {
    let mut grid = Grid::default();
    grid.links("name", [("<b>".to_owned(), "a\"b&c".to_owned())]);
    assert!(grid.html().contains(r#"<td><a href="a&quot;b&amp;c">&lt;b&gt;</a></td>"#), "{}", grid.html());
    assert!(grid.html().contains("<th>name</th>"));
    assert_eq!(grid.text(), "name\n<b>\n");
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("runs.csv");
    fs::write(&path, "old").unwrap();
    let error = replace_file(&path, |_| Err("the disk is full")).unwrap_err();
    assert_eq!(error.to_string(), format!("cannot write {}: the disk is full", path.display()));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_replaced_file_has_the_permissions_of_any_new_file() {
    let folder = tempfile::tempdir().unwrap();
    let [plain, replaced] = ["plain", "replaced"].map(|name| folder.path().join(name));
    fs::write(&plain, "").unwrap();
    replace_file(&replaced, |_| Ok::<_, String>(())).unwrap();
    assert_eq!(replaced.metadata().unwrap().permissions(), plain.metadata().unwrap().permissions());
}

#[test]
fn a_grid_as_csv_is_quoted_as_in_rfc_4180_and_has_no_formulas() {
    let mut grid = Grid::default();
    grid.words("name", ["a,b", "say \"x\"", "=1+1"].map(String::from));
    grid.figures("value", ["-1", "", "2"].map(String::from));
    assert_eq!(grid.csv(), "name,value\n\"a,b\",-1\n\"say \"\"x\"\"\",\n'=1+1,2\n");
}

#[test]
fn the_summary_goes_by_measure_then_class_then_algorithm_each_in_order_of_appearance() {
    let runs = [
        ("z", Objective::Cmax, "spt", 1.0),
        ("z", Objective::Lmax, "edd", 2.0),
        ("a", Objective::Cmax, "lpt", 3.0),
        ("z", Objective::Cmax, "lpt", 4.0),
        ("z", Objective::Cmax, "spt", 2.0),
    ];
    let rows = runs.map(|(class, objective, algorithm, ratio)| {
        let instance = InstanceInfo::new(&Arc::new(ClassInfo::new(class)), "", objective);
        let mut row = Row::new(&Arc::new(instance), algorithm, Status::Feasible);
        row.ratio = Some(Interval::new(ratio, Some(ratio)));
        row
    });
    let folder = tempfile::tempdir().unwrap();
    Tables::new(&rows).unwrap().write(folder.path(), "", "").unwrap();
    let mut summary = csv::Reader::from_path(folder.path().join("summary.csv")).unwrap();
    let lines = summary.deserialize().map(|line| {
        let line: HashMap<String, String> = line.unwrap();
        ["measure", "class", "algorithm", "runs", "mean_ratio_low"].map(|column| &*line[column]).join(" ")
    });
    let expected = ["cmax z spt 2 1.5", "cmax z lpt 1 4.0", "cmax a lpt 1 3.0", "L' z edd 1 2.0"];
    assert_eq!(lines.collect::<Vec<_>>(), expected);
}
