//! A config, through `schedlab run --dry-run`, which starts no run and writes nothing.
#![no_main]

use schedlab::algorithms::Registry;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A pattern must not lead out of the config's own folder.
    let leaves_folder = |pair: &[u8]| pair[1] == b'/' && !pair[0].is_ascii_alphanumeric();
    if bytes.windows(2).any(leaves_folder) || bytes.contains(&b'\\') || bytes.contains(&0) {
        return;
    }
    let folder = std::env::temp_dir().join(format!("schedlab-fuzz-{}", std::process::id()));
    let (config, out) = (folder.join("fuzz.toml"), folder.join("out"));
    std::fs::create_dir_all(&folder).and_then(|()| std::fs::write(&config, bytes)).unwrap();
    let arguments = ["schedlab".into(), "run".into(), config, "--dry-run".into(), "--out".into(), out];
    schedlab::main_with_arguments(Registry::default(), arguments);
});
