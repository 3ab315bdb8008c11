//! Ctrl-C. A process has one handler for it, so this is the command's business and not a lab's.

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
}

fn state() -> MutexGuard<'static, State> {
    static STATE: Mutex<State> = Mutex::new(State {
        may_exit: false,
        is_pressed: false,
        cancellations: Vec::new(),
        folders: Vec::new(),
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

pub fn observe(event: Event) {
    if let Event::Writing(folder) = event {
        state().folders.push(folder.to_owned());
    }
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
    state.folders.iter().for_each(|folder| derived::abandon_writing(folder));
    note(format!("error: {}", Error::Cancelled));
    std::process::exit(130);
}
