//! A column, and what its heading says.

use std::fmt;

use super::vocabulary::Vocabulary;

/// Words that change nothing in a heading. j, i and l are indices.
const FILLERS: [&str; 9] = ["job", "task", "of", "the", "for", "in", "j", "i", "l"];

/// Words that may stand beside a hint, as in "release date" and "planned duration".
const COMPANIONS: [&str; 13] = [
    "time",
    "date",
    "day",
    "start",
    "at",
    "by",
    "from",
    "total",
    "planned",
    "expected",
    "estimated",
    "fixed",
    "supply",
];

const TIME_UNITS: [(&str, &[&str]); 8] = [
    ("milliseconds", &["ms", "millisecond"]),
    ("seconds", &["s", "sec", "second"]),
    ("minutes", &["m", "min", "minute"]),
    ("hours", &["h", "hr", "hour"]),
    ("days", &["d", "day"]),
    ("weeks", &["wk", "week"]),
    ("months", &["month"]),
    ("years", &["yr", "year"]),
];

/// It is displayed as its heading in backticks.
pub struct Column {
    pub index: usize,
    pub heading: String,
    /// The words before any bracket.
    all_words: Vec<String>,
    /// Those without fillers and without a unit.
    words: Vec<String>,
    /// What stands in brackets.
    pub aside: String,
    /// The unit of time that it names.
    pub unit: Option<&'static str>,
}

/// Whether a word is one of the `singulars`, or its plural.
fn is_among(word: &str, singulars: &[&str]) -> bool {
    singulars.contains(&word)
        || word.strip_suffix('s').is_some_and(|stem| stem.len() > 1 && singulars.contains(&stem))
}

/// In lower case. A change between letters and digits, or to a capital, starts a new word.
fn words(text: &str) -> Vec<String> {
    let characters: Vec<_> = text.chars().take(200).collect();
    let belong_together = |left: &char, right: &char| {
        left.is_alphabetic() && right.is_alphabetic() && !(left.is_lowercase() && right.is_uppercase())
            || left.is_numeric() && right.is_numeric()
    };
    let words = characters.chunk_by(belong_together).filter(|word| word[0].is_alphanumeric());
    words.map(|word| word.iter().collect::<String>().to_lowercase()).collect()
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.heading)
    }
}

impl Column {
    pub fn new((index, text): (usize, &str)) -> Self {
        let (plain, bracketed) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let (all_words, aside) = (words(plain), words(bracketed));
        // Beside a due date, d is its symbol.
        let is_due = all_words.iter().any(|word| ["d", "due", "deadline"].contains(&word.as_str()));
        let unit_of = |word: &String| {
            let named = TIME_UNITS.iter().find(|(_, forms)| is_among(word, forms));
            named.filter(|_| !(is_due && word == "d")).map(|(unit, _)| *unit)
        };
        let (mut words, mut unit) = (all_words.clone(), aside.iter().find_map(unit_of));
        if unit.is_none() && words.len() > 1 {
            unit = words.last().and_then(unit_of).inspect(|_| drop(words.pop()));
        }
        if words.iter().any(|word| !FILLERS.contains(&word.as_str())) {
            words.retain(|word| !FILLERS.contains(&word.as_str()));
        }
        let heading = text.trim().chars().take(60).collect();
        Self { index, heading, all_words, words, aside: aside.concat(), unit }
    }

    /// What is compared with a heading of the other table.
    pub fn name(&self) -> String {
        self.all_words.concat()
    }

    pub fn is_named(&self, names: &[&str]) -> bool {
        let joined = self.words.concat();
        let without_index = joined.strip_suffix(['j', 'i']).filter(|letter| letter.len() == 1);
        is_among(&joined, names) || without_index.is_some_and(|letter| names.contains(&letter))
    }

    /// Whether it has one of the words, and beside it only such as change nothing, or a symbol.
    pub fn suggests(&self, hints: &[&str]) -> bool {
        let is_hint = |word: &String| is_among(word, hints);
        let is_companion = |word: &String| is_among(word, &COMPANIONS);
        let is_symbol = |word: &String| word.len() == 1 && word.starts_with(char::is_alphabetic);
        // "Time" by itself is a length, but "start time" is not.
        let is_telling = |word: &String| {
            is_hint(word) && (self.words.len() == 1 || !is_companion(word) || hints[0] == "time")
        };
        self.words.iter().any(is_telling)
            && self.words.iter().all(|word| is_hint(word) || is_companion(word) || is_symbol(word))
    }

    /// For a resource's column, what tells the resource from the others; empty if it is the only one.
    pub fn resource(&self, vocabulary: &Vocabulary) -> Option<String> {
        // A single letter marks only at the start: in `Resource A` it is the name.
        let is_marker = |&(position, word): &(usize, &String)| {
            (position == 0 || word.len() > 1) && (word == "aj" || is_among(word, vocabulary.amounts))
        };
        let (markers, others): (Vec<_>, Vec<_>) = self.all_words.iter().enumerate().partition(is_marker);
        let is_marked =
            markers.iter().any(|&(position, _)| position == 0 || position + 1 == self.all_words.len());
        let others = others.into_iter().map(|(_, word)| word.as_str());
        let key: String = others.filter(|word| !["of", "for", "the", "j"].contains(word)).collect();
        is_marked.then(|| if key.is_empty() { self.aside.clone() } else { key })
    }

    /// The name that this heading misspells, or has among other words.
    pub fn near_miss(&self, names: &[&'static str]) -> Option<&'static str> {
        let joined = self.words.concat();
        let is_near = |name: &str| {
            strsim::damerau_levenshtein(name, &joined) <= 1 || self.words.len() > 1 && self.words[0] == name
        };
        names.iter().copied().find(|name| name.len() > 5 && is_near(name))
    }
}
