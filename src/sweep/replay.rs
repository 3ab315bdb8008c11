//! The shell command that does a stored run again.

use std::path::Path;

use super::rows::Origin;
use super::shard::Position;
use super::store::{Draw, Folder};
use crate::config::{Source, SweepConfig};
use crate::paths::{shell_path, shell_word};

pub fn command(origin: &Origin, config: &SweepConfig, folder: &Folder) -> String {
    let (Position { class, index, .. }, mut words) = (origin.case.position, Vec::new());
    let class = &config.classes[class];
    let solve = |copy: &Path| {
        format!(
            "schedlab solve {}",
            shell_path(folder.shown_as.join(copy.strip_prefix(folder.path()).unwrap_or(copy)))
        )
    };
    match &class.source {
        Source::Family(drawn) => {
            words.push(format!("schedlab generate {}", drawn.family()));
            words.extend(
                drawn
                    .arguments()
                    .given_as_typed()
                    .map(|(key, value)| format!("{}={}", shell_word(key), shell_word(value))),
            );
            words.extend(
                drawn.is_random().then(|| format!("--seed {} --replicate {index}", config.header.seed)),
            );
            words.push("| schedlab solve -".to_owned());
        }
        Source::Command(_) => {
            words.extend(Draw::at(folder, config, origin.case.position).map(|draw| solve(&draw.path)))
        }
        Source::Files(files) => words.push(solve(&folder.copy_of(&files[index as usize]))),
    }
    if origin.algorithm.is_function {
        return format!(
            "{}  # without {}, which only its own program can run",
            words.join(" "),
            origin.algorithm.label
        );
    }
    words.extend(
        origin.algorithm.is_external.then(|| format!("--config {}", shell_path(&config.header.path))),
    );
    words.push(format!("--algorithm={}", shell_word(&origin.algorithm.label)));
    words.extend(origin.seed.map(|seed| format!("--seed {seed}")));
    let limits = class.settings.limits_of(&origin.algorithm);
    words.extend(limits.time.map(|time| format!("--time-limit {}s", time.as_secs_f64())));
    words.extend(limits.work.map(|work| format!("--work-limit {work}")));
    let has_own_memory = limits.memory != schedlab_algorithms::Limits::default().memory;
    words.extend(has_own_memory.then(|| format!("--memory-limit {}B", limits.memory)));
    words.join(" ")
}
