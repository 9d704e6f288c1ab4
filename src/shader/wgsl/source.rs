//! An author's WGSL with its includes in place, remembering where each line came from.

use std::collections::HashMap;

use super::scan;
use crate::files::Location;
use crate::graph::limits;
use crate::report::{Report, suggest};

const SHIPPED_INCLUDES: &str = "shaders/include";
const MAX_BYTES: usize = 2 << 20;
const MAX_INCLUDE_DEPTH: usize = 32;
/// The compilers recurse along an expression, a chain of `else`s and a chain of declarations.
const MAX_OPERATORS: usize = 400;
const MAX_ELSES: usize = 1000;
const MAX_DECLARATIONS: usize = 2000;

#[derive(Default)]
pub struct Source {
    /// `enable` and its like, which WGSL wants before all else.
    pub(super) directives: String,
    /// Without comments.
    pub(super) text: String,
    /// Each file that was read, and its text as written.
    files: Vec<(Location, String)>,
    /// For each line of `text`: its file and its number there.
    lines: Vec<(usize, u32)>,
    /// How often each word occurs.
    counts: HashMap<String, usize>,
    /// The keyword and offset of each name that is declared at the top level.
    declared: HashMap<String, (String, usize)>,
}

impl Source {
    pub fn read(file: &Location) -> Result<Self, Report> {
        Self::edited(file, file.read_text()?)
    }

    /// As [`Self::read`], with `text` in place of what the file holds.
    pub fn edited(file: &Location, text: String) -> Result<Self, Report> {
        let mut source = Self::default();
        source.append(file, text, &mut Vec::new())?;
        if let Some(offset) = scan::overlong_expression(&source.text, MAX_OPERATORS) {
            let message = format!("an expression is past the limit of {MAX_OPERATORS} operators");
            let report = Report::error("ERR_LIMIT", message).hint("Split it with `let`.");
            return Err(source.place(offset, report));
        }
        for word in scan::words(&source.text) {
            *source.counts.entry(word.to_owned()).or_default() += 1;
        }
        source.declared = (scan::declarations(&source.text).into_iter())
            .map(|(keyword, name, offset)| (name.to_owned(), (keyword.to_owned(), offset)))
            .collect();
        let counts = [
            ("`else`s in a shader", source.mentions("else"), MAX_ELSES),
            ("declarations in a shader", source.declared.len(), MAX_DECLARATIONS),
        ];
        for (what, count, most) in counts {
            limits::within(what, count as u64, most as u64)
                .map_err(|report| report.in_file(file))?;
        }
        Ok(source)
    }

    /// How often `word` occurs outside comments.
    pub fn mentions(&self, word: &str) -> usize {
        self.counts.get(word).copied().unwrap_or(0)
    }

    pub fn declares(&self, name: &str) -> bool {
        self.declared.contains_key(name)
    }

    pub fn has_function(&self, name: &str) -> bool {
        self.declared.get(name).is_some_and(|(keyword, _)| keyword == "fn")
    }

    /// Points `report` at the declaration of `name`, if there is one.
    pub fn place_at(&self, name: &str, report: Report) -> Report {
        match self.declared.get(name) {
            Some((_, offset)) => self.place(*offset, report),
            None => report,
        }
    }

    pub(super) fn place(&self, offset: usize, report: Report) -> Report {
        let before = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        let Some(&(file, line)) = self.lines.get(before).or(self.lines.last()) else {
            return report;
        };
        let (file, text) = &self.files[file];
        report.in_file(file).at_line(line, text)
    }

    /// `chain` holds the files whose include lines led here.
    fn append(
        &mut self,
        file: &Location,
        written: String,
        chain: &mut Vec<Location>,
    ) -> Result<(), Report> {
        let index = self.files.len();
        self.files.push((file.clone(), written.clone()));
        if self.files.iter().map(|(_, text)| text.len()).sum::<usize>() > MAX_BYTES {
            let message = format!("the shader is past the limit of {} MiB", MAX_BYTES >> 20);
            return Err(Report::error("ERR_LIMIT", message).in_file(file).hint("Make it smaller."));
        }
        chain.push(file.resolved());
        for (number, line) in (1..).zip(scan::without_comments(&written).lines()) {
            let start = line.trim_start();
            if let Some(name) = start.strip_prefix("#include") {
                self.include(file, name, chain).map_err(|report| match report.details().file {
                    Some(_) => report,
                    None => report.in_file(file).at_line(number, &written),
                })?;
            } else if ["enable ", "requires ", "diagnostic("].iter().any(|d| start.starts_with(d)) {
                self.directives.extend([line, "\n"]);
            } else {
                self.text.extend([line, "\n"]);
                self.lines.push((index, number));
            }
        }
        chain.pop();
        Ok(())
    }

    fn include(
        &mut self,
        from: &Location,
        name: &str,
        chain: &mut Vec<Location>,
    ) -> Result<(), Report> {
        let name = name.trim_matches(|c: char| c.is_whitespace() || "\"'<>;".contains(c));
        let name = format!("{}.wgsl", name.trim_end_matches(".wgsl"));
        let folders = [from.parent(), Location::shipped(SHIPPED_INCLUDES)];
        let mut found = folders.iter().map(|folder| folder.join(&name)).filter(Location::is_file);
        let first = found.next();
        // A file may include the shipped one of its own name.
        let Some(file) = found.find(|_| first.as_ref() == Some(from)).or(first) else {
            let known: Vec<String> = (folders.iter().flat_map(Location::entries))
                .filter(|entry| entry.extension() == "wgsl" && entry != from)
                .map(|entry| entry.file_name().into_owned())
                .collect();
            return Err(Report::error("ERR_INCLUDE", format!("there is no `{name}` to include"))
                .hint(suggest(&name, known.iter().map(String::as_str))));
        };
        let identity = file.resolved();
        if let Some(start) = chain.iter().position(|open| *open == identity) {
            let names: Vec<_> =
                chain[start..].iter().chain([&file]).map(Location::file_name).collect();
            let message = format!("the includes form a cycle: {}", names.join(" -> "));
            return Err(Report::error("ERR_INCLUDE_CYCLE", message)
                .hint("Remove this line: WGSL does not need a name declared before its use."));
        }
        if chain.len() >= MAX_INCLUDE_DEPTH {
            let message = format!("includes are nested past the limit of {MAX_INCLUDE_DEPTH}");
            return Err(Report::error("ERR_LIMIT", message).hint("Include them side by side."));
        }
        // By text, so that a working copy of a shipped file counts as that file.
        let text = file.read_text()?;
        match self.files.iter().any(|(_, seen)| *seen == text) {
            true => Ok(()),
            false => self.append(&file, text, chain),
        }
    }
}
