//! A YAML or JSON file that remembers its text, so that a fault found at any later stage can
//! still name its line. This is the only module that uses `serde_yaml`.

use std::cell::Cell;
use std::fmt;

use serde::Serialize;
use serde::de::{self, DeserializeOwned, DeserializeSeed, IgnoredAny, Visitor};

use super::lenient::Lenient;
use super::{Location, RawValue};
use crate::report::Report;

/// Aliases can make a small file expand without end.
const MAX_VALUES: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq)]
enum Step {
    Key(String),
    Index(usize),
}

/// The way from a document's top to one value: `KeyPath::top().key("passes").index(2)`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct KeyPath(Vec<Step>);

impl KeyPath {
    pub fn top() -> Self {
        Self::default()
    }

    pub fn key(&self, key: &str) -> Self {
        Self([&self.0[..], &[Step::Key(key.to_owned())]].concat())
    }

    pub fn index(&self, index: usize) -> Self {
        Self([&self.0[..], &[Step::Index(index)]].concat())
    }

    /// The path of the map or list that this one is in, and its key there if it has one.
    pub fn split_last(&self) -> (Self, &str) {
        match self.0.split_last() {
            Some((Step::Key(key), before)) => (Self(before.to_vec()), key),
            last => (Self(last.map(|(_, before)| before.to_vec()).unwrap_or_default()), ""),
        }
    }

    pub(super) fn then(&self, rest: &Self) -> Self {
        Self([&self.0[..], &rest.0].concat())
    }
}

impl fmt::Display for KeyPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(position, step)| match step {
            Step::Key(key) if position == 0 => write!(f, "{key}"),
            Step::Key(key) => write!(f, ".{key}"),
            Step::Index(index) => write!(f, "[{index}]"),
        })
    }
}

/// Whether two keys or choices differ only in case and separators, as `runIf` and `run_if` do.
pub fn same_key(a: &str, b: &str) -> bool {
    fn letters(key: &str) -> impl Iterator<Item = char> {
        key.chars()
            .filter(|c| !matches!(c, '_' | '-') && !c.is_whitespace())
            .flat_map(char::to_lowercase)
    }
    letters(a).eq(letters(b))
}

pub fn to_yaml(value: &impl Serialize) -> Result<String, Report> {
    serde_yaml::to_string(value)
        .map_err(|error| Report::error("ERR_INTERNAL", format!("cannot write YAML: {error}")))
}

#[derive(Clone, Debug)]
pub struct Document {
    pub file: String,
    pub text: String,
    pub top: RawValue,
}

impl Document {
    pub fn read(location: &Location) -> Result<Self, Report> {
        Self::parse(location.to_string(), location.read_text()?)
    }

    /// `file` names the text in reports; one that ends in `.json` is read as JSON.
    pub fn parse(file: String, text: String) -> Result<Self, Report> {
        let is_json = file.to_lowercase().ends_with(".json");
        match super::yaml_lines::as_typed(&text).filter(|_| !is_json) {
            // A key of the user's own may have a no-break space after a colon.
            Some(typed) => Self::parse_exactly(file.clone(), typed, is_json)
                .or_else(|fault| Self::parse_exactly(file, text, is_json).map_err(|_| fault)),
            None => Self::parse_exactly(file, text, is_json),
        }
    }

    fn parse_exactly(file: String, text: String, is_json: bool) -> Result<Self, Report> {
        let budget = Cell::new(MAX_VALUES);
        let parsed = if is_json {
            serde_json::from_str(&text).map_err(|error| (error.to_string(), Some(error.line())))
        } else {
            Tree(&budget)
                .deserialize(serde_yaml::Deserializer::from_str(&text))
                .map_err(|error| (error.to_string(), error.location().map(|at| at.line())))
        };
        match parsed {
            Ok(top) => Ok(Self { file, text, top }),
            Err((reason, _)) if budget.get() == 0 || reason.contains(" limit exceeded") => {
                let message = format!("the file is past a limit on nesting or aliases: {reason}");
                Err(Report::error("ERR_LIMIT", message)
                    .in_file(file)
                    .hint("Write it more plainly."))
            }
            Err((reason, _)) if reason.contains("control characters") => {
                let line = text
                    .lines()
                    .position(|line| line.contains(|c: char| c.is_control() && c != '\t'));
                Err(Report::error(
                    "ERR_SYNTAX",
                    "this is not text in an encoding that Lumadeck reads",
                )
                .in_file(file)
                .at_line(line.unwrap_or_default() as u32 + 1, &text)
                .hint("Save the file as UTF-8."))
            }
            Err((reason, line)) => Err(Report::error("ERR_SYNTAX", reason)
                .in_file(file)
                .at_line(line.unwrap_or(1).max(1) as u32, &text)
                .hint("Check the indentation (spaces, not tabs), brackets and quotes near there.")),
        }
    }

