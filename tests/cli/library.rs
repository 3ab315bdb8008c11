//! `Lab`, without a command line.

use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::{Arc, Mutex};

use schedlab::algorithms::{Algorithm, Context, Entry, Guarantee, Limits, NotApplicable, Outcome};
use schedlab::generators::{Family, Generated, Sampler};
use schedlab::model::{
    Arguments, Instance, Job, Number, Objective, Parameter, ParameterError, Placement, Problem, Ratio,
    Status, check,
};
use schedlab::{
    Cancellation, ClaimOptions, ClaimOutcome, Error, Event, FindingKind, FolderError, Gate, HuntOptions, Lab,
    Reading, Results, SweepOptions,
};

use crate::Sandbox;

/// An algorithm that applies to everything.
#[derive(Clone)]
struct Rule(fn(&Problem) -> Outcome);

impl Algorithm for Rule {
    fn applies(&self, _: &Problem) -> Result<(), NotApplicable> {
        Ok(())
    }

    fn run(&self, problem: &Problem, _: &mut Context) -> Outcome {
        self.0(problem)
    }
}

fn forwards(problem: &Problem) -> Outcome {
    Outcome::new(problem.list_schedule(&Vec::from_iter(0..problem.jobs().len())))
}

fn backwards(problem: &Problem) -> Outcome {
    Outcome::new(problem.list_schedule(&Vec::from_iter((0..problem.jobs().len()).rev())))
}

/// The lengths 1 to `steps`. With 3 steps, forwards gives 1 + 3 + 6 = 10, and backwards 3 + 5 + 6 = 14.
fn stairs(arguments: &Arguments) -> Result<Sampler, ParameterError> {
    let steps = arguments.count("steps", 1..=9)?;
    Ok(Sampler::fixed(move || Generated::new(Instance::new(Objective::SumC, (1..=steps).map(Job::new)))))
}

/// The lengths 1 and x of at most 5. Backwards has the ratio (2x + 1)/(x + 2), which is at most 11/7.
fn pair(_: &Arguments) -> Result<Sampler, ParameterError> {
    Ok(Sampler::random(|stream| {
        Generated::new(Instance::new(Objective::SumC, [1, stream.integer(1..=5)].map(Job::new)))
    }))
}

fn lab(mine: fn(&Problem) -> Outcome) -> Lab {
    const STEPS: &[Parameter] = &[Parameter::new("steps", "3", "how many jobs")];
    Lab::new()
        .with_algorithm(Entry::new("mine", Rule(mine)))
        .with_family(Family::new("stairs", "ever longer jobs", "", STEPS, stairs))
        .with_family(Family::new("pair", "two jobs", "", &[], pair))
}

const STAIRS: &str = "algorithms = ['mine']\ninstances = [{family = 'stairs', steps = [2, 3]}]";

fn sweep(lab: &Lab, toml: &str, sandbox: &Sandbox, folder: &str) -> schedlab::Result<Results> {
    let mut options = SweepOptions::default();
    (options.out, options.threads) = (Some(sandbox.path(folder)), Some(NonZeroUsize::MIN));
    lab.sweep(&lab.parse_config(toml)?, &options)
}

fn values(results: &Results) -> Vec<String> {
    results.rows().iter().map(|row| row.objective.as_ref().unwrap().to_string()).collect()
}

fn three_stairs() -> Instance {
    Instance::new(Objective::SumC, [1, 2, 3].map(Job::new))
}

#[test]
fn a_run_is_checked_and_compared_with_the_optimum() {
    let solved = lab(backwards).solve(&three_stairs(), "mine", &Limits::default()).unwrap();
    let [run] = &solved.runs[..] else { panic!("{solved:?}") };
    assert_eq!((run.row.status, run.row.ratio.unwrap().high), (Status::Feasible, Some(1.4)));
    assert_eq!(check(&Problem::new(three_stairs()).unwrap(), run.schedule.as_ref().unwrap()), Ok(14.into()));
    assert_eq!((solved.instance.optimum(), solved.findings.len()), (Some(&10.into()), 0));
}

#[test]
fn each_fault_of_an_algorithm_is_a_finding_of_its_own_kind() {
    let overlapping: fn(&Problem) -> Outcome =
        |problem| Outcome::new((0..problem.jobs().len()).map(|job| Placement::new(job, 0, 0)).collect());
    let false_bound = |problem: &Problem| {
        let mut outcome = backwards(problem);
        outcome.lower_bound = Some(11.into());
        outcome
    };
    let cases = [
        (overlapping, FindingKind::InvalidSchedule),
        (|_| panic!("no idea"), FindingKind::FailedRun),
        (false_bound, FindingKind::FalseBound),
        (
            |problem| backwards(problem).with_guarantee(Some(Guarantee::new(1, ""))),
            FindingKind::ViolatedGuarantee,
        ),
    ];
    for (mine, kind) in cases {
        let findings = lab(mine).solve(&three_stairs(), "mine", &Limits::default()).unwrap().findings;
        let hunted =
            lab(mine).hunt("mine", &[("family", "stairs")], &HuntOptions::default()).unwrap().finding;
        let seen = findings.iter().chain(&hunted).map(|finding| (finding.kind, finding.algorithm.as_deref()));
        assert_eq!(Vec::from_iter(seen), [(kind, Some("mine")); 2]);
    }
}

