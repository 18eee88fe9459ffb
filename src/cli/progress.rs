//! Progress on standard error: one changing line on a terminal, or a log with `-v`.

use super::args::Running;
use super::files;
use console::Term;
use riata::Progress;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Quick runs show nothing, and a log gets no more lines than this allows.
const PAUSE: Duration = Duration::from_millis(200);
const LONG: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

pub struct Display {
    started: Instant,
    logs: bool,
    spins: bool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// When the changing line was last drawn, if it is on the screen.
    drawn: Option<Instant>,
    last_line: Option<(Instant, String)>,
    has_begun: bool,
    /// Lines that are shown if the run goes on for long.
    foretold: Vec<String>,
}

impl Display {
    pub fn new(running: &Running) -> Display {
        let logs = running.verbose > 0;
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        let spins = !logs && !running.quiet && !is_dumb && Term::stderr().is_term();
        Display { started: Instant::now(), logs, spins, state: Mutex::default() }
    }

    fn state(&self) -> std::sync::MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Whether the library has been at work, so that there may be a result to wait for.
    pub fn has_begun(&self) -> bool {
        self.state().has_begun
    }

    pub fn show(&self, progress: &Progress) {
        let mut state = self.state();
        state.has_begun = true;
        if self.started.elapsed() > LONG && !state.foretold.is_empty() {
            let _ = state.drawn.take().map(|_| Term::stderr().clear_line());
            state.foretold.drain(..).for_each(|line| files::tell(&format!("{line}\n")));
        }
        let line = progress.to_string();
        if self.logs
            && state
                .last_line
                .as_ref()
                .is_none_or(|(when, last)| when.elapsed() > PAUSE && *last != line)
        {
            self.log(&line);
            state.last_line = Some((Instant::now(), line));
        } else if self.spins
            && self.started.elapsed() > PAUSE
            && state.drawn.is_none_or(|when| when.elapsed() > REDRAW)
        {
            self.draw(&line);
            state.drawn = Some(Instant::now());
        }
    }

    /// Leaves the cursor at the start of the line. At its end, the `^C` that a terminal echoes could
    /// wrap to the next line, and the wrong one would be cleared.
    fn draw(&self, text: &str) {
        let (terminal, seconds) = (Term::buffered_stderr(), self.started.elapsed().as_secs_f64());
        let (line, columns) = (format!("{seconds:5.1} s  {text}"), usize::from(terminal.size().1));
        let line = console::truncate_str(&line, columns.saturating_sub(1), "");
        let written = terminal.clear_line().and_then(|()| terminal.write_str(&format!("{line}\r")));
        let _ = written.and_then(|()| terminal.flush());
    }

    /// A line that the result will have too, for those who would have to wait for it.
    pub fn foretell(&self, line: String) {
        self.state().foretold.push(line);
    }

    /// A line for `-v`.
    pub fn log(&self, line: &str) {
        if self.logs {
            files::tell(&format!("[{:7.3} s] {line}\n", self.started.elapsed().as_secs_f64()));
        }
    }

    pub fn clear(&self) {
        if self.state().drawn.take().is_some() {
            let _ = Term::stderr().clear_line();
        }
    }
}
