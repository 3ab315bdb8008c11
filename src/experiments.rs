//! The configs that are compiled into the binary.

use schedlab_model::UnknownName;

pub struct Experiment {
    pub name: &'static str,
    pub config: &'static str,
    /// Whether `reproduce` runs it when no name is given.
    pub is_quick: bool,
}

macro_rules! experiment {
    ($name:literal) => {
        Experiment {
            name: $name,
            config: include_str!(concat!("../configs/", $name, ".toml")),
            is_quick: true,
        }
    };
}

pub const EXPERIMENTS: &[Experiment] = &[
    experiment!("thesis-classes"),
    experiment!("tight-families"),
    experiment!("hardness"),
    experiment!("gyorgyi-kis"),
    experiment!("berczi-kiraly-omlor"),
    experiment!("hashimoto-mizuno"),
    experiment!("gyorgyi-thesis"),
    experiment!("deterioration"),
];

pub const STARTER: &str = include_str!("../configs/starter.toml");

pub fn find(name: &str) -> Result<&'static Experiment, UnknownName> {
    let found = EXPERIMENTS.iter().find(|experiment| experiment.name == name);
    found.ok_or_else(|| {
        UnknownName::new("experiment", name, EXPERIMENTS.iter().map(|experiment| experiment.name))
    })
}
