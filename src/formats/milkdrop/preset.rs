//! The `.milk` file: `key=value` lines, in which code is cut into numbered lines.
//!
//! Twenty years of versions and hand edits wrote these files, so keys match in any case, unknown
//! ones are passed over, and the first of two equal keys counts, as it does in MilkDrop.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::report::Report;

/// A block of equations or a shader, joined from its numbered lines.
#[derive(Debug, Default)]
pub struct Code {
    pub text: String,
    /// For each line of `text`, its line in the file.
    lines: Vec<u32>,
}

/// An error in a block of code.
#[derive(Debug)]
pub struct Fault {
    /// In the block, from 1.
    pub line: usize,
    pub message: String,
}

impl Code {
    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// The file's line for one of the block's.
    pub fn line_in_file(&self, line: usize) -> u32 {
        self.lines.get(line.saturating_sub(1)).or(self.lines.last()).copied().unwrap_or(1)
    }
}

pub struct Preset<'a> {
    text: &'a str,
    /// By key in lower case: the line, and what follows the `=`.
    entries: HashMap<String, (u32, &'a str)>,
    /// What was passed over in the keys that have been asked for.
    warnings: RefCell<Vec<Report>>,
}

impl<'a> Preset<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Report> {
        let mut entries = HashMap::new();
        for (number, line) in (1..).zip(text.lines()) {
            // The oldest files have a space in place of the sign.
            let line = line.trim_start();
            if let Some((key, value)) = line.split_once(['=', ' ', '\t']) {
                let is_spaced = !line[key.len()..].starts_with('=');
                let signed = value.trim_start().strip_prefix('=').filter(|_| is_spaced);
                entries
                    .entry(key.to_ascii_lowercase())
                    .or_insert((number, signed.unwrap_or(value)));
            }
        }
        let is_known = |key: &String| {
            ["fdecay", "zoom", "nwavemode", "warp", "per_", "wave", "shape", "comp_"]
                .iter()
                .any(|known| key.starts_with(known))
        };
        if !entries.keys().any(is_known) {
            return Err(Report::error(
                "ERR_SCHEMA",
                "the file has none of a MilkDrop preset's keys",
            )
            .hint("A preset has lines such as `fDecay=0.98` and `per_frame_1=zoom = 1.01;`."));
        }
        Ok(Self { text, entries, warnings: RefCell::default() })
    }

    /// The number that a key's value starts with. A decimal comma is read as a point.
    pub fn number(&self, key: &str) -> Option<f64> {
        let &(line, written) = self.entries.get(&key.to_ascii_lowercase())?;
        let value = written.trim().trim_matches(['"', '\'']).replace(',', ".").replace('−', "-");
        let length = value.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c));
        let number = value[..length.unwrap_or(value.len())].parse::<f64>().ok();
        let number = number.filter(|number| number.is_finite());
        if number.is_none() {
            self.warn(
                line,
                format!("`{key}` is not a number, so its default is used"),
                "Give a number, such as 0.5.",
            );
        }
        number
    }

    /// The lines `PREFIX1`, `PREFIX2` and so on, up to the first number that is missing.
    pub fn code(&self, prefix: &str) -> Code {
        let mut code = Code::default();
        let entry = |number: usize| self.entries.get(&format!("{prefix}{number}"));
        while let Some(&(line, text)) = entry(code.lines.len() + 1) {
            code.text.extend([text.strip_prefix('`').unwrap_or(text), "\n"]);
            code.lines.push(line);
        }
        let missing = code.lines.len() + 1;
        if let Some(&(line, _)) = (missing..missing + 10).find_map(entry) {
            let message =
                format!("there is no `{prefix}{missing}`, so the lines after it are not run");
            self.warn(line, message, "Number the lines from 1, without a gap.");
        }
        code
    }

    /// Whether the file's version lets `stage` (`WARP` or `COMP`) have a shader. MilkDrop keeps the
    /// text of one that is switched off.
    pub fn allows_shader(&self, stage: &str) -> bool {
        let version =
            self.number(&format!("PSVERSION_{stage}")).or_else(|| self.number("PSVERSION"));
        version.is_none_or(|version| version > 0.0)
    }

    /// Puts `report` at a line of `code`.
    pub fn place(&self, report: Report, code: &Code, line: usize) -> Report {
        report.at_line(code.line_in_file(line), self.text)
    }

    pub fn take_warnings(&self) -> Vec<Report> {
        self.warnings.take()
    }

    fn warn(&self, line: u32, message: String, hint: &str) {
        let warning = Report::warning("WARN_PRESET", message).hint(hint);
        self.warnings.borrow_mut().push(warning.at_line(line, self.text));
    }
}
