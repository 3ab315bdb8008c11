//! What a config asks for at one position: the instance, and the runs on it.

use std::sync::Arc;

use schedlab_model::Problem;
use schedlab_tables::InstanceInfo;

use super::shard::Position;
use super::store::{Draw, Folder, Key, format_1};
use crate::config::{Editions, Settings, Source, SweepConfig, SweptAlgorithm};
use crate::error::{Place, Result};
use crate::hash::{content_hash, fingerprint, seed_from};
use crate::run::Planted;

pub struct PlannedInstance {
    pub position: Position,
    pub problem: Problem,
    pub info: InstanceInfo,
    pub planted: Planted,
    /// The hash of the problem.
    pub content: String,
    pub settings: Arc<Settings>,
    pub is_format_1: bool,
    editions: Arc<Editions>,
    seed: u64,
}

pub struct PlannedRun {
    pub algorithm: Arc<SweptAlgorithm>,
    pub repeat: u64,
    /// Whether it gets a row. The reference does only if the config lists it.
    pub is_listed: bool,
    /// Only for a seeded algorithm.
    pub seed: Option<u64>,
}

impl PlannedRun {
    pub fn reference(algorithm: &Arc<SweptAlgorithm>) -> Self {
        Self { algorithm: Arc::clone(algorithm), repeat: 0, is_listed: false, seed: None }
    }
}

impl PlannedInstance {
    pub fn new(config: &SweepConfig, folder: &Folder, position: Position) -> Result<Self> {
        let (class, index, seed) = (&config.classes[position.class], position.index, config.header.seed);
        let describe = |label: &str, problem: &Problem| {
            let mut info = InstanceInfo::new(&class.info, label, problem.objective());
            info.jobs = problem.jobs().len();
            info
        };
        let (problem, mut info, planted) = match &class.source {
            Source::Files(files) => {
                let file = &files[index as usize];
                let problem = folder.instance(file)?;
                let mut info = describe(&file.name, &problem);
                info.knapsack_offset = file.knapsack_offset.clone();
                (problem, info, Planted::default())
            }
            Source::Command(_) => {
                let problem =
                    Draw::at(folder, config, position).expect("the class has a generator").problem()?;
                let mut info = describe(&format!("{}#{index}", class.info.label), &problem);
                info.replicate = index;
                (problem, info, Planted::default())
            }
            Source::Family(family) => {
                let (label, generated) =
                    (format!("{}#{index}", class.info.label), family.generate(seed, index));
                let instance = match config.is_format_1 {
                    true => format_1::as_drawn(family.family(), generated.instance),
                    false => generated.instance,
                };
                let problem = Problem::new(instance).in_file(&label)?;
                let mut info = describe(&label, &problem);
                info.replicate = index;
                if let Some(threshold) = generated.threshold {
                    (info.threshold, info.answer) = (Some(threshold.value), threshold.answer);
                }
                (problem, info, Planted { optimum: generated.optimum, order: generated.order })
            }
        };
        let (content, settings) = (content_hash(&problem), Arc::clone(&class.settings));
        info.fingerprint = Some(fingerprint(&problem, &content));
        let (is_format_1, editions) = (config.is_format_1, Arc::clone(&config.editions));
        Ok(Self { position, problem, info, planted, content, settings, is_format_1, editions, seed })
    }

    /// It is the same for every algorithm, and independent of those on the other instances.
    fn seed(&self, repeat: u64) -> u64 {
        match self.is_format_1 {
            true => format_1::seed(self.seed, repeat),
            false => seed_from([self.seed, self.info.fingerprint.unwrap_or_default(), repeat]),
        }
    }

    /// The listed runs, and last the reference, unless it is among them or the family knows the optimum.
    pub fn runs(&self) -> Vec<PlannedRun> {
        let listed = self.settings.listed_runs().map(|(algorithm, repeat)| PlannedRun {
            algorithm: Arc::clone(algorithm),
            repeat,
            is_listed: true,
            seed: algorithm.is_seeded.then(|| self.seed(repeat)),
        });
        let reference = self.settings.unlisted_reference().filter(|_| self.planted.optimum.is_none());
        listed.chain(reference.map(PlannedRun::reference)).collect()
    }

    pub fn key(&self, run: &PlannedRun) -> Key {
        Key {
            content: self.content.clone(),
            replicate: self.info.replicate,
            spec: run.algorithm.spec.to_string(),
            seed: run.seed,
            limits: self.settings.limits_of(&run.algorithm).into(),
            build: self.editions.of(&run.algorithm.build),
        }
    }
}
