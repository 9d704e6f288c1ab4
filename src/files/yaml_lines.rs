//! YAML line by line, for what its parser does not tell: comments, and what pasting has left in it.

pub(super) struct Line<'a> {
    /// With plain spaces where other kinds of space only lay it out.
    pub code: String,
    /// From its `#`.
    pub comment: &'a str,
    /// It goes on with a value that began on an earlier line.
    pub continues: bool,
}

/// Web pages and word processors put these where a space was typed.
fn is_odd_space(letter: char) -> bool {
    matches!(letter, '\u{a0}' | '\u{2002}'..='\u{200a}' | '\u{202f}' | '\u{3000}')
}

#[derive(Default)]
struct Scanner {
    quote: Option<char>,
    brackets: usize,
    /// The column of the key whose `|` or `>` text is being read.
    block: Option<usize>,
}

impl Scanner {
    fn line<'a>(&mut self, text: &'a str) -> Line<'a> {
        let indent = text.chars().take_while(|letter| letter.is_whitespace()).count();
        self.block.take_if(|key| indent <= *key && !text.trim().is_empty());
        if self.block.is_some() {
            return Line { code: text.to_owned(), comment: "", continues: true };
        }
        let continues = self.quote.is_some() || self.brackets > 0;
        let mut line = Line { code: String::new(), comment: "", continues };
        let (mut before_value, mut has_key, mut is_escaped) = (true, false, false);
        for (at, mut letter) in text.char_indices() {
            let rest = &text[at + letter.len_utf8()..];
            let ends_word = rest.chars().next().is_none_or(char::is_whitespace);
            let follows_space = line.code.chars().next_back().is_none_or(char::is_whitespace);
            match (letter, self.quote) {
                (_, Some(_)) if is_escaped => is_escaped = false,
                ('\\', Some('"')) => is_escaped = true,
                ('\'', Some('\'')) if rest.starts_with('\'') => is_escaped = true,
                (_, Some(quote)) => self.quote = (letter != quote).then_some(quote),
                ('#', _) if follows_space => return Line { comment: &text[at..], ..line },
                _ if letter.is_whitespace() => {
                    let ends_value =
                        |next| next == '#' || self.brackets > 0 && ",]}".contains(next);
                    let is_layout =
                        before_value || rest.trim_start().chars().next().is_none_or(ends_value);
                    if is_layout && is_odd_space(letter) {
                        letter = ' ';
                    }
                }
                ('"' | '\'', _) if before_value => {
                    (self.quote, before_value) = (Some(letter), false)
                }
                ('[' | '{', _) if before_value => self.brackets += 1,
                (']' | '}', _) if self.brackets > 0 => {
                    (self.brackets, before_value) = (self.brackets - 1, false);
                }
                (',', _) if self.brackets > 0 => before_value = true,
                ('-' | '?' | ':', _) if before_value && ends_word && !has_key => {}
                (':', _) if ends_word && (self.brackets > 0 || !has_key) => {
                    (before_value, has_key) = (true, true);
                }
                ('|' | '>', _) if before_value && self.brackets == 0 => {
                    let key = line.code.find(|letter| !matches!(letter, ' ' | '-' | '?' | ':'));
                    (self.block, before_value) = (key.or(Some(indent)), false);
                }
                _ => before_value = false,
            }
            line.code.push(letter);
        }
        line
    }
}

pub(super) fn lines(text: &str) -> Vec<Line<'_>> {
    let mut scanner = Scanner::default();
    text.lines().map(|line| scanner.line(line)).collect()
}

/// The YAML in text that was copied from a page or a chat, with every line where it was. None if
/// there is nothing to mend.
pub(super) fn as_typed(text: &str) -> Option<String> {
    let mut rows: Vec<&str> = text.lines().collect();
    let fences: Vec<usize> = (0..rows.len()).filter(|&at| rows[at].starts_with("```")).collect();
    match fences[..] {
        [] if !text.contains(is_odd_space) => return None,
        [first, last] => {
            rows[..=first].fill("");
            rows[last..].fill("");
        }
        _ => fences.iter().for_each(|&at| rows[at] = ""),
    }
    let unfenced = rows.join("\n");
    Some(lines(&unfenced).iter().map(|line| format!("{}{}\n", line.code, line.comment)).collect())
}

#[cfg(test)]
mod tests {
    use crate::files::Document;

    fn top(text: &str) -> serde_json::Value {
        Document::parse("a.yaml".into(), text.into()).unwrap().top
    }

    #[test]
    fn pasted_yaml_reads_like_typed_yaml() {
        let clean =
            "version: 1\nsteps:\n  - preset: a # one\n    morph: 2\n  - { preset: b, morph: 4 }\n";
        for pasted in [
            clean.replace(' ', "\u{a0}"),
            format!("```yaml\n{clean}```\n"),
            format!("Here it is:\n```\n{}```\nEnjoy: it's good", clean.replace(' ', "\u{202f}")),
            format!("{clean}```"),
        ] {
            assert_eq!(top(&pasted), top(clean), "{pasted}");
        }
    }

    #[test]
    fn the_users_own_words_keep_their_spaces() {
        let words =
            ["Nuit\u{a0}: été", "a:\u{a0}b", "it's\u{a0}#1", "x\n```\n\u{a0}y\n```", "[\u{a0}a"];
        for word in words {
            let value = serde_json::json!({ "name": word, word: { "text": word } });
            assert_eq!(top(&crate::files::to_yaml(&value).unwrap()), value);
        }
    }
}
