//! The largest and most awkward instances of each family.

use schedlab_generators::Families;
use schedlab_model::{Arguments, Number, Problem, Stream};

/// After a class, this gives every job a rate of its own, which no family does.
const OWN_RATES: &str = " +own-rates";

/// Classes as on the command line. None has much more than 250,000 jobs, or 10,000,000 demands.
pub const CASES: &[&str] = &[
    "thesis jobs=250000 supplies=1000",
    "thesis jobs=10000 supplies=100 resources=1000",
    "thesis jobs=10000 supplies=10000 resources=3",
    "thesis jobs=400 supplies=10 resources=10",
    "thesis jobs=2000 supplies=1000 resources=100 objective=cmax machines=5",
    "thesis jobs=1000 supplies=10 resources=3 objective=cmax machines=5",
    "thesis jobs=2000 supplies=1000 resources=100 objective=sum-wc",
    "random jobs=250000 supplies=250000 r=horizon p=1..1000000 w=1..1000000",
    "random jobs=250000 supplies=2 restriction=p=w p=1..1000000",
    "random jobs=100000 supplies=100000 restriction=p=0",
    "random jobs=128 supplies=10000 resources=10 restriction=p=0",
    "random jobs=200000 supplies=1000 restriction=p=a=w p=1..1000000000",
    "random jobs=250000 objective=cmax resources=0 r=horizon p=1..1000000",
    "random jobs=250000 objective=cmax supplies=250000 restriction=p=a",
    "random jobs=250000 objective=cmax machines=100000",
    "random jobs=250000 objective=cmax machines=10000 dedicated=1/2 r=horizon",
    "random jobs=100000 objective=cmax machines=10000 dedicated=1/2 r=horizon",
    "random jobs=30000 objective=cmax machines=3",
    "random jobs=200000 objective=lmax machines=10000 restriction=p=a",
    "random jobs=200000 objective=lmax supplies=200000 restriction=p=1",
    "random jobs=12 objective=cmax machines=1000000 supplies=1000000 dedicated=1/2 a=0..1000000000",
    "tardiness jobs=250000",
    "tardiness jobs=250000 objective=sum-wu machines=100 rdd=0 p=1..1000000",
    "deterioration jobs=10000",
    "deterioration jobs=10000 objective=sum-wc",
    "deterioration jobs=10000 objective=lmax beta=0..1",
    "deterioration jobs=10000 objective=sum-c beta=1000000 spread=1.6",
    "deterioration jobs=10000 objective=lmax beta=999999.999999 spread=0.6",
    "deterioration jobs=10000 objective=sum-c +own-rates",
    "deterioration jobs=2000 objective=sum-c beta=0.123456789",
    "deterioration jobs=1000 objective=sum-c +own-rates",
    "tight-lpt size=250000",
    "tight-spt size=83333",
    "tight-spt-proportional size=1000000000",
    "tight-hashimoto-mizuno size=1000000000",
    "tight-heaviest-first size=1000000000",
    "tight-zero-greedy size=1000000000",
    "tight-zero-ptas size=249998 weight=1000000000",
    "tight-unknown-dates size=63",
    "tight-knapsack-greedy size=1000000000",
    "tight-list size=1000000000",
    "tight-non-interfering size=5000 beta=1000000",
    "tight-non-interfering size=650 beta=0.123456789",
    "tight-non-idling size=5000 beta=999999.999999",
    "tight-ectf size=1000 beta=1000000",
    "tight-ectf size=1000 beta=1/100",
    "hard-partition-unit size=16384 largest=4",
    "hard-partition-equal size=250000 largest=1000000 answer=no objective=cmax",
    "hard-3-partition-equal size=83333 target=1000001 answer=no",
    "hard-3-partition-unit-demand size=98",
    "hard-knapsack size=250000 correlation=strong largest=1000000000",
    "hard-knapsack size=10000 resources=1000",
    "hard-knapsack size=100000 resources=5",
];

/// The families that allow more, with 1,000,000 jobs and at their upper limits. There a sort and the
/// check alone can take a second.
pub const BEYOND: &[&str] = &[
    "thesis jobs=1000000 supplies=1000",
    "random jobs=1000000 supplies=1000000 r=horizon p=1..1000000 w=1..1000000",
    "random jobs=1000000 supplies=2 restriction=p=w p=1..1000000",
    "random jobs=1000000 objective=cmax resources=0 r=horizon p=1..1000000",
    "random jobs=1000000 objective=cmax supplies=1000000 restriction=p=a",
    "random jobs=1000000 objective=cmax machines=100000",
    "random jobs=1000000 objective=cmax machines=10000 dedicated=1/2 r=horizon",
    "tight-lpt size=1000000",
    "tight-spt size=333333",
    "tight-zero-ptas size=999998 weight=1000000000",
    "hard-partition-equal size=1000000 largest=1000000 answer=no objective=cmax",
    "hard-3-partition-equal size=333333 target=1000001 answer=no",
    "hard-knapsack size=1000000 correlation=strong largest=1000000000",
    "thesis jobs=10000000 supplies=1000",
    "thesis jobs=30000 supplies=100 resources=1000",
    "random jobs=10000000 p=1..1000000 w=1..1000000",
    "tight-spt size=1000000",
    "hard-3-partition-equal size=1000000 target=1000001 answer=no",
    "hard-3-partition-unit-demand size=309",
    "hard-knapsack size=10000000 correlation=strong largest=1000000000",
];

pub fn family(case: &str) -> &str {
    case.split(' ').next().unwrap()
}

pub fn problem(case: &str) -> Problem {
    let class = case.strip_suffix(OWN_RATES).unwrap_or(case);
    let pairs = class.split(' ').skip(1).map(|pair| Arguments::split(pair).unwrap());
    let mut instance = Families::default().class(family(case), pairs).unwrap().generate(1, 0).instance;
    if class != case {
        let mut stream = Stream::new(1, "rates");
        for job in &mut instance.jobs {
            job.beta = Some(Number::fraction(stream.integer(1..=100_000), 1_000_000));
        }
    }
    Problem::new(instance).unwrap()
}
