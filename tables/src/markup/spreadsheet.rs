//! CSV that a spreadsheet does not execute.

use polars::prelude::*;
use schedlab_model::Number;

use crate::Grid;

/// The columns that hold names or messages, besides those of parameters.
const FREE_TEXT: [&str; 7] = ["instance", "class", "block", "algorithm", "first", "second", "message"];

/// A spreadsheet takes a cell with such a start for a formula. A negative number is harmless.
fn is_formula(text: &str) -> bool {
    text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r'])
        && text.parse::<Number>().is_err()
}

/// With an apostrophe before it where needed, which is how spreadsheets mark text.
fn as_text(text: &str) -> String {
    if is_formula(text) { format!("'{text}") } else { text.to_owned() }
}

/// The frame with its names and messages kept as text.
pub fn guarded(frame: &DataFrame) -> PolarsResult<DataFrame> {
    let guard = |column: &Column| {
        let is_free = FREE_TEXT.contains(&column.name().as_str()) || column.name().starts_with("param_");
        match column.str().ok().filter(|texts| is_free && texts.iter().flatten().any(is_formula)) {
            Some(texts) => Column::new(
                column.name().clone(),
                texts.iter().map(|text| text.map(as_text)).collect::<Vec<_>>(),
            ),
            None => column.clone(),
        }
    };
    DataFrame::new_infer_height(frame.columns().iter().map(guard).collect())
}

impl Grid {
    /// The table as CSV.
    pub fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for line in 0..self.lines() {
            let cells = self.columns.iter().map(|column| as_text(&column.cells[line]));
            writer.write_record(cells).expect("every line has a cell of each column");
        }
        let bytes = writer.into_inner().expect("writing to memory cannot fail");
        String::from_utf8(bytes).expect("the cells are text")
    }
}
