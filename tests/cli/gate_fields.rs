//! The gate, against a change of each field of a journal and of a manifest in turn.
//!
//! The judge is what `report` shows of the changed folder. If the gate is green, that folder must be whole,
//! and its table no worse; under `--exact` it must be the same.
#![cfg(unix)]

use std::fs;
use std::path::Path;

use schedlab::model::Number;
use serde_json::{Value, json};

use crate::{Record, Sandbox};

/// Rules with and without a guarantee, a search that is cut, a run that does not apply, a program, and `exact` unlisted.
const CONFIG: &str = r#"
work_limit = 1e7
[[instances]]
family = "thesis"
jobs = 6
algorithms = ["edd", "local-search", "zero-ptas:eps=1/2", "mine"]
work_limit = 50
reference.work_limit = 1e7

[[instances]]
files = "items"
format = "pisinger"
algorithms = ["knapsack-greedy"]
reference.enabled = false

[[external]]
name = "mine"
command = ["sh", "x.sh", "data.txt"]
"#;
const PROGRAM: &str = r#"[ "$(grep -c '"p"')" = 6 ] && echo '{"order": [0, 1, 2, 3, 4, 5], "lower_bound": 2}' || echo '{"status": "timeout"}'"#;

/// The columns in which more is worse, and those in which less is. An empty cell is worst.
const RISING: [&str; 4] = ["objective", "best_known", "ratio_high", "guarantee"];
const FALLING: [&str; 3] = ["lower_bound", "best_bound", "knapsack_value"];

/// The pointer of every value below `value`. Of a list of numbers, only the first.
fn pointers(value: &Value, pointer: &str) -> Vec<String> {
    let inner: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, value)| (key.clone(), value)).collect(),
        Value::Array(items) => {
            let count = if items.iter().all(Value::is_number) { 1 } else { items.len() };
            items.iter().take(count).enumerate().map(|(index, value)| (index.to_string(), value)).collect()
        }
        _ => Vec::new(),
    };
    let below = |(key, value): (String, &Value)| {
        let pointer = format!("{pointer}/{key}");
        pointers(value, &pointer).into_iter().chain([pointer])
    };
    inner.into_iter().flat_map(below).collect()
}

/// Other values of the same type. `null` stands for leaving the field out.
fn others(pointer: &str, value: &Value) -> Vec<Value> {
    let number = value.as_str().and_then(|text| text.parse::<Number>().ok());
    let mut others = match (value, number) {
        (_, Some(number)) => {
            [&number + &Number::ONE, number - Number::ONE].map(|other| json!(other.to_string())).into()
        }
        (Value::Bool(flag), _) => vec![json!(!flag)],
        (Value::Number(number), _) => vec![json!(number.as_u64().unwrap_or(0) + 1), json!(0)],
        _ if pointer == "/status" => {
            ["optimal", "feasible", "timeout", "not-applicable", "infeasible", "failed"]
                .map(Value::from)
                .into()
        }
        _ if pointer == "/stopped_by" => ["time", "memory", "cancelled"].map(Value::from).into(),
        (Value::String(_), _) => vec![json!("spt")],
        _ => Vec::new(),
    };
    others.push(Value::Null);
    others.retain(|other| other != value);
    others
}

/// The document with one field changed, in every way, and what was done.
fn changes(document: &Value) -> Vec<(String, Value)> {
    let mut all = Vec::new();
    for pointer in pointers(document, "") {
        for other in others(&pointer, document.pointer(&pointer).unwrap()) {
            let (mut changed, (parent, key)) = (document.clone(), pointer.rsplit_once('/').unwrap());
            match (changed.pointer_mut(parent).unwrap(), &other) {
                (Value::Object(fields), Value::Null) => drop(fields.remove(key)),
                (Value::Array(items), Value::Null) => drop(items.remove(key.parse().unwrap())),
                _ => *changed.pointer_mut(&pointer).unwrap() = other.clone(),
            }
            all.push((format!("{pointer} = {other}"), changed));
        }
    }
    all
}

struct Trial {
    sandbox: Sandbox,
    table: Vec<Record>,
    /// How many changes the gate has failed, and how many it has passed.
    verdicts: [usize; 2],
}

