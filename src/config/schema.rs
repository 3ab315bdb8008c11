//! The JSON Schema of a config, for editors. It is put together from the structs that the keys are read into.

use schedlab_algorithms::Registry;
use schedlab_generators::{Families, Family};
use schedlab_model::letter_case::{allow_keys_in_any_case, has_key, one_of};
use schemars::generate::SchemaSettings;
use schemars::transform::{Transform, transform_subschemas};
use schemars::{JsonSchema, Schema, json_schema};
use serde_json::{Map, Value, json};

use super::catalog::SEARCHED_FAMILIES;
use super::claims::{ClaimKeys, EffortKeys, OwnKeys, TEST_KEYS};
use super::command::CommandKeys;
use super::external::{ExitKeys, ProgramKeys, StayKeys, VersionKeys};
use super::files::FileKeys;
use super::header::HeaderKeys;
use super::paper::{PivotKeys, PlotKeys};
use super::paper_table::{RowKeys, TableKeys};
use super::settings::{ClockKeys, MemoryKeys, ReferenceKeys, RunKeys};
use super::sweep::SweepKeys;

const LABELS: &str = "Display names for algorithms, keys and statistics, in tables and plots.";

/// Some of the keys of a table.
#[derive(Clone, Default)]
struct Keys {
    properties: Map<String, Value>,
    required: Vec<Value>,
}

impl Keys {
    fn of<T: JsonSchema>() -> Self {
        let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
        let schema = settings.into_generator().into_root_schema_for::<T>().to_value();
        Self {
            properties: schema["properties"].as_object().cloned().unwrap_or_default(),
            required: schema["required"].as_array().cloned().unwrap_or_default(),
        }
    }

    fn of_family(family: &Family) -> Self {
        let mut keys =
            Self::default().with("family", json!({"const": family.name, "description": family.summary}));
        for parameter in family.parameters {
            let help = format!("{}; {} if left out. A list sweeps it.", parameter.help, parameter.default);
            keys = keys.with(
                parameter.name,
                json!({"type": "array", "items": {"type": "string"}, "description": help}),
            );
        }
        keys
    }

    fn and(mut self, other: &Self) -> Self {
        self.properties.extend(other.properties.clone());
        self.required.extend(other.required.clone());
        self
    }

    fn with(mut self, key: &str, schema: Value) -> Self {
        self.properties.insert(key.to_owned(), schema);
        self
    }

    fn requiring(mut self, key: &str) -> Self {
        self.required.push(key.into());
        self
    }

    /// A table with these keys and no others.
    fn table(self) -> Value {
        let Self { properties, required } = self;
        json!({"type": "object", "properties": properties, "required": required, "additionalProperties": false})
    }

    /// A table in which any other key is a parameter of a command.
    fn table_with_parameters(self) -> Value {
        let mut table = self.table();
        table["additionalProperties"] =
            json!({"type": "array", "items": {"type": "string"}, "description": "A parameter."});
        table
    }
}

/// As a parameter, it may be a list.
fn version() -> Keys {
    let mut keys = Keys::of::<VersionKeys>();
    keys.properties["version"]["type"] = json!("array");
    keys.properties["version"]["items"] = json!({"type": "string"});
    keys
}

fn blocks(item: Value, least: usize) -> Value {
    json!({"type": "array", "items": item, "minItems": least})
}

pub fn schema(algorithms: &Registry, families: &Families) -> Value {
    let program = Keys::of::<ProgramKeys>().and(&Keys::of::<ExitKeys>()).and(&Keys::of::<StayKeys>());
    let program = program.and(&version()).table_with_parameters();
    let top = Keys::of::<HeaderKeys>().with("external", blocks(program, 0));
    let mut schema = json_schema!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A schedlab config",
        "anyOf": [sweep(algorithms, families).and(&top).table(), claims(families).and(&top).table()],
    });
    let mut forgiving = Forgiving::default();
    forgiving.transform(&mut schema);
    schema.insert("definitions".to_owned(), forgiving.definitions.into());
    schema.to_value()
}

/// The tables of `files` and of a `command`, each with these keys too.
fn own_instances(others: &Keys) -> [Value; 2] {
    [
        Keys::of::<FileKeys>().and(others).table(),
        Keys::of::<CommandKeys>().and(&version()).and(others).table_with_parameters(),
    ]
}

