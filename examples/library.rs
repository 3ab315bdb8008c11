//! An own algorithm on an own family, in a sweep and in a hunt: `cargo run --release --example library`.

use schedlab::algorithms::{Algorithm, Context, Entry, NotApplicable, Outcome, Scope};
use schedlab::generators::{Family, Generated, Sampler};
use schedlab::model::{Arguments, Feature, Instance, Job, Objective, Parameter, ParameterError, Problem};
use schedlab::{HuntOptions, Lab, SweepOptions};

/// The job that could end first goes first.
#[derive(Clone)]
struct EarliestEnd;

impl Algorithm for EarliestEnd {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        Scope::new(&[Objective::SumC], &[Feature::Releases, Feature::Resources]).admits(problem)
    }

    fn run(&self, problem: &Problem, _: &mut Context) -> Outcome {
        let jobs = problem.jobs();
        let mut order: Vec<_> = (0..jobs.len()).collect();
        order.sort_by_key(|&job| &jobs[job].release + &jobs[job].processing_time);
        Outcome::new(problem.list_schedule(&order))
    }
}

const JOBS: &[Parameter] = &[Parameter::new("jobs", "8", "how many jobs")];
const STEADY: Family = Family::new("steady", "a job arrives every 4 units of time", "mine", JOBS, steady);

fn steady(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let count = arguments.count("jobs", 1..=1000)?;
    Ok(Sampler::random(move |stream| {
        let jobs = (0..count).map(|job| Job::new(stream.integer(1..=12)).with_release(4 * job));
        Generated::new(Instance::new(Objective::SumC, jobs))
    }))
}

const SWEEP: &str = r#"
    algorithms = ["earliest-end", "spt"]
    replicates = 20
    instances = [{family = "steady", jobs = [6, 10]}]
"#;

fn main() -> schedlab::Result<()> {
    let lab = Lab::new().with_algorithm(Entry::new("earliest-end", EarliestEnd)).with_family(STEADY);

    let results = lab.sweep(&lab.parse_config(SWEEP)?, &SweepOptions::default())?;
    println!("{}", results.tables()?.text());
    let optimal = results.rows().iter().filter(|row| row.objective.as_ref() == row.instance.optimum());
    println!("{} of {} runs are optimal", optimal.count(), results.rows().len());
    results.findings().iter().for_each(|finding| println!("finding: {finding}"));

    let mut options = HuntOptions::default();
    options.steps = Some(20_000);
    let worst = lab.hunt("earliest-end", &[("jobs", "4"), ("r", "0..100")], &options)?;
    println!("{}\n{}", worst.evidence, worst.instance.to_json());
    Ok(())
}
