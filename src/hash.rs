//! The hashes by which a result folder knows instances, programs and builds.

use std::fs::File;
use std::io;
use std::path::Path;

use schedlab_model::Problem;

/// The hash of each file, by its name.
pub type Hashes = std::collections::BTreeMap<String, String>;

pub fn content_hash(problem: &Problem) -> String {
    short_hash(blake3::hash(problem.instance().to_json().as_bytes()))
}

/// The same for instances that differ only in names. `content` is the problem's hash.
pub fn fingerprint(problem: &Problem, content: &str) -> u64 {
    let number = |hash: &str| u64::from_str_radix(&hash[..16], 16).expect("a hash is hexadecimal");
    if problem.instance().name.is_none() && problem.jobs().iter().all(|job| job.name.is_none()) {
        return number(content);
    }
    let mut instance = problem.instance().clone();
    instance.name = None;
    instance.jobs.iter_mut().for_each(|job| job.name = None);
    number(&blake3::hash(instance.to_json().as_bytes()).to_hex())
}

/// A seed below 2^31, which numpy, Java and C all take. Near numbers give unrelated seeds.
pub fn seed_from<const N: usize>(numbers: [u64; N]) -> u64 {
    let hash = blake3::hash(numbers.map(u64::to_le_bytes).as_flattened());
    u64::from(u32::from_le_bytes(*hash.as_bytes().first_chunk().expect("it has 32 bytes")) >> 1)
}

pub fn file_hash(path: &Path) -> io::Result<String> {
    Ok(short_hash(blake3::Hasher::new().update_reader(File::open(path)?)?.finalize()))
}

/// 128 bits of BLAKE3, in hexadecimal.
pub fn short_hash(hash: blake3::Hash) -> String {
    hash.to_hex()[..32].to_owned()
}
