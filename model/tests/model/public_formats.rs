//! The public formats, on samples that have their quirks.

use schedlab_model::Instance;
use schedlab_model::import::PublicFormat::{self, Jooken, Mknap, Pcmax, Pisinger, Rp, Rpq, Wt};

/// Items (4, 3) and (2.5, 2) with the capacity 4.
const ONE_CAPACITY: &str = r#"{"objective": "cmax", "jobs": [{"p": 4, "a": [3]}, {"p": 2.5, "a": [2]}],
    "supplies": [{"time": 0, "amounts": [4]}, {"time": 6.5, "amounts": [1]}]}"#;
const TWO_CAPACITIES: &str = r#"{"objective": "cmax", "jobs": [{"p": 5, "a": [1, 4]}, {"p": 6, "a": [2, 5]}, {"p": 7, "a": [3, 6]}],
    "supplies": [{"time": 0, "amounts": [9, 10]}, {"time": 18, "amounts": [0, 5]}]}"#;
const TAILS: &str = r#"{"objective": "lmax", "jobs": [{"r": 1, "p": 2, "d": -3}, {"p": 5, "d": 0}]}"#;
const PARALLEL: &str = r#"{"objective": "cmax", "machines": 2, "jobs": [{"p": 7}, {"p": 8}, {"p": 9}]}"#;

#[test]
fn each_layout_gives_its_instances() {
    let named = " +++\n problem ONE.DAT\n +++\n 2 3\n 5 6\n 7 9 10\n 1 2 3 4\n 5 6 \n\n 11\n";
    let cases: [(PublicFormat, &str, &str, usize); 11] = [
        (Pisinger, "2 4\n4 3\n2.5 2", ONE_CAPACITY, 1),
        (Pisinger, "2 4\r\n4 3\r\n2.5 2\r\n1 0 \r\n", ONE_CAPACITY, 1),
        (Jooken, "2\n0 4 3\n1 2.5 2\n4\n", ONE_CAPACITY, 1),
        (
            Mknap,
            " 2\n 3 2 11\n 5 6\n 7 1 2 3\n 4 5 6 9 10 \n \n 3 2 0 5 6 7 1 2 3 4 5 6 9 10",
            TWO_CAPACITIES,
            2,
        ),
        (
            Mknap,
            &format!("One hard\nproblem follows.\n 1 1 // a sample\n 2 2 2 2\n{named}{named}"),
            TWO_CAPACITIES,
            2,
        ),
        (Mknap, "3  2\t11\t\t\r\n 5 6\r\n 7 1 2 3\r\n 4 5 6\r\n 9\t 10\r\n\r\n", TWO_CAPACITIES, 1),
        (Rpq, "   2   3\r\n 1 2 3\r\n 0 5 0\r\n", TAILS, 1),
        (Rpq, "data.000:\n2\n1 2 3\n0 5 0\n\ncarl:\n8\n0\n1\n\ndata.001:\n2\n1 2 3\n0 5 0\n", TAILS, 2),
        (Rp, "1\n3 4\n", r#"{"objective": "sum-c", "jobs": [{"r": 3, "p": 4}]}"#, 1),
        (Pcmax, "2\r\n3\r\n  7  8 9 ", PARALLEL, 1),
        (Pcmax, "p p_cmax 3 2\n7 8 9 0\n", PARALLEL, 1),
    ];
    for (format, text, expected, count) in cases {
        let read: Vec<_> = format.read(text).unwrap().into_iter().map(|imported| imported.instance).collect();
        assert_eq!(read, vec![Instance::from_json(expected).unwrap(); count], "{text}");
    }
    assert_eq!(Pisinger.read("2 4\n4 3\n2.5 2").unwrap()[0].knapsack_offset, Some(13.into()));
}

#[test]
fn a_file_that_is_cut_off_too_long_or_of_another_format_is_refused() {
    let cases = [
        (Pisinger, "3 4\n4 3\n2 2\n", "line 3: the file ends where a line `profit weight` should be"),
        (Pisinger, "1 4\n4 3\n2 2\n", "line 3: `2` follows the 1 items"),
        (Pisinger, "1 4\n4 -3", "line 2: a weight is negative"),
        (Pisinger, "1e12 4", "n must be a whole number from 1 to 10000000"),
        (Jooken, "1\n4 3\n5", "line 2: expected a line `id profit weight`, and this one has 2 entries"),
        (Mknap, "1\n10000000 1000 0\n1 2", "line 3: the file ends where a profit should be"),
        (Mknap, "problem A\n++\n1 1\n1 1 1 1\n7", "line 5: `7` follows a problem's optimum"),
        (Mknap, "1 1 0\n1 1 1\n7", "line 3: `7` follows the capacities"),
        (Mknap, "1 1\n1 1 1 0", "line 1: expected a line `number-of-problems`, or `n m optimum`"),
        (Mknap, "Some prose", "nor has it a line `problem NAME`"),
        (Rpq, "1\n1 2", "line 2: expected a line `r p q`"),
        (Rpq, "1\n1 2 3\n4 5 6", "line 3: `4` follows the 1 jobs"),
        (Pcmax, "p p_cmax 3 2\n7 8 0", "comes after fewer than 3"),
        (Pcmax, "2\n2\n7 8 9", "`9` follows the 2 processing times"),
        (Pcmax, "", "the file ends"),
    ];
    for (format, text, cause) in cases {
        let message = format.read(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn a_wt_file_has_as_many_jobs_as_make_125_instances() {
    let text: String = (0..125).map(|due| format!("  100  7\r\n 1\r\n 10\r\n 0 {due}\r\n")).collect();
    let read = Wt.read(&text).unwrap();
    let last =
        r#"{"objective": "sum-wt", "jobs": [{"p": 100, "w": 1, "d": 0}, {"p": 7, "w": 10, "d": 124}]}"#;
    assert_eq!((read.len(), &read[124].instance), (125, &Instance::from_json(last).unwrap()));
}

#[test]
fn a_wt_file_that_leaves_the_number_of_jobs_in_doubt_is_refused() {
    let five_jobs = "50 60 70 80 90\n1 2 3 4 5\n200 210 220 230 240\n";
    let cases = [
        (String::new(), "it has 0 numbers"),
        (five_jobs.repeat(124), "it has 1860 numbers, which does not tell the number of jobs"),
        // These have as many numbers as 125 smaller instances.
        (five_jobs.repeat(50), "line 1: read as 125 instances of 2 jobs, the file has a weight of 70"),
        (five_jobs.repeat(100), "line 1: read as 125 instances of 4 jobs, the file has a weight of 90"),
        (five_jobs.repeat(250), "line 3: read as 125 instances of 10 jobs, the file has a weight of 200"),
        (five_jobs.repeat(125) + "end", "line 376: an entry: "),
    ];
    for (text, cause) in cases {
        let message = Wt.read(&text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
