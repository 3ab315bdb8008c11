//! A child and all that it starts, which end with their owner, however that ends.
//!
//! Most of them stay in one process group. One that leaves it, as under `timeout` or `setsid`, is
//! known by its ancestors, or by a variable in the environment that it has inherited.

#[cfg(not(unix))]
pub use self::elsewhere::Group;
#[cfg(unix)]
pub use self::unix::Group;

#[cfg(unix)]
mod unix {
    use std::collections::HashSet;
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};
    use std::sync::Arc;
    use std::time::{Duration, Instant};

    use rustix::process::{Pid, Signal, kill_process, kill_process_group};

    use crate::run::process::members::{self, Process};

    /// The leader only waits for its input to close. That happens even if schedlab is killed, and
    /// it then takes the others with it. While it lives, its number cannot be given away.
    const LEADER: &str = r#"trap '' HUP INT TERM; read line
        for file in $(grep -l "SCHEDLAB_RUN_$$=" /proc/[0-9]*/environ); do file=${file#/proc/}; kill -s KILL "${file%/*}"; done
        kill -s KILL 0"#;
    /// For so long, no process gets the number of one that has ended. A short run then reads only the new ones.
    const YOUTH: Duration = Duration::from_secs(1);

    pub struct Group {
        leader: Child,
        roll: Arc<Roll>,
    }

    /// What finds the members of a group.
    pub struct Roll {
        leader: i32,
        born: Instant,
        older: HashSet<i32>,
    }

    impl Group {
        pub fn new() -> io::Result<Self> {
            let (older, mut leader) = (members::all().collect(), Command::new("/bin/sh"));
            leader.args(["-c", LEADER]).process_group(0);
            let leader = leader.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
            let roll = Arc::new(Roll { leader: leader.id() as i32, born: Instant::now(), older });
            Ok(Self { leader, roll })
        }

        pub fn adopt(&self, command: &mut Command) {
            command.process_group(self.roll.leader).env(self.roll.marker(), "1");
        }

        pub fn roll(&self) -> Arc<Roll> {
            Arc::clone(&self.roll)
        }
    }

    impl Roll {
        fn marker(&self) -> String {
            format!("SCHEDLAB_RUN_{}", self.leader)
        }

        fn members(&self) -> Vec<Process> {
            let is_young = self.born.elapsed() < YOUTH;
            let candidates = members::all().filter(|number| !(is_young && self.older.contains(number)));
            members::of(self.leader, &self.marker(), candidates)
        }

        /// Whether its members hold more than this together, with a page that they share counted once.
        pub fn holds_more_than(&self, bytes: u64) -> bool {
            let is_above = |size: fn(&Process) -> u64| self.members().iter().map(size).sum::<u64>() > bytes;
            // The first sum is cheap and too large. A fork or an exit during the second may inflate that too.
            is_above(|process| process.resident_bytes)
                && (0..2).all(|_| is_above(Process::proportional_bytes))
        }
    }

    impl Drop for Group {
        fn drop(&mut self) {
            // A member may start another between the look and its death.
            let mut killed = HashSet::new();
            loop {
                let numbers = self.roll.members().into_iter().map(|process| process.number);
                let new: Vec<_> =
                    numbers.filter(|&number| killed.insert(number)).filter_map(Pid::from_raw).collect();
                new.iter().for_each(|&process| _ = kill_process(process, Signal::KILL));
                if new.is_empty() {
                    break;
                }
            }
            // Neither can fail while the leader is our child.
            let _ = kill_process_group(Pid::from_child(&self.leader), Signal::KILL);
            let _ = self.leader.wait();
        }
    }
}

/// Without process groups, only the child itself is killed, and its memory is not watched.
#[cfg(not(unix))]
mod elsewhere {
    pub struct Group;

    impl Group {
        pub fn new() -> std::io::Result<Self> {
            Ok(Self)
        }

        pub fn adopt(&self, _: &mut std::process::Command) {}

        pub fn roll(&self) -> Self {
            Self
        }

        pub fn holds_more_than(&self, _: u64) -> bool {
            false
        }
    }
}
