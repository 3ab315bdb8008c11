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
    // Some programs write the mark of UTF-8 before Windows-1252. `decode` itself heeds those of UTF-16.
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes);
    let unmarked = unmarked_utf16(bytes).unwrap_or(str::from_utf8(bytes).map_or(WINDOWS_1252, |_| UTF_8));
    let (text, _, false) = unmarked.decode(bytes) else {
        return Err(ReadError::new("it starts as UTF-16, but is cut off or damaged"));
    };
    // Old DOS programs end a file with Ctrl-Z.
    let text = without_mark(&text).trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n");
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
