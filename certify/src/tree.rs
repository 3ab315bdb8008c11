//! The depth-first search for a proof that uses the stock of some dates only.

use schedlab_algorithms::{Context, Stop};
use schedlab_certificate::{Budget, Failure, MAX_DEPTH, MAX_STEPS, MAX_WORK, Step, StockRow, Sum, Window};

use crate::NotCertified;
use crate::blame::Blame;
use crate::relaxation::Relaxation;
use crate::rows::{Choice, Dates};
use crate::sequencing::{Placed, answer, by_release, is_on_time, postponed, schrage, shortage};

/// The largest weight of a sum. Short weights are tried first, since they keep the file small.
const TOP_WEIGHTS: [u32; 3] = [1_000, 1_000_000, u32::MAX];
/// The work that one knapsack may take. No limit can interrupt it, so it is under a tenth of a second.
const KNAPSACK_WORK: usize = 20_000_000;
/// A knapsack costs as much as several cases, so at least one in this many must refute its case.
const KNAPSACK_ODDS: usize = 4;
/// The knapsacks that are tried before that counts, and the cases after which one more is.
const FIRST_KNAPSACKS: usize = 8;
const CASES_PER_KNAPSACK: usize = 50;

/// With room for this many mean jobs in every row, the program says little, and the machine is looked at first.
const SPARE_ROOM: f64 = 1.0;

pub enum Ending {
    Proof(Vec<Step>),
    /// A schedule that beats the bound, if only the stock of these dates counts.
    Relaxed(Vec<Placed>),
    OutOfWork,
}

enum Move {
    Step(Step),
    Relaxed(Vec<Placed>),
}

/// An open case.
struct Node {
    case: Vec<Window>,
    relaxation: Relaxation,
    /// For the second case of a split: the place of that step, and the case before it.
    parent: Option<(usize, Vec<Window>)>,
}

pub struct Tree<'a> {
    dates: &'a Dates<'a>,
    context: &'a mut Context,
    blame: &'a mut Blame,
    steps: Vec<Step>,
    knapsacks_tried: usize,
    knapsacks_used: usize,
}

impl<'a> Tree<'a> {
    pub fn new(dates: &'a Dates<'a>, blame: &'a mut Blame, context: &'a mut Context) -> Self {
        Self { dates, context, blame, steps: Vec::new(), knapsacks_tried: 0, knapsacks_used: 0 }
    }

    /// It gives up once the work of the context has reached `until`.
    pub fn search(mut self, until: u64) -> Result<Ending, NotCertified> {
        let grid = self.dates.grid;
        let (mut open, mut budget) = (vec![self.root()?], Budget::new(MAX_WORK));
        let mut step_bytes = 0;
        while let Some(Node { case, mut relaxation, parent }) = open.pop() {
            // A split that the proof of its first case never needed is taken out, with its second case.
            if let Some((split, whole)) = parent
                && self.refutes(split + 1, whole)?
            {
                self.steps.remove(split);
                continue;
            }
            if self.context.work() >= until {
                return Ok(Ending::OutOfWork);
            }
            let step = match self.choose(&case, &mut relaxation)? {
                Move::Step(step) => step,
                Move::Relaxed(schedule) => return Ok(Ending::Relaxed(schedule)),
            };
            step_bytes += bytes(&step);
            self.context
                .fit(step_bytes + (open.len() + 4) * (2 * size_of_val(&case[..]) + relaxation.bytes()))?;
            let left = budget.left();
            let failure = |flaw| Failure::Step { index: self.steps.len(), flaw };
            let cases = step.apply(grid, &case, &mut budget).map_err(failure)?;
            self.context.spend(left - budget.left())?;
            for (place, part) in cases.into_iter().enumerate().rev() {
                let parent = (place == 1).then(|| (self.steps.len(), case.clone()));
                open.push(Node { case: part, relaxation: relaxation.clone(), parent });
            }
            self.blame.record(&step);
            self.steps.push(step);
            if self.steps.len() > MAX_STEPS || open.len() > MAX_DEPTH {
                return Err(NotCertified::TooLarge);
            }
        }
        Ok(Ending::Proof(self.steps))
    }

    fn root(&self) -> Result<Node, Stop> {
        let case = &self.dates.grid.first_case;
        Ok(Node {
            case: case.clone(),
            relaxation: Relaxation::new(self.dates, case, self.context)?,
            parent: None,
        })
    }

    /// Whether the steps from `first` on, which form a tree, refute `case`.
    fn refutes(&mut self, first: usize, case: Vec<Window>) -> Result<bool, Stop> {
        let mut open = vec![case];
        for index in first..self.steps.len() {
            let (step, case) = (self.steps[index].clone(), open.pop().expect("the steps form a tree"));
            let Some(cases) = self.attempt(&step, &case)? else { return Ok(false) };
            open.extend(cases.into_iter().rev());
        }
        Ok(true)
    }

    /// A proof without any split, if the sums and knapsacks of the first case give one.
    pub fn search_root(mut self) -> Result<Option<Vec<Step>>, Stop> {
        let Node { mut case, mut relaxation, .. } = self.root()?;
        while let Some(step) = self.argue(&case, &mut relaxation)? {
            let left = self.attempt(&step, &case)?.and_then(|mut cases| cases.pop());
            self.steps.push(step);
            match left {
                Some(narrowed) => case = narrowed,
                None => return Ok(Some(self.steps)),
            }
        }
        Ok(None)
    }

