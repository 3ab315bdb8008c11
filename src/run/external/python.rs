//! The modules of a Python program: those that `-m` names, and the user's own that it imports.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::names::{self, files_below, has_ending, script_text};

/// Prints where a top-level module is, without running it.
const LOCATE: &str = "import importlib.util, sys
spec = importlib.util.find_spec(sys.argv[1])
print(*(spec.submodule_search_locations or [spec.origin]), sep='\\n')";

/// The file of each module and the folder of each package, for a command that names the `scripts`.
pub fn modules(words: &[String], scripts: &[PathBuf], folder: &Path) -> Vec<PathBuf> {
    let pieces: Vec<_> = words.iter().flat_map(|word| names::pieces(word)).collect();
    let is_python = |piece: &&&str| {
        ["python", "pypy"]
            .iter()
            .any(|start| piece.rsplit('/').next().is_some_and(|name| name.starts_with(start)))
    };
    let python = pieces.iter().find(is_python);

    let mut found = Vec::new();
    for module in pieces.windows(2).filter(|pair| pair[0] == "-m").map(|pair| top(pair[1])) {
        let own = own(module, folder, folder);
        found.extend(
            python.filter(|_| own.is_empty()).map_or(own, |python| installed(module, python, folder)),
        );
    }
    // For `python -c`.
    found.extend(words.iter().flat_map(|word| imports(word)).flat_map(|module| own(module, folder, folder)));

    let mut unread: Vec<_> = scripts.iter().chain(&found).cloned().collect();
    while let Some(place) = unread.pop() {
        let home = place.parent().unwrap_or(folder);
        for script in
            files(&place).iter().filter(|path| has_ending(path, &["py"]) || path.extension().is_none())
        {
            // What stands beside an installed package is other people's.
            let home = if home.ends_with("site-packages") || home.ends_with("dist-packages") {
                folder
            } else {
                home
            };
            for module in imports(&script_text(script).unwrap_or_default()) {
                let new: Vec<_> =
                    own(module, home, folder).into_iter().filter(|path| !found.contains(path)).collect();
                unread.extend(new.iter().cloned());
                found.extend(new);
            }
        }
    }
    found
}

/// The code of a module or a package.
pub fn files(module: &Path) -> Vec<PathBuf> {
    let all = if module.is_dir() { files_below(module) } else { vec![module.to_owned()] };
    all.into_iter().filter(|path| path == module || has_ending(path, &["py", "so", "pyd"])).collect()
}

fn top(module: &str) -> &str {
    module.split('.').next().unwrap_or_default()
}

/// The top-level modules that a text imports.
fn imports(text: &str) -> BTreeSet<&str> {
    let statements = text.split(['\n', ';', '"', '\'']).map(str::trim_start);
    let lists = statements.filter_map(|statement| {
        statement
            .strip_prefix("import ")
            .or_else(|| statement.strip_prefix("from ")?.split_whitespace().next())
    });
    lists
        .flat_map(|list| list.split(','))
        .filter_map(|entry| entry.split_whitespace().next())
        .map(top)
        .collect()
}

/// A module beside the script, in the folder where it runs, or on `PYTHONPATH`.
fn own(module: &str, home: &Path, folder: &Path) -> Vec<PathBuf> {
    if module.is_empty() || !module.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return Vec::new();
    }
    let search = std::env::var_os("PYTHONPATH").unwrap_or_default();
    let places = [home.to_owned(), folder.to_owned()].into_iter().chain(std::env::split_paths(&search));
    let spellings = places.flat_map(|place| {
        [module.to_owned(), format!("{module}.py")].map(|name| folder.join(&place).join(name))
    });
    let is_module = |path: &PathBuf| {
        if path.is_dir() { !files(path).is_empty() } else { has_ending(path, &["py"]) && path.is_file() }
    };
    spellings.filter(is_module).collect::<BTreeSet<_>>().into_iter().collect()
}

/// Where the interpreter finds a module, if it can tell.
fn installed(module: &str, python: &str, folder: &Path) -> Vec<PathBuf> {
    let python = names::expanded(python);
    let mut command = Command::new(names::on_path(&python, folder).unwrap_or_else(|| folder.join(python)));
    let output = command.args(["-c", LOCATE, module]).current_dir(folder).stdin(Stdio::null()).output();
    let printed =
        output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default();
    printed
        .lines()
        .filter(|line| !line.is_empty())
        .map(|line| folder.join(line))
        .filter(|path| path.exists())
        .collect()
}
