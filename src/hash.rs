//! The hashes by which a result folder knows instances, programs and builds.

use std::fs::File;
use std::io;
use std::path::Path;

use schedlab_model::Problem;

pub fn content_hash(problem: &Problem) -> String {
    short_hash(blake3::hash(problem.instance().to_json().as_bytes()))
}

pub fn file_hash(path: &Path) -> io::Result<String> {
    Ok(short_hash(blake3::Hasher::new().update_reader(File::open(path)?)?.finalize()))
}

/// 128 bits of BLAKE3, in hexadecimal.
pub fn short_hash(hash: blake3::Hash) -> String {
    hash.to_hex()[..32].to_owned()
}
