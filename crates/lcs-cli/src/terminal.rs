//! Standard output and standard error.

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;

use anstream::{AutoStream, ColorChoice};
use lcs_app::{Input, Listener, Progress, Report, Request, Step, Style};

use crate::progress::{ProgressBar, State};
use crate::signals;

/// Shows notes and progress on standard error.
#[derive(Debug)]
pub(crate) struct Terminal(Option<ProgressBar>);

impl Terminal {
    pub(crate) fn new(is_quiet: bool, request: &Request) -> Self {
        // A bar would write over someone who types the input.
        let is_typed = request.all_inputs().any(Input::is_stdin) && io::stdin().is_terminal();
        Self((!is_quiet && !is_typed).then(ProgressBar::new).flatten())
    }
}

impl Listener for Terminal {
    fn note(&self, note: &str) {
        let print = || tell(&format!("lcs: {note}"));
        self.0.as_ref().map_or_else(print, |bar| bar.suspend(print));
    }

    fn begin(&self, step: Step) {
        self.0.iter().for_each(|bar| bar.begin(step.name()));
        if step == Step::Writing {
            signals::defer();
        }
    }

    fn wants_progress(&self) -> bool {
        self.0.is_some()
    }

    fn progress(&self, progress: Progress) -> ControlFlow<()> {
        self.0.iter().for_each(|bar| bar.update(State::Searching(progress)));
        ControlFlow::Continue(())
    }

    fn streamed(&self, bytes: u64, total: Option<u64>) -> ControlFlow<()> {
        self.0.iter().for_each(|bar| bar.update(State::Streaming { bytes, total }));
        if signals::has_caught() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

pub(crate) fn print(report: &Report, is_for_people: bool) -> io::Result<()> {
    let mut style = Style::default();
    let set = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let measured = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
    style.width = measured.or(set).unwrap_or(style.width);
    style.colour = is_for_people && AutoStream::choice(&io::stdout()) != ColorChoice::Never;
    if style.colour {
        // This turns ANSI codes on in a Windows console, or translates them for one that has none.
        report.write(&mut AutoStream::always(io::stdout()), style)
    } else {
        report.write(&mut io::stdout(), style)
    }
}

/// Writes one line to standard error, where a failure has nowhere left to be reported.
pub(crate) fn tell(line: &str) {
    _ = writeln!(io::stderr(), "{}", lcs_app::for_terminal(line));
}
