//! The live progress line.

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use homap::Decimal;

use crate::text::gap;

/// Quick solves show no line at all.
const DELAY: Duration = Duration::from_millis(300);
const INTERVAL: Duration = Duration::from_millis(100);

/// One line on standard error that is drawn over and over, on a terminal only.
pub(crate) struct ProgressLine {
    pub objective: Option<Decimal>,
    pub bound: Option<Decimal>,
    /// The elapsed time at which to draw next; `None` if there is no terminal.
    due: Option<Duration>,
    width: usize,
}

impl ProgressLine {
    pub fn new() -> Self {
        let due = io::stderr().is_terminal().then_some(DELAY);
        Self { objective: None, bound: None, due, width: 0 }
    }

    pub fn draw(&mut self, elapsed: Duration) {
        if self.due.is_none_or(|due| elapsed < due) {
            return;
        }
        let show = |value: Option<Decimal>| value.map_or("-".to_owned(), |value| value.to_string());
        let figures = match (self.objective, self.bound) {
            (None, None) => "working".to_owned(),
            (best, bound) => {
                let gap = gap(best, bound).unwrap_or("-".to_owned());
                format!("best {}  bound {}  gap {gap}", show(best), show(bound))
            }
        };
        let line = format!("{figures}  {:.1} s", elapsed.as_secs_f64());
        (self.width, self.due) = (self.width.max(line.len()), Some(elapsed + INTERVAL));
        _ = write!(io::stderr(), "\r{line:0$}", self.width);
    }

    /// Wipes the line, so that other output can take its place.
    pub fn clear(&mut self) {
        if self.width > 0 {
            _ = write!(io::stderr(), "\r{:1$}\r", "", std::mem::take(&mut self.width));
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.clear();
    }
}
