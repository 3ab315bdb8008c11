//! The records of a CSV text, with their lines.

use csv::{ReaderBuilder, StringRecord};

use crate::import::ReadError;

/// Calls `visit` with each record that is not blank, and its line, until that returns false.
pub fn records(
    text: &str,
    separator: u8,
    mut visit: impl FnMut(&StringRecord, usize, &str) -> Result<bool, ReadError>,
) -> Result<(), ReadError> {
    let mut reader = ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut record, mut start, mut line) = (StringRecord::new(), 0, 1);
    while reader.read_record(&mut record).map_err(ReadError::new)? {
        let end = reader.position().byte() as usize;
        let source = &text[start..end];
        // The reader counts empty lines to the record that follows them.
        let own = source.trim_start_matches(['\n', '\r']);
        let first_line = line + source[..source.len() - own.len()].matches('\n').count();
        if record.iter().any(|cell| !cell.trim().is_empty()) && !visit(&record, first_line, own)? {
            break;
        }
        (start, line) = (end, line + source.bytes().filter(|&byte| byte == b'\n').count());
    }
    Ok(())
}

/// A cell without the blanks around it, and without quotes that a blank has hidden from the reader.
pub fn cell(record: &StringRecord, column: usize) -> &str {
    let text = record.get(column).unwrap_or_default().trim();
    text.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(text)
}
