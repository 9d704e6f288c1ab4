//! Carries the comments of a YAML file over to the text that replaces it.

use std::collections::HashMap;

use super::yaml_lines::{Line, as_typed, lines};
use super::{Document, RawValue, same_key};

/// The way to a value. An item of a list goes by its first word, so its comments move with it.
type Anchor = Vec<String>;

struct Level<'a> {
    /// Twice the column, and one more for a dash, which may stand in its key's own column.
    depth: usize,
    index: usize,
    name: String,
    value: &'a RawValue,
}

fn first_word(item: &RawValue) -> Option<&str> {
    item.as_str().or_else(|| item.as_object()?.values().find_map(RawValue::as_str))
}

/// For each line, what begins on it, outermost first.
fn anchors(lines: &[Line<'_>], top: &RawValue) -> Vec<Vec<Anchor>> {
    let mut open: Vec<Level<'_>> = Vec::new();
    let of_line = |line: &Line<'_>| {
        let (mut rest, mut begun) = (line.code.trim_start(), Vec::new());
        while !line.continues && !rest.is_empty() {
            let item = rest.strip_prefix('-').filter(|own| own.is_empty() || own.starts_with(' '));
            let key = rest.split_once(':').filter(|_| !rest.starts_with(['{', '[']));
            let depth = 2 * (line.code.len() - rest.len()) + usize::from(item.is_some());
            let closed = open.drain(open.partition_point(|level| level.depth < depth)..).next();
            let parent = open.last().map_or(top, |level| level.value);
            let index = closed.map_or(0, |earlier| earlier.index + 1);
            let (name, value) = match (item, key) {
                (Some(_), _) => {
                    let word = first_word(&parent[index]);
                    let alike = (0..index).filter(|&at| first_word(&parent[at]) == word).count();
                    (format!("{} {alike}", word.unwrap_or_default()), &parent[index])
                }
                (_, Some((key, _))) => {
                    let key = key.trim().trim_matches(['"', '\'']);
                    let mut entries = parent.as_object().into_iter().flatten();
                    let value = entries.find(|(own, _)| same_key(own, key)).map(|(_, own)| own);
                    (key.to_lowercase(), value.unwrap_or(&RawValue::Null))
                }
                _ => break,
            };
            open.push(Level { depth, index, name, value });
            begun.push(open.iter().map(|level| level.name.clone()).collect());
            rest = item.unwrap_or_default().trim_start();
        }
        begun
    };
    lines.iter().map(of_line).collect()
}

/// `new`, with each comment of `old` at the key or item that it was written for. Where that has
/// gone, the comment stands above what held it.
pub fn with_comments_of(old: &str, new: String) -> String {
    let old = as_typed(old).unwrap_or_else(|| old.to_owned());
    let old_lines = lines(&old);
    if old_lines.iter().all(|line| line.comment.is_empty()) {
        return new;
    }
    let top = |text: &str| Document::parse(String::new(), text.into()).map(|own| own.top).ok();
    let (new_lines, new_top) = (lines(&new), top(&new).unwrap_or_default());
    let mut line_of = HashMap::new();
    for (at, begun) in anchors(&new_lines, &new_top).into_iter().enumerate() {
        line_of.extend(begun.into_iter().map(|anchor| (anchor, at)));
    }
    let end = new_lines.len();
    let nearest = |anchor: &Anchor| {
        (1..=anchor.len()).rev().find_map(|length| line_of.get(&anchor[..length]).copied())
    };
    let (mut above, mut beside) = (vec![Vec::new(); end + 1], vec![None; end + 1]);
    let (mut waiting, mut last) = (Vec::new(), None);
    for (line, begun) in old_lines.iter().zip(anchors(&old_lines, &top(&old).unwrap_or_default())) {
        let comment = Some(line.comment).filter(|comment| !comment.is_empty());
        if line.code.trim().is_empty() {
            waiting.extend(comment);
            continue;
        }
        let place = |anchor: Option<&Anchor>| anchor.map_or(last, nearest).unwrap_or(end);
        above[if last.is_none() { 0 } else { place(begun.first()) }].append(&mut waiting);
        let at = place(begun.last());
        match begun.last().is_some_and(|own| line_of.contains_key(own)) && beside[at].is_none() {
            true => beside[at] = comment,
            false => above[at].extend(comment),
        }
        last = Some(at);
    }
    above[end].append(&mut waiting);

    let mut text = String::new();
    for (at, row) in new.lines().chain([""]).enumerate() {
        let indent = &row[..row.len() - row.trim_start().len()];
        text.extend(above[at].iter().map(|comment| format!("{indent}{comment}\n")));
        text += row;
        text.extend(beside[at].map(|comment| format!("  {comment}")));
        text.extend((at < end).then_some('\n'));
    }
    if top(&text).is_some_and(|top| top == new_top) {
        return text;
    }
    let comments = old_lines.iter().map(|line| line.comment).filter(|own| !own.is_empty());
    comments.flat_map(|comment| [comment, "\n"]).chain([&*new]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_follow_their_keys_and_items_and_none_is_dropped() {
        let old = "# Doors at ten\nVersion: 1\nname: 'No. #1' # for Ana\nsteps:\n  # warm up\n  \
            - { preset: calm, morph: 16 } # slow\n  - preset: gone # cut this?\n  # drop\n  \
            - preset: peak\n    morph: 0 # hard\n# the end";
        let new = "version: 1\nname: x\nsteps:\n- preset: peak\n  morph: 2\n- preset: calm\n";
        let expected = "# Doors at ten\nversion: 1\nname: x  # for Ana\n# cut this?\nsteps:\n# drop\n\
            - preset: peak\n  morph: 2  # hard\n# warm up\n- preset: calm  # slow\n# the end\n";
        assert_eq!(with_comments_of(old, new.into()), expected);
        assert_eq!(with_comments_of(expected, new.into()), expected);
    }

    #[test]
    fn text_that_looks_like_a_comment_stays_text() {
        let text = "words: |-\n  # one\n  two\ntint: '#ff0000'\n";
        assert_eq!(with_comments_of(text, "a: 1\n".into()), "a: 1\n");
        let kept = with_comments_of("words: a # sung\n# red\ntint: b", text.into());
        assert_eq!(kept, "words: |-  # sung\n  # one\n  two\n# red\ntint: '#ff0000'\n");
    }
}
