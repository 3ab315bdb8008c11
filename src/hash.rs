//! The hashes by which a result folder knows instances, programs and builds.

use schedlab_model::Problem;

pub fn content_hash(problem: &Problem) -> String {
    short_hash(blake3::hash(problem.instance().to_json().as_bytes()))
}

/// 128 bits of BLAKE3, in hexadecimal.
pub fn short_hash(hash: blake3::Hash) -> String {
    hash.to_hex()[..32].to_owned()
}