    /// The cases that a step would leave, if the checker takes it.
    fn attempt(&mut self, step: &Step, case: &[Window]) -> Result<Option<Vec<Vec<Window>>>, Stop> {
        let work = if matches!(step, Step::Knapsack { .. }) { KNAPSACK_WORK } else { MAX_WORK };
        let mut budget = Budget::new(work);
        let cases = step.apply(self.dates.grid, case, &mut budget).ok();
        self.context.spend(work - budget.left())?;
        Ok(cases)
    }

    fn choose(&mut self, case: &[Window], relaxation: &mut Relaxation) -> Result<Move, Stop> {
        if let Some(step) = self.argue(case, relaxation)? {
            return Ok(Move::Step(step));
        }
        let Dates { grid, times, .. } = self.dates;
        self.context.spend(case.len() * (60 + times.len() * grid.resources()))?;
        let releases = relaxation.releases(self.dates, case);
        let (urgent_first, by_periods) = (schrage(grid, case, &releases), by_release(grid, case, &releases));
        let short = |schedule: &[Placed]| {
            times.iter().find_map(|&time| Some((time, shortage(grid, schedule, time)?)))
        };
        let on_time = [&by_periods, &urgent_first].into_iter().filter(|schedule| is_on_time(grid, schedule));
        if let Some(schedule) =
            on_time.map(|schedule| postponed(grid, schedule)).find(|schedule| short(schedule).is_none())
        {
            return Ok(Move::Relaxed(schedule));
        }
        let sequencing = answer(grid, case, &releases, &urgent_first);
        if let Some(step) = sequencing.clone().filter(|_| relaxation.violation() < -SPARE_ROOM) {
            return Ok(Move::Step(step));
        }
        if let Some(Choice { job, date }) =
            relaxation.best_choice(|date| self.blame.of(times[date]), self.context)?
        {
            return Ok(Move::Step(Step::Split { job, time: times[date] }));
        }
        if let Some(step) = sequencing {
            return Ok(Move::Step(step));
        }
        // Only rounding lets the program miss a shortage. Some job that causes it must start later.
        let (time, resource) =
            short(&urgent_first).expect("a schedule that is on time is short of something");
        let early = urgent_first.iter().filter(|placed| placed.start < time.into()).map(|placed| placed.job);
        let movable = early.filter(|&job| case[job].latest >= time.into());
        Ok(Move::Step(match movable.max_by_key(|&job| grid.demand(job, resource)) {
            Some(job) => Step::Split { job, time },
            None => Step::Sum(Sum { stock: vec![StockRow(time, resource, 1)], load: Vec::new() }),
        }))
    }

    /// A step that refutes the case, or narrows it.
    fn argue(&mut self, case: &[Window], relaxation: &mut Relaxation) -> Result<Option<Step>, Stop> {
        if let Some(job) = case.iter().position(|window| window.earliest > window.latest) {
            return Ok(Some(Step::Empty { job }));
        }
        if self.dates.times.is_empty() {
            return Ok(None);
        }
        relaxation.solve(self.dates, case, self.context)?;
        for top in TOP_WEIGHTS.into_iter().filter(|_| relaxation.violation() > 0.0) {
            let step = Step::Sum(relaxation.sum(self.dates, top));
            if self.attempt(&step, case)?.is_some() {
                return Ok(Some(step));
            }
        }
        let sum = relaxation.sum(self.dates, TOP_WEIGHTS[0]);
        let narrow = Step::Narrow(sum.clone());
        if self.attempt(&narrow, case)?.is_some_and(|cases| cases[0] != case) {
            return Ok(Some(narrow));
        }
        self.knapsack(case, &sum)
    }

    /// The knapsack of some date in a sum, with that date's weights, if it refutes the case.
    fn knapsack(&mut self, case: &[Window], sum: &Sum) -> Result<Option<Step>, Stop> {
        for &time in &self.dates.times {
            let mut weights = vec![0; self.dates.grid.resources()];
            for &StockRow(_, resource, weight) in sum.stock.iter().filter(|row| row.0 == time) {
                weights[resource] = weight;
            }
            let allowed =
                FIRST_KNAPSACKS + KNAPSACK_ODDS * self.knapsacks_used + self.steps.len() / CASES_PER_KNAPSACK;
            if weights.iter().all(|&weight| weight == 0) || self.knapsacks_tried >= allowed {
                continue;
            }
            self.knapsacks_tried += 1;
            let step = Step::Knapsack { time, weights };
            if self.attempt(&step, case)?.is_some() {
                self.knapsacks_used += 1;
                return Ok(Some(step));
            }
        }
        Ok(None)
    }
}

/// The memory of a step: as a value, as text, and as a value again once the text is read back.
fn bytes(step: &Step) -> usize {
    let rows = match step {
        Step::Narrow(sum) | Step::Sum(sum) => sum.stock.len() + sum.load.len(),
        Step::Knapsack { weights, .. } => weights.len(),
        _ => 0,
    };
    4 * (size_of::<Step>() + rows * size_of::<StockRow>())
}