fn sweep(algorithms: &Registry, families: &Families) -> Keys {
    let limits = Keys::of::<ClockKeys>().and(&Keys::of::<MemoryKeys>());
    let reference = Keys::of::<ReferenceKeys>().and(&limits).table();
    let mut settings = Keys::of::<RunKeys>().and(&limits).with("reference", reference);
    settings.properties["algorithms"]["items"]["examples"] =
        algorithms.iter().map(|entry| entry.name).collect();

    let sources = families.iter().map(|family| Keys::of_family(family).requiring("family"));
    let kinds = sources.map(|keys| keys.and(&settings).table());
    let kinds: Vec<_> = kinds.chain(own_instances(&settings)).collect();
    Keys::of::<SweepKeys>()
        .and(&settings)
        .with("instances", blocks(json!({"anyOf": kinds}), 1))
        .with("table", blocks(Keys::of::<PivotKeys>().table(), 0))
        .with("plot", blocks(Keys::of::<PlotKeys>().table(), 0))
        .with(
            "labels",
            json!({"type": "object", "additionalProperties": {"type": "string"}, "description": LABELS}),
        )
        .requiring("instances")
}

fn claims(families: &Families) -> Keys {
    let budget = Keys::of::<EffortKeys>().and(&Keys::of::<ClockKeys>());
    let claim = Keys::of::<ClaimKeys>().and(&budget);
    let kind = |family: &Family| match Keys::of_family(family).and(&claim) {
        keys if SEARCHED_FAMILIES.contains(&family.name) => keys.table(),
        keys => keys.requiring("family").table(),
    };
    let kinds: Vec<_> =
        families.iter().map(kind).chain(own_instances(&claim.clone().and(&Keys::of::<OwnKeys>()))).collect();
    let claim = json!({"anyOf": kinds, "oneOf": TEST_KEYS.map(has_key)});
    let table =
        Keys::of::<TableKeys>().with("rows", blocks(Keys::of::<RowKeys>().table(), 0)).requiring("rows");
    budget.with("claims", blocks(claim, 1)).with("tables", blocks(table.table(), 0)).requiring("claims")
}

/// Makes a schema allow what [`super::keys`] forgives.
#[derive(Default)]
struct Forgiving {
    /// The parts that would otherwise stand again for each spelling of a key, and for each family.
    definitions: Map<String, Value>,
}

impl Transform for Forgiving {
    fn transform(&mut self, schema: &mut Schema) {
        transform_subschemas(self, schema);
        let Some(fields) = schema.as_object_mut() else { return };
        // TOML has no null, which schemars allows for a key that may be left out.
        let is = |kind: &str| {
            [json!(kind), json!([kind, "null"])].iter().any(|kind| fields.get("type") == Some(kind))
        };
        let choices = fields.get("enum").and_then(Value::as_array).cloned();
        if let Some(choices) = choices.or_else(|| Some(vec![fields.get("const")?.clone()])) {
            let pattern = one_of(choices.iter().filter_map(Value::as_str));
            also_allow(fields, json!({"type": "string", "pattern": pattern}));
        } else if is("string") {
            fields["type"] = json!(["string", "number", "boolean"]);
        } else if is("array") {
            fields.entry("minItems").or_insert(1.into());
            fields["items"] = self.define("entry", fields["items"].take());
            also_allow(fields, fields["items"].clone());
        } else if let Some(Value::Object(properties)) = fields.get_mut("properties") {
            properties.iter_mut().for_each(|(key, schema)| *schema = self.define(key, schema.take()));
            allow_keys_in_any_case(schema);
            let rules = schema.get_mut("allOf").and_then(Value::as_array_mut).into_iter().flatten();
            rules.for_each(|rule| *rule = self.define("rule", rule.take()));
        }
    }
}

impl Forgiving {
    /// A reference to the schema, under a name that starts with `key`.
    fn define(&mut self, key: &str, schema: Value) -> Value {
        let hash = blake3::hash(schema.to_string().as_bytes()).to_hex();
        let name = format!("{}-{hash:.8}", key.replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
        self.definitions.insert(name.clone(), schema);
        json!({"$ref": format!("#/definitions/{name}")})
    }
}

fn also_allow(fields: &mut Map<String, Value>, other: Value) {
    let description = fields.remove_entry("description");
    let either = ("anyOf".to_owned(), json!([std::mem::take(fields), other]));
    fields.extend(description.into_iter().chain([either]));
}
