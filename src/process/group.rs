//! A process group that ends with its owner, however that ends.

#[cfg(not(unix))]
pub use self::elsewhere::Group;
#[cfg(unix)]
pub use self::unix::Group;

#[cfg(unix)]
mod unix {
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};
    use std::{fs, io};

    use rustix::process::{Pid, Signal, kill_process_group};

    /// The leader only waits for its input to close. That happens even if schedlab is killed, and
    /// it then takes the group with it. While it lives, the group's number cannot be given away.
    const LEADER: &str = "trap '' HUP INT TERM; read line; kill -s KILL 0";

    pub struct Group(Child);

    impl Group {
        pub fn new() -> io::Result<Self> {
            let mut leader = Command::new("/bin/sh");
            leader.args(["-c", LEADER]).process_group(0);
            leader.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().map(Self)
        }

        pub fn adopt(&self, command: &mut Command) {
            command.process_group(self.0.id() as i32);
        }

        /// The resident memory of all members. It is 0 on a system without `/proc`.
        pub fn resident_bytes(&self) -> u64 {
            let group = self.0.id().to_string();
            let pages = |entry: fs::DirEntry| {
                entry.file_name().to_str()?.parse::<u32>().ok()?;
                let status = fs::read_to_string(entry.path().join("stat")).ok()?;
                // After the command's name, which may hold spaces, come fields 3 and on of proc(5).
                let fields: Vec<_> = status.rsplit_once(") ")?.1.split(' ').collect();
                (*fields.get(2)? == group).then(|| fields.get(21)?.parse::<u64>().ok())?
            };
            let pages: u64 = fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(pages).sum();
            pages * rustix::param::page_size() as u64
        }
    }

    impl Drop for Group {
        fn drop(&mut self) {
            // Neither can fail while the leader is our child.
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
            let _ = self.0.wait();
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

        pub fn resident_bytes(&self) -> u64 {
            0
        }
    }
}
