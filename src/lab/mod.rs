//! The public entry.

mod certificates;
mod folders;

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use schedlab_algorithms::{Entry, Limits, Registry};
use schedlab_generators::{Families, Family};
use schedlab_model::{Instance, Problem};

use crate::claims::{self, CheckedClaim, ClaimOptions};
use crate::compare::{self, Comparison, Gate};
use crate::config::{self, Catalog, Config, SweepConfig};
use crate::error::{Error, Result};
use crate::hunt::{self, HuntOptions, WorstCase};
use crate::input::{Loaded, Reading};
use crate::monitor::{Cancellation, Event, Monitor};
use crate::prove::{self, Proof, ProveOptions};
use crate::report;
use crate::run::{BuildId, Executor, Launcher, SolveOptions, Solved, Solver, list_rule, pool};
use crate::sweep::editions::{self, Start};
use crate::sweep::store::lock::{self, Lock};
use crate::sweep::store::{self, Access, Folder, Rerun, derived, manifest};
use crate::sweep::{Results, Shard, Sweep, SweepOptions};

/// Algorithms and families, and all that can be done with them.
///
/// A lab prints nothing and never ends the process: it returns results, and tells its
/// [observers](Self::with_observer) what it is doing. Labs share nothing, so several can work in one process.
///
/// Its calls run the [isolated](Entry::isolated) algorithms, such as the MIPs, inside the calling process and
/// so without hard limits. Only [`Self::main`] and [`Self::with_command`] give each of their runs a process.
#[derive(Clone)]
pub struct Lab {
    algorithms: Registry,
    contestants: Vec<&'static str>,
    families: Families,
    pub(crate) executor: Executor,
    pub(crate) build: BuildId,
}

impl Default for Lab {
    fn default() -> Self {
        Registry::default().into()
    }
}

/// A lab with these algorithms, the MIPs and `list`, and with the built-in families.
impl From<Registry> for Lab {
    fn from(mut algorithms: Registry) -> Self {
        for entry in schedlab_mip::entries().into_iter().chain([list_rule::entry()]) {
            if algorithms.iter().all(|known| known.name != entry.name) {
                algorithms.add(entry);
            }
        }
        Self {
            algorithms,
            contestants: Vec::new(),
            families: Families::default(),
            executor: Executor::default(),
            build: BuildId::default(),
        }
    }
}

/// # Setting it up
impl Lab {
    /// A lab with the built-in algorithms and families.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an algorithm. Panics if its name is taken.
    pub fn with_algorithm(mut self, entry: Entry) -> Self {
        self.algorithms.add(entry);
        self
    }

    /// As [`Self::with_algorithm`], and it runs in every sweep, also if the config does not list it.
    pub fn with_contestant(mut self, entry: Entry) -> Self {
        self.contestants.push(entry.name);
        self.with_algorithm(entry.slow())
    }

    /// Adds a family. Panics if its name is taken.
    pub fn with_family(mut self, family: Family) -> Self {
        self.families.add(family);
        self
    }

    /// Adds a function that hears of progress, notes and warnings. It is called from the working threads.
    pub fn with_observer(mut self, observer: impl Fn(Event) + Send + Sync + 'static) -> Self {
        self.executor.monitor.observers.push(Arc::new(observer));
        self
    }

    /// Replaces the cancellation. A clone of a lab shares it with the original until then.
    pub fn with_cancellation(mut self, cancellation: Cancellation) -> Self {
        self.executor.monitor.cancellation = cancellation;
        self
    }

    /// Names the version of the algorithms. A sweep takes a run from its journal only under the same name.
    ///
    /// The default is a hash of the running program. Set it if that does not hold the algorithms' code, or if two
    /// labs of one program have different algorithms under one name.
    pub fn with_build(self, name: &str) -> Self {
        Self { build: BuildId::named(name), ..self }
    }

    /// Names a command that runs this lab's [`Self::main_with_arguments`], with the arguments that are added to it.
    /// Each run of an isolated algorithm then gets a process of its own, and so hard limits.
    pub fn with_command(mut self, program: impl Into<OsString>, arguments: &[&str]) -> Self {
        let words = [program.into()].into_iter().chain(arguments.iter().map(OsString::from));
        self.executor.launcher = Some(Launcher::Words(words.collect()));
        self
    }

