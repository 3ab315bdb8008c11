//! Where a stored file differs from the one that the runs give.

use std::borrow::Cow;

use csv::{ByteRecord, ReaderBuilder};
use schedlab_tables::{Tables, parquet_as_csv};

use crate::quantities::counted;
use crate::run::catch_panic;

/// More cells of one table are only counted.
const CELLS_SHOWN: usize = 5;
/// So many characters are shown on each side of the first one that differs.
const CONTEXT: usize = 30;
/// The tests of significance use the system's `exp` and `ln`, whose last digits differ between systems.
const ROUNDING_OF_TESTS: f64 = 1e-12;

/// Each is a sentence that starts with the place.
#[derive(Default)]
pub struct Differences {
    pub values: Vec<String>,
    /// The columns that the stored table lacks.
    pub lacking: Vec<String>,
}

impl Differences {
    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.lacking.is_empty()
    }
}

impl From<Option<String>> for Differences {
    fn from(value: Option<String>) -> Self {
        Self { values: Vec::from_iter(value), lacking: Vec::new() }
    }
}

pub fn of_file(name: &str, stored: &[u8], derived: &[u8]) -> Differences {
    match name.rsplit('.').next() {
        _ if stored == derived => Differences::default(),
        // Git takes a PDF for text if it has no zero byte, and may then change its line ends.
        Some("pdf") if without_returns(stored).eq(without_returns(derived)) => Differences::default(),
        Some("csv") => {
            of_table(name, stored, derived, |record| format!("{name}:{}", position(record).line()))
        }
        Some("parquet") => of_parquet(name, stored, derived),
        Some("pdf") => Some(format!("{name}: it is not the figure that the runs give")).into(),
        _ => of_text(name, &String::from_utf8_lossy(stored), &String::from_utf8_lossy(derived)).into(),
    }
}

fn without_returns(bytes: &[u8]) -> impl Iterator<Item = &u8> {
    bytes.iter().filter(|&&byte| byte != b'\r')
}

pub fn of_parquet(name: &str, stored: &[u8], derived: &[u8]) -> Differences {
    if stored == derived {
        return Differences::default();
    }
    match (as_csv(stored), as_csv(derived)) {
        (Ok(stored), Ok(derived)) => {
            of_table(name, &stored, &derived, |record| format!("{name}: row {}", position(record).record()))
        }
        (Err(cause), _) | (_, Err(cause)) => Some(format!("{name}: unreadable: {cause}")).into(),
    }
}

fn as_csv(parquet: &[u8]) -> Result<Vec<u8>, String> {
    // Polars panics on some damaged files.
    catch_panic(|| parquet_as_csv(parquet))?
}

fn position(record: &ByteRecord) -> &csv::Position {
    record.position().expect("the record comes from a reader")
}

/// Reading from memory cannot fail, since a record may have any length and any bytes.
fn records(table: &[u8]) -> impl Iterator<Item = ByteRecord> {
    ReaderBuilder::new().has_headers(false).flexible(true).from_reader(table).into_byte_records().flatten()
}

