//! Tables of jobs and supplies, in the forms in which people save them.

use schedlab_model::import::{DecimalMark, TableOptions, Tables, decode};
use schedlab_model::{Instance, Objective};

const EXPECTED: &str = r#"{"objective": "lmax",
    "jobs": [{"name": "Gießen", "p": 1.5, "w": 2, "r": 0, "d": -3, "a": [1, 0]},
             {"name": "a, b; c", "p": 1200, "w": 0.125, "r": 4, "d": 2.375, "a": [2, 7]}],
    "supplies": [{"time": 0, "amounts": [1, 0]}, {"time": 2.5, "amounts": [2, 7]}]}"#;
const JOBS: [[&str; 7]; 2] =
    [["Gießen", "1.5", "2", "0", "-3", "1", "0"], ["a, b; c", "1200", "0.125", "4", "2.375", "2", "7"]];
const SUPPLIES: [[&str; 3]; 2] = [["0", "1", "0"], ["2.5", "2", "7"]];
const HEADINGS: [([&str; 7], [&str; 3]); 5] = [
    (["name", "p", "w", "r", "d", "a1", "a2"], ["time", "b1", "b2"]),
    (
        ["Job", "Processing time", "Weight", "Release date", "Due date", "Demand 1", "Demand 2"],
        ["Date", "Amount 1", "Amount 2"],
    ),
    (
        ["JOB_ID", "PROCESSING_TIME", "W_J", "release_time", "due_date", "a[0]", "a[1]"],
        ["u", "supply_1", "supply_2"],
    ),
    (
        ["Task", "Duration (min)", "Job weight", "Ready [minutes]", "Deadline", "Cement", "Steel"],
        ["Delivery time (min)", "cement", "STEEL"],
    ),
    (
        ["label", " procTime ", "wj", "r_j", "dueDate", "Demand of cement", "Steel demand"],
        ["t", "Cement", "Steel"],
    ),
];

/// One way to save a table. Each digit of its number chooses one aspect.
#[derive(Debug)]
struct Form {
    separator: char,
    has_decimal_commas: bool,
    headings: usize,
    is_reversed: bool,
    has_extra_columns: bool,
    has_title: bool,
    has_empty_rows: bool,
    line_end: &'static str,
    encoding: usize,
}

impl Form {
    fn numbered(mut number: usize) -> Option<Self> {
        let mut digit = |base: usize| {
            let digit = number % base;
            number /= base;
            digit
        };
        let form = Self {
            separator: [',', ';', '\t'][digit(3)],
            has_decimal_commas: digit(2) == 1,
            headings: digit(HEADINGS.len()),
            is_reversed: digit(2) == 1,
            has_extra_columns: digit(2) == 1,
            has_title: digit(2) == 1,
            has_empty_rows: digit(2) == 1,
            line_end: ["\n", "\r\n", "\r"][digit(3)],
            encoding: digit(6),
        };
        (number == 0).then_some(form)
    }

    fn save(&self, rows: &[&[&str]]) -> String {
        let mut lines = if self.has_title {
            vec!["Plan for week 3, by processing time".to_owned(), String::new()]
        } else {
            vec![]
        };
        for (index, row) in rows.iter().enumerate() {
            let mut cells: Vec<_> = row
                .iter()
                .map(|cell| if self.has_decimal_commas { cell.replace('.', ",") } else { cell.to_string() })
                .collect();
            if self.has_extra_columns {
                cells.insert(1, ["Notes", "see \"x\"", ""][index].to_owned());
                cells.extend([["Cost", "12", "13"][index].to_owned(), String::new()]);
            }
            if self.is_reversed {
                cells.reverse();
            }
            let quoted = |cell: &String| {
                if cell.contains([self.separator, '"']) {
                    format!("\"{}\"", cell.replace('"', "\"\""))
                } else {
                    cell.clone()
                }
            };
            lines.push(cells.iter().map(quoted).collect::<Vec<_>>().join(&self.separator.to_string()));
            lines.extend(
                self.has_empty_rows
                    .then(|| [String::new(), self.separator.to_string().repeat(cells.len() - 1)])
                    .into_iter()
                    .flatten(),
            );
        }
        let text = lines.join(self.line_end);
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let bytes = match self.encoding {
            0 => text.into_bytes(),
            1 => format!("\u{feff}{text}").into_bytes(),
            2 => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            3 => utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            4 => utf16(&text, u16::to_le_bytes),
            _ => text.chars().map(|character| character as u8).collect(),
        };
        decode(bytes).unwrap()
    }
}