#[test]
fn errors_can_be_told_apart() {
    let (lab, sandbox, limits) = (lab(forwards), Sandbox::new(), Limits::default());
    assert!(matches!(lab.solve(&three_stairs(), "yours", &limits), Err(Error::Algorithm(_))));
    assert!(matches!(lab.solve(&three_stairs().with_machines(0), "mine", &limits), Err(Error::Instance(_))));
    assert!(matches!(lab.parse_config("seed = 1\nrepeats = 0"), Err(Error::Input { line: Some(2), .. })));
    assert!(matches!(lab.read(sandbox.path("none.json"), &Reading::default()), Err(Error::Io { .. })));
    assert!(matches!(lab.open(sandbox.path("")), Err(Error::Folder { cause: FolderError::NoManifest, .. })));
    let hunt = |algorithm, class: &[_]| lab.hunt(algorithm, class, &HuntOptions::default());
    assert!(matches!(hunt("edd", &[("objective", "sum-c")]), Err(Error::NotApplicable { .. })));
    assert!(matches!(hunt("edd", &[("family", "stairs")]), Err(Error::NothingJudged { .. })));
    assert!(matches!(hunt("mine", &[("family", "stair")]), Err(Error::Class(_))));
    let claims = lab.check_claims(&lab.parse_config(STAIRS).unwrap(), &ClaimOptions::default());
    assert!(matches!(claims, Err(Error::Usage(_))));
}

#[test]
fn a_sweep_is_resumed_opened_and_compared() {
    let (good, bad, sandbox) = (lab(forwards), lab(backwards), Sandbox::new());
    let (before, after) =
        (sweep(&good, STAIRS, &sandbox, "a").unwrap(), sweep(&bad, STAIRS, &sandbox, "b").unwrap());
    assert_eq!([values(&before), values(&after)], [["4", "10"], ["5", "14"]]);
    let tables = after.tables().unwrap();
    let means = tables.summaries().iter().map(|summary| summary.interval("mean_ratio").unwrap().high);
    assert_eq!(Vec::from_iter(means), [Some(1.25), Some(1.4)]);
    let (problem, schedule) = after.schedule(1).unwrap();
    assert_eq!((problem.instance(), check(&problem, &schedule.unwrap())), (&three_stairs(), Ok(14.into())));

    // The results above hold no lock. Each instance has a run of `mine`, and one of the reference.
    assert_eq!(sweep(&good, STAIRS, &sandbox, "a").unwrap().reused_runs(), 4);
    let opened = good.open(sandbox.path("b")).unwrap();
    assert_eq!((opened.rows(), opened.missing_runs()), (after.rows(), 0));

    let comparison = good.compare(&before, &opened, &Gate::default()).unwrap();
    assert_eq!(comparison.findings[0].kind, FindingKind::Regression);
    assert_eq!(comparison.remarks[1].text, "mine on stairs:steps=3#0: worse: 14, was 10");
    assert_eq!(good.compare(&opened, &before, &Gate::default()).unwrap().findings, []);
}

#[test]
fn stored_runs_hold_only_for_the_same_build() {
    let sandbox = Sandbox::new();
    sweep(&lab(forwards).with_build("first"), STAIRS, &sandbox, "out").unwrap();
    let again = sweep(&lab(backwards).with_build("second"), STAIRS, &sandbox, "out").unwrap();
    assert_eq!(values(&again), ["5", "14"]);
}

#[test]
fn cancelling_one_lab_leaves_another_at_work_and_keeps_the_finished_runs() {
    let (sandbox, cancellation, events) =
        (Sandbox::new(), Cancellation::default(), Arc::new(Mutex::new(Vec::new())));
    let (switch, log) = (cancellation.clone(), Arc::clone(&events));
    let stopped = lab(forwards).with_cancellation(cancellation).with_observer(move |event| {
        let mut log = log.lock().unwrap();
        if matches!(event, Event::RunEnded) && !log.contains(&"RunEnded".to_owned()) {
            switch.cancel();
        }
        log.push(format!("{event:?}").split(['(', ' ']).next().unwrap().to_owned());
    });
    assert!(matches!(sweep(&stopped, STAIRS, &sandbox, "a"), Err(Error::Cancelled)));
    assert_eq!(
        *events.lock().unwrap(),
        ["Writing", "SweepStarted", "RunsSkipped", "RunEnded", "SweepEnded", "Resumable"]
    );

    let other = lab(backwards);
    assert_eq!(values(&sweep(&other, STAIRS, &sandbox, "b").unwrap()), ["5", "14"]);
    assert_eq!((other.open(sandbox.path("a")).unwrap().missing_runs(), events.lock().unwrap().len()), (3, 6));

    stopped.cancellation().reset();
    assert_eq!(sweep(&stopped, STAIRS, &sandbox, "a").unwrap().reused_runs(), 1);
}

