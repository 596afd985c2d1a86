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

/// How far the work has come.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum State {
    #[default]
    Reading,
    Searching(Progress),
    Streaming {
        bytes: u64,
        total: Option<u64>,
    },
}

/// Clears itself when it is dropped.
#[derive(Debug)]
pub(crate) struct ProgressBar {
    bar: indicatif::ProgressBar,
    latest: Arc<Mutex<State>>,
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
            let mut template = String::new();
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                paint(&painted, &watched, &mut template);
            }
            painted.finish_and_clear();
        });
        Some(Self { bar, latest, painter: Some((stop, painter.ok()?)) })
    }

    pub(crate) fn update(&self, state: State) {
        // A report that meets another is dropped; no worker should wait for a bar.
        if let Ok(mut latest) = self.latest.try_lock() {
            *latest = state;
        }
    }

    /// Another step of the work begins, with its own estimate.
    pub(crate) fn begin(&self, step: &str) {
        self.bar.set_prefix(format!("{step}: "));
        self.bar.reset_eta();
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

fn paint(bar: &indicatif::ProgressBar, latest: &Mutex<State>, shown: &mut String) {
    let (template, done, total) = match latest.lock().map_or(State::Reading, |latest| *latest) {
        State::Reading => ("{spinner} reading, {elapsed}".to_owned(), 0, 0),
        // A stage of a single step has no progress to show, and so no honest estimate.
        State::Searching(Progress { stage, total: ..=1, .. }) => {
            (format!("{{spinner}} pass {stage}, {{elapsed}}"), 0, 0)
        }
        State::Searching(Progress { stage, done, total, .. }) => (
            format!("pass {stage} {{wide_bar}} {{percent:>3}}%, {{eta}} left in this pass"),
            done,
            total,
        ),
        State::Streaming { bytes, total: None } => {
            ("{spinner} {bytes} at {bytes_per_sec}, {elapsed}".to_owned(), bytes, u64::MAX)
        }
        State::Streaming { bytes, total: Some(total) } => (
            "{wide_bar} {bytes} of {total_bytes} at {bytes_per_sec}, {eta} left".to_owned(),
            bytes,
            total,
        ),
    };
    if *shown != template {
        bar.set_style(
            ProgressStyle::with_template(&format!("{{prefix}}{template}"))
                .unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        bar.set_position(0);
        bar.reset_eta();
        *shown = template;
    }
    bar.set_length(total);
    bar.set_position(done);
    if bar.is_hidden() && bar.elapsed() >= DELAY {
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    bar.tick();
}
