//! `schedlab generate`.

use schedlab_model::Arguments;

use super::terminal::{note, print};
use crate::error::{Error, Result};
use crate::lab::Lab;

pub const EXAMPLES: &[&str] = &["generate thesis jobs=50 resources=3 --seed 1", "generate tight-lpt size=10"];

#[derive(clap::Args)]
pub struct Flags {
    /// The family. `schedlab list families` shows them, with their parameters
    family: String,
    /// The family's parameters
    #[arg(value_name = "KEY=VALUE")]
    parameters: Vec<String>,
    /// The seed. A config with the same seed gives the same instances
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Which instance of the class to print. A sweep's tables show this number after a #
    #[arg(long, value_name = "N", default_value_t = 0)]
    replicate: u64,
}

pub fn run(flags: &Flags, lab: &Lab) -> Result<()> {
    let pairs = flags.parameters.iter().map(|pair| Arguments::split(pair).map_err(Error::usage));
    let class = lab.families().class(&flags.family, pairs.collect::<Result<Vec<_>>>()?)?;
    let generated = class.generate(flags.seed, flags.replicate);
    print(generated.instance.to_json() + "\n")?;
    // The instance format has no place for these, and stdout stays an instance.
    if let Some(optimum) = generated.optimum {
        note(format!("optimum: {optimum}"));
    }
    if let Some(threshold) = generated.threshold {
        let answer = match threshold.answer {
            Some(true) => " (yes: the optimum is at most this)",
            Some(false) => " (no: the optimum is above this)",
            None => "",
        };
        note(format!("threshold: {}{answer}", threshold.value));
    }
    Ok(())
}