    /// Refuses a file without `version`, or with one past `newest`. Call it before decoding, since
    /// a newer file has keys that this release does not know.
    pub fn version(&self, newest: u32) -> Result<u32, Report> {
        let path = KeyPath::top().key("version");
        let report = match self.decode_at::<Option<u32>>(&path)? {
            Some(version) if (1..=newest).contains(&version) => return Ok(version),
            Some(version) if version > newest => Report::error(
                "ERR_VERSION_NEWER",
                format!("the file is of version {version}; this Lumadeck reads up to {newest}"),
            )
            .hint("Update Lumadeck to open it."),
            _ => Report::error("ERR_SCHEMA", "the file does not say its `version`")
                .hint(format!("Begin it with the line `version: {newest}`.")),
        };
        Err(self.place(&path, report))
    }

    /// The value at `path`, or null.
    pub fn at(&self, path: &KeyPath) -> &RawValue {
        let found = path.0.iter().try_fold(&self.top, |value, step| match step {
            Step::Index(index) => value.get(index),
            Step::Key(key) => value.get(key).or_else(|| {
                value.as_object()?.iter().find(|(name, _)| same_key(name, key)).map(|(_, v)| v)
            }),
        });
        found.unwrap_or(&RawValue::Null)
    }

    pub fn decode<T: DeserializeOwned>(&self) -> Result<T, Report> {
        self.decode_at(&KeyPath::top())
    }

    /// Reads keys and choices in any case and numbers in quotes. An unknown key is an error, with
    /// no need for `deny_unknown_fields`. Untagged and flattened types bypass all this: take a
    /// [`RawValue`] for a field that has several shapes.
    pub fn decode_at<T: DeserializeOwned>(&self, path: &KeyPath) -> Result<T, Report> {
        self.decode_with(path, false)
    }

    /// As [`Self::decode_at`], but unknown keys are passed over: for other programs' formats.
    pub fn decode_foreign<T: DeserializeOwned>(&self, path: &KeyPath) -> Result<T, Report> {
        self.decode_with(path, true)
    }

    fn decode_with<T: DeserializeOwned>(&self, path: &KeyPath, foreign: bool) -> Result<T, Report> {
        T::deserialize(Lenient { value: self.at(path), foreign }).map_err(|fault| {
            let path = path.then(&fault.path);
            let message = match path.0.is_empty() {
                true => fault.message,
                false => format!("{path}: {}", fault.message),
            };
            self.place(&path, Report::error("ERR_SCHEMA", message).hint(fault.hint))
        })
    }

    /// Gives `report` this file and the line of `path`. It parses the text again, so it is for
    /// faults only.
    pub fn place(&self, path: &KeyPath, report: Report) -> Report {
        let report = report.in_file(&self.file);
        if report.details().line.is_some() || report.details().file.as_ref() != Some(&self.file) {
            return report;
        }
        // The parser tells positions only in errors, so walk to the value and fail there.
        let stopped = Seek(&path.0).deserialize(serde_yaml::Deserializer::from_str(&self.text));
        match stopped.err().filter(|e| e.to_string().contains(FOUND)).and_then(|e| e.location()) {
            Some(at) => report.at_line(at.line() as u32, &self.text),
            None => report,
        }
    }
}

/// Builds the tree, counting values and refusing a key that is given twice.
#[derive(Clone, Copy)]
struct Tree<'a>(&'a Cell<usize>);

