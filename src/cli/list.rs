//! `schedlab list`.

use schedlab_algorithms::Entry;
use schedlab_generators::Family;
use schedlab_model::Parameter;
use serde_json::{Value, json};

use super::terminal::print;
use crate::config::experiments::{EXPERIMENTS, Experiment};
use crate::config::{self, Content};
use crate::error::Result;
use crate::lab::Lab;

pub const EXAMPLES: &[&str] = &["list algorithms", "list families --json"];

#[derive(clap::Args)]
pub struct Flags {
    /// What to list
    what: Listing,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Listing {
    Algorithms,
    Families,
    Experiments,
}

pub fn run(flags: &Flags, lab: &Lab) -> Result<()> {
    let items: Vec<(Value, String)> = match flags.what {
        Listing::Algorithms => lab.algorithms().iter().map(algorithm).collect(),
        Listing::Families => lab.families().iter().map(family).collect(),
        Listing::Experiments => {
            EXPERIMENTS.iter().map(|item| experiment(item, lab)).collect::<Result<_>>()?
        }
    };
    let (values, texts): (Vec<_>, Vec<_>) = items.into_iter().unzip();
    print(if flags.json { format!("{:#}\n", Value::from(values)) } else { texts.join("\n") })
}

fn describe(name: &str, summary: &str, facts: &[(&str, &str)], parameters: &[Parameter]) -> String {
    let mut lines = vec![format!("{name}: {summary}\n")];
    let facts = facts.iter().filter(|(_, fact)| !fact.is_empty());
    lines.extend(facts.map(|(heading, fact)| format!("    {heading:<24} {fact}\n")));
    for parameter in parameters {
        lines.push(format!(
            "    {:<24} {}\n",
            format!("{}={}", parameter.name, parameter.default),
            parameter.help
        ));
    }
    lines.concat()
}

fn when(is_quick: bool) -> (&'static str, &'static str) {
    ("runs", if is_quick { "" } else { "only when named" })
}

fn algorithm(entry: &Entry) -> (Value, String) {
    let facts = [
        ("applies to", entry.applies_to),
        ("guarantee", entry.guarantees),
        ("source", entry.source),
        when(entry.quick),
    ];
    (json!(entry), describe(entry.name, entry.summary, &facts, entry.parameters))
}

fn family(family: &Family) -> (Value, String) {
    let Family { name, summary, source, parameters, .. } = family;
    let value = json!({"name": name, "summary": summary, "source": source, "parameters": parameters});
    (value, describe(name, summary, &[("source", source)], parameters))
}

fn experiment(experiment: &Experiment, lab: &Lab) -> Result<(Value, String)> {
    let config = config::built_in(experiment, lab.catalog())?;
    let (description, (unit, count)) = (
        &config.header().description,
        match &config.0 {
            Content::Sweep(config) => {
                ("instances", config.classes.iter().map(|class| class.instances()).sum())
            }
            Content::Claims(claims) => ("claims", claims.claims.len() as u64),
        },
    );
    let value = json!({
        "name": experiment.name,
        "summary": description,
        unit: count,
        "quick": experiment.is_quick,
    });
    let count = count.to_string();
    let facts = [(unit, count.as_str()), when(experiment.is_quick)];
    Ok((value, describe(experiment.name, description, &facts, &[])))
}
