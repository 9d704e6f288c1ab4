//! Where each binding stands in a mapping's text.
//!
//! A YAML parser drops comments and stops at the first fault. Knowing the lines of each binding
//! lets an edit leave the rest of the file as it is, and lets one broken line be set aside.

use std::ops::Range;

use crate::files::same_key;

/// The `bindings:` list of a text, in line indices.
pub struct Items {
    /// The line of the key.
    pub key: usize,
    /// The lines of each item, without the blank lines and comments that follow it.
    pub spans: Vec<Range<usize>>,
    /// The spaces before each item's dash.
    pub indent: usize,
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

impl Items {
    pub fn find(lines: &[String]) -> Option<Self> {
        let is_key = |line: &String| {
            line.split_once(':')
                .is_some_and(|(key, _)| same_key(key.trim_matches(['"', '\'', ' ']), "bindings"))
        };
        let key = lines.iter().position(is_key)?;
        let key_indent = indent(&lines[key]);
        let mut items = Self { key, spans: Vec::new(), indent: key_indent + 2 };
        for (index, line) in lines.iter().enumerate().skip(key + 1) {
            let text = line.trim_start();
            let dash = text.starts_with('-') && !text.starts_with("---");
            // A binding in braces is one even where its dash is out of line.
            let braced = text.trim_start_matches(['-', ' ']).starts_with('{');
            if text.is_empty() || text.starts_with('#') {
                continue;
            } else if dash && (items.spans.is_empty() || indent(line) <= items.indent || braced) {
                if items.spans.is_empty() {
                    items.indent = indent(line);
                }
                items.spans.push(index..index + 1);
            } else if let Some(span) = items.spans.last_mut().filter(|_| indent(line) > key_indent)
            {
                span.end = index + 1;
            } else {
                break;
            }
        }
        Some(items)
    }
}

pub fn lines_of(text: &str) -> Vec<String> {
    text.lines().map(str::to_owned).collect()
}

/// Turns `lines` into comments, which keeps both what they said and the numbers of all lines.
pub fn comment_out(lines: &mut [String]) {
    for line in lines {
        line.insert_str(line.len() - line.trim_start_matches(' ').len(), "# ");
    }
}