    /// Its algorithms.
    pub fn algorithms(&self) -> &Registry {
        &self.algorithms
    }

    /// Its families. [`Families::class`] is the way to their instances.
    pub fn families(&self) -> &Families {
        &self.families
    }

    /// What stops its work.
    pub fn cancellation(&self) -> &Cancellation {
        &self.monitor().cancellation
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.executor.monitor
    }

    pub(crate) fn catalog(&self) -> Catalog<'_> {
        Catalog {
            algorithms: self.algorithms.clone(),
            contestants: &self.contestants,
            printed: claims::printed::entries().into(),
            families: &self.families,
            build: &self.build,
            monitor: self.monitor(),
        }
    }
}

/// # Single instances
impl Lab {
    /// Every instance in a file, of which there is at least one. The path `-` is standard input.
    pub fn read(&self, path: impl AsRef<Path>, reading: &Reading) -> Result<Vec<Loaded>> {
        reading.read(path.as_ref())
    }

    /// Runs the algorithm `NAME` or `NAME:KEY=VALUE,...`, and `exact` for its ratio. Its run is the first of the result.
    /// Without a limit on time or work, each of the two gets 10 s.
    pub fn solve(&self, instance: &Instance, algorithm: &str, limits: &Limits) -> Result<Solved> {
        let options = SolveOptions {
            algorithms: vec![algorithm.to_owned()],
            limits: *limits,
            ..SolveOptions::default()
        };
        self.solver(&options)?.solve(&Problem::new(instance.clone())?.into())
    }

    /// As [`Self::solve`], for several algorithms and with more options.
    pub fn solver(&self, options: &SolveOptions) -> Result<Solver> {
        let (registry, externals) = config::externals(options.programs.as_deref(), self.catalog())?;
        let listed = match options.algorithms.as_slice() {
            [] => vec![registry.quick()?, externals.variants],
            specs => specs.iter().map(|spec| externals.expand(spec, &registry)).collect::<Result<_, _>>()?,
        };
        Solver::new(listed.concat(), &registry, options, &self.executor)
    }

    /// Searches a class for the instance on which an algorithm does worst.
    ///
    /// `class` holds keys of the family `random`, or with `beta` of `deterioration`; the hunt moves through their
    /// instances in small steps. With the key `family` it may name any other family, whose instances are then drawn.
    pub fn hunt(&self, algorithm: &str, class: &[(&str, &str)], options: &HuntOptions) -> Result<WorstCase> {
        let (registry, _) = config::externals(options.programs.as_deref(), self.catalog())?;
        let against = options.against.as_deref().map(|spec| registry.build(spec)).transpose()?;
        hunt::hunt(
            &registry.build(algorithm)?,
            against.as_ref(),
            class,
            options,
            &self.families,
            &self.executor,
        )
    }

    /// The exact worst ratio of a list rule over all instances of a class, which has the keys of [`Self::hunt`].
    ///
    /// At the time limit or a cancellation, it returns the bounds that it has. It refuses what is not linear.
    pub fn prove(&self, algorithm: &str, class: &[(&str, &str)], options: &ProveOptions) -> Result<Proof> {
        prove::prove(&self.algorithms.build(algorithm)?, class, options, &self.families, &self.executor)
    }
}

/// # Configs and result folders
impl Lab {
    /// Reads a TOML file, or else the built-in experiment of that name.
    pub fn load_config(&self, path: impl AsRef<Path>) -> Result<Config> {
        config::load(path.as_ref(), self.catalog())
    }

    /// Reads a config from its text. The paths in it are relative to the current folder.
    pub fn parse_config(&self, toml: &str) -> Result<Config> {
        config::read("config", toml, Path::new("-"), self.catalog())
    }