#[test]
fn a_hunt_draws_from_an_own_family_whatever_the_threads() {
    let hunt = |threads: usize, target: Option<&str>| {
        let mut options = HuntOptions::default();
        (options.steps, options.threads, options.target) =
            (Some(100), NonZeroUsize::new(threads), target.map(Into::into));
        lab(backwards).hunt("mine", &[("family", "pair")], &options).unwrap()
    };
    let worst = hunt(1, None);
    assert_eq!(
        (&worst.ratio, worst.is_proven, worst.steps),
        (&Some(Ratio::Finite(Number::fraction(11, 7))), true, 100)
    );
    assert_eq!(hunt(3, None).instance, worst.instance);
    let (passed, missed) = (hunt(2, Some("3/2")), hunt(2, Some("11/7")));
    assert_eq!((passed.passes_target, passed.finding, missed.passes_target), (Some(true), None, Some(false)));
}

#[test]
fn a_false_optimum_of_an_own_family_is_a_finding_in_a_sweep_and_in_a_hunt() {
    // The longest job first gives 10·10 + 9·9 + ... + 1·1 = 385, and the shortest first 220.
    let boastful = |_: &Arguments| {
        let instance = || Instance::new(Objective::SumC, (1..=10).map(Job::new));
        Ok(Sampler::fixed(move || Generated::solved(instance(), 385, (0..10).rev())))
    };
    let lab = lab(forwards).with_family(Family::new("boastful", "", "", &[], boastful));
    let toml = "algorithms = 'mine'\ninstances = {family = 'boastful'}";
    let swept = sweep(&lab, toml, &Sandbox::new(), "out").unwrap().findings()[0].kind;
    let hunted = lab.hunt("mine", &[("family", "boastful")], &HuntOptions::default()).unwrap();
    assert_eq!([swept, hunted.finding.unwrap().kind], [FindingKind::WrongFamily; 2]);
    assert_eq!(hunted.ratio, None);
}

#[test]
fn claims_on_an_own_family_get_typed_verdicts() {
    let (lab, sandbox) = (lab(backwards), Sandbox::new());
    let toml = "random = 100\nclaims = [
        {name = 'true', algorithm = 'mine', family = 'pair', bound = '11/7'},
        {name = 'false', algorithm = 'mine', family = 'pair', bound = '3/2'},
        {name = 'idle', algorithm = 'edd', family = 'pair', bound = '2'},
    ]";
    let mut options = ClaimOptions::default();
    options.out = Some(sandbox.path("out"));
    let all = lab.check_claims(&lab.parse_config(toml).unwrap(), &options).unwrap();
    let verdicts =
        all.iter().map(|checked| (checked.outcome(), checked.finding().map(|finding| finding.kind)));
    assert_eq!(
        Vec::from_iter(verdicts),
        [
            (ClaimOutcome::NoViolation, None),
            (ClaimOutcome::Refuted, Some(FindingKind::RefutedClaim)),
            (ClaimOutcome::NotChecked, Some(FindingKind::UnconfirmedClaim)),
        ]
    );
    assert_eq!(
        (all[0].instances, &all[1].counterexample.as_ref().unwrap().instance.jobs[1]),
        (5, &Job::new(5))
    );
    assert!(sandbox.path("out/counterexamples/false.json").exists());
}

#[test]
fn an_own_family_reaches_every_command() {
    let sandbox = Sandbox::new();
    sandbox.write("sweep.toml", STAIRS);
    let here = format!("{}/", sandbox.path("").display());
    for command in [
        "generate stairs steps=2",
        "run ./sweep.toml --out ./out --dry-run",
        "run ./sweep.toml --out ./out",
        "report ./out",
        "run ./sweep.toml --out ./again",
        "compare ./out ./again --exact",
        "hunt mine family=stairs --out ./worst.json",
    ] {
        let words = ["schedlab"].into_iter().chain(command.split(' ')).map(|word| word.replace("./", &here));
        assert_eq!(lab(backwards).main_with_arguments(words), ExitCode::SUCCESS, "{command}");
    }
    assert_eq!(Instance::from_json(&sandbox.read("worst.json")).unwrap(), three_stairs());
    assert_eq!(sandbox.table("out/runs.csv")[1]["param_steps"], "3");
    sandbox.run("report out", "").expect(2, "the family `stairs` is not in this program");
}
