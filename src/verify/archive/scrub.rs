//! Taking the author's absolute paths out of texts.

use std::collections::HashMap;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::LazyLock;

use regex::{Captures, Regex};
use serde_json::Value;

use crate::paths;

/// What stands before a path, and as much as could belong to it.
static ABSOLUTE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(
        r#"(^|[\s"'`=(\[<>,;:@]|\s-[A-Za-z]|file://)((?:/|[A-Za-z]:[/\\]+)[\w.@~][^\n"'`,;:()<>|\]]*)"#,
    )
    .expect("it is valid")
});

/// A path below the config becomes relative, and any other becomes `_outside-N/NAME`. Different paths stay different.
pub struct Scrubber {
    /// Each folder with what takes its place. They are found also where they have spaces.
    known: Vec<(String, &'static str)>,
    outside: Vec<String>,
    /// Whole texts that are replaced: the hashes of the instances that had a path in a name.
    pub renamed: HashMap<String, String>,
}

impl Scrubber {
    pub fn new(config_folders: &[PathBuf]) -> Self {
        let folders = config_folders.iter().map(|folder| (folder.clone(), "."));
        let known = folders.chain(std::env::home_dir().map(|home| (home, "/_home/_")));
        let known = known.filter(|(folder, _)| folder.is_absolute() && folder.parent().is_some());
        let known = known
            .map(|(folder, stand_in)| (paths::text(&folder.components().collect::<PathBuf>()), stand_in));
        Self { known: known.collect(), outside: Vec::new(), renamed: HashMap::new() }
    }

    pub fn text(&mut self, text: &str) -> String {
        if !text.contains(['/', '\\']) {
            return self.renamed.get(text).map_or(text, String::as_str).to_owned();
        }
        let text = self
            .known
            .iter()
            .fold(text.to_owned(), |text, (folder, stand_in)| replace_folder(&text, folder, stand_in));
        self.other_paths(&text)
    }

    fn other_paths(&mut self, text: &str) -> String {
        let replace = |found: &Captures| {
            let (_, [before, path]) = found.extract();
            // Outside quotes, only the disk tells whether a space belongs to the path.
            let is_folder = |folder: &&str| {
                "\"'`".contains(before) && !before.is_empty()
                    || !folder.contains(' ')
                    || Path::new(folder).is_dir()
            };
            let folder = path
                .rmatch_indices(['/', '\\'])
                .map(|(end, _)| &path[..end])
                .find(is_folder)
                .unwrap_or_default();
            let rest = self.other_paths(&path[folder.len() + 1..]);
            // Such as the end of `p /w`.
            if folder.is_empty() && !Path::new(path.split(' ').next().unwrap_or(path)).exists() {
                return format!("{before}/{rest}");
            }
            if !self.outside.iter().any(|known| known == folder) {
                self.outside.push(folder.to_owned());
            }
            let number = self.outside.iter().take_while(|&known| known != folder).count() + 1;
            format!("{before}_outside-{number}/{rest}")
        };
        ABSOLUTE.replace_all(text, replace).into_owned()
    }

    pub fn json(&mut self, value: &mut Value) {
        match value {
            Value::String(text) => *text = self.text(text),
            Value::Array(items) => items.iter_mut().for_each(|item| self.json(item)),
            Value::Object(fields) => {
                *fields =
                    std::mem::take(fields).into_iter().map(|(key, field)| (self.text(&key), field)).collect();
                fields.values_mut().for_each(|field| self.json(field));
            }
            _ => {}
        }
    }
}

/// Only where the folder's name is whole, and not a part of a longer one.
fn replace_folder(text: &str, folder: &str, stand_in: &str) -> String {
    let is_name = |letter: char| letter.is_alphanumeric() || "_-.".contains(letter);
    let (mut result, mut end) = (String::new(), 0);
    for (start, _) in text.match_indices(folder) {
        let (before, rest) = (&text[..start], &text[start + folder.len()..]);
        if before.ends_with(is_name) || rest.starts_with(is_name) {
            continue;
        }
        let is_prefix = stand_in == "." && rest.starts_with(MAIN_SEPARATOR);
        result.extend([&text[end..start], if is_prefix { "" } else { stand_in }]);
        end = start + folder.len() + usize::from(is_prefix);
    }
    result + &text[end..]
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn paths_go_and_formulas_and_links_stay() {
        let mut scrubber = Scrubber::new(&["/srv/my paper".into()]);
        let cases = [
            ("File \"/srv/my paper/rules/m.py\", line 1", "File \"rules/m.py\", line 1"),
            ("cd /srv/my paper && make", "cd . && make"),
            (
                "m:model=/data/a/net.bin,other=/data/b/net.bin",
                "m:model=_outside-1/net.bin,other=_outside-2/net.bin",
            ),
            ("\"/opt/a b/lib.py\" and /data/a/x", "\"_outside-3/lib.py\" and _outside-1/x"),
            ("cp /data/a/x /data/b/y to a/b", "cp _outside-1/x _outside-2/y to a/b"),
            (r"at C:\Users\ann\m.py", "at _outside-4/m.py"),
        ];
        for (text, expected) in cases {
            assert_eq!(scrubber.text(text), expected);
        }
        for text in
            ["list:key=p/w", "(a+p) /w", "eps=1/2", "https://example.org/a/b", "data/*.json", "../a/b"]
        {
            assert_eq!(scrubber.text(text), text);
        }
    }
}
