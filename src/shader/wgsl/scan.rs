//! What can be told of WGSL text without parsing it.

/// The text with every comment turned to spaces, so that offsets and lines stay as they were.
pub fn without_comments(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let (mut depth, mut in_line) = (0_usize, false);
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        let opens = !in_line && rest.starts_with("/*");
        let closes = depth > 0 && rest.starts_with("*/");
        let length = if opens || closes { 2 } else { next.len_utf8() };
        in_line = (in_line || depth == 0 && rest.starts_with("//")) && next != '\n';
        depth += usize::from(opens);
        match (in_line || depth > 0) && next != '\n' {
            true => plain.extend(std::iter::repeat_n(' ', length)),
            false => plain.push(next),
        }
        depth -= usize::from(closes);
        rest = &rest[length..];
    }
    plain
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Names, keywords and numbers, in order.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word_char(c)).filter(|word| !word.is_empty())
}

/// Whether WGSL lets something be called this.
pub fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name != "_"
        && !name.starts_with("__")
        && !naga::keywords::wgsl::RESERVED.contains(&name)
}

/// The keyword, name and offset of each declaration outside all braces. `text` has no comments.
pub fn declarations(text: &str) -> Vec<(&str, &str, usize)> {
    const KEYWORDS: [&str; 6] = ["fn", "var", "const", "struct", "alias", "override"];
    let (mut found, mut keyword) = (Vec::new(), None);
    let (mut braces, mut in_template, mut offset) = (0, false, 0);
    for piece in text.split_inclusive(|c| !is_word_char(c)) {
        let word = piece.trim_end_matches(|c| !is_word_char(c));
        if braces == 0 && !in_template && !word.is_empty() {
            match keyword.take() {
                Some(keyword) => found.push((keyword, word, offset)),
                None => keyword = KEYWORDS.contains(&word).then_some(word),
            }
        }
        match &piece[word.len()..] {
            "{" => braces += 1,
            "}" => braces -= 1,
            "<" => in_template = keyword.is_some(),
            ">" => in_template = false,
            _ => {}
        }
        offset += piece.len();
    }
    found
}

/// The offset at which one expression first has more than `most` operators. The compiler recurses
/// once for each, so without a bound a long sum would overflow its stack.
pub fn overlong_expression(text: &str, most: usize) -> Option<usize> {
    // The operators so far, and how many there were when each open bracket began.
    let (mut count, mut outer) = (0, Vec::new());
    text.bytes().position(|byte| {
        match byte {
            b';' | b'{' | b'}' => (count, outer) = (0, Vec::new()),
            b',' => count = outer.last().copied().unwrap_or(0),
            b'(' | b'[' => {
                count += 1;
                outer.push(count);
            }
            b')' | b']' => count = outer.pop().unwrap_or(0),
            _ => count += usize::from(b"+-*/%&|^<>!~.".contains(&byte)),
        }
        count > most
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_nest_and_keep_their_room() {
        let text = "a /* é /* b */ c */ d // e /*\nf";
        let plain = without_comments(text);
        assert_eq!(words(&plain).collect::<Vec<_>>(), ["a", "d", "f"]);
        assert_eq!((plain.len(), plain.lines().count()), (text.len(), 2));
    }

    #[test]
    fn only_outer_declarations_count() {
        let text =
            "var<storage, read> a: T; fn b(c: f32) { var d = 1; } const e = 1 < 2; struct F {}";
        let names: Vec<&str> = declarations(text).iter().map(|(_, name, _)| *name).collect();
        assert_eq!(names, ["a", "b", "e", "F"]);
    }
}
