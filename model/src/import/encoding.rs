//! From the bytes of a file to text. A statistical detector will not do: in a table of numbers, it takes
//! the `µm` or `90°` of Windows-1252 for Chinese or Japanese.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::ReadError;

/// How much of a file's start decides whether it is UTF-16.
const SAMPLE_BYTES: usize = 1000;

/// How compressed files start, and the programs that unpack them.
const COMPRESSIONS: [(&[u8], &str); 4] =
    [(b"\x1f\x8b", "gzip"), (b"BZh9", "bzip2"), (b"\xfd7zXZ", "xz"), (b"\x28\xb5\x2f\xfd", "zstd")];

/// Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark. Every line then ends in `\n`.
pub fn decode(bytes: Vec<u8>) -> Result<String, ReadError> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(ReadError::new("this is a workbook or an archive; save the sheet as CSV"));
    }
    if let Some((_, program)) = COMPRESSIONS.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(ReadError::new(format!(
            "this is compressed with {program}; unpack it with `{program} -d`"
        )));
    }
    let text = match Encoding::for_bom(&bytes)
        .or_else(|| unmarked_utf16(&bytes).map(|encoding| (encoding, 0)))
    {
        Some((encoding, mark)) if encoding != UTF_8 => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
            text.ok_or_else(|| ReadError::new("it starts as UTF-16, but is cut off or damaged"))?.into_owned()
        }
        marked => String::from_utf8(bytes).unwrap_or_else(|error| {
            let bytes = &error.as_bytes()[marked.map_or(0, |(_, mark)| mark)..];
            WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
        }),
    };
    let mut text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    // Old DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    text.drain(..text.len() - without_mark(&text).len());
    match text.find('\0') {
        Some(offset) => {
            let line = text[..offset].matches('\n').count() + 1;
            Err(ReadError::at(line, "this is not text in UTF-8, UTF-16 or Windows-1252"))
        }
        None => Ok(text),
    }
}

pub fn without_mark(text: &str) -> &str {
    text.trim_start_matches('\u{feff}')
}

/// Mostly ASCII in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros = |first: usize| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|&(_, first)| zeros(first) > sample.len() / 4)
        .map(|(encoding, _)| encoding)
}
