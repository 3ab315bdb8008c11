//! Summaries of rows that are made by hand.

use std::sync::Arc;

use schedlab_model::{Objective, Status, Verdict};
use schedlab_tables::{
    ClassInfo, InstanceInfo, Interval, Page, Row, Tables, remove_partial_files, replace_file,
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
    let count = || std::fs::read_dir(folder.path()).unwrap().count();
    for name in [".runs.csv.17.partial", "mine.partial"] {
        std::fs::write(folder.path().join(name), "half").unwrap();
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
    let mut grid = schedlab_tables::Grid::default();
    grid.links("name", [("<b>".to_owned(), "a\"b&c".to_owned())]);
    assert!(grid.html().contains(r#"<td><a href="a&quot;b&amp;c">&lt;b&gt;</a></td>"#), "{}", grid.html());
    assert!(grid.html().contains("<th>name</th>"));
    assert_eq!(grid.text(), "name\n<b>\n");
}
