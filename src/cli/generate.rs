//! `schedlab generate`.

use schedlab_generators::Families;
use schedlab_model::Arguments;

use crate::cli::Generate;
use crate::error::{Error, Result, note, print};

pub fn generate(options: &Generate) -> Result<()> {
    let pairs = options.parameters.iter().map(|pair| Arguments::split(pair).map_err(Error::new));
    let class =
        Families::default().class(&options.family, pairs.collect::<Result<Vec<_>>>()?).map_err(Error::new)?;
    let generated = class.generate(options.seed, options.replicate);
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
