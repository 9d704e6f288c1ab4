//! A project folder: `image.glsl`, other tabs beside it, and a config that wires them.
//!
//! The older `shadertoy.config.json` nests what the newer `config.json` has at its top, so one
//! reader looks in both places. The newer also has named buffers, textures and uniforms.

use indexmap::IndexMap;
use serde::Deserialize;

use super::channel::{Channel, Feed};
use super::{Code, Entry, Project, Tab, sampler};
use crate::files::{Document, KeyPath, Location, RawValue, same_key};
use crate::formats::glsl::controls::{Described, numbers};
use crate::graph::{Filter, Sampler, Wrap};
use crate::report::{Report, suggest};
use crate::show::Identity;

const CONFIGS: [&str; 2] = ["shadertoy.config.json", "config.json"];
const BUFFERS: [&str; 4] = ["BufferA", "BufferB", "BufferC", "BufferD"];

/// The long form of a channel. The short form is one word or path.
#[derive(Default, Deserialize)]
struct Wiring {
    buffer: Option<String>,
    previous: Option<bool>,
    current: Option<bool>,
    texture: Option<String>,
    filter: Option<String>,
    wrap: Option<String>,
    keyboard: Option<bool>,
    audio: Option<bool>,
    webcam: Option<bool>,
    video: Option<String>,
    script: Option<String>,
}

#[derive(Deserialize)]
struct OwnUniform {
    #[serde(rename = "type")]
    kind: Option<String>,
    #[serde(rename = "struct")]
    members: Option<IndexMap<String, String>>,
    count: Option<u32>,
    label: Option<String>,
    color: Option<bool>,
    value: Option<RawValue>,
    min: Option<RawValue>,
    max: Option<RawValue>,
}

/// The folder itself, or its config or its image tab.
pub fn claims(location: &Location) -> bool {
    if !location.is_dir() {
        let is_part = CONFIGS
            .iter()
            .chain(&["image.glsl"])
            .any(|name| location.file_name().eq_ignore_ascii_case(name));
        return is_part && claims(&location.parent());
    }
    let entries = location.entries();
    let has = |name: &str| entries.iter().any(|entry| entry.file_name().eq_ignore_ascii_case(name));
    let is_tab = |entry: &Location| {
        ["image", "common"].iter().chain(&BUFFERS).any(|tab| same_key(&entry.stem(), tab))
    };
    // A folder of unrelated shaders may have one called `image.glsl`.
    let only_tabs = || entries.iter().filter(|entry| entry.extension() == "glsl").all(is_tab);
    let names_source = || {
        location
            .join(CONFIGS[1])
            .read_text()
            .is_ok_and(|text| text.contains("\"Image\"") && text.contains(".glsl\""))
    };
    has(CONFIGS[0])
        || has("image.glsl") && (has(CONFIGS[1]) || only_tabs())
        || has(CONFIGS[1]) && names_source()
}

pub fn identify(location: &Location) -> Result<Identity, Report> {
    Folder::open(location)?.identity()
}

pub fn read(location: &Location) -> Result<Project, Report> {
    let folder = Folder::open(location)?;
    let mut project = Project::new(folder.identity()?, &folder.location.join("image.glsl"));
    let common = folder.config.decode_at::<Option<String>>(&KeyPath::top().key("common"))?;
    if common.is_some() || folder.file("common.glsl").is_file() {
        project.common = Some(folder.code(common.as_deref().unwrap_or("common.glsl"))?);
    }
    let shared = folder.named_channels()?;
    for name in folder.keys("buffers") {
        project.tabs.push(folder.tab(&name, &KeyPath::top().key("buffers").key(&name), &shared)?);
    }
    for name in BUFFERS.iter().chain(&["Image"]) {
        let path = folder.find("passes", name);
        if *name == "Image" || !folder.config.at(&path).is_null() {
            project.tabs.push(folder.tab(name, &path, &shared)?);
        } else if folder.file(&format!("{name}.glsl")).is_file() {
            let notice = Report::notice(
                "NOTE_IGNORED",
                format!("{name} is not played, since no config.json names it"),
            );
            project.notices.push(
                notice
                    .in_file(&folder.location)
                    .hint(format!("Add \"{name}\": {{}}, and the channels that read it.")),
            );
        }
    }
    if let Some(image) = project.tabs.last_mut() {
        image.buffer = None;
        image.channels.extend(folder.config.top.is_null().then(Channel::music));
    }
    folder.declare_uniforms(&mut project)?;
    if let Some(keyboard) = shared.iter().find(|channel| matches!(channel.feed, Feed::Keyboard)) {
        project.prelude += &key_helpers(&keyboard.uniform);
    }
    if folder.file("script.js").is_file() {
        let notice = Report::notice(
            "NOTE_IGNORED",
            "script.js is not run, so what it would set stays at zero",
        );
        project.notices.push(notice.in_file(&folder.location));
    }
    Ok(project)
}

