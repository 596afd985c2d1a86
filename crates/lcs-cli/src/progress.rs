//! The progress bar, which shows on a terminal once the work has taken a second.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressDrawTarget, ProgressStyle};
use lcs_app::Progress;

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// Clears itself when it is dropped.
#[derive(Debug)]
pub(crate) struct ProgressBar {
    bar: indicatif::ProgressBar,
    latest: Arc<Mutex<Option<Progress>>>,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl ProgressBar {
    /// `None` if there is no terminal to show it on.
    pub(crate) fn new() -> Option<Self> {
        if !io::stderr().is_terminal() {
            return None;
        }
        let (bar, latest) = (indicatif::ProgressBar::hidden(), Arc::default());
        let (stop, stopped) = mpsc::channel();
        let (painted, watched) = (bar.clone(), Arc::clone(&latest));
        let painter = thread::Builder::new().spawn(move || {
            let mut stage = None;
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                paint(&painted, &watched, &mut stage);
            }
            painted.finish_and_clear();
        });
        Some(Self { bar, latest, painter: Some((stop, painter.ok()?)) })
    }

    pub(crate) fn update(&self, progress: Progress) {
        // A report that meets another is dropped; no worker should wait for a bar.
        if let Ok(mut latest) = self.latest.try_lock() {
            *latest = Some(progress);
        }
    }

    /// Lets `print` write to the terminal.
    pub(crate) fn suspend(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            _ = painter.join();
        }
    }
}

/// `shown_stage` is 0 while the inputs are read.
fn paint(
    bar: &indicatif::ProgressBar,
    latest: &Mutex<Option<Progress>>,
    shown_stage: &mut Option<u64>,
) {
    let progress = latest.lock().ok().and_then(|latest| *latest);
    let stage = progress.map_or(0, |progress| progress.stage);
    if shown_stage.replace(stage) != Some(stage) {
        // A stage of a single step has no progress to show, and so no honest estimate.
        let template = match progress {
            None => "{spinner} reading, {elapsed}".to_owned(),
            Some(Progress { total: ..=1, .. }) => format!("{{spinner}} pass {stage}, {{elapsed}}"),
            Some(_) => {
                format!("pass {stage} {{wide_bar}} {{percent:>3}}%, {{eta}} left in this pass")
            }
        };
        bar.set_style(
            ProgressStyle::with_template(&template)
                .unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        bar.set_position(0);
        bar.reset_eta();
    }
    if let Some(progress) = progress {
        bar.set_length(progress.total);
        bar.set_position(progress.done);
    }
    if bar.is_hidden() && bar.elapsed() >= DELAY {
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    bar.tick();
}
