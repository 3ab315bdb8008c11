//! `schedlab schema`: JSON Schemas for editors. They describe the keys in lower case.

use schedlab_algorithms::Registry;
use schedlab_generators::{Families, Family};
use schedlab_model::{MAX_JOBS, MAX_MACHINES, MAX_RESOURCES, Objective};
use serde_json::{Value, json};

use crate::claims::{ErratumClass, IDENTITIES};
use crate::cli::Schema;
use crate::error::{Result, print};
use crate::input::{DECIMAL_MARKS, Format};
use crate::report::thesis::Layout;

pub fn schema(what: Schema, registry: &Registry) -> Result<()> {
    let (title, mut schema) = match what {
        Schema::Instance => ("A schedlab instance", instance()),
        Schema::Config => ("A schedlab config", config(registry)),
    };
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = title.into();
    print(format!("{schema:#}\n"))
}

fn described(mut schema: Value, description: &str) -> Value {
    schema["description"] = description.into();
    schema
}

/// An object with the properties of all `parts`, and no others.
fn object(parts: &[&Value], required: &[&str]) -> Value {
    let properties: serde_json::Map<_, _> =
        parts.iter().filter_map(|part| part.as_object().cloned()).flatten().collect();
    json!({"type": "object", "properties": properties, "required": required, "additionalProperties": false})
}

fn one_or_list(item: &Value) -> Value {
    json!({"anyOf": [item, {"type": "array", "items": item}]})
}

fn text(description: &str) -> Value {
    json!({"type": "string", "description": description})
}

fn scalar(description: &str) -> Value {
    json!({"type": ["string", "number"], "description": description})
}

fn count(least: usize, description: &str) -> Value {
    json!({"type": "integer", "minimum": least, "description": description})
}

fn objective() -> Value {
    json!({"enum": Objective::ALL, "description": "what to minimise"})
}

fn instance() -> Value {
    let signed = json!({"type": ["number", "string"], "pattern": r"^\s*[-+]?[0-9.]+([eE][-+]?[0-9]+)?\s*(/\s*[0-9.]+\s*)?$"});
    let number = |description: &str| {
        described(json!({"allOf": [signed, {"minimum": 0, "pattern": "^[^-]"}]}), description)
    };
    let list = |description: &str| json!({"type": "array", "items": number("an amount"), "maxItems": MAX_RESOURCES, "description": description});
    let job = json!({
        "p": number("the processing time"),
        "w": number("the weight; 1 if left out"),
        "r": number("the release date; 0 if left out"),
        "d": described(signed.clone(), "the due date; needed for lmax"),
        "a": list("the demand for each resource"),
        "machine": count(0, "the machine that it is dedicated to, from 0"),
        "beta": number("its own deterioration rate"),
        "name": text("a label"),
    });
    let supply =
        json!({"time": number("when it arrives"), "amounts": list("how much of each resource arrives")});
    let properties = json!({
        "$schema": text("for editors; not read"),
        "name": text("a label"),
        "objective": objective(),
        "machines": {"type": "integer", "minimum": 1, "maximum": MAX_MACHINES},
        "beta": number("a job that starts at s ends at s + p + beta * s"),
        "jobs": {"type": "array", "items": object(&[&job], &["p"]), "minItems": 1, "maxItems": MAX_JOBS},
        "supplies": {"type": "array", "items": object(&[&supply], &["time", "amounts"]), "maxItems": MAX_JOBS},
    });
    object(&[&properties], &["objective", "jobs"])
}

fn family_keys(family: &Family) -> Value {
    let key = |parameter: &schedlab_model::Parameter| {
        let help = format!("{}; {} if left out. A list sweeps it.", parameter.help, parameter.default);
        (parameter.name.to_owned(), described(one_or_list(&json!({"type": ["string", "number"]})), &help))
    };
    let name = ("family".to_owned(), json!({"const": family.name, "description": family.summary}));
    Value::Object(family.parameters.iter().map(key).chain([name]).collect())
}