struct Folder {
    location: Location,
    /// Null where there is none.
    config: Document,
}

impl Folder {
    fn open(location: &Location) -> Result<Self, Report> {
        let location = if location.is_dir() { location.clone() } else { location.parent() };
        let config = match CONFIGS.iter().map(|name| location.join(name)).find(Location::is_file) {
            Some(file) => Document::read(&file)?,
            None => {
                Document { file: location.to_string(), text: String::new(), top: RawValue::Null }
            }
        };
        Ok(Self { location, config })
    }

    /// Projects are made on systems that ignore the case of a file's name.
    fn file(&self, name: &str) -> Location {
        let exact = self.location.join(name.trim_start_matches("./"));
        let is_meant = |entry: &Location| same_key(&entry.file_name(), &exact.file_name());
        let similar = if exact.is_file() {
            None
        } else {
            exact.parent().entries().into_iter().find(is_meant)
        };
        similar.unwrap_or(exact)
    }

    fn code(&self, name: &str) -> Result<Code, Report> {
        let file = self.file(name);
        Ok(Code { file: file.to_string(), tab: None, text: file.read_text()? })
    }

    /// `key` inside `group` as the older config has it, or else at the top.
    fn find(&self, group: &str, key: &str) -> KeyPath {
        let nested = KeyPath::top().key(group).key(key);
        if self.config.at(&nested).is_null() { KeyPath::top().key(key) } else { nested }
    }

    /// The names in a map, or in a list.
    fn keys(&self, group: &str) -> Vec<String> {
        match self.config.at(&KeyPath::top().key(group)) {
            RawValue::Object(map) => map.keys().cloned().collect(),
            RawValue::Array(names) => {
                names.iter().filter_map(|name| Some(name.as_str()?.to_owned())).collect()
            }
            _ => Vec::new(),
        }
    }

    fn identity(&self) -> Result<Identity, Report> {
        let text = |key| self.config.decode_at::<Option<String>>(&self.find("meta", key));
        Ok(Identity {
            name: text("title")?.unwrap_or_else(|| self.location.stem().into()),
            credit: text("author")?.unwrap_or_default(),
            description: text("description")?.unwrap_or_default(),
            kind: "shadertoy".into(),
            ..Identity::default()
        })
    }

    fn tab(&self, name: &str, path: &KeyPath, shared: &[Channel]) -> Result<Tab, Report> {
        let source_path =
            if self.config.at(path).is_string() { path.clone() } else { path.key("source") };
        let source = self.config.decode_at::<Option<String>>(&source_path)?;
        let code = self.code(&source.unwrap_or_else(|| {
            format!(
                "{}.glsl",
                name[..].replacen("Buffer", "buffer", 1).replacen("Image", "image", 1)
            )
        }))?;
        let mut channels = shared.to_vec();
        for uniform in (0..4).map(|n| format!("iChannel{n}")) {
            let places = [path.key("channels").key(&uniform), path.key(&uniform)];
            if let Some(place) = places.iter().find(|place| !self.config.at(place).is_null()) {
                channels.extend(self.channel(&uniform, place)?);
            }
        }
        Ok(Tab { code, entry: Entry::MainImage, buffer: Some(name.to_owned()), channels })
    }

    /// The buffers and textures that every tab reads under their own names.
    fn named_channels(&self) -> Result<Vec<Channel>, Report> {
        let mut channels = Vec::new();
        for name in self.keys("buffers") {
            let wiring: Option<Wiring> =
                self.config.decode_foreign(&KeyPath::top().key("buffers").key(&name))?;
            let wiring = wiring.unwrap_or_default();
            let sampler =
                sampler(wiring.filter.as_deref(), wiring.wrap.as_deref(), Sampler::default());
            channels.push(Channel::new(
                &name,
                Feed::Buffer { name: name.clone(), previous: false },
                sampler,
            ));
        }
        for name in self.keys("textures") {
            // What a script would draw is a black texture, as an unknown buffer is.
            let black = Channel::new(
                &name,
                Feed::Buffer { name: String::new(), previous: false },
                Sampler::default(),
            );
            let path = KeyPath::top().key("textures").key(&name);
            let is_scripted = self.config.at(&path).as_str() == Some(&name)
                && self.file("script.js").is_file()
                && name != "keyboard";
            channels.push(
                if is_scripted { None } else { self.channel(&name, &path)? }.unwrap_or(black),
            );
        }
        Ok(channels)
    }

