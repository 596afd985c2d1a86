//! Starting the command's threads.

use std::io;
use std::thread::{self, JoinHandle};

use rayon::{ThreadBuilder, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::args::Args;

/// Under a limit on memory, the library starts as many threads as fit. Otherwise this thread is one of the
/// workers, so that no parallel step starts by waiting for a wake-up.
pub(crate) fn start(args: &Args) -> Result<(), ThreadPoolBuildError> {
    let pool = ThreadPoolBuilder::new().num_threads(args.threads.map_or(0, usize::from));
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    let pool = {
        use crate::heap;
        if heap::prepare(args.max_memory.is_some()) && heap::will_fill_page(&args.inputs) {
            let ours = heap::use_huge_page();
            pool.start_handler(move |index| {
                let pages = [heap::use_huge_page(), ours.filter(|_| index == 1)];
                pages.into_iter().flatten().for_each(heap::Page::clear_early);
                work_without_sleeping();
            })
        } else {
            pool
        }
    };
    match args.max_memory {
        Some(_) => Ok(()),
        // Building the global pool would wait until every thread is running. This one serves all of this
        // thread's calls as well, and lasts as long as the process.
        None => pool.use_current_thread().spawn_handler(spawn).build().map(std::mem::forget),
    }
}

/// Takes tasks until none has come for a while. Rayon would sleep between the steps of a short run, and in a
/// virtual machine each wake-up takes longer than such a gap.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn work_without_sleeping() {
    use std::time::{Duration, Instant};

    const PATIENCE: Duration = Duration::from_millis(1);
    let mut last_task = Instant::now();
    while last_task.elapsed() < PATIENCE {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => last_task = Instant::now(),
            _ => thread::yield_now(),
        }
    }
}

fn spawn(worker: ThreadBuilder) -> io::Result<()> {
    move_to_another_core(&thread::Builder::new().spawn(|| worker.run())?);
    Ok(())
}

/// Linux may leave a new thread on its parent's core for longer than a short run takes. It moves the thread
/// if that core is forbidden for a moment, and is then free to place it as it likes. A refusal is harmless.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn move_to_another_core(thread: &JoinHandle<()>) {
    use std::os::unix::thread::JoinHandleExt;

    const SIZE: usize = size_of::<libc::cpu_set_t>();
    // SAFETY: a set of cores is plain bits, and each pointer is to a live one of that size. The number of
    // the core is checked to be within it. The handle keeps the thread's identity valid.
    unsafe {
        let mut allowed: libc::cpu_set_t = std::mem::zeroed();
        if libc::sched_getaffinity(0, SIZE, &raw mut allowed) == 0
            && let Ok(ours) = usize::try_from(libc::sched_getcpu())
            && ours < 8 * SIZE
        {
            let mut others = allowed;
            libc::CPU_CLR(ours, &mut others);
            for cores in [others, allowed] {
                libc::pthread_setaffinity_np(thread.as_pthread_t() as _, SIZE, &raw const cores);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn move_to_another_core(_: &JoinHandle<()>) {}
