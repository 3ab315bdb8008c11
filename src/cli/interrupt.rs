//! Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::error::{Error, note};
use crate::sweep::store::derived;

/// How long a command has to end by itself after Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(700);

static MAY_EXIT: AtomicBool = AtomicBool::new(false);

/// Says that the process does nothing but the command, so that one Ctrl-C may end it.
pub fn allow_exit() {
    MAY_EXIT.store(true, Ordering::Relaxed);
}

/// The flag that Ctrl-C sets, so that runs stop and commands say what they have. For code that
/// never looks at it, the process ends after [`PATIENCE`], or at a second Ctrl-C.
pub fn flag() -> &'static Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    FLAG.get_or_init(|| {
        let flag = Arc::new(AtomicBool::new(false));
        let handler_flag = Arc::clone(&flag);
        // This fails only if the embedding program has its own handler, which then stays.
        let _ = ctrlc::set_handler(move || {
            if handler_flag.swap(true, Ordering::Relaxed) {
                exit();
            } else if MAY_EXIT.load(Ordering::Relaxed) {
                std::thread::spawn(|| {
                    std::thread::sleep(PATIENCE);
                    exit();
                });
            }
        });
        flag
    })
}

/// The journal stays whole, since each line is one write. Children end with their groups' leaders.
fn exit() {
    derived::abandon_writing();
    note(format!("error: {}", Error::Interrupted));
    std::process::exit(130);
}

pub fn is_requested() -> bool {
    flag().load(Ordering::Relaxed)
}