impl Trial {
    fn new() -> Self {
        let sandbox = Sandbox::new();
        for (name, text) in
            [("c.toml", CONFIG), ("x.sh", PROGRAM), ("data.txt", "1"), ("items", "3 5\n4 3\n3 3\n2 2")]
        {
            sandbox.write(name, text);
        }
        sandbox.shell("schedlab run c.toml --out sound; cp -R sound changed").expect(0, "6 rows");
        let table = results(&sandbox, "sound");
        assert!(table.iter().any(|row| row["stopped_by"] == "work"));
        Self { sandbox, table, verdicts: [0; 2] }
    }

    fn is_green(&self, arguments: &str) -> bool {
        let code = self.sandbox.run(&format!("compare {arguments}"), "").code;
        assert!(code <= 2, "compare {arguments} ended with {code}");
        code == 0
    }

    fn try_out(&mut self, path: &Path, text: String, change: &str) {
        fs::write(path, text).unwrap();
        let (as_new, as_baseline) = (self.is_green("sound changed"), self.is_green("changed sound"));
        self.verdicts[usize::from(as_new)] += 1;
        if !as_new && !as_baseline {
            return;
        }
        let report = self.sandbox.run("report changed", "");
        assert!(report.code < 2 && !report.stderr.contains("unfinished"), "{change}: {}", report.stderr);
        let table = results(&self.sandbox, "changed");
        if table != self.table {
            assert!(!as_new || report.code == 0 && is_no_worse(&self.table, &table), "{change}");
            assert!(!as_baseline || is_no_worse(&table, &self.table), "{change}");
            assert!(
                !self.is_green("sound changed --exact") && !self.is_green("changed sound --exact"),
                "{change}"
            );
        }
    }
}

/// The table of runs, without names that the user is free to choose and counts that are no results.
fn results(sandbox: &Sandbox, folder: &str) -> Vec<Record> {
    let is_result = |column: &String| {
        !["instance", "class", "family", "work", "message"].contains(&column.as_str())
            && !column.starts_with("count_")
    };
    let mut table = sandbox.table(&format!("{folder}/runs.csv"));
    table.iter_mut().for_each(|row| row.retain(|column, _| is_result(column)));
    table
}

fn is_no_worse(old: &[Record], new: &[Record]) -> bool {
    let holds = |old: &Record, new: &Record| {
        let figures =
            |column: &str| [old, new].map(|row| row.get(column).and_then(|cell| cell.parse::<Number>().ok()));
        let keeps = |column: &str, cell: &str| old[column] != cell || new[column] == cell;
        old["algorithm"] == new["algorithm"]
            && old["jobs"] == new["jobs"]
            && RISING.map(figures).iter().all(|[old, new]| old.is_none() || new.is_some() && new <= old)
            && FALLING.map(figures).iter().all(|[old, new]| new >= old)
            && keeps("status", "optimal")
            && keeps("verdict", "holds")
            && keeps("stopped_by", "")
            && (new["status"] != "timeout" || ["timeout", "failed"].contains(&&*old["status"]))
    };
    old.iter().all(|old| new.iter().any(|new| holds(old, new)))
}

#[test]
fn each_field_of_a_journal() {
    let mut trial = Trial::new();
    let path = fs::read_dir(trial.sandbox.path("changed/journal")).unwrap().next().unwrap().unwrap().path();
    let text = fs::read_to_string(&path).unwrap();
    for line in text.lines() {
        let mut document: Value = serde_json::from_str(line).unwrap();
        let mut all = changes(&document);
        // The fields that a line may gain.
        for (key, value) in [
            ("stopped_by", json!("work")),
            ("lower_bound", json!("1000")),
            ("guarantee", json!({"factor": "1", "source": ""})),
        ] {
            let earlier = document[key].clone();
            document[key] = value;
            all.push((format!("/{key} is set"), document.clone()));
            document[key] = earlier;
        }
        for (change, changed) in all {
            trial.try_out(&path, text.replace(line, &changed.to_string()), &format!("{change} in {line}"));
        }
    }
    assert!(trial.verdicts[0] > 150 && trial.verdicts[1] > 20, "{:?}", trial.verdicts);
}

#[test]
fn each_field_of_a_manifest() {
    let mut trial = Trial::new();
    let path = trial.sandbox.path("changed/manifest.json");
    for (change, changed) in
        changes(&serde_json::from_str(&trial.sandbox.read("sound/manifest.json")).unwrap())
    {
        trial.try_out(&path, changed.to_string(), &change);
    }
    assert!(trial.verdicts[0] > 150 && trial.verdicts[1] > 20, "{:?}", trial.verdicts);
}
