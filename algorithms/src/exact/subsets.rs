//! A dynamic program over the sets of jobs that come first, for every problem.
//!
//! Layer k holds the ways to place k jobs. A label goes if its bound reaches the best schedule, or
//! if another with the same jobs dominates it. With a limit on a layer's width this is a beam
//! search, and the least bound among the labels that it drops still bounds the optimum. The width
//! grows until nothing is dropped, with local search in between.

use crate::local_search::{self, Searchable};
use crate::search::{Best, FastMap, Sequencing, twins};
use crate::{Context, Stop};

/// The work of the first round, and how much more each round gets than the last.
const FIRST_WORK: u64 = 100_000;
const GROWTH: u64 = 4;

/// For each job, the last one before it that is the same in all but its name.
pub fn identical_jobs(model: &impl Sequencing) -> Vec<Option<usize>> {
    twins(model.jobs(), |job| model.problem().jobs()[job].key())
}

pub fn solve<M: Searchable>(model: &M, best: &mut Best<M::Cost>, context: &mut Context) -> Result<(), Stop> {
    let twins = identical_jobs(model);
    let (mut width, mut work) = (1, FIRST_WORK);
    while best.is_open() {
        let end = context.steps().saturating_add(work);
        while best.is_open() && context.steps() < end {
            match context.slice(work, |context| pass(model, &twins, width, best, context))? {
                Some(()) => width *= GROWTH as usize,
                None => break,
            }
        }
        local_search::improve(model, best, work / 4, context)?;
        work = work.saturating_mul(GROWTH);
    }
    Ok(())
}

/// How a label arose: from which label of the layer before, by which job, on which machine.
type Step = (usize, usize, Option<usize>);

struct Label<M: Sequencing> {
    is_left: Vec<bool>,
    state: M::State,
    bound: M::Cost,
    step: Step,
}

struct Layer<M: Sequencing> {
    /// `None` where a later label dominated it.
    labels: Vec<Option<Label<M>>>,
    by_jobs: FastMap<Vec<bool>, Vec<usize>>,
}

impl<M: Sequencing> Layer<M> {
    fn is_dominated(
        &self,
        model: &M,
        is_left: &[bool],
        state: &M::State,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let rivals = self.by_jobs.get(is_left).map_or(&[][..], Vec::as_slice);
        context.spend((1 + rivals.len()) * model.step_work() + is_left.len() / 8)?;
        Ok(rivals
            .iter()
            .flat_map(|&rival| &self.labels[rival])
            .any(|rival| model.dominates(&rival.state, state)))
    }

    fn insert(&mut self, model: &M, label: Label<M>) {
        let rivals = self.by_jobs.entry(label.is_left.clone()).or_default();
        rivals.retain(|&rival| {
            self.labels[rival].take_if(|rival| model.dominates(&label.state, &rival.state)).is_none()
        });
        rivals.push(self.labels.len());
        self.labels.push(Some(label));
    }
}

fn pass<M: Sequencing>(
    model: &M,
    twins: &[Option<usize>],
    width: usize,
    best: &mut Best<M::Cost>,
    context: &mut Context,
) -> Result<(), Stop> {
    let jobs = model.jobs();
    // Vectors and maps double as they grow.
    let label_bytes = 2 * size_of::<Label<M>>() + model.state_bytes() + 2 * jobs + 200;
    let root = Label::<M> {
        is_left: vec![true; jobs],
        state: model.start(),
        bound: best.bound().clone(),
        step: (0, 0, None),
    };
    let (mut labels, mut steps, mut step_bytes) = (vec![root], Vec::<Vec<Step>>::new(), 0);
    let mut least_dropped = best.value().clone();
    for _ in 0..jobs {
        let mut layer = Layer { labels: Vec::new(), by_jobs: FastMap::default() };
        for (parent, label) in labels.iter().enumerate() {
            context.fit(step_bytes + (labels.len() + layer.labels.len()) * label_bytes)?;
            let mut is_left = label.is_left.clone();
            for job in (0..jobs)
                .filter(|&job| label.is_left[job] && twins[job].is_none_or(|twin| !label.is_left[twin]))
            {
                is_left[job] = false;
                for machine in model.machines_for(job) {
                    let mut state = label.state.clone();
                    model.place(&mut state, job, machine);
                    if layer.is_dominated(model, &is_left, &state, context)? {
                        continue;
                    }
                    context.spend(100 + jobs * model.step_work())?;
                    let bound = model.bound(&state, &is_left, context)?;
                    if bound < *best.value() {
                        context.fit(step_bytes + (labels.len() + layer.labels.len()) * label_bytes)?;
                        layer.insert(
                            model,
                            Label { is_left: is_left.clone(), state, bound, step: (parent, job, machine) },
                        );
                    }
                }
                is_left[job] = true;
            }
        }
        labels = layer.labels.into_iter().flatten().collect();
        context.count("subset_labels", labels.len());
        labels.sort_by(|left, right| left.bound.cmp(&right.bound));
        if let Some(dropped) = labels.get(width) {
            least_dropped = least_dropped.min(dropped.bound.clone());
            labels.truncate(width);
        }
        let Some(first) = labels.first() else { break };
        best.raise((&first.bound).min(&least_dropped).clone());
        steps.push(labels.iter().map(|label| label.step).collect());
        step_bytes += labels.len() * size_of::<Step>();
    }
    if let Some(complete) = labels.first() {
        let (order, machines) = trace(&steps);
        best.offer_on(&order, &machines, model.cost(&complete.state));
    }
    best.raise(least_dropped);
    Ok(())
}

/// The order and the machines that lead to the first label of the last layer.
fn trace(steps: &[Vec<Step>]) -> (Vec<usize>, Vec<usize>) {
    let (mut order, mut machines, mut label) = (Vec::new(), Vec::new(), 0);
    for layer in steps.iter().rev() {
        let (parent, job, machine) = layer[label];
        order.push(job);
        machines.extend(machine);
        label = parent;
    }
    order.reverse();
    machines.reverse();
    (order, machines)
}
