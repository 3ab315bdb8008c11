//! The orders that are fixed before any program is solved: those of the rule, and that of the reference.

use itertools::Itertools;

use crate::question::{ClockRule, Goal, Question, Rule};

pub type Order = Vec<usize>;

/// What the rule does.
pub struct Behaviour {
    /// The order of each rule that follows the clock.
    pub runs: Vec<(ClockRule, Order)>,
    pub two_releases: Option<TwoReleases>,
}

/// With two releases and the jobs numbered by length, each order that matters has some early jobs first, and then all
/// others, both by length. For the rules that is their definition. In an optimal schedule for Cmax or the sum, sorting
/// the jobs that start before the second release, and then the others, makes no position end later.
pub struct TwoReleases {
    /// Which jobs are released at 0.
    pub early: Vec<bool>,
    /// How many Non-Idling starts before the second release. It takes the shortest, so no schedule starts more.
    started: usize,
}

impl TwoReleases {
    fn early_jobs(&self) -> impl Iterator<Item = usize> + Clone {
        self.early.iter().positions(|&is_early| is_early)
    }

    fn order(&self, first: Vec<usize>) -> Order {
        let others = (0..self.early.len()).filter(|job| !first.contains(job));
        first.iter().copied().chain(others).collect()
    }

    fn shortest_first(&self, count: usize) -> Order {
        self.order(self.early_jobs().take(count).collect())
    }
}

impl Behaviour {
    pub fn all(question: &Question) -> Box<dyn Iterator<Item = Self> + '_> {
        let count = question.jobs;
        let of = |runs| Self { runs, two_releases: None };
        let identity = move || Order::from_iter(0..count);
        match question.rule {
            _ if has_short_cut(question) => Box::new(Self::with_two_releases(question)),
            Rule::ByKey(_) | Rule::FromTheBack(_) | Rule::AfterLastSupply => {
                Box::new([of(Vec::new())].into_iter())
            }
            Rule::Clock(rule) => Box::new([of(vec![(rule, identity())])].into_iter()),
            // The two may break ties differently here. Released jobs of equal length can swap, so no value changes.
            Rule::BestOfTwo => Box::new((0..count).permutations(count).map(move |order| {
                of(vec![(ClockRule::NonIdling, identity()), (ClockRule::NonInterfering, order)])
            })),
        }
    }

    fn with_two_releases(question: &Question) -> impl Iterator<Item = Self> {
        let marks = (0..question.jobs).map(|_| [true, false]).multi_cartesian_product();
        marks.flat_map(move |early| {
            let most = early.iter().filter(|&&is_early| is_early).count();
            // Non-Interfering holds back at most the one job that would run across the second release.
            let counts = (most.min(1)..=most)
                .flat_map(|started| (0..=started.min(1)).map(move |held| (started, held)));
            counts.filter_map(move |(started, held)| {
                let two = TwoReleases { early: early.clone(), started };
                let idle = (ClockRule::NonIdling, two.shortest_first(started));
                let wait = (ClockRule::NonInterfering, two.shortest_first(started - held));
                let runs = match question.rule {
                    Rule::BestOfTwo => vec![idle, wait],
                    Rule::Clock(ClockRule::NonInterfering) => vec![wait],
                    _ => (held == 0).then(|| vec![idle])?,
                };
                Some(Self { runs, two_releases: Some(two) })
            })
        })
    }

    /// Orders of which one is optimal.
    pub fn references(&self, jobs: usize) -> Box<dyn Iterator<Item = Order>> {
        let Some(two) = &self.two_releases else { return Box::new((0..jobs).permutations(jobs)) };
        let firsts = (0..=two.started).flat_map(|count| two.early_jobs().combinations(count));
        Box::new(firsts.map(|first| two.order(first)).collect_vec().into_iter())
    }
}

fn has_short_cut(question: &Question) -> bool {
    let goes_by_length = matches!(
        question.rule,
        Rule::BestOfTwo | Rule::Clock(ClockRule::NonIdling | ClockRule::NonInterfering)
    );
    goes_by_length && question.releases == 2 && question.goal != Goal::Lateness
}

/// How many pairs of a behaviour and a reference there are.
pub fn count(question: &Question) -> u64 {
    let orders: u64 = (1..=question.jobs as u64).product();
    let subsets = |two: TwoReleases| {
        let sizes = (0..=two.started).map(|count| two.early_jobs().combinations(count).count());
        sizes.sum::<usize>() as u64
    };
    match question.rule {
        _ if has_short_cut(question) => {
            Behaviour::all(question).filter_map(|behaviour| behaviour.two_releases).map(subsets).sum()
        }
        Rule::BestOfTwo => orders * orders,
        _ => orders,
    }
}