#[test]
fn every_combination_of_forms_gives_the_clean_instance() {
    let (expected, mut count) = (Instance::from_json(EXPECTED).unwrap(), 0);
    for form in (0..).map_while(Form::numbered) {
        let (job_headings, supply_headings) = HEADINGS[form.headings];
        let jobs = form.save(&[&job_headings, &JOBS[0], &JOBS[1]]);
        // Where the supplies go by bare names, a numeric column that both tables have may be a resource.
        let has_extra_columns = form.has_extra_columns && form.headings < 3;
        let supplies =
            Form { has_extra_columns, ..form }.save(&[&supply_headings, &SUPPLIES[0], &SUPPLIES[1]]);
        let read = Tables::new(&jobs, Some(&supplies)).read(&TableOptions::new(Objective::Lmax));
        assert_eq!(
            read.map(|imported| imported.instance).as_ref(),
            Ok(&expected),
            "{form:?}\n{jobs}\n{supplies}"
        );
        count += 1;
    }
    assert_eq!(count, 8640);
}

/// The processing times, or the error.
fn lengths(jobs: &str, supplies: Option<&str>, mark: Option<DecimalMark>) -> String {
    let mut options = TableOptions::new(Objective::Cmax);
    options.decimal_mark = mark;
    match Tables::new(jobs, supplies).read(&options) {
        Ok(imported) => imported
            .instance
            .jobs
            .iter()
            .map(|job| job.processing_time.to_string())
            .collect::<Vec<_>>()
            .join(" "),
        Err(error) => error.to_string(),
    }
}

#[test]
fn ordinary_oddities_are_read() {
    let cases = [
        ("p\n1,5\n2", "3/2 2"),
        ("p\n1.125", "9/8"),
        ("p, r\n 1.125 , 0\n1/3,", "9/8 1/3"),
        ("sep=;\np;r\n1.234;0,5", "1234"),
        ("p;r\n1,234;0,5", "617/500"),
        ("p,r\n\"1,234\",0.5\n\"1,234,567.5\",0", "1234 2469135/2"),
        ("p;r\n1 000;0\n1\u{a0}000,5;0\n1'000;0\n'7;0\n1,5E+02;0", "1000 2001/2 1000 7 150"),
        ("Duration\nname,p\nx,1\nname,p\ny,2\nTotal,3", "1 2"),
        ("name,p\n# first\n#1,1\nSource: the plan of March", "1"),
        ("name,p,note\nx,1,\"two\nlines\"\ny,2", "1 2"),
        ("Job,p\nA,2\n# B,3\nTotal repaint,4\nTotal time,6", "2 4"),
        ("Process,Arrival Time,Burst Time,Priority\nP1,0,4,1", "4"),
        ("job,pi,Length (mm),Available machines\nx,2,300,oh", "2"),
        ("p,waiting time,due date\n1,9,2026-01-02", "1"),
    ];
    for (jobs, expected) in cases {
        assert_eq!(lengths(jobs, None, None), expected, "{jobs}");
    }
    assert_eq!(lengths("p;r\n1.234;0", None, Some(DecimalMark::Comma)), "1234");
}

