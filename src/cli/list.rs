//! `schedlab list`.

use schedlab_algorithms::{Entry, Registry};
use schedlab_generators::{Families, Family};
use schedlab_model::Parameter;
use serde_json::{Value, json};

use crate::cli::Listing;
use crate::config::Config;
use crate::config::experiments::{EXPERIMENTS, Experiment};
use crate::error::{Result, print};

pub fn list(what: Listing, as_json: bool, registry: &Registry) -> Result<()> {
    let items: Vec<(Value, String)> = match what {
        Listing::Algorithms => registry.iter().map(algorithm).collect(),
        Listing::Families => Families::default().iter().map(family).collect(),
        Listing::Experiments => {
            EXPERIMENTS.iter().map(|item| experiment(item, registry)).collect::<Result<_>>()?
        }
    };
    let (values, texts): (Vec<_>, Vec<_>) = items.into_iter().unzip();
    print(if as_json { format!("{:#}\n", Value::from(values)) } else { texts.join("\n") })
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

fn experiment(experiment: &Experiment, registry: &Registry) -> Result<(Value, String)> {
    let work = Config::built_in(experiment, registry)?;
    let (description, (unit, count)) = (
        &work.header().description,
        match &work {
            Config::Sweep(config) => {
                ("instances", config.classes.iter().map(|class| class.instances()).sum())
            }
            Config::Claims(claims) => ("claims", claims.claims.len() as u64),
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
