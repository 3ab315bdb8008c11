//! The processes that a child has started, from `/proc`. A system without it shows none.

use std::collections::HashMap;
use std::fs;

pub fn all() -> impl Iterator<Item = i32> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok())
}

pub struct Process {
    pub number: i32,
    parent: i32,
    group: i32,
    /// In clock ticks since the boot.
    start: u64,
    pub resident_bytes: u64,
}

impl Process {
    /// `None` for one that has ended.
    pub fn read(number: i32) -> Option<Self> {
        let status = fs::read(format!("/proc/{number}/stat")).ok()?;
        let status = String::from_utf8_lossy(&status);
        // After the command's name, which may hold spaces, come fields 3 and on of proc(5).
        let fields: Vec<_> = status.rsplit_once(") ")?.1.split(' ').collect();
        let field = |position: usize| fields.get(position - 3)?.parse::<u64>().ok();
        let resident_bytes = field(24)? * rustix::param::page_size() as u64;
        let process = Self {
            number,
            parent: field(4)? as i32,
            group: field(5)? as i32,
            start: field(22)?,
            resident_bytes,
        };
        (fields[0] != "Z").then_some(process)
    }

    /// Its resident memory, of which a page that n processes share counts 1/n. The system walks all its pages for this.
    pub fn proportional_bytes(&self) -> u64 {
        let summary = fs::read_to_string(format!("/proc/{}/smaps_rollup", self.number)).unwrap_or_default();
        let kilobytes = summary
            .lines()
            .find_map(|line| line.strip_prefix("Pss:")?.split_whitespace().next()?.parse::<u64>().ok());
        // It may have ended meanwhile, or the system may be too old to say.
        kilobytes
            .map(|kilobytes| kilobytes * 1024)
            .or_else(|| Some(Self::read(self.number)?.resident_bytes))
            .unwrap_or(0)
    }

    fn has_variable(&self, name: &str) -> bool {
        let (environment, start) = (fs::read(format!("/proc/{}/environ", self.number)), format!("{name}="));
        environment
            .is_ok_and(|all| all.split(|&byte| byte == 0).any(|entry| entry.starts_with(start.as_bytes())))
    }
}

/// Those of `candidates` that are in the leader's group or have `marker` in their environment, and their descendants.
pub fn of(leader: i32, marker: &str, candidates: impl Iterator<Item = i32>) -> Vec<Process> {
    let Some(since) = Process::read(leader).map(|leader| leader.start) else { return Vec::new() };
    let younger = candidates
        .filter(|&number| number != leader)
        .filter_map(Process::read)
        .filter(|process| process.start >= since);
    let (mut members, others): (Vec<_>, Vec<_>) =
        younger.partition(|process| process.group == leader || process.has_variable(marker));
    let mut children: HashMap<i32, Vec<Process>> = HashMap::new();
    others.into_iter().for_each(|process| children.entry(process.parent).or_default().push(process));
    let mut next = 0;
    while let Some(number) = members.get(next).map(|member| member.number) {
        members.extend(children.remove(&number).unwrap_or_default());
        next += 1;
    }
    members
}