    /// Runs a sweep, or resumes it, and writes its tables and its report.
    pub fn sweep(&self, config: &Config, options: &SweepOptions) -> Result<Results> {
        let (config, monitor) = (Arc::clone(config.sweep()?), self.monitor());
        let (path, rerun) =
            (config.header.folder(options.out.as_deref()), Rerun::new(&options.rerun, &config)?);
        if config.layout.is_some() && !cfg!(feature = "mip") {
            let name = &config.header.name;
            return Err(Error::usage(format!(
                "{name} needs Cbc, and this build is without the cargo feature `mip`"
            )));
        }
        let access = options.shard.map_or(Access::Whole, Access::Shard);
        let start = Start { rerun: &rerun, resumes: options.resume, shard: options.shard };
        let (config, _locks) = self.prepare(&config, &path, &start, options.label.as_deref(), access)?;
        // A shard leaves the files of the others alone. Its new lines come after the old ones.
        if options.shard.is_none() {
            rerun.discard(&path)?;
        }
        let folder = Folder::open(&path, &rerun, options.threads, monitor)?;
        let sweep =
            Sweep { config, folder, shard: options.shard.unwrap_or(Shard::WHOLE), threads: options.threads };
        let results = sweep.run(&self.executor).and_then(|mut results| {
            let pool = pool(options.threads)?;
            match options.shard {
                Some(_) => results.folder.end_shard()?,
                None => results.text = pool.install(|| report::renew(&results))?,
            }
            pool.install(|| results.certify(self.build.get()?, monitor))?;
            Ok(results)
        });
        results
            .inspect(|results| results.send_reuse_notes(monitor))
            .inspect_err(|_| monitor.send(Event::Resumable(&path)))
    }

    /// Creates the folder or opens it to go on, and returns the config as it runs there. It refuses a folder that holds
    /// anything else. The folder stays locked while the returned locks live.
    pub(crate) fn prepare(
        &self,
        config: &Arc<SweepConfig>,
        path: &Path,
        start: &Start,
        label: Option<&str>,
        access: Access,
    ) -> Result<(Arc<SweepConfig>, Vec<Lock>)> {
        if label.is_some_and(|label| label.trim().is_empty() || label.contains(char::is_control)) {
            return Err(Error::usage("a label is one line of text, and not empty"));
        }
        let (locks, _alone) = (lock::lock(path, manifest::SWEEP, access)?, lock::for_start(path)?);
        let config = editions::settle(config, path, start, &self.families, self.monitor())?;
        Folder::prepare(path, &config, label, &self.build, self.monitor()).map(|()| (config, locks))
    }

    /// Checks the claims of a config. If it checks all of them, it also writes their tables and counterexamples.
    pub fn check_claims(&self, config: &Config, options: &ClaimOptions) -> Result<Vec<CheckedClaim>> {
        let (header, config) = (config.header(), config.claims()?);
        let chosen = claims::select(config, &options.names)?;
        let check = || claims::check(&chosen, header.seed, options.threads, &self.families, &self.executor);
        if !options.names.is_empty() {
            return check();
        }
        let path = header.folder(options.out.as_deref());
        let _locks = store::open_for_claims(&path, header, &self.build, self.monitor())?;
        let checked = check()?;
        report::claims::write(&path, config, &checked).map(|()| checked)
    }

    /// Reads the result folder of a sweep, finished or not. It runs nothing and writes nothing.
    ///
    /// The lab needs the sweep's families, but not its algorithms.
    pub fn open(&self, folder: impl AsRef<Path>) -> Result<Results> {
        Results::open(folder.as_ref(), &self.families, self.monitor())
    }

    /// As [`Self::open`], and it writes the tables and the report anew. This merges the shards of a sweep.
    pub fn report(&self, folder: impl AsRef<Path>) -> Result<Results> {
        let mut results = self.open(folder)?;
        derived::begin_writing(results.folder(), self.monitor());
        results.text = pool(None)?.install(|| report::write(&results))?;
        Ok(results)
    }

    /// Finds the regressions of a new result against a baseline.
    pub fn compare(&self, baseline: &Results, new: &Results, gate: &Gate) -> Result<Comparison> {
        compare::compare(baseline, new, gate)
    }
}
