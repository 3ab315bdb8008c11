//! What a column's heading means.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Field {
    Length,
    Weight,
    Release,
    Due,
    Machine,
    Rate,
    Name,
    /// Of a supply.
    Time,
}

/// The spellings of a table's headings, in lower case and without spaces.
pub struct Vocabulary {
    /// Each field with its names, and with words that suggest it if no heading has one of the names.
    /// The table must have the first field.
    pub fields: &'static [(Field, &'static [&'static str], &'static [&'static str])],
    /// What the heading of a resource's column starts with.
    pub amounts: &'static [&'static str],
    /// The first field, for messages.
    pub needs: &'static str,
}

pub const JOB_FIELDS: &Vocabulary = &Vocabulary {
    fields: &[
        (
            Field::Length,
            &[
                "p",
                "processingtime",
                "processing",
                "processtime",
                "proctime",
                "ptime",
                "pt",
                "duration",
                "bursttime",
                "servicetime",
                "executiontime",
                "machiningtime",
                "alpha",
                "α",
            ],
            &["processing", "duration", "length", "runtime", "time"],
        ),
        (Field::Weight, &["w", "weight"], &["weight"]),
        (
            Field::Release,
            &["r", "release", "releasedate", "releasetime", "readytime", "readydate", "earlieststart"],
            &["release", "released", "ready", "arrival", "earliest", "available"],
        ),
        (Field::Due, &["d", "due", "duedate", "duetime", "dd"], &["due", "deadline"]),
        (Field::Machine, &["machine", "dedicatedmachine", "dedicated", "machineid", "machinenumber"], &[]),
        (Field::Rate, &["beta", "β", "deterioration", "deteriorationrate"], &["beta", "deterioration"]),
        (Field::Name, &["name", "label"], &["job", "task", "id"]),
    ],
    amounts: &["a", "demand", "requirement", "consumption", "resource", "need", "usage"],
    needs: "processing times, such as `p` or `Processing time`",
};

pub const SUPPLY_FIELDS: &Vocabulary = &Vocabulary {
    fields: &[(
        Field::Time,
        &["time", "t", "u", "date", "supplytime", "supplydate"],
        &["time", "date", "arrival", "delivery", "day", "hour", "week", "period", "when"],
    )],
    amounts: &["b", "a", "amount", "supply", "supplies", "quantity", "qty", "resource", "units"],
    needs: "supply dates, such as `time` or `date`",
};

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

pub struct Heading {
    pub text: String,
    /// The words before any bracket.
    all_words: Vec<String>,
    /// Those without fillers and without a unit.
    words: Vec<String>,
    /// What stands in brackets.
    pub aside: String,
    /// The unit of time that it names.
    pub unit: Option<&'static str>,
}

/// Whether a word is `singular` or its plural.
fn is_form_of(word: &str, singular: &str) -> bool {
    word == singular || singular.len() > 1 && word.strip_suffix('s') == Some(singular)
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

impl Heading {
    pub fn new(text: &str) -> Self {
        let (plain, bracketed) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let (all_words, aside) = (words(plain), words(bracketed));
        // Beside a due date, d is its symbol.
        let is_due = all_words.iter().any(|word| ["d", "due", "deadline"].contains(&word.as_str()));
        let unit_of = |word: &String| {
            let named = TIME_UNITS.iter().find(|(_, forms)| forms.iter().any(|form| is_form_of(word, form)));
            named.filter(|_| !(is_due && word == "d")).map(|(unit, _)| *unit)
        };
        let (mut words, mut unit) = (all_words.clone(), aside.iter().find_map(unit_of));
        if unit.is_none() && words.len() > 1 {
            unit = words.last().and_then(unit_of).inspect(|_| drop(words.pop()));
        }
        if words.iter().any(|word| !FILLERS.contains(&word.as_str())) {
            words.retain(|word| !FILLERS.contains(&word.as_str()));
        }
        Self { text: text.trim().chars().take(60).collect(), all_words, words, aside: aside.concat(), unit }
    }

    /// What is compared with a heading of the other table.
    pub fn name(&self) -> String {
        self.all_words.concat()
    }

    pub fn is_named(&self, names: &[&str]) -> bool {
        let joined = self.words.concat();
        let without_index = joined.strip_suffix(['j', 'i']).filter(|letter| letter.len() == 1);
        names.iter().any(|name| is_form_of(&joined, name) || without_index == Some(name))
    }

    /// Whether it has one of the words, and beside it only such as change nothing, or a symbol.
    pub fn suggests(&self, hints: &[&str]) -> bool {
        let is_hint = |word: &String| hints.iter().any(|hint| is_form_of(word, hint));
        let is_companion = |word: &String| COMPANIONS.iter().any(|companion| is_form_of(word, companion));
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
        let is_marker = |(position, word): (usize, &String)| {
            (position == 0 || word.len() > 1)
                && (word == "aj" || vocabulary.amounts.iter().any(|marker| is_form_of(word, marker)))
        };
        let mut words = self.all_words.iter().enumerate();
        let is_marked = words.clone().next().into_iter().chain(words.clone().next_back()).any(is_marker);
        let is_key = |&(position, word): &(usize, &String)| {
            !is_marker((position, word)) && !["of", "for", "the", "j"].contains(&word.as_str())
        };
        let key: String = words.by_ref().filter(is_key).map(|(_, word)| word.as_str()).collect();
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
