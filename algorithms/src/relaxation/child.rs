//! A computation in a copy of this process, which is killed when its run is stopped.

use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsRawFd;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::{Context, Stop};

/// The time between two looks at the run's clock.
const POLL_MILLISECONDS: i32 = 10;

/// It is killed and reaped when this is dropped.
struct Child(libc::pid_t);

impl Drop for Child {
    fn drop(&mut self) {
        // SAFETY: neither call touches our memory, and the number is our child's until it is reaped.
        unsafe {
            libc::kill(self.0, libc::SIGKILL);
            while libc::waitpid(self.0, std::ptr::null_mut(), 0) < 0
                && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
            {}
        }
    }
}

/// What `task` returns. It may compute and allocate, but must take no lock, since the copy has no other thread
/// that would release one. `None` if the system gives no process, or that ends without an answer.
pub fn compute(task: impl FnOnce() -> Vec<f64>, context: &Context) -> Result<Option<Vec<f64>>, Stop> {
    context.look_at_clock()?;
    let Ok((reader, writer)) = io::pipe() else { return Ok(None) };
    // SAFETY: the C library keeps its allocator usable across a fork, and the child never returns from `serve`.
    let _child = match unsafe { libc::fork() } {
        ..0 => return Ok(None),
        0 => serve(task, writer),
        number => Child(number),
    };
    drop(writer);
    receive(reader, context)
}

/// Writes how many numbers there are, and then the numbers.
fn serve(task: impl FnOnce() -> Vec<f64>, mut writer: PipeWriter) -> ! {
    let own = writer.as_raw_fd() as u32;
    // SAFETY: nothing in this process uses another file again. They are closed since a pipe of another run, or
    // the lock on a folder, must not stay open here.
    unsafe {
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
        libc::syscall(libc::SYS_close_range, 0, own - 1, 0);
        libc::syscall(libc::SYS_close_range, own + 1, u32::MAX, 0);
    }
    if let Ok(numbers) = catch_unwind(AssertUnwindSafe(task)) {
        let message = [numbers.len() as f64].into_iter().chain(numbers).flat_map(f64::to_ne_bytes);
        let _ = writer.write_all(&Vec::from_iter(message));
    }
    // SAFETY: it ends the process, without the parent's destructors.
    unsafe { libc::_exit(0) }
}

fn receive(mut reader: PipeReader, context: &Context) -> Result<Option<Vec<f64>>, Stop> {
    let (mut bytes, mut buffer) = (Vec::new(), vec![0; 1 << 16]);
    loop {
        context.look_at_clock()?;
        let mut pipe = libc::pollfd { fd: reader.as_raw_fd(), events: libc::POLLIN, revents: 0 };
        // SAFETY: it gets one valid entry.
        if unsafe { libc::poll(&mut pipe, 1, POLL_MILLISECONDS) } <= 0 {
            continue;
        }
        let Ok(count @ 1..) = reader.read(&mut buffer) else { return Ok(None) };
        bytes.extend_from_slice(&buffer[..count]);
        let mut numbers = bytes.as_chunks().0.iter().map(|&number| f64::from_ne_bytes(number));
        if numbers.next().is_some_and(|length| length as usize == numbers.len()) {
            return Ok(Some(numbers.collect()));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::Limits;

    #[test]
    fn the_numbers_come_back_whole() {
        for count in [0, 1, 100_000] {
            let numbers = || Vec::from_iter((0..count).map(|number| f64::from(number) / 3.0));
            assert_eq!(compute(numbers, &Context::default()), Ok(Some(numbers())));
        }
    }

    #[test]
    fn a_stopped_run_leaves_nothing_behind() {
        let limits = Limits { time: Some(Duration::from_millis(50)), ..Limits::default() };
        let endless = || loop {
            std::hint::spin_loop();
        };
        assert_eq!(compute(endless, &Context::new(0, limits)), Err(Stop::Time));
        assert_eq!(std::fs::read_to_string("/proc/thread-self/children").unwrap_or_default(), "");
    }
}
