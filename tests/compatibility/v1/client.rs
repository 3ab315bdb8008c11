//! A program written against release 1, which uses each of its crates. It is never edited.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use schedlab::algorithms::{
    Algorithm, Context, Entry, Guarantee, Limits, NotApplicable, Outcome, Registry, Stop, reductions,
};
use schedlab::generators::{Families, Family, Generated, Sampler, Space};
use schedlab::model::import::{PublicFormat, TableOptions, Tables, decode};
use schedlab::model::{
    Arguments, Instance, Job, Number, Objective, Parameter, ParameterError, Placement, Plan, Problem, Ratio,
    Schedule, Solution, Status, Stream, Supply, Verdict, Violation, check,
};
use schedlab_mip::Program;
use schedlab_tables::{ClassInfo, Grid, InstanceInfo, Interval, Page, Row};

/// The best of some random orders.
struct Sampling {
    tries: usize,
}

impl Algorithm for Sampling {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        NotApplicable::unless(problem.objective() == Objective::Cmax, "the objective cmax")
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        let (mut stream, mut order) = (context.stream("orders"), Vec::from_iter(0..problem.jobs().len()));
        let mut best = problem.list_schedule(&order);
        for _ in 0..self.tries {
            if let Err(stop) = context.fit(8 * order.len()).and_then(|()| context.spend(order.len())) {
                return Outcome::new(best).stopped(stop);
            }
            stream.shuffle(&mut order);
            let schedule = problem.list_schedule(&order);
            if check(problem, &schedule).ok() < check(problem, &best).ok() {
                context.publish(&Outcome::new(schedule.clone()));
                best = schedule;
            }
        }
        Outcome::new(best).with_guarantee(Some(Guarantee::new(2, "any list rule")))
    }

    fn revision(&self) -> Option<String> {
        None
    }
}

fn registry() -> Registry {
    const PARAMETERS: &[Parameter] = &[Parameter::new("tries", "50", "how many orders")];
    let build = |arguments: &Arguments| Ok(Sampling { tries: arguments.count("tries", 1..=1000)? });
    let entry = Entry::with_parameters("sampling", PARAMETERS, build).summary("random orders").source("mine");
    let mut registry = Registry::default();
    registry.add(entry.applies_to("cmax").guarantees("2").seeded().slow());
    registry
}

fn stairs(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let steps = arguments.count("steps", 1..=9)?;
    let jobs = move || (1..=steps).map(Job::new);
    Ok(Sampler::fixed(move || Generated::new(Instance::new(Objective::SumC, jobs()))))
}

/// The first job needs the supply at time 10. Running the other one first gives 11, and otherwise 21.
fn waiting() -> Problem {
    let jobs = [Job::new(1).with_demand([1]), Job::new(10).with_weight(2).with_release(0).with_due(5)];
    let instance = Instance::new(Objective::Cmax, jobs).with_supplies([Supply::new(10, [1])]);
    Problem::new(instance.with_machines(1).with_beta(0)).unwrap()
}

