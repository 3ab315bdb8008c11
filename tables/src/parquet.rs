//! `runs.parquet`, in which a column has the same type in every sweep.

use std::io::{Cursor, Write};

use polars::prelude::*;

/// The parameters that are whole numbers in every family, or ranges of them, and the usual names in users' own instances. All others are text,
/// since some sweep may give them a fraction or a word.
const WHOLE_PARAMETERS: [&str; 11] =
    ["jobs", "machines", "resources", "supplies", "size", "largest", "length", "target", "weight", "n", "m"];

/// A column of whole numbers, followed by `param_KEY_range` if some class draws it from a range.
fn typed(column: &Column) -> PolarsResult<Vec<Column>> {
    let name = column.name();
    if !name.strip_prefix("param_").is_some_and(|key| WHOLE_PARAMETERS.contains(&key)) {
        return Ok(vec![column.clone()]);
    }
    let numbers = column.cast(&DataType::Int64)?;
    if numbers.null_count() == column.null_count() {
        return Ok(vec![numbers]);
    }
    let ranges = column.str()?.set(&numbers.is_not_null(), None)?;
    Ok(vec![numbers, ranges.with_name(format!("{name}_range").into()).into_column()])
}

pub fn write(runs: &DataFrame, file: impl Write) -> PolarsResult<()> {
    let columns = runs.columns().iter().map(typed).collect::<PolarsResult<Vec<_>>>()?;
    let frame = DataFrame::new_infer_height(columns.concat())?;
    let mut batches =
        ParquetWriter::new(file).with_compression(ParquetCompression::Snappy).batched(frame.schema())?;
    batches.write_batch(&frame)?;
    // `finish` would add an Arrow schema that calls the strings views, which pyarrow can neither filter nor sort.
    let mut writer = batches.get_writer().lock().expect("no other thread has the writer");
    writer.end(Some(Vec::new())).map(drop)
}

/// The cells of a Parquet file as CSV, or why it cannot be read.
pub fn parquet_as_csv(parquet: &[u8]) -> Result<Vec<u8>, String> {
    let mut csv = Vec::new();
    let frame = ParquetReader::new(Cursor::new(parquet)).finish();
    let written = frame.and_then(|mut frame| CsvWriter::new(&mut csv).finish(&mut frame));
    written.map(|()| csv).map_err(|cause| cause.to_string())
}
