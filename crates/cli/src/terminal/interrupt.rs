//! Lets Ctrl-C or SIGTERM end long work with a result.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

/// How often the flag is looked at.
const POLL: Duration = Duration::from_millis(100);

/// Signals this close together are one: `timeout` and shells send it to a process and to its group.
const ONE_INTERRUPT: Duration = Duration::from_secs(1);

/// Shells add the signal's number to this, for a program that it ends.
const SIGNAL_EXIT_CODE: i32 = 128;

/// A flag that the first Ctrl-C or SIGTERM sets. A later one ends the program.
pub(crate) fn flag() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    let quits = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        let exit_code = SIGNAL_EXIT_CODE + signal;
        // Where a signal can't be caught, it keeps its usual meaning.
        let _ =
            signal_hook::flag::register_conditional_shutdown(signal, exit_code, Arc::clone(&quits))
                .and_then(|_| signal_hook::flag::register(signal, Arc::clone(&flag)));
    }
    let interrupted = Arc::clone(&flag);
    let _ = std::thread::Builder::new().spawn(move || {
        while !interrupted.load(Ordering::Relaxed) {
            std::thread::sleep(POLL);
        }
        std::thread::sleep(ONE_INTERRUPT);
        quits.store(true, Ordering::Relaxed);
    });
    flag
}
