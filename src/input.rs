//! Reading the user's files.

use std::io::Read;
use std::path::Path;

use schedlab_model::{Instance, Problem};

use crate::error::{Error, Place, Result};

/// How messages call a path; `-` is standard input.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "stdin".into() } else { path.display().to_string() }
}

pub fn read_text(path: &Path) -> Result<String> {
    let bytes = if path == Path::new("-") {
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    String::from_utf8(bytes.at(name(path))?).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
        Error::new(format!("{}:{line}: the text is not UTF-8; save it in that encoding", name(path)))
    })
}

pub fn read_problem(path: &Path) -> Result<Problem> {
    let instance = Instance::from_json(&read_text(path)?).at(name(path))?;
    Problem::new(instance).at(name(path))
}