#[test]
fn resources_are_matched_by_name_and_row_numbers_are_none() {
    let expected = r#"{"objective": "cmax", "jobs": [{"p": 3, "a": [4, 5]}, {"p": 3, "a": [4, 5]}],
        "supplies": [{"time": 0, "amounts": [6, 7]}, {"time": 9, "amounts": [6, 7]}]}"#;
    let cases = [
        ("No,p,Resource A,Resource B", "No,time,Resource B,Resource A"),
        ("row,p,A,B", "Supply,time,B,A"),
        ("No,p,Part L,Part S", "Delivery no,Hour,Part S,Part L"),
        ("No,p,Demand (steel),Demand (wood)", "Supply,time,Amount (wood),Amount (steel)"),
        ("No,p,a0,a1", "No,u,b2,b1"),
    ];
    for (jobs, supplies) in cases {
        let (jobs, supplies) = (format!("{jobs}\n1,3,4,5\n2,3,4,5"), format!("{supplies}\n1,0,7,6\n2,9,7,6"));
        let read = Tables::new(&jobs, Some(&supplies)).read(&TableOptions::new(Objective::Cmax));
        assert_eq!(
            read.map(|imported| imported.instance),
            Ok(Instance::from_json(expected).unwrap()),
            "{jobs}"
        );
    }
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused_with_its_line_and_cause() {
    let supplies = Some("time,steel,cement\n0,1,1");
    let cases = [
        ("p;r\n\n1.234;0", None, "line 3: column `p`: `1.234` may be 1.234 or 1234; set `decimal`"),
        ("p,r\n\"1,234\",0", None, "`1,234` may be 1234 or 1.234"),
        (
            "p,r\n1,5,0",
            None,
            "line 2: the row has 3 cells, and the header 2; a cell with a comma needs quotes",
        ),
        ("p,r\n1,0\n2", None, "line 3: the row ends before the column `r`"),
        ("p,r\n,0", None, "line 2: column `p` is empty"),
        ("name,p\nx,1\nsecond job,", None, "line 3: column `p` is empty"),
        ("name,p\nx,1\ny,2\nSum,9", None, "line 4: this is labelled as a total, but is not"),
        ("name,p\nx,1\ny,2\n,3", None, "line 4: this row has no name, and is the sum of the others"),
        (
            "name,p\nx,1\nWeld the two parts,\ny,2",
            None,
            "line 3: this looks like a remark or a total, but rows follow",
        ),
        ("p,r\n1,-1", None, "line 2: column `r`: -1 is negative"),
        ("p,r\n1,1:30", None, "`1:30` is not a number"),
        ("p,r\n1,01.02.2024", None, "is not a number"),
        ("p,r\n1 2,0", None, "`1 2` is not a number"),
        ("p,r\n1e999999999,0", None, "is too long"),
        ("p,relase\n1,2", None, "line 1: unknown column `relase`; did you mean `release`?"),
        ("p,duration\n1,2", None, "the columns `p` and `duration` may mean the same"),
        ("p (min),release (h)\n1,2", None, "the times are in both minutes and hours"),
        ("p,name\n1,\"5 inch\n2,x\n3,y", None, "line 2: a quote opens here"),
        ("p (h),release (d)\n1,2", None, "the times are in both hours and days"),
        ("p,Release at plant\n1,2", None, "did you mean `release`?"),
        ("p,beta (%)\n1,4", None, "`beta (%)` is in percent"),
        ("p d\n1 300", None, "no row of headings"),
        ("p,Steel (kg)\n1,1", Some("time,Steel (t)\n0,1"), "seem to be in different units"),
        ("p,Demand steel\n1,1", Some("time,Wood\n0,1"), "does not match the supplies in `Wood`"),
        ("p,Demand steel,cement\n1,1,1", supplies, "`cement` may be a demand"),
        ("p,steel,cemnt\n1,1,1", supplies, "`cemnt` may be a demand for the supplies' `cement`"),
        (
            "p,steel,cement\n1,1,1",
            Some("time,steel,cement\n0,1,-\n1,1,1"),
            "column `cement`: `-` is not a number",
        ),
        ("p,machine\n1,1", None, "there is no machine 1"),
        ("1,2\n3,4", None, "no row of headings names a column of processing times"),
        ("p,r\n", None, "no rows follow the headings"),
        ("\n", None, "the file is empty"),
        ("p,a\n1,1", None, "there are demands in `a`, but no table of supplies"),
        ("p,demand steel,demand wood\n1,1,1", supplies, "does not match the supplies in `steel`"),
        ("p,a1,a2\n1,1,1", Some("time,b\n0,1"), "does not match the supplies in `b`"),
        ("p,steel\n1,1", Some("steel\n1"), "the supplies: no row of headings names a column of supply dates"),
    ];
    for (jobs, supplies, cause) in cases {
        let message = lengths(jobs, supplies, None);
        assert!(message.contains(cause), "{jobs}: {message}");
    }
    assert!(decode(b"PK\x03\x04".to_vec()).unwrap_err().cause.contains("save the sheet as CSV"));
    assert!(decode(b"\xff\xfep\0\n".to_vec()).unwrap_err().cause.contains("cut off"));
}
