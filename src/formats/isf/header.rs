//! The JSON comment that an ISF file opens with, in versions 1 and 2.

use serde::Deserialize;

use crate::files::{Document, KeyPath, Location, RawValue, same_key};
use crate::report::Report;
use crate::show::{Identity, Role};

#[derive(Deserialize)]
pub struct Header {
    description: Option<String>,
    credit: Option<String>,
    categories: Option<RawValue>,
    inputs: Option<Vec<Input>>,
    passes: Option<Vec<PassSpec>>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
pub enum InputKind {
    #[serde(rename = "event")]
    Event,
    #[serde(rename = "bool")]
    Bool,
    #[serde(rename = "long", alias = "int")]
    Long,
    #[serde(rename = "float")]
    Float,
    #[serde(rename = "point2D")]
    Point,
    #[serde(rename = "color")]
    Colour,
    #[serde(rename = "image")]
    Image,
    #[serde(rename = "audio")]
    Audio,
    #[serde(rename = "audioFFT")]
    AudioFft,
}

#[derive(Deserialize)]
pub struct Input {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: InputKind,
    pub label: Option<String>,
    #[serde(default)]
    pub default: RawValue,
    #[serde(default)]
    pub min: RawValue,
    #[serde(default)]
    pub max: RawValue,
    #[serde(default)]
    pub values: RawValue,
    pub labels: Option<Vec<String>>,
}

#[derive(Clone, Default, Deserialize)]
pub struct PassSpec {
    pub target: Option<String>,
    pub persistent: Option<bool>,
    pub float: Option<bool>,
    pub width: Option<String>,
    pub height: Option<String>,
}

/// Where the comment's inside lies in `text`, if the file's first block comment holds an object.
pub fn find(text: &str) -> Option<std::ops::Range<usize>> {
    let start = text.find("/*")? + 2;
    let only_comments_before = text[..start - 2]
        .lines()
        .all(|line| line.trim().is_empty() || line.trim().starts_with(['/', '#']));
    let end = text[start..].find("*/").map_or(text.len(), |length| start + length);
    let inside = text[start..end].trim_start_matches(|c: char| c.is_whitespace() || c == '*');
    let opens_object = inside.strip_prefix('{')?.trim_start().starts_with(['"', '}', '/']);
    (only_comments_before && opens_object).then_some(end - inside.len()..end)
}

/// The header as a document whose lines are the file's.
pub fn document(location: &Location, text: &str) -> Result<Document, Report> {
    let range = find(text).unwrap_or_default();
    let json = "\n".repeat(text[..range.start].matches('\n').count()) + &strict_json(&text[range]);
    let top =
        serde_json::Deserializer::from_str(&json).into_iter().next().unwrap_or(Ok(RawValue::Null));
    let top = top.map_err(|error| {
        Report::error("ERR_SYNTAX", format!("the ISF header is not JSON: {error}"))
            .in_file(location)
            .at_line(error.line() as u32, text)
            .hint("Check the commas, brackets and quotes near there.")
    })?;
    Ok(Document { file: location.to_string(), text: json, top })
}

/// Blanks what other hosts forgive: trailing commas, `//` comments and raw tabs or line ends in text.
fn strict_json(loose: &str) -> String {
    let mut json: Vec<char> = Vec::with_capacity(loose.len());
    let mut chars = loose.chars().peekable();
    let (mut in_text, mut lost_lines) = (false, 0);
    while let Some(c) = chars.next() {
        match c {
            '\\' if in_text => json.extend([c].into_iter().chain(chars.next())),
            '"' => {
                in_text = !in_text;
                json.push(c);
                json.extend(std::iter::repeat_n('\n', std::mem::take(&mut lost_lines)));
            }
            _ if c.is_control() && (in_text || c != '\n') || c == '\u{a0}' => {
                lost_lines += usize::from(c == '\n');
                json.push(' ');
            }
            '/' if !in_text && chars.peek() == Some(&'/') => {
                while chars.next_if(|&c| c != '\n').is_some() {}
            }
            ']' | '}' if !in_text => {
                if let Some(comma @ ',') = json.iter_mut().rfind(|c| !c.is_whitespace()) {
                    *comma = ' ';
                }
                json.push(c);
            }
            _ => json.push(c),
        }
    }
    json.into_iter().collect()
}

impl Header {
    pub fn inputs(&self) -> &[Input] {
        self.inputs.as_deref().unwrap_or_default()
    }

    /// At least one. Version 1 lists persistent buffers apart from the passes that draw them.
    pub fn passes(&self, document: &Document) -> Result<Vec<PassSpec>, Report> {
        let mut passes = self
            .passes
            .clone()
            .filter(|passes| !passes.is_empty())
            .unwrap_or_else(|| vec![PassSpec::default()]);
        let path = KeyPath::top().key("PERSISTENT_BUFFERS");
        for pass in &mut passes {
            pass.target.take_if(|target| target.is_empty());
            let Some(target) = &pass.target else { continue };
            if document
                .at(&path)
                .as_array()
                .is_some_and(|names| names.iter().any(|name| name == target))
            {
                pass.persistent = Some(true);
            } else if let Some(old) =
                document.decode_foreign::<Option<PassSpec>>(&path.key(target))?
            {
                pass.persistent = Some(true);
                pass.float = pass.float.or(old.float);
                pass.width = pass.width.take().or(old.width);
                pass.height = pass.height.take().or(old.height);
            }
        }
        Ok(passes)
    }

    pub fn identity(&self, location: &Location) -> Identity {
        let images = || self.inputs().iter().filter(|input| input.kind == InputKind::Image);
        let has = |name: &str| images().any(|image| same_key(&image.name, name));
        let role = match images().next() {
            _ if has("startImage") && has("endImage") => Role::Transition,
            Some(_) => Role::Effect,
            None => Role::Scene,
        };
        let categories =
            self.categories.as_ref().and_then(RawValue::as_array).into_iter().flatten();
        Identity {
            name: location.stem().into(),
            credit: self.credit.clone().unwrap_or_default(),
            description: self.description.clone().unwrap_or_default(),
            role,
            kind: "isf".into(),
            tags: categories.filter_map(|category| Some(category.as_str()?.to_owned())).collect(),
        }
    }
}

/// The name and the place of the path of each imported picture. Version 1 has a list, 2 a map.
pub fn imports(document: &Document) -> Result<Vec<(String, KeyPath)>, Report> {
    let path = KeyPath::top().key("IMPORTED");
    match document.at(&path) {
        RawValue::Object(map) => {
            Ok(map.keys().map(|name| (name.clone(), path.key(name).key("PATH"))).collect())
        }
        RawValue::Array(list) => (0..list.len())
            .map(|n| {
                Ok((document.decode_at(&path.index(n).key("NAME"))?, path.index(n).key("PATH")))
            })
            .collect(),
        _ => Ok(Vec::new()),
    }
}
