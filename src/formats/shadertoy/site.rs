//! The site's JSON. The API wraps a shader in `Shader` and numbers its ids; an export lists
//! shaders, spells ids in letters and names two keys differently.

use serde::Deserialize;

use super::channel::{CUBE_BUFFER, Channel, Feed};
use super::{Code, Entry, Project, Tab, sampler};
use crate::files::{Document, KeyPath, Location, RawValue, truth};
use crate::graph::Sampler;
use crate::report::Report;
use crate::shader::glsl::Dimension;
use crate::show::Identity;

/// The name, the API's id, the export's id and the preview's file.
const BUFFERS: [[&str; 4]; 5] = [
    ["Buffer A", "257", "4dXGR8", "buffer00.png"],
    ["Buffer B", "258", "XsXGR8", "buffer01.png"],
    ["Buffer C", "259", "4sXGR8", "buffer02.png"],
    ["Buffer D", "260", "XdfGR8", "buffer03.png"],
    [CUBE_BUFFER, "41", "4dX3Rr", "cubemap00.png"],
];

#[derive(Deserialize)]
struct Shader {
    info: Option<Info>,
    renderpass: Vec<RenderPass>,
}

#[derive(Default, Deserialize)]
struct Info {
    name: Option<String>,
    username: Option<String>,
    description: Option<String>,
    tags: Option<Vec<String>>,
}

#[derive(Deserialize)]
struct RenderPass {
    name: Option<String>,
    #[serde(rename = "type")]
    kind: Option<String>,
    code: String,
    inputs: Option<Vec<Port>>,
    outputs: Option<Vec<Port>>,
}

#[derive(Deserialize)]
struct Port {
    id: Option<String>,
    channel: Option<i64>,
    ctype: Option<String>,
    #[serde(rename = "type")]
    kind: Option<String>,
    src: Option<String>,
    filepath: Option<String>,
    sampler: Option<Sampling>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Sampling {
    filter: Option<String>,
    wrap: Option<String>,
    vflip: RawValue,
    srgb: RawValue,
}

pub fn claims(location: &Location) -> bool {
    location.extension() == "json"
        && location
            .read_text()
            .is_ok_and(|text| text.to_ascii_lowercase().contains("\"renderpass\""))
}

pub fn read(location: &Location) -> Result<Project, Report> {
    let document = Document::read(location)?;
    let wrappers = [KeyPath::top().key("Shader"), KeyPath::top().key("shaders")];
    let mut path =
        wrappers.into_iter().find(|path| !document.at(path).is_null()).unwrap_or_default();
    let count = document.at(&path).as_array().map(Vec::len);
    if count.is_some() {
        path = path.index(0);
    }
    let Shader { info, renderpass } = document.decode_foreign(&path)?;
    let info = info.unwrap_or_default();
    let identity = Identity {
        name: info
            .name
            .filter(|name| !name.trim().is_empty())
            .unwrap_or_else(|| location.stem().into()),
        credit: info.username.unwrap_or_default(),
        description: info.description.unwrap_or_default(),
        kind: "shadertoy".into(),
        tags: info.tags.unwrap_or_default(),
        ..Identity::default()
    };
    let mut project = Project::new(identity, location);
    if let Some(count @ 2..) = count {
        let notice = Report::notice(
            "NOTE_IGNORED",
            format!("the file holds {count} shaders; the first is played"),
        );
        project.notices.push(notice.in_file(location).hint("Save each in a file of its own."));
    }
    for pass in renderpass {
        add_pass(&mut project, pass);
    }
    // Buffers, then the cube, then the picture.
    project.tabs.sort_by_key(|tab| (tab.buffer.is_none(), tab.entry == Entry::MainCubemap));
    if project.tabs.iter().all(|tab| tab.buffer.is_some()) {
        let report = Report::error("ERR_SCHEMA", "the shader has no Image tab")
            .hint("Export it from the site again.");
        return Err(document.place(&path.key("renderpass"), report));
    }
    Ok(project)
}

fn add_pass(project: &mut Project, pass: RenderPass) {
    let name = pass.name.filter(|name| !name.is_empty());
    let kind = pass.kind.unwrap_or_else(|| "image".into()).trim().to_lowercase();
    let (entry, buffer) = match &*kind {
        "image" | "common" => (Entry::MainImage, None),
        "cubemap" => (Entry::MainCubemap, Some(CUBE_BUFFER.to_owned())),
        "buffer" => {
            let by_name = || Some(format!("Buffer {}", name.as_ref()?.chars().last()?));
            let by_id = pass.outputs.iter().flatten().find_map(Port::buffer);
            (Entry::MainImage, Some(by_id.or_else(by_name).unwrap_or_else(|| BUFFERS[0][0].into())))
        }
        _ => {
            let notice = Report::notice("NOTE_IGNORED", format!("the {kind} tab is not played"));
            return project.notices.push(notice.in_file(&project.location));
        }
    };
    let tab = name
        .or_else(|| buffer.clone())
        .unwrap_or_else(|| if kind == "common" { "Common" } else { "Image" }.into());
    let code = Code { file: project.location.to_string(), tab: Some(tab), text: pass.code };
    if kind == "common" {
        project.common = Some(code);
    } else {
        let channels = pass.inputs.into_iter().flatten().filter_map(Port::into_channel).collect();
        project.tabs.push(Tab { code, entry, buffer, channels });
    }
}

impl Port {
    /// Only the last part, so that a shader cannot lead out of the media folder.
    fn file_name(&self) -> &str {
        let path = self.filepath.as_ref().or(self.src.as_ref());
        path.and_then(|path| path.rsplit(['/', '\\', ':']).next()).unwrap_or_default()
    }

    fn known_buffer(&self) -> Option<String> {
        let id = self.id.as_deref().unwrap_or_default();
        let is_meant = |[_, api, export, file]: &&[&str; 4]| {
            id == *api || id == *export || self.file_name() == *file
        };
        BUFFERS.iter().find(is_meant).map(|[name, ..]| (*name).to_owned())
    }

    fn buffer(&self) -> Option<String> {
        self.known_buffer().or_else(|| self.id.clone())
    }

    fn into_channel(self) -> Option<Channel> {
        let buffer = |name| Feed::Buffer { name, previous: false };
        let stock = |dimension| Feed::Stock(self.file_name().to_owned(), dimension);
        let feed = match &*self.ctype.as_ref().or(self.kind.as_ref())?.trim().to_lowercase() {
            "buffer" => buffer(self.buffer()?),
            "cubemap" => self.known_buffer().map_or_else(|| stock(Dimension::Cube), buffer),
            "texture" => stock(Dimension::Flat),
            "volume" => stock(Dimension::Volume),
            "video" | "webcam" => Feed::Moving(self.file_name().to_owned()),
            "keyboard" => Feed::Keyboard,
            "music" | "musicstream" | "mic" => Feed::Music,
            _ => return None,
        };
        let Sampling { filter, wrap, vflip, srgb } = self.sampler.unwrap_or_default();
        let sampler = sampler(filter.as_deref(), wrap.as_deref(), Sampler::default());
        let channel = Channel::new(
            &format!("iChannel{}", self.channel.filter(|n| (0..4).contains(n))?),
            feed,
            sampler,
        );
        let upright = truth(&vflip).unwrap_or(channel.dimension() == Dimension::Flat);
        Some(Channel { upright, srgb: truth(&srgb).unwrap_or(false), ..channel })
    }
}
