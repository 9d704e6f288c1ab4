//! The one error type. The terminal, `--json` and the control window all show a [`Report`], so a
//! fault is described once, where it is understood, with its place and its remedy.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

/// Lines of source shown on each side of the faulty one.
const SNIPPET_CONTEXT: u32 = 2;
const SNIPPET_LINE_CHARS: usize = 200;
const HISTORY_LENGTH: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Notice,
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SnippetLine {
    pub number: u32,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Details {
    pub code: Cow<'static, str>,
    pub severity: Severity,
    /// What is wrong, in one sentence.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    pub file: Option<String>,
    /// Counted from 1.
    pub line: Option<u32>,
    pub snippet: Vec<SnippetLine>,
}

/// Something that went wrong. Its `Display` names the file, the line and the remedy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report(Box<Details>);

impl Report {
    /// An error with a stable code, such as `ERR_SCHEMA`.
    pub fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            code: code.into(),
            severity: Severity::Error,
            message: message.into(),
            hint: None,
            file: None,
            line: None,
            snippet: Vec::new(),
        }))
    }

    /// The stable code of this kind of fault.
    pub fn code(&self) -> &str {
        &self.0.code
    }

    pub(crate) fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self::error(code, message).with_severity(Severity::Warning)
    }

    pub(crate) fn notice(code: &'static str, message: impl Into<String>) -> Self {
        Self::error(code, message).with_severity(Severity::Notice)
    }

    pub(crate) fn details(&self) -> &Details {
        &self.0
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    pub(crate) fn with_code(mut self, code: &'static str) -> Self {
        self.0.code = code.into();
        self
    }

    /// Says in which part of a definition the fault lies, and its line where that is known.
    pub(crate) fn within(mut self, part: &str, line: Option<u32>) -> Self {
        self.0.message = format!("{part}: {}", self.0.message);
        self.0.line = self.0.line.or(line);
        self
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Names the file, unless a more exact one is named already.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Points at `line` (from 1) of `source` and keeps the lines around it.
    pub(crate) fn at_line(mut self, line: u32, source: &str) -> Self {
        self.0.line = Some(line);
        self.0.snippet = (1..)
            .zip(source.lines())
            .skip(line.saturating_sub(SNIPPET_CONTEXT + 1) as usize)
            .take_while(|(number, _)| *number <= line.saturating_add(SNIPPET_CONTEXT))
            .map(|(number, text)| SnippetLine {
                number,
                text: text.chars().take(SNIPPET_LINE_CHARS).collect(),
            })
            .collect();
        self
    }

    /// Runs `work`, and turns a panic inside it into a report, so that the show goes on.
    pub(crate) fn catch<T>(what: &str, work: impl FnOnce() -> T) -> Result<T, Self> {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|payload| {
            let reason = payload
                .downcast_ref::<String>()
                .map(String::as_str)
                .or_else(|| payload.downcast_ref::<&str>().copied())
                .unwrap_or("no reason given");
            Self::error("ERR_INTERNAL", format!("{what} failed unexpectedly: {reason}")).hint(
                "This is a fault in Lumadeck. Please report it, with the file if there is one.",
            )
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { code, severity, message, hint, file, line, snippet } = self.details();
        let severity = match severity {
            Severity::Notice => "notice",
            Severity::Warning => "warning",
            Severity::Error => "error",
        };
        write!(f, "{severity}[{code}]: {message}")?;
        match (file, line) {
            (Some(file), Some(line)) => write!(f, "\n  --> {file}:{line}")?,
            (Some(file), None) => write!(f, "\n  --> {file}")?,
            (None, _) => {}
        }
        for SnippetLine { number, text } in snippet {
            let mark = if Some(number) == line.as_ref() { '>' } else { ' ' };
            // A file's escape sequences must not reach the terminal.
            let text = text.replace(|c: char| c.is_control() && c != '\t', " ");
            write!(f, "\n {mark}{number:>4} | {text}")?;
        }
        hint.iter().try_for_each(|hint| write!(f, "\n  {hint}"))
    }
}

impl std::error::Error for Report {}

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let tolerance = (word.chars().count() / 3).clamp(1, 4);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= 4 * tolerance)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// A hint for an unknown `word`: the likely spelling, or else what is available.
pub fn suggest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 24;
    let candidates: Vec<&str> = candidates.into_iter().collect();
    if let Some(meant) = closest(word, candidates.iter().copied()) {
        return format!("Did you mean `{meant}`?");
    }
    match candidates.len() {
        0 => "There are none to choose from.".to_owned(),
        1..=LISTED => format!("Use one of: {}.", candidates.join(", ")),
        _ => format!("Use one of: {}, …", candidates[..LISTED].join(", ")),
    }
}

#[derive(Clone, Debug)]
pub struct Notice {
    /// Grows with every post, so a reader can tell what is new.
    pub serial: u64,
    pub report: Arc<Report>,
    pub times: u64,
}

/// The bounded history of reports, shared by all threads but the audio callback. A report that
/// recurs is logged once and counted.
#[derive(Clone, Default)]
pub struct Notices(Arc<Mutex<VecDeque<Notice>>>);

impl Notices {
    pub fn post(&self, report: Report) {
        let mut history = self.0.lock();
        let serial = history.back().map_or(1, |last| last.serial + 1);
        let earlier = history.iter().position(|notice| *notice.report == report);
        if let Some(notice) = earlier.and_then(|index| history.remove(index)) {
            history.push_back(Notice { serial, times: notice.times + 1, ..notice });
            return;
        }
        if history.len() == HISTORY_LENGTH {
            history.pop_front();
        }
        let report = Arc::new(report);
        history.push_back(Notice { serial, report: report.clone(), times: 1 });
        drop(history);
        log::warn!("{report}");
    }

    /// Oldest first.
    pub fn history(&self) -> Vec<Notice> {
        self.0.lock().iter().cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_shows_its_place_and_remedy() {
        let report = Report::error("ERR_X", "bad").in_file("a.wgsl").in_file("folder");
        let text = report.at_line(4, "1\n2\n3\nfour\x1b\n5\n6\n7").hint("Mend it.").to_string();
        assert_eq!(
            text,
            "error[ERR_X]: bad\n  --> a.wgsl:4\n     2 | 2\n     3 | 3\n >   4 | four \n     5 | 5\n     6 | 6\n  Mend it."
        );
    }

    #[test]
    fn the_history_is_bounded_and_counts_repeats() {
        let notices = Notices::default();
        for n in 0..1000 {
            notices.post(Report::error("ERR_X", n.to_string()));
            notices.post(Report::error("ERR_X", "again"));
        }
        let history = notices.history();
        assert_eq!(history.len(), HISTORY_LENGTH);
        assert_eq!(history.last().unwrap().times, 1000);
    }

    #[test]
    fn a_misspelling_is_recognised() {
        assert_eq!(suggest("defualt", ["label", "default"]), "Did you mean `default`?");
        assert_eq!(suggest("zzz", ["label", "default"]), "Use one of: label, default.");
    }
}
