//! What the tests of faults need to watch processes.
#![cfg(target_os = "linux")]

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::Sandbox;

/// Polls until `probe` has an answer. The deadline only keeps a broken build from hanging the tests.
pub fn wait_for<T>(mut probe: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(120);
    loop {
        if let Some(answer) = probe() {
            return answer;
        }
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub fn signal(name: &str, process: u32) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -s {name} {process}")]).status().unwrap().success()
    );
}

/// The fields of proc(5) from the state on.
pub fn status(process: u32) -> Option<Vec<String>> {
    let status = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    Some(status.rsplit_once(") ")?.1.split(' ').map(str::to_owned).collect())
}

pub fn wait_for_death(process: u32) {
    wait_for(|| status(process).is_none_or(|fields| fields[0] == "Z").then_some(()));
}

impl Sandbox {
    pub fn start(&self, arguments: &str) -> Child {
        self.command(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    }

    /// The process number that a script has written into a file.
    pub fn process_in(&self, name: &str) -> u32 {
        wait_for(|| std::fs::read_to_string(self.path(name)).ok()?.strip_suffix('\n')?.parse().ok())
    }
}
