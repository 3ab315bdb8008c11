//! A validated instance, with its supplies normalised.

use crate::feature::{Features, features_of};
use crate::validate::validate;
use crate::{Feature, Instance, InstanceError, Job, Number, Objective, Scaled};

/// A resource of which the jobs need more than is ever supplied.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("resource {resource} is short by {}: the jobs need {demand}, and {supply} is supplied", demand - supply)]
#[non_exhaustive]
pub struct Shortfall {
    /// Which resource, counted from 0.
    pub resource: usize,
    /// What the jobs need in all.
    pub demand: Number,
    /// What arrives in all.
    pub supply: Number,
}

/// The supplies in normal form: see [`Problem::supply_dates`].
pub(crate) struct Timeline {
    pub dates: Vec<Number>,
    /// Date by date, what has arrived of each resource, capped at its total demand.
    pub stock: Vec<Number>,
}

#[derive(Debug, Clone)]
enum Form {
    Integer(Box<Scaled>),
    Deteriorating,
    Infeasible(Shortfall),
}

/// An [`Instance`] that is known to be well formed. This is what algorithms receive.
#[derive(Debug, Clone)]
pub struct Problem {
    instance: Instance,
    resources: usize,
    features: Features,
    dates: Vec<Number>,
    form: Form,
}

impl Problem {
    /// Validates and normalises an instance. Too little supply is no error: see [`Self::shortfall`].
    pub fn new(instance: Instance) -> Result<Self, InstanceError> {
        let resources = validate(&instance)?;
        let features = features_of(&instance);
        let (dates, form) = match normalise_supplies(&instance, resources) {
            Err(shortfall) => (vec![Number::ZERO], Form::Infeasible(shortfall)),
            Ok(timeline) if features[Feature::Deterioration as usize] => {
                (timeline.dates, Form::Deteriorating)
            }
            Ok(timeline) => {
                let scaled = Scaled::new(&instance, resources, &timeline)?;
                (timeline.dates, Form::Integer(Box::new(scaled)))
            }
        };
        Ok(Self { instance, resources, features, dates, form })
    }

    /// The instance as written.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The jobs as written.
    pub fn jobs(&self) -> &[Job] {
        &self.instance.jobs
    }

    /// What to minimise.
    pub fn objective(&self) -> Objective {
        self.instance.objective
    }

    /// The number of machines, m.
    pub fn machines(&self) -> usize {
        self.instance.machines
    }

    /// The number of resources, r.
    pub fn resources(&self) -> usize {
        self.resources
    }

    /// Whether it has a feature.
    pub fn has(&self, feature: Feature) -> bool {
        self.features[feature as usize]
    }

    /// Its features, in the order of [`Feature::ALL`].
    pub fn features(&self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(|&feature| self.has(feature))
    }

    /// Whether it has no features but some of these.
    pub fn has_only(&self, features: &[Feature]) -> bool {
        self.features().all(|feature| features.contains(&feature))
    }

    /// The dates u_1 = 0 < ... < u_q. They are 0 and every date that brings something still needed,
    /// so u_q is the first date by which supply covers all demand.
    pub fn supply_dates(&self) -> &[Number] {
        &self.dates
    }

    /// The first resource that is short, if any. No schedule exists then.
    pub fn shortfall(&self) -> Option<&Shortfall> {
        match &self.form {
            Form::Infeasible(shortfall) => Some(shortfall),
            _ => None,
        }
    }

    /// The instance in machine integers; `None` under deterioration or with a shortfall.
    pub fn scaled(&self) -> Option<&Scaled> {
        match &self.form {
            Form::Integer(scaled) => Some(scaled),
            _ => None,
        }
    }

    /// Whether some job has a positive deterioration rate.
    pub fn deteriorates(&self) -> bool {
        self.has(Feature::Deterioration)
    }

    /// What ratios and guarantees add to an objective value: max d + u_q for Lmax, which makes it
    /// the non-negative L' of Györgyi's thesis, and 0 for the other objectives.
    pub fn ratio_shift(&self) -> Number {
        if !self.objective().is_shifted() {
            return Number::ZERO;
        }
        let latest_due = self.jobs().iter().filter_map(|job| job.due.as_ref()).max();
        latest_due.into_iter().chain(self.dates.last()).sum()
    }
}

fn normalise_supplies(instance: &Instance, resources: usize) -> Result<Timeline, Shortfall> {
    let mut needed = vec![Number::ZERO; resources];
    for job in &instance.jobs {
        needed.iter_mut().zip(&job.demand).for_each(|(total, demand)| *total += demand);
    }
    let mut supplies: Vec<_> = instance.supplies.iter().collect();
    supplies.sort_by(|left, right| left.time.cmp(&right.time));

    let mut arrived = vec![Number::ZERO; resources];
    let mut timeline = Timeline { dates: vec![Number::ZERO], stock: arrived.clone() };
    for supply in supplies {
        for (resource, amount) in supply.amounts.iter().enumerate() {
            arrived[resource] = (&arrived[resource] + amount).min(needed[resource].clone());
        }
        let last = timeline.stock.len() - resources;
        if timeline.dates.last() == Some(&supply.time) {
            timeline.stock[last..].clone_from_slice(&arrived);
        } else if timeline.stock[last..] != arrived {
            timeline.dates.push(supply.time.clone());
            timeline.stock.extend_from_slice(&arrived);
        }
    }
    match (0..resources).find(|&resource| arrived[resource] < needed[resource]) {
        Some(resource) => {
            Err(Shortfall { resource, demand: needed[resource].clone(), supply: arrived[resource].clone() })
        }
        None => Ok(timeline),
    }
}