    fn channel(&self, uniform: &str, path: &KeyPath) -> Result<Option<Channel>, Report> {
        let mut wiring = Wiring::default();
        match self.config.at(path).as_str().map(str::trim) {
            None => wiring = self.config.decode_foreign(path)?,
            Some(word) if same_key(word, "keyboard") => wiring.keyboard = Some(true),
            Some(word) if same_key(word, "audio") => wiring.audio = Some(true),
            Some(word) if same_key(word, "webcam") => wiring.webcam = Some(true),
            Some(file) if file.contains('.') => wiring.texture = Some(file.to_owned()),
            Some(buffer) => wiring.buffer = Some(buffer.to_owned()),
        }
        let wrong = |message: String, hint: String| {
            self.config.place(path, Report::error("ERR_SCHEMA", message).hint(hint))
        };
        let mut default = Sampler::default();
        let feed = match &wiring {
            Wiring { buffer: Some(name), previous, current, .. } => {
                let named = self.keys("buffers");
                let known = || BUFFERS.into_iter().chain(named.iter().map(String::as_str));
                let unknown =
                    || wrong(format!("there is no buffer `{name}`"), suggest(name, known()));
                let name =
                    known().find(|known| same_key(known, name)).ok_or_else(unknown)?.to_owned();
                Feed::Buffer { name, previous: *previous == Some(true) || *current == Some(false) }
            }
            Wiring { texture: Some(name), .. } => {
                let file = self.file(name);
                if !file.is_file() {
                    return Err(wrong(
                        format!("there is no picture {file}"),
                        "Give its path from the project's folder.".into(),
                    ));
                }
                default.wrap = Wrap::Repeat;
                Feed::File(file)
            }
            Wiring { keyboard: Some(true), .. } => {
                default.filter = Filter::Nearest;
                Feed::Keyboard
            }
            Wiring { audio: Some(true), .. } => Feed::Music,
            Wiring { video: Some(name), .. } => Feed::Moving(name.clone()),
            Wiring { webcam: Some(true), .. } => Feed::Moving("video".into()),
            Wiring { script: Some(_), .. } => return Ok(None),
            _ => {
                return Err(wrong(
                    format!("{uniform} does not say what it reads"),
                    "Give it a `buffer`, `texture`, `keyboard` or `audio`.".into(),
                ));
            }
        };
        Ok(Some(Channel::new(
            uniform,
            feed,
            sampler(wiring.filter.as_deref(), wiring.wrap.as_deref(), default),
        )))
    }

    fn declare_uniforms(&self, project: &mut Project) -> Result<(), Report> {
        let uniforms: Option<IndexMap<String, OwnUniform>> =
            self.config.decode_foreign(&KeyPath::top().key("uniforms"))?;
        // There is no touch screen.
        project.prelude += "uniform int iTouchCount; uniform vec4 iTouch0, iTouch1, iTouch2;
            uniform float iPinch, iPinchDelta; uniform vec2 iPinchCenter;\n";
        for (name, own) in uniforms.into_iter().flatten() {
            let kind = match own.members {
                Some(members) => {
                    let members: String =
                        members.iter().map(|(name, kind)| format!("{kind} {name};")).collect();
                    format!("struct lumadeck_{name} {{ {members} }}")
                }
                None => own.kind.unwrap_or_else(|| "float".into()),
            };
            project.prelude += &match own.count {
                Some(count) => format!("{kind} {name}[{count}]; int {name}_count;\n"),
                None => format!("uniform {kind} {name};\n"),
            };
            let [default, min, max] =
                [own.value, own.min, own.max].map(|value| numbers(&value.unwrap_or_default()));
            project.described.insert(
                name,
                Described {
                    label: own.label,
                    default,
                    min,
                    max,
                    is_colour: own.color == Some(true),
                },
            );
        }
        Ok(())
    }
}

/// The names and functions that the runner gives a project with a keyboard texture.
fn key_helpers(texture: &str) -> String {
    let named = [
        ("BACKSPACE", 8),
        ("TAB", 9),
        ("ENTER", 13),
        ("SHIFT", 16),
        ("CTRL", 17),
        ("ALT", 18),
        ("ESC", 27),
        ("SPACE", 32),
        ("LEFT", 37),
        ("UP", 38),
        ("RIGHT", 39),
        ("DOWN", 40),
        ("DELETE", 46),
    ];
    let keys = (named.into_iter().map(|(name, code)| (name.to_owned(), code)))
        .chain((b'0'..=b'9').chain(b'A'..=b'Z').map(|code| (char::from(code).to_string(), code)))
        .chain((1..=12).map(|n| (format!("F{n}"), 111 + n)));
    let mut text: String =
        keys.map(|(name, code)| format!("const int KEY_{name} = {code};\n")).collect();
    for (level, test, row) in [("keyDown", "isKeyDown", 0), ("keyToggle", "isKeyToggled", 2)] {
        text += &format!(
            "float {level}(int key) {{ return texelFetch({texture}, ivec2(key, {row}), 0).r; }}\n"
        );
        text += &format!("bool {test}(int key) {{ return {level}(key) > 0.; }}\n");
    }
    text
}