fn of_table(name: &str, stored: &[u8], derived: &[u8], place: impl Fn(&ByteRecord) -> String) -> Differences {
    let text = |cell: &[u8]| format!("`{:.200}`", String::from_utf8_lossy(cell).escape_debug().to_string());
    let (mut stored_rows, mut derived_rows) = (records(stored), records(derived));
    let (head, derived_head) =
        (stored_rows.next().unwrap_or_default(), derived_rows.next().unwrap_or_default());
    let (mut differences, mut partners) = (Differences::default(), Vec::new());
    // A pivot may have two columns of one name, so each of the derived ones is matched once.
    let mut unmatched: Vec<_> = derived_head.iter().enumerate().collect();
    for (column, title) in head.iter().enumerate() {
        match unmatched.iter().position(|(_, other)| *other == title) {
            Some(found) => partners.push((column, unmatched.remove(found).0)),
            None => differences.values.push(format!("{name}: the runs give no column {}", text(title))),
        }
    }
    differences
        .lacking
        .extend(unmatched.iter().map(|(_, title)| format!("{name}: it lacks the column {}", text(title))));
    differences.values.truncate(CELLS_SHOWN);
    differences.lacking.truncate(CELLS_SHOWN);

    let rows = [stored, derived].map(|table| records(table).count().saturating_sub(1) as u64);
    if rows[0] != rows[1] {
        differences.values.push(format!(
            "{name}: it has {}, and the runs give {}",
            counted(rows[0], "row"),
            rows[1]
        ));
    }
    let mut all = stored_rows.zip(derived_rows).flat_map(|(row, derived_row)| {
        if row.len() != head.len() {
            return vec![format!("{}: it has {} cells for {} columns", place(&row), row.len(), head.len())];
        }
        let differing = partners.iter().filter_map(|&(column, partner)| {
            let (title, cell, derived_cell) = (&head[column], &row[column], derived_row.get(partner)?);
            let is_equal = without_returns(cell).eq(without_returns(derived_cell))
                || name == Tables::PAIRS && are_close(cell, derived_cell);
            (!is_equal).then(|| {
                let (title, cell, derived_cell) = (text(title), text(cell), text(derived_cell));
                format!("{}: the column {title} has {cell}, and the runs give {derived_cell}", place(&row))
            })
        });
        differing.collect()
    });
    // After a row that only one of them has, all differ.
    differences.values.extend(all.by_ref().take(if rows[0] == rows[1] { CELLS_SHOWN } else { 1 }));
    if rows[0] == rows[1]
        && let more @ 1.. = all.count()
    {
        differences
            .values
            .push(format!("{name}: and {} that the runs do not give", counted(more as u64, "more cell")));
    }
    differences
}

fn are_close(left: &[u8], right: &[u8]) -> bool {
    let float = |cell| str::from_utf8(cell).ok()?.parse::<f64>().ok().filter(|value| value.is_finite());
    float(left)
        .zip(float(right))
        .is_some_and(|(left, right)| (left - right).abs() <= ROUNDING_OF_TESTS * right.abs())
}

/// The first line that differs.
fn of_text(name: &str, stored: &str, derived: &str) -> Option<String> {
    let (mut stored, mut derived) = (stored.lines().map(portable), derived.lines().map(portable));
    let pairs =
        std::iter::from_fn(|| Some((stored.next(), derived.next())).filter(|pair| *pair != (None, None)));
    let (number, (line, derived_line)) =
        (1..).zip(pairs).find(|(_, (line, derived_line))| line != derived_line)?;
    let [left, right] = [&line, &derived_line].map(|line| line.as_deref().unwrap_or_default().chars());
    let equal = left.zip(right).take_while(|(left, right)| left == right).count();
    let excerpt = |line: Option<Cow<str>>| match line {
        Some(line) => {
            let near = line.chars().skip(equal.saturating_sub(CONTEXT)).take(equal.min(CONTEXT) + CONTEXT);
            format!(
                "`{}`",
                near.map(|letter| if letter.is_control() { ' ' } else { letter }).collect::<String>()
            )
        }
        None => "no such line".to_owned(),
    };
    let column = equal + 1;
    Some(format!(
        "{name}:{number}:{column}: it has {}, and the runs give {}",
        excerpt(line),
        excerpt(derived_line)
    ))
}

/// A line of the report without the folder's path, which its commands have and which changes with a move.
fn portable(line: &str) -> Cow<'_, str> {
    const COMMAND: &str = "<code>schedlab solve ";
    const COPIES: &str = "instances&#x2f;";
    let parts = line.strip_prefix(COMMAND).and_then(|command| command.rsplit_once(COPIES));
    match parts.filter(|(path, _)| !path.contains('<')) {
        // The path may have needed quotes.
        Some((_, rest)) => {
            format!("{COMMAND}{COPIES}{}", rest.replace("&#x27;", "").replace("&quot;", "")).into()
        }
        None => line.into(),
    }
}