#[test]
fn it_builds_checks_and_stores_schedules() {
    let problem = waiting();
    assert_eq!(Instance::from_json(&problem.instance().to_json()).unwrap(), *problem.instance());
    let schedule = Solution::from_json(r#"{"order": [0, 1]}"#).unwrap().into_schedule(&problem).unwrap();
    assert_eq!(check(&problem, &schedule), Ok(Number::from(21)));
    assert_eq!(Plan::new(&problem, &schedule).schedule(&problem).unwrap(), schedule);
    let early: Schedule = [Placement::new(0, 0, 0), Placement::new(1, 0, 1)].into_iter().collect();
    assert!(matches!(check(&problem, &early), Err(Violation::OutOfStock { job: 0, .. })));
    let ratio = Ratio::new(&21.into(), &"11".parse().unwrap());
    assert_eq!(ratio, Ratio::Finite(Number::fraction(21, 11)));
    assert_eq!(Verdict::new(&2.into(), &ratio, Some(&ratio)), Verdict::Holds);
    assert_eq!(problem.scaled().unwrap().processing, [1, 10]);
    assert_eq!(reductions::to_knapsack(&problem).unwrap().profits(), [1, 10]);
}

#[test]
fn it_runs_algorithms_under_limits() {
    let (problem, mut limits) = (waiting(), Limits::default());
    for spec in ["exact", "sampling:tries=20", "knapsack-fptas:eps=0.1"] {
        let algorithm = registry().build(spec).unwrap();
        algorithm.applies(&problem).unwrap();
        let outcome = algorithm.run(&problem, &mut Context::default());
        assert_eq!(check(&problem, &outcome.schedule.unwrap()), Ok(11.into()), "{}", algorithm.label());
    }
    (limits.work, limits.time, limits.memory) = (Some(5), Some(Duration::from_secs(1000)), 1_000_000);
    let sampling = registry().build("sampling").unwrap();
    assert_eq!((sampling.full_spec(), sampling.is_baseline()), ("sampling:tries=50", false));
    assert_eq!(sampling.run(&problem, &mut Context::new(1, limits)).stopped_by, Some(Stop::Work));
}

#[test]
fn it_makes_and_reads_instances() {
    const STEPS: &[Parameter] = &[Parameter::new("steps", "3", "how many jobs")];
    let mut families = Families::default();
    families.add(Family::new("stairs", "ever longer jobs", "mine", STEPS, stairs));
    assert_eq!(families.class("stairs", [("steps", "4")]).unwrap().generate(0, 0).instance.jobs.len(), 4);
    let tight = families.class("tight-list", [("size", "10")]).unwrap();
    assert_eq!((tight.label(), tight.generate(0, 0).optimum), ("tight-list:size=10".into(), Some(11.into())));
    let space = Space::new("random", [("jobs", "3..3")]).unwrap();
    assert_eq!(space.instance(&space.draw(&mut Stream::new(1, "mine"))).0.jobs.len(), 3);

    let text = decode(b"p;d\r\n2,5;4\r\n".to_vec()).unwrap();
    let table = Tables::new(&text, None).read(&TableOptions::new(Objective::Lmax)).unwrap();
    assert_eq!(table.instance.jobs, [Job::new(Number::fraction(5, 2)).with_due(4)]);
    assert_eq!(PublicFormat::Rp.read("1\n3 4\n").unwrap()[0].instance.jobs, [Job::new(4).with_release(3)]);
    assert!(Program::new(&waiting()).unwrap().lp().to_string().contains("Cmax"));
    assert_eq!(schedlab_mip::entries().map(|entry| entry.name), ["branch-and-cut", "assignment-mip"]);
}

#[test]
fn it_writes_tables_and_runs_the_command() {
    let folder = tempfile::tempdir().unwrap();
    let instance = Arc::new(InstanceInfo::new(&Arc::new(ClassInfo::new("mine")), "one", Objective::Cmax));
    let mut row = Row::new(&instance, "rule", Status::Feasible);
    row.ratio = Some(Interval::new(1.25, Some(1.5)));
    let rows = [row];
    let tables = schedlab_tables::Tables::new(&rows).unwrap();
    tables.write(folder.path(), "title", "introduction").unwrap();
    assert!(tables.text().contains("1.2500..1.5000") && folder.path().join("runs.parquet").exists());
    let mut grid = Grid::default();
    grid.words("name", ["x".to_owned()]);
    assert!(Page::new("title").table(grid).markdown().contains("| x"));

    let (config, out) = (folder.path().join("c.toml"), folder.path().join("out"));
    std::fs::write(&config, "algorithms = ['sampling']\n[[instances]]\nfamily = 'tight-list'").unwrap();
    let arguments = [Path::new("mine"), Path::new("run"), &config, Path::new("--out"), &out];
    assert_eq!(schedlab::main_with_arguments(registry(), arguments), ExitCode::SUCCESS);
    assert!(std::fs::read_to_string(out.join("runs.csv")).unwrap().contains("sampling"));
    let _: fn(Registry) -> ExitCode = schedlab::main;
}