impl<'de> DeserializeSeed<'de> for Tree<'_> {
    type Value = RawValue;

    fn deserialize<D: de::Deserializer<'de>>(self, source: D) -> Result<RawValue, D::Error> {
        let left = self.0.get().checked_sub(1);
        self.0.set(left.ok_or_else(|| de::Error::custom(format!("over {MAX_VALUES} values")))?);
        source.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Tree<'_> {
    type Value = RawValue;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a plain value, list or map")
    }

    fn visit_unit<E>(self) -> Result<RawValue, E> {
        Ok(RawValue::Null)
    }

    fn visit_none<E>(self) -> Result<RawValue, E> {
        Ok(RawValue::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<RawValue, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<RawValue, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<RawValue, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<RawValue, E> {
        Ok(if value.is_finite() { value.into() } else { value.to_string().into() })
    }

    fn visit_str<E>(self, value: &str) -> Result<RawValue, E> {
        // Long text behind an alias costs memory too.
        self.0.set(self.0.get().saturating_sub(value.len() / 64));
        Ok(value.into())
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<RawValue, A::Error> {
        std::iter::from_fn(|| list.next_element_seed(self).transpose()).collect()
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<RawValue, A::Error> {
        let mut entries = serde_json::Map::new();
        while let Some(key) = map.next_key::<String>()? {
            if entries.contains_key(&key) {
                return Err(de::Error::custom(format!("the key `{key}` is given twice")));
            }
            entries.insert(key, map.next_value_seed(self)?);
        }
        Ok(entries.into())
    }
}

const FOUND: &str = "the sought place";

/// Walks down a path and fails where it ends, or at the last step that exists.
struct Seek<'a>(&'a [Step]);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, source: D) -> Result<(), D::Error> {
        source.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Seek<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(FOUND)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        if let [Step::Index(index), rest @ ..] = self.0 {
            for _ in 0..*index {
                list.next_element::<IgnoredAny>()?;
            }
            list.next_element_seed(Seek(rest))?;
        }
        Err(de::Error::custom(FOUND))
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        if let [Step::Key(key), rest @ ..] = self.0 {
            while let Some(matches) = map.next_key_seed(SeekKey { key, last: rest.is_empty() })? {
                match matches {
                    true => map.next_value_seed(Seek(rest))?,
                    false => _ = map.next_value::<IgnoredAny>()?,
                }
            }
        }
        Err(de::Error::custom(FOUND))
    }
}

/// Fails on the key itself when it is the last step, since its value may begin on a later line.
struct SeekKey<'a> {
    key: &'a str,
    last: bool,
}

impl<'de> DeserializeSeed<'de> for SeekKey<'_> {
    type Value = bool;

    fn deserialize<D: de::Deserializer<'de>>(self, source: D) -> Result<bool, D::Error> {
        source.deserialize_str(self)
    }
}

impl Visitor<'_> for SeekKey<'_> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<bool, E> {
        match same_key(key, self.key) {
            true if self.last => Err(E::custom(FOUND)),
            matches => Ok(matches),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;

    use super::*;

    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(rename_all = "kebab-case")]
    enum Mode {
        TwosComplement,
    }

    #[derive(Debug, Deserialize, PartialEq)]
    struct Row {
        count: u8,
        run_if: Option<bool>,
        mode: Option<Mode>,
        name: Option<String>,
    }

    #[derive(Debug, Deserialize)]
    struct File {
        rows: Vec<Row>,
    }

    fn decode(text: &str) -> Result<File, Report> {
        Document::parse("a.yaml".into(), text.into())?.decode()
    }

    #[test]
    fn case_and_quotes_do_not_matter() {
        let file = decode("ROWS:\n- {Count: ' 7', runIf: Yes, mode: Twos_Complement, name: 808}");
        let mode = Some(Mode::TwosComplement);
        let row = Row { count: 7, run_if: Some(true), mode, name: Some("808".into()) };
        assert_eq!(file.unwrap().rows, [row]);
    }

    #[test]
    fn faults_name_their_line_and_remedy() {
        for (text, line, words) in [
            ("rows:\n- count: 1\n- count: 2\n  nmae: x\n", 4, "Did you mean `name`?"),
            ("rows:\n- count: 1\n\n- count: 300\n", 4, "rows[1].count"),
            ("rows:\n- count: 1\n- name: x\n", 3, "`count` is missing"),
            ("rows:\n- count: 1\n  mode: other\n", 3, "twos-complement"),
            ("rows:\n- count: 1\n  count: 2\n", 2, "given twice"),
            ("rows:\n- count: 1\n\tname: x\n", 3, "spaces, not tabs"),
            ("rows:\n- count: 1\n  name: \u{81}x\n", 3, "as UTF-8"),
        ] {
            let report = decode(text).unwrap_err();
            assert_eq!(report.details().line, Some(line), "{report}");
            assert!(report.to_string().contains(words), "{report}");
        }
    }

    #[test]
    fn alias_bombs_and_deep_nesting_hit_a_limit() {
        let mut bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n".to_owned();
        for n in 1..12 {
            bomb += &format!("a{n}: &a{n} [{}]\n", vec![format!("*a{}", n - 1); 9].join(", "));
        }
        for text in [bomb, "[".repeat(500) + &"]".repeat(500)] {
            assert_eq!(decode(&text).unwrap_err().code(), "ERR_LIMIT");
        }
    }

    #[test]
    fn a_newer_version_is_refused() {
        let version = |text: &str| Document::parse("a".into(), text.into()).unwrap().version(1);
        assert_eq!(version("Version: '1'"), Ok(1));
        assert_eq!(version("version: 2").unwrap_err().code(), "ERR_VERSION_NEWER");
        assert_eq!(version("").unwrap_err().code(), "ERR_SCHEMA");
    }
}
