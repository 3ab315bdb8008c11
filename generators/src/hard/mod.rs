//! The instances that the papers' hardness reductions build, each with its threshold: the optimum
//! is at most the threshold exactly if the source instance's answer is yes.

pub mod knapsack;
pub mod partition;
pub mod three_partition;

use schedlab_model::{
    Arguments, Instance, Job, Number, Objective, Parameter, ParameterError, Stream, Supply,
};

use crate::sampling::MAX_VALUE;
use crate::{Generated, Sampler, Threshold};

const ANSWER: Parameter = Parameter::new("answer", "yes", "yes or no: the planted answer");
const ITEMS: Parameter =
    Parameter::new("items", "drawn", "your own items, such as \"3 5 8\", for size and answer");
const OBJECTIVE: Parameter = Parameter::new("objective", "sum-wc", "sum-wc or cmax");

/// For so few of the user's own items, the answer is worked out.
const MAX_DECIDED: usize = 9;

/// Items to be split into groups of equal sum.
#[derive(Clone)]
struct Items {
    sizes: Vec<i64>,
    groups: usize,
    answer: Option<bool>,
    /// For a planted yes, the items group by group.
    solution: Option<Vec<usize>>,
}

impl Items {
    /// Shuffles items that, for a yes, are given group by group.
    fn planted(sizes: &[i64], groups: usize, answer: bool, stream: &mut Stream) -> Self {
        let mut places: Vec<_> = (0..sizes.len()).collect();
        stream.shuffle(&mut places);
        let mut shuffled = sizes.to_vec();
        places.iter().zip(sizes).for_each(|(&place, &size)| shuffled[place] = size);
        Self { sizes: shuffled, groups, answer: Some(answer), solution: answer.then_some(places) }
    }

    /// The sum of each group.
    fn target(&self) -> i64 {
        self.sizes.iter().sum::<i64>() / self.groups as i64
    }

    fn reduce_to(self, instance: Instance, threshold: Number) -> Generated {
        let threshold = Some(Threshold { value: threshold, answer: self.answer });
        Generated { order: self.solution, threshold, ..Generated::new(instance) }
    }
}

fn answer(arguments: &Arguments) -> Result<bool, ParameterError> {
    arguments.choice("answer", &[("yes", true), ("no", false)])
}

/// The user's own items, if given. They leave no room for the parameters that steer a draw.
fn own_items(arguments: &Arguments, drawing_keys: [&str; 3]) -> Result<Option<Vec<i64>>, ParameterError> {
    if arguments.is_default("items") {
        return Ok(None);
    }
    if let Some((key, _)) = arguments.given().find(|(key, _)| drawing_keys.contains(key)) {
        return Err(arguments.error(key, "cannot be combined with `items`"));
    }
    let item = |text: &str| text.parse().ok().filter(|item| (1..=MAX_VALUE).contains(item));
    let texts = arguments.text("items").split([' ', ',']).filter(|text| !text.is_empty());
    let items = texts.map(item).collect::<Option<Vec<_>>>().filter(|items| items.len() >= 2);
    let cause = format!("list two or more whole numbers from 1 to {MAX_VALUE}, with spaces between them");
    items.map(Some).ok_or_else(|| arguments.error("items", cause))
}

fn fixed(
    sizes: Vec<i64>,
    groups: usize,
    reduce: impl Fn(Items) -> Generated + Send + Sync + 'static,
) -> Sampler {
    let mut items = Items { sizes, groups, answer: None, solution: None };
    if items.sizes.len() <= MAX_DECIDED {
        items.answer = Some(can_fill(&items.sizes, &mut vec![items.target(); groups]));
    }
    Sampler::fixed(move || reduce(items.clone()))
}

/// Whether the items fit into groups with so much room, by trying every way.
fn can_fill(sizes: &[i64], room: &mut [i64]) -> bool {
    let Some((size, rest)) = sizes.split_first() else { return true };
    (0..room.len()).any(|group| {
        room[group] -= size;
        let fits = room[group] >= 0 && can_fill(rest, room);
        room[group] += size;
        fits
    })
}

/// The reduction to p = a = w, or to p = a for the makespan. A supply of one group's sum arrives
/// whenever a group would end, so a schedule without idle time is a partition. Every such schedule
/// has the same cost, the sum of p_j p_k over j <= k (Györgyi and Kis, Lemma 1).
fn equal_fields(arguments: &Arguments) -> Result<impl Fn(Items) -> Generated + use<>, ParameterError> {
    let objective =
        arguments.choice("objective", &[("sum-wc", Objective::SumWc), ("cmax", Objective::Cmax)])?;
    Ok(move |items: Items| {
        let (target, is_weighted) = (items.target(), objective == Objective::SumWc);
        let job =
            |&size: &i64| Job::new(size).with_weight(if is_weighted { size } else { 1 }).with_demand([size]);
        let supplies = (0..items.groups as i64).map(|group| Supply::new(group * target, [target]));
        let instance = Instance::new(objective, items.sizes.iter().map(job)).with_supplies(supplies);
        let work = i128::from(target) * items.groups as i128;
        let squares: i128 = items.sizes.iter().map(|&size| i128::from(size).pow(2)).sum();
        items.reduce_to(instance, Number::from(if is_weighted { (work * work + squares) / 2 } else { work }))
    })
}
