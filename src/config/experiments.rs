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
        experiment!($name, is_quick: true)
    };
    ($name:literal, is_quick: $is_quick:literal) => {
        Experiment { name: $name, config: include_str!(concat!("../../configs/", $name, ".toml")), is_quick: $is_quick }
    };
}

pub const EXPERIMENTS: &[Experiment] = &[
    experiment!("thesis-classes"),
    experiment!("tight-families"),
    experiment!("hardness"),
    experiment!("claims"),
    experiment!("gyorgyi-kis"),
    experiment!("berczi-kiraly-omlor"),
    experiment!("hashimoto-mizuno"),
    experiment!("gyorgyi-thesis"),
    experiment!("deterioration"),
    experiment!("scheme-knapsack-fptas"),
    experiment!("scheme-knapsack-ptas"),
    experiment!("scheme-makespan-ptas"),
    experiment!("scheme-proportional-ptas"),
    experiment!("scheme-parallel-ptas"),
    experiment!("scheme-dedicated-ptas"),
    experiment!("scheme-many-machines-ptas"),
    experiment!("scheme-after-last-supply-ptas"),
    experiment!("scheme-lateness-ptas"),
    experiment!("scheme-weighted-ptas"),
    experiment!("scheme-weighted-fptas"),
    experiment!("scheme-zero-doubling"),
    experiment!("scheme-zero-ptas-few-supplies"),
    experiment!("scheme-zero-ptas"),
    experiment!("scheme-zero-unknown-dates"),
    experiment!("baseline", is_quick: false),
    experiment!("thesis-tables", is_quick: false),
    experiment!("thesis-cuts", is_quick: false),
    experiment!("thesis-tables-full", is_quick: false),
    experiment!("exact-lateness", is_quick: false),
    experiment!("exact-frontier", is_quick: false),
    experiment!("exact-completion", is_quick: false),
    experiment!("exact-zero-length", is_quick: false),
    experiment!("exact-deterioration", is_quick: false),
];

pub const STARTER: &str = include_str!("../../configs/starter.toml");

pub fn find(name: &str) -> Result<&'static Experiment, UnknownName> {
    let found = EXPERIMENTS.iter().find(|experiment| experiment.name == name);
    found.ok_or_else(|| {
        UnknownName::new("experiment", name, EXPERIMENTS.iter().map(|experiment| experiment.name))
    })
}
