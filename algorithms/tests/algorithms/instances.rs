//! Small random instances that lean towards the awkward: zeros, ties, fractions, late first
//! supplies, repeated and unsorted dates, and surplus.

use schedlab_model::{Instance, Job, Number, Objective, Problem, Stream, Supply};

/// The kind of instance to draw.
#[derive(Clone, Copy)]
pub struct Shape {
    pub objective: Objective,
    pub jobs: usize,
    pub machines: usize,
    pub resources: usize,
    pub has_releases: bool,
    pub has_dedicated_jobs: bool,
    pub rates: Rates,
    /// The largest processing time, weight or demand.
    pub largest: i64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Rates {
    None,
    Common,
    Individual,
}

pub fn pick<T: Clone>(options: &[T], stream: &mut Stream) -> T {
    options[stream.index(options.len())].clone()
}

pub fn chance(one_in: usize, stream: &mut Stream) -> bool {
    stream.index(one_in) == 0
}

impl Shape {
    /// One machine and one resource, without releases.
    pub fn plain(objective: Objective, stream: &mut Stream) -> Self {
        Self {
            objective,
            jobs: pick(&[1, 2, 3, 4, 5, 5, 6, 6, 7], stream),
            machines: 1,
            resources: 1,
            has_releases: false,
            has_dedicated_jobs: false,
            rates: Rates::None,
            largest: pick(&[2, 4, 9, 9, 50, 50, 1_000_000_000], stream),
        }
    }

    /// Any problem.
    pub fn any(stream: &mut Stream) -> Self {
        let plain = Self::plain(pick(Objective::ALL, stream), stream);
        let (resources, has_releases) = (pick(&[0, 1, 1, 2, 3], stream), chance(3, stream));
        match stream.index(4) {
            0 => {
                let rates = pick(&[Rates::Common, Rates::Common, Rates::Individual], stream);
                Self {
                    resources: 0,
                    has_releases: !chance(4, stream),
                    rates,
                    jobs: plain.jobs.min(6),
                    ..plain
                }
            }
            1 => {
                let (machines, has_dedicated_jobs) = (pick(&[2, 2, 3], stream), chance(3, stream));
                let jobs = plain.jobs.min(if has_dedicated_jobs { 5 } else { 7 });
                Self { machines, resources, has_releases, has_dedicated_jobs, jobs, ..plain }
            }
            _ => Self { resources, has_releases, ..plain },
        }
    }

    pub fn draw(&self, stream: &mut Stream) -> Problem {
        self.supply(self.draw_jobs(stream), stream)
    }

    /// An instance that still lacks its supplies.
    pub fn draw_jobs(&self, stream: &mut Stream) -> Instance {
        let horizon = self.horizon();
        let mut job = |_| {
            let mut value = || if chance(8, stream) { 0 } else { stream.integer(1..=self.largest) };
            let mut job =
                Job::new(value()).with_weight(value()).with_demand((0..self.resources).map(|_| value()));
            job.due = Some(stream.integer(-horizon / 4..=horizon).into());
            if self.has_releases && !chance(4, stream) {
                let spread = if self.rates == Rates::None { 1 } else { pick(&[1, 1, 4, 30], stream) };
                job.release = stream.integer(0..=horizon * spread).into();
            }
            job.machine = (self.has_dedicated_jobs && chance(2, stream)).then(|| stream.index(self.machines));
            job.beta = (self.rates == Rates::Individual).then(|| self.draw_rate(stream));
            job
        };
        let mut jobs: Vec<_> = (0..self.jobs).map(&mut job).collect();
        while chance(4, stream) {
            jobs[stream.index(self.jobs)] = pick(&jobs, stream);
        }
        let beta = if self.rates == Rates::Common { self.draw_rate(stream) } else { Number::ZERO };
        Instance::new(self.objective, jobs).with_machines(self.machines).with_beta(beta)
    }

    fn horizon(&self) -> i64 {
        self.largest * self.jobs as i64 / (2 * self.machines as i64) + 1
    }

