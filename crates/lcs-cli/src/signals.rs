//! Ending cleanly on a signal while a copy is written. At any other time, nothing is left to clean up.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

static CAUGHT: AtomicI32 = AtomicI32::new(0);

#[cfg(unix)]
const ENDING: [i32; 3] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
#[cfg(not(unix))]
const ENDING: [i32; 2] = [libc::SIGINT, libc::SIGTERM];

/// From now on, those that would end the process are only noted.
pub(crate) fn defer() {
    extern "C" fn note(signal: i32) {
        CAUGHT.store(signal, Relaxed);
    }
    for signal in ENDING {
        // SAFETY: the handler only stores to an atomic, which is safe at any moment.
        unsafe {
            // One that is ignored, as under `nohup`, stays so.
            if libc::signal(signal, libc::SIG_IGN) != libc::SIG_IGN {
                libc::signal(signal, note as *const () as libc::sighandler_t);
            }
        }
    }
    // A file that passes `ulimit -f` is then an error like a full disk.
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN)
    };
}

pub(crate) fn has_caught() -> bool {
    CAUGHT.load(Relaxed) != 0
}

/// Lets them end the process again, and does so if one has come. A shell then sees why it has ended.
pub(crate) fn resume() {
    for signal in ENDING {
        // SAFETY: neither the default nor ignoring runs any code of ours, and `raise` has no conditions.
        unsafe {
            if libc::signal(signal, libc::SIG_DFL) == libc::SIG_IGN {
                libc::signal(signal, libc::SIG_IGN);
            } else if signal == CAUGHT.load(Relaxed) {
                libc::raise(signal);
            }
        }
    }
}
