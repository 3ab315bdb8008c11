//! Catching an algorithm's panic.
//!
//! Only the process's panic hook learns where a panic happened, and only it can keep the message off the
//! terminal. So one is installed. Outside a run, it passes every panic on to the earlier hook.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    /// `Some` while this thread is inside [`catch_panic`]; the hook leaves its message there.
    static PANIC_MESSAGE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Turns a panic into its message and place.
pub fn catch_panic<T>(action: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            PANIC_MESSAGE.with_borrow_mut(|slot| match slot {
                Some(message) => *message = info.to_string().replace('\n', " "),
                None => previous(info),
            });
        }));
    });
    let outer = PANIC_MESSAGE.replace(Some("panicked".to_owned()));
    let result = panic::catch_unwind(AssertUnwindSafe(action));
    let message = PANIC_MESSAGE.replace(outer);
    result.map_err(|_| message.unwrap_or_default())
}