    fn draw_rate(&self, stream: &mut Stream) -> Number {
        let n = self.jobs as i64;
        let (top, bottom) =
            pick(&[(0, 1), (1, 50), (1, n), (1, n), (1, 2), (1, 1), (7, 3), (n + 1, 1)], stream);
        Number::fraction(top, bottom)
    }

    /// Adds supplies that cover the demand.
    pub fn supply(&self, instance: Instance, stream: &mut Stream) -> Problem {
        let count = if self.resources == 0 { 0 } else { pick(&[1, 2, 2, 3, 3, 4, 6], stream) };
        let (horizon, parts) = (self.horizon() * pick(&[1, 1, 1, 3], stream), pick(&[1, 1, 1, 1, 3], stream));
        let mut date = |index| match index == 0 && !chance(4, stream) {
            true => Number::ZERO,
            false => Number::fraction(stream.integer(0..=horizon * parts), parts),
        };
        let mut supplies: Vec<_> = (0..count).map(|index| Supply::new(date(index), [0; 0])).collect();
        for resource in 0..self.resources {
            let demand: Number = instance.jobs.iter().map(|job| job.demand_for(resource)).sum();
            let surplus = if chance(4, stream) { stream.integer(0..=self.largest) } else { 0 };
            let total = demand.ceil().to_i64().unwrap() + surplus;
            let mut cuts: Vec<_> = (1..count).map(|_| stream.integer(0..=total)).chain([0, total]).collect();
            cuts.sort_unstable();
            for (supply, pair) in supplies.iter_mut().zip(cuts.windows(2)) {
                supply.amounts.push((pair[1] - pair[0]).into());
            }
        }
        stream.shuffle(&mut supplies);
        Problem::new(instance.with_supplies(supplies)).unwrap()
    }
}

/// An instance of one of the theorems' special cases, or one small change away from it.
pub fn near_a_theorem(stream: &mut Stream) -> Problem {
    use Objective::{Cmax, Lmax, SumC, SumWc};
    let mut shape = Shape::plain(pick(&[SumWc, SumWc, SumC, Cmax, Lmax], stream), stream);
    shape.jobs = shape.jobs.min(6);
    match stream.index(20) {
        0 => shape.machines = 2,
        1 => shape.resources = 2,
        2 => shape.has_releases = true,
        _ => {}
    }
    let mut instance = shape.draw_jobs(stream);
    let (constant, case) = (Number::from(pick(&[1, 1, 1, 2, 3], stream)), stream.index(10));
    for job in &mut instance.jobs {
        let (p, w, a, c) = (&job.processing_time, &job.weight, &job.demand[0], &constant);
        let (zero, scaled) = (&Number::ZERO, &(a * c));
        let cases = [
            [p, p, p],
            [p, c, c],
            [p, p, c],
            [c, w, c],
            [c, a, a],
            [c, c, a],
            [c, w, a],
            [p, scaled, a],
            [zero, w, a],
            [p, c, p],
        ];
        [job.processing_time, job.weight, job.demand[0]] = cases[case].map(Number::clone);
    }
    if chance(3, stream) {
        let job = &mut instance.jobs[stream.index(shape.jobs)];
        let fields =
            [&mut job.processing_time, &mut job.weight, &mut job.demand[0], job.due.as_mut().unwrap()];
        *fields.into_iter().nth(stream.index(4)).unwrap() += &Number::fraction(1, pick(&[1, 2], stream));
    }
    if shape.resources > 1 || shape.largest > 9 || !chance(4, stream) {
        return shape.supply(instance, stream);
    }
    let (step, amount) = (stream.integer(1..=3), stream.integer(1..=3));
    let demand = instance.jobs.iter().map(|job| job.demand_for(0)).sum::<Number>().ceil().to_i64().unwrap();
    let uniform = (0..=demand / amount).map(|index| Supply::new(index * step, [amount]));
    Problem::new(instance.with_supplies(uniform)).unwrap()
}
