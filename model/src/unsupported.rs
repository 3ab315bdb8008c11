//! The usual names of what the model cannot state. To skip such a key or column would solve another problem.

/// Each with its names, in lower case, in the singular and without spaces.
pub const UNSUPPORTED: [(&str, &[&str]); 6] = [
    (
        "precedence constraints",
        &[
            "after",
            "predecessor",
            "immediatepredecessor",
            "pred",
            "precedence",
            "prec",
            "precededby",
            "successor",
            "succ",
            "dependson",
            "depend",
            "dependency",
            "dependencies",
            "prerequisite",
            "vorgänger",
        ],
    ),
    ("hard deadlines", &["deadline", "harddeadline", "latestfinish", "latestend", "lateststart"]),
    ("setup times", &["setup", "setuptime", "changeover", "changeovertime"]),
    ("jobs that produce material", &["produce"]),
    ("preemption", &["preemption", "preemptive", "pmtn"]),
    ("earliness costs", &["earliness", "earlinessweight", "earlinesspenalty", "earlinesscost"]),
];

/// What a key of an instance's JSON asks for, if the model cannot state that.
pub fn feature_of(key: &str) -> Option<&'static str> {
    let key = key.to_lowercase().replace(['_', '-', ' '], "");
    let is_meant = |name: &&str| *name == key || key.strip_suffix('s') == Some(name);
    let found = UNSUPPORTED.iter().find(|(_, names)| names.iter().any(is_meant)).map(|(feature, _)| *feature);
    found.or(["speed", "speeds"].contains(&&*key).then_some("machines of different speeds"))
}
