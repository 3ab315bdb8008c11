//! Ctrl-C and SIGTERM. A process has one handler for each, so this is the command's business and not a lab's.

use std::fs;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::terminal::note;
use crate::error::Error;
use crate::lab::Lab;
use crate::monitor::{Cancellation, Event};
use crate::sweep::store::derived;

/// How long a command has to end by itself after Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(700);

struct State {
    may_exit: bool,
    is_pressed: bool,
    cancellations: Vec<Cancellation>,
    /// The result folders that the commands of this process write to.
    folders: Vec<PathBuf>,
    temporary: Vec<PathBuf>,
    is_terminated: bool,
}

fn state() -> MutexGuard<'static, State> {
    static STATE: Mutex<State> = Mutex::new(State {
        may_exit: false,
        is_pressed: false,
        cancellations: Vec::new(),
        folders: Vec::new(),
        temporary: Vec::new(),
        is_terminated: false,
    });
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Says that the process does nothing but the command, so that one Ctrl-C may end it.
pub fn allow_exit() {
    state().may_exit = true;
}

/// From now on Ctrl-C cancels the lab's work, so that the command can say what it has. For code that never
/// looks at the cancellation, the process ends after [`PATIENCE`], or at a second Ctrl-C.
pub fn catch(lab: &Lab) {
    let mut state = state();
    state.cancellations.push(lab.cancellation().clone());
    if state.is_pressed {
        lab.cancellation().cancel();
    }
    // This fails if there is a handler already: ours, or that of the embedding program, which then stays.
    let _ = ctrlc::set_handler(handle);
}

/// As [`catch`], and SIGTERM ends the process only after its temporary files are gone.
pub fn catch_termination(lab: &Lab) {
    catch(lab);
    #[cfg(unix)]
    if let Ok(mut signals) = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM]) {
        std::thread::spawn(move || {
            signals.forever().next();
            state().is_terminated = true;
            state().cancellations.iter().for_each(Cancellation::cancel);
            std::thread::sleep(PATIENCE);
            obey_termination();
        });
    }
}

/// Ends the process as SIGTERM does, if that has come.
pub fn obey_termination() {
    let state = state();
    if state.is_terminated {
        clear(&state);
        #[cfg(unix)]
        let _ = signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTERM);
    }
}

pub fn observe(event: Event) {
    match event {
        Event::Writing(folder) => state().folders.push(folder.to_owned()),
        Event::Temporary(folder) => state().temporary.push(folder.to_owned()),
        _ => {}
    }
}

fn clear(state: &State) {
    state.folders.iter().for_each(|folder| derived::abandon_writing(folder));
    // Another thread may still add a file.
    state.temporary.iter().for_each(|folder| _ = (0..10).find(|_| fs::remove_dir_all(folder).is_ok()));
}

fn handle() {
    let mut now = state();
    now.cancellations.iter().for_each(Cancellation::cancel);
    if std::mem::replace(&mut now.is_pressed, true) {
        exit(&now);
    } else if now.may_exit {
        std::thread::spawn(|| {
            std::thread::sleep(PATIENCE);
            exit(&state());
        });
    }
}

/// The journal stays whole, since each line is one write. Children end with their groups' leaders.
fn exit(state: &State) {
    clear(state);
    note(format!("error: {}", Error::Cancelled));
    std::process::exit(130);
}
