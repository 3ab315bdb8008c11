//! Finding the files that a command or a script names.

use std::collections::{HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

/// The endings of code. A program does not write such a file, so a change is always the user's.
const CODE: [&str; 42] = [
    "py", "pyz", "pyx", "sh", "bash", "awk", "sed", "jl", "r", "js", "mjs", "ts", "rb", "pl", "php", "tcl",
    "lua", "m", "jar", "java", "class", "kt", "scala", "dll", "exe", "so", "dylib", "wasm", "mzn", "gms",
    "c", "cc", "cpp", "h", "hpp", "cs", "rs", "go", "hs", "ml", "f90", "zig",
];
/// What a shell, a flag or a list puts around a name.
const SEPARATORS: &str = "=;:,@\"'`<>|&()";
/// A larger file is no script.
const MAX_SCRIPT_BYTES: u64 = 1 << 20;
/// How many entries of a folder are looked at, the nearest first.
const MAX_ENTRIES: usize = 2000;

pub fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}

fn is_executable(path: &Path) -> bool {
    #[cfg(unix)]
    let has_bit = |metadata: fs::Metadata| {
        std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o111 != 0
    };
    #[cfg(not(unix))]
    let has_bit = |_| false;
    fs::metadata(path).is_ok_and(has_bit)
}

pub fn is_code(path: &Path) -> bool {
    path.is_file() && (has_ending(path, &CODE) || is_executable(path))
}

pub fn pieces(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || SEPARATORS.contains(c)).filter(|piece| !piece.is_empty())
}

/// With `~` and `$NAME` filled in, as a shell would.
pub fn expanded(name: &str) -> String {
    let variable = |name: &str| std::env::var(name).ok();
    shellexpand::full_with_context_no_errors(name, || variable("HOME"), variable).into_owned()
}

/// All that may be a name in a word: within `--model=FILE`, `-fFILE` or a shell's command line, and the word itself.
pub fn in_word(word: &str) -> Vec<String> {
    let attached = pieces(word).filter(|piece| piece.starts_with('-') && !piece.starts_with("--"));
    let attached = attached.filter_map(|flag| flag.get(2..)).filter(|rest| rest.contains(['.', '/']));
    let (value, quoted) =
        (word.split_once('=').map(|(_, value)| value), shlex::split(word).unwrap_or_default());
    let all =
        pieces(word).chain([word]).chain(value).chain(attached).chain(quoted.iter().map(String::as_str));
    let is_name =
        |name: &String| !name.is_empty() && !name.starts_with("/dev/") && !name.starts_with("/proc/");
    all.map(expanded).filter(is_name).collect()
}

/// The program that a bare name starts.
pub fn on_path(name: &str, folder: &Path) -> Option<PathBuf> {
    let search = std::env::var_os("PATH").filter(|_| !name.contains(std::path::is_separator))?;
    let candidates = std::env::split_paths(&search).map(|place| folder.join(place).join(name));
    let spellings =
        candidates.flat_map(|path| [path.with_added_extension(std::env::consts::EXE_EXTENSION), path]);
    spellings.into_iter().find(|path| is_code(path))
}

pub fn script_text(path: &Path) -> Option<String> {
    let bytes =
        fs::read(Some(path).filter(|path| path.metadata().is_ok_and(|file| file.len() <= MAX_SCRIPT_BYTES))?)
            .ok()?;
    (!bytes.contains(&0)).then(|| String::from_utf8_lossy(&bytes).into_owned())
}

pub fn is_systems(path: &Path) -> bool {
    ["/bin", "/sbin", "/usr/bin", "/usr/sbin"].iter().any(|place| path.starts_with(place))
}

/// The code that scripts mention, directly or through each other. The system's own programs are left out.
pub fn mentioned(scripts: &[PathBuf], folder: &Path) -> Vec<PathBuf> {
    let mut seen: HashSet<_> = scripts.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let (mut unread, mut found) = (scripts.to_vec(), Vec::new());
    while let Some(script) = unread.pop() {
        let (text, home) = (script_text(&script).unwrap_or_default(), script.parent().unwrap_or(folder));
        let is_shell = has_ending(&script, &["sh", "bash"])
            || text.lines().next().is_some_and(|line| line.ends_with("sh"));
        for name in pieces(&text).collect::<std::collections::BTreeSet<_>>().into_iter().map(expanded) {
            // The last is for `$(dirname "$0")/NAME`.
            let near = [
                folder.join(&name),
                home.join(&name),
                home.join(name.rsplit('/').next().unwrap_or_default()),
            ];
            let far = is_shell.then(|| on_path(&name, folder)).flatten();
            for (path, is_read) in
                near.into_iter().map(|path| (path, true)).chain(far.map(|path| (path, false)))
            {
                if is_code(&path)
                    && !is_systems(&path)
                    && path.canonicalize().is_ok_and(|real| seen.insert(real))
                {
                    unread.extend(is_read.then(|| path.clone()));
                    found.push(path);
                }
            }
        }
    }
    found
}

/// The files in and below a folder, without hidden ones and Python's caches.
pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    let (mut folders, mut files, mut left) = (VecDeque::from([folder.to_owned()]), Vec::new(), MAX_ENTRIES);
    while let Some(folder) = folders.pop_front().filter(|_| left > 0) {
        let mut names: Vec<_> =
            fs::read_dir(&folder).into_iter().flatten().flatten().map(|entry| entry.file_name()).collect();
        names.retain(|name| !name.as_encoded_bytes().starts_with(b".") && name != "__pycache__");
        names.sort();
        for path in names.iter().take(left).map(|name| folder.join(name)) {
            left -= 1;
            if path.is_dir() { folders.push_back(path) } else { files.extend(path.is_file().then_some(path)) }
        }
    }
    files
}
