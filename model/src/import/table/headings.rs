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
                "alpha",
                "α",
            ],
            &["p", "processing", "duration", "length", "runtime", "time"],
        ),
        (Field::Weight, &["w", "weight"], &["w", "weight"]),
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
        &["time", "date", "arrival", "delivery", "day", "when"],
    )],
    amounts: &["b", "a", "amount", "supply", "supplies", "quantity", "qty", "resource", "units"],
    needs: "supply dates, such as `time` or `date`",
};

/// Words that change nothing in a heading. j, i and l are indices.
const FILLERS: [&str; 9] = ["job", "task", "of", "the", "for", "in", "j", "i", "l"];

const TIME_UNITS: [(&str, &[&str]); 6] = [
    ("milliseconds", &["ms", "millisecond"]),
    ("seconds", &["s", "sec", "second"]),
    ("minutes", &["min", "minute"]),
    ("hours", &["h", "hr", "hour"]),
    ("days", &["day"]),
    ("weeks", &["wk", "week"]),
];

pub struct Heading {
    pub text: String,
    words: Vec<String>,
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
        let unit_of = |word: &String| {
            TIME_UNITS
                .iter()
                .find(|(_, forms)| forms.iter().any(|form| is_form_of(word, form)))
                .map(|unit| unit.0)
        };
        let (plain, bracketed) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let (mut words, aside) = (words(plain), words(bracketed));
        let mut unit = aside.iter().find_map(unit_of);
        if unit.is_none() && words.len() > 1 {
            unit = words.last().and_then(unit_of).inspect(|_| drop(words.pop()));
        }
        // In `a[0]`, the brackets number the resource.
        words.extend(aside.into_iter().take(1).filter(|word| word.parse::<u32>().is_ok()));
        if words.iter().any(|word| !FILLERS.contains(&word.as_str())) {
            words.retain(|word| !FILLERS.contains(&word.as_str()));
        }
        Self { text: text.trim().chars().take(60).collect(), words, unit }
    }

    pub fn joined(&self) -> String {
        self.words.concat()
    }

    pub fn is_named(&self, names: &[&str]) -> bool {
        let joined = self.joined();
        let without_index =
            joined.strip_suffix(['j', 'i']).filter(|letter| letter.len() == 1 && joined != "pi");
        names.iter().any(|name| is_form_of(&joined, name) || without_index == Some(name))
    }

    pub fn suggests(&self, hints: &[&str]) -> bool {
        // "time" says little beside other words, as in "setup time".
        let counts = |word: &str| {
            self.words.len() == 1 || !["time", "date", "day"].contains(&word) || hints[0] == "time"
        };
        self.words.iter().any(|word| hints.iter().any(|hint| is_form_of(word, hint) && counts(hint)))
    }

    /// For a resource's column, what tells the resource from the others; empty if it is the only one.
    pub fn resource(&self, vocabulary: &Vocabulary) -> Option<String> {
        let is_marker = |word: &&String| {
            vocabulary.amounts.iter().any(|marker| is_form_of(word, marker)) || *word == "aj"
        };
        let is_marked = self
            .words
            .first()
            .into_iter()
            .chain(self.words.last().filter(|word| word.len() > 1))
            .any(|word| is_marker(&word));
        is_marked.then(|| self.words.iter().filter(|word| !is_marker(word)).cloned().collect())
    }

    /// The name that this heading misspells, if any.
    pub fn near_miss(&self, names: &[&'static str]) -> Option<&'static str> {
        let joined = self.joined();
        names.iter().copied().find(|name| name.len() > 5 && strsim::damerau_levenshtein(name, &joined) <= 1)
    }
}