fn config(registry: &Registry) -> Value {
    let names: Vec<_> = registry.iter().map(|entry| entry.name).collect();
    let spec = json!({"type": "string", "examples": names, "description": "NAME or NAME:KEY=VALUE,..."});
    let strings = one_or_list(&json!({"type": "string"}));
    let clocks = json!({"time_limit": scalar("for each run, such as 10s"), "work_limit": scalar("its deterministic twin, such as 1e9")});
    let memory = json!({"memory_limit": text("for each run, such as 2GB")});
    let settings = json!({
        "algorithms": one_or_list(&spec),
        "replicates": count(1, "instances of each random class"),
        "repeats": count(1, "runs of each seeded algorithm on an instance"),
        "reference": object(&[&clocks, &memory, &json!({"enabled": {"type": "boolean"}})], &[]),
    });
    let files = json!({
        "files": described(strings.clone(), "patterns, relative to the config"),
        "format": {"enum": Format::all().map(|(name, _)| name).collect::<Vec<_>>()},
        "supplies": text("the table of supplies for tables of jobs"),
        "objective": objective(),
        "machines": count(1, "in place of the file's"),
        "beta": scalar("in place of the file's"),
        "decimal": {"enum": DECIMAL_MARKS.map(|(name, _)| name)},
        "problem": scalar("of a file with several problems, only this one"),
    });
    let families: Vec<_> = Families::default().iter().map(family_keys).collect();
    let block = |keys: &Value, required| object(&[keys, &settings, &clocks, &memory], &[required]);
    let blocks: Vec<_> =
        families.iter().map(|keys| block(keys, "family")).chain([block(&files, "files")]).collect();

    let mut external = object(
        &[&json!({
            "name": text("its name in specs and tables"),
            "command": described(one_or_list(&scalar("a word")), "run without a shell; {time_limit}, {seed} and its parameters are filled in"),
            "guarantee": scalar("a formula that its ratio does not pass"),
            "grace": scalar("how long after its limit it is killed"),
            "exit_codes": described(one_or_list(&json!({"type": "integer", "minimum": 0, "maximum": 255})), "the codes with which it ends when all is well"),
            "files": described(strings.clone(), "more files whose change makes it run anew"),
        })],
        &["name", "command"],
    );
    external["additionalProperties"] =
        described(one_or_list(&json!({"type": ["string", "number", "boolean"]})), "a parameter");

    let effort = json!({"tiny": count(0, "enumerated instances"), "random": count(0, "random instances"), "hunt": count(0, "steps of a hunt")});
    let claim = json!({
        "name": text("its name in tables"),
        "statement": text("what is claimed, in words"),
        "source": text("who claims it"),
        "expect": {"enum": ["holds", "refuted"]},
        "class": {"enum": ErratumClass::ALL.map(ErratumClass::name)},
        "ours": described(json!({"type": "boolean"}), "whether it is counted apart from the texts' claims"),
        "algorithm": spec,
        "bound": scalar("a formula that the ratio does not pass"),
        "at_least": scalar("a formula that the ratio on a tight family reaches"),
        "optimum": scalar("a formula for a family's optimum"),
        "check": {"enum": IDENTITIES.iter().map(|(name, _)| *name).chain(["threshold"]).collect::<Vec<_>>()},
        "schedules": {"enum": ["list", "any"]},
        "instances": described(strings.clone(), "more instances, as JSON"),
    });
    let claims: Vec<_> = families.iter().map(|keys| object(&[keys, &claim, &effort, &clocks], &[])).collect();
    let row = object(&[&json!({"cells": strings, "claims": strings})], &["cells"]);
    let table =
        json!({"title": text("its heading"), "columns": strings, "rows": {"type": "array", "items": row}});

    let top = json!({
        "name": text("names the result folder"),
        "description": text("a line for the summary"),
        "seed": count(0, "decides the instances and the seeded algorithms"),
        "layout": {"enum": Layout::ALL.map(Layout::name)},
        "instances": one_or_list(&json!({"anyOf": blocks})),
        "external": one_or_list(&external),
        "claims": one_or_list(&json!({"anyOf": claims})),
        "tables": one_or_list(&object(&[&table], &["title", "columns", "rows"])),
    });
    object(&[&top, &settings, &clocks, &memory, &effort], &[])
}
