//! OSC address patterns: `?`, `*`, `[a-c]`, `[!a-c]`, `{one,two}` and OSC 1.1's `//`.
//!
//! The pattern comes from the network, so it is matched by carrying the set of places reached in
//! the address. That takes pattern length times address length steps, however many stars it has.

/// Whether `address` is a pattern and not one plain address.
pub fn is_pattern(address: &str) -> bool {
    address.contains(['*', '?', '[', '{']) || address.contains("//")
}

/// Whether `pattern` matches all of `address`. A bracket that is not closed matches nothing.
pub fn matches(pattern: &str, address: &str) -> bool {
    let address = address.as_bytes();
    let mut pattern = pattern.as_bytes();
    let mut reached = vec![false; address.len() + 1];
    let mut next = reached.clone();
    reached[0] = true;
    while !pattern.is_empty() {
        let Some((token, rest)) = Token::read(pattern) else { return false };
        next.fill(false);
        let mut running = false;
        for place in 0..reached.len() {
            let ahead = &address[place..];
            let letter = ahead.first().copied();
            running |= reached[place];
            match token {
                Token::Star => {
                    next[place] = running;
                    running &= letter != Some(b'/');
                }
                Token::AnyDepth => next[place] = running && letter == Some(b'/'),
                _ if !reached[place] => {}
                Token::Choice(words) => {
                    for word in
                        words.split(|&byte| byte == b',').filter(|word| ahead.starts_with(word))
                    {
                        next[place + word.len()] = true;
                    }
                }
                _ if letter.is_some_and(|letter| token.accepts(letter)) => next[place + 1] = true,
                _ => {}
            }
        }
        if !next.contains(&true) {
            return false;
        }
        std::mem::swap(&mut reached, &mut next);
        pattern = rest;
    }
    reached[address.len()]
}

#[derive(Clone, Copy)]
enum Token<'a> {
    Letter(u8),
    AnyLetter,
    Class(&'a [u8]),
    Choice(&'a [u8]),
    Star,
    /// The first slash of `//`: any number of whole parts.
    AnyDepth,
}

impl<'a> Token<'a> {
    fn read(pattern: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (&first, rest) = pattern.split_first()?;
        let up_to = |close| {
            rest.iter().position(|&byte| byte == close).map(|end| (&rest[..end], &rest[end + 1..]))
        };
        Some(match first {
            b'*' => (Self::Star, rest),
            b'?' => (Self::AnyLetter, rest),
            b'/' if rest.starts_with(b"/") => (Self::AnyDepth, rest),
            b'[' => up_to(b']').map(|(inside, rest)| (Self::Class(inside), rest))?,
            b'{' => up_to(b'}').map(|(inside, rest)| (Self::Choice(inside), rest))?,
            letter => (Self::Letter(letter), rest),
        })
    }

    fn accepts(self, letter: u8) -> bool {
        match self {
            Self::Letter(own) => own == letter,
            _ if letter == b'/' => false,
            Self::Class([b'!', class @ ..]) => !in_class(class, letter),
            Self::Class(class) => in_class(class, letter),
            _ => true,
        }
    }
}

fn in_class(mut class: &[u8], letter: u8) -> bool {
    loop {
        class = match class {
            [low, b'-', high, ..] if (*low..=*high).contains(&letter) => return true,
            [_, b'-', _, rest @ ..] => rest,
            [own, ..] if *own == letter => return true,
            [_, rest @ ..] => rest,
            [] => return false,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_matches_what_it_should() {
        let address = "/deck/a/macro/3";
        for pattern in [
            "/deck/?/macro/3",
            "/deck/*/macro/*",
            "/d*k/a*/m*r*/3",
            "/deck/[ab]/macro/[1-4]",
            "/deck/[!b]/macro/3",
            "/{mix,deck}/{a,ab}/macro/3",
            "//macro/3",
            "/deck//3",
            "//deck/a/macro/3",
        ] {
            assert!(is_pattern(pattern) && matches(pattern, address), "{pattern}");
        }
        for pattern in [
            "/*",
            "/deck/*/3",
            "/deck?a/macro/3",
            "/deck/[!a]/macro/3",
            "/deck/a/macro/[4-8]",
            "/deck/[a",
            "//acro/3",
        ] {
            assert!(!matches(pattern, address), "{pattern}");
        }
    }

    #[test]
    fn many_stars_end_without_backtracking() {
        let address = format!("/{}", "a".repeat(200));
        assert!(!matches(&format!("/{}b", "*a".repeat(100)), &address));
        assert!(matches(&format!("/{}", "*a".repeat(100)), &address));
    }
}
