//! The shaders of Noisemaker's library: where they expect their uniforms, and how its compute
//! shaders hand over their picture.

use serde::Deserialize;

use crate::files::Location;
use crate::formats::native::{Map, Packed};
use crate::report::Report;
use crate::shader::wgsl::{Source, words};

/// Where each uniform lies in a block of `vec4`s.
pub type Layout = Map<SamplerInput>;

#[derive(Deserialize)]
pub struct SamplerInput {
    slot: u16,
    components: String,
}

const PIXEL: &str = "
var<private> lumadeck_pixel: vec4f;
@fragment fn lumadeck_main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    main(vec3u(vec2u(position.xy), 0u));
    return lumadeck_pixel;
}";

pub fn file_name(program: &str) -> String {
    format!("wgsl/{}.wgsl", program.trim_start_matches("./"))
}

pub fn read(file: &Location, layout: Option<&Layout>) -> Result<(Source, Vec<Packed>), Report> {
    let text = file.read_text()?;
    let packing = match layout {
        Some(layout) => {
            layout.iter().filter_map(|(name, at)| packed(name, at.slot, &at.components)).collect()
        }
        None => packing_in(&text),
    };
    let fills_buffer = text.contains("@compute") && text.contains("output_buffer");
    let text = if fills_buffer { as_fragment(&text) } else { text };
    Ok((Source::edited(file, text)?, packing))
}

fn packed(name: &str, slot: u16, components: &str) -> Option<Packed> {
    let lane = "xyzw".find(components.chars().next()?)? as u32;
    let lanes = components.len().min(4 - lane as usize);
    Some(Packed { name: name.to_owned(), offset: 16 * u32::from(slot) + 4 * lane, lanes })
}

/// Without a layout, the text tells: by a comment on a member, as `a: vec4f, // (width, height)`,
/// or by what a lane is read into, as `let speed = uniforms.data[1].x`.
fn packing_in(text: &str) -> Vec<Packed> {
    let block = text.split("struct ").skip(1).find_map(|rest| {
        let (name, rest) = rest.split_once('{')?;
        let kinds = ["Params", "Uniforms", "Config", "Settings"];
        kinds.iter().any(|end| name.trim().ends_with(end)).then_some(rest.split_once('}')?.0)
    });
    let members = block.unwrap_or_default().lines().filter_map(|line| {
        let (code, comment) = line.split_once("//").unwrap_or((line, ""));
        let names = comment.trim().strip_prefix('(').and_then(|rest| rest.split_once(')'));
        Some((code.split_once(':')?.0.trim(), names.map_or("", |(names, _)| names)))
    });
    let members: Vec<(&str, &str)> = members.collect();
    let commented = (0..u16::MAX)
        .zip(&members)
        .filter(|(_, (_, names))| names.contains(','))
        .flat_map(|(slot, (_, names))| {
            names
                .split(',')
                .zip(["x", "y", "z", "w"])
                .filter_map(move |(name, lane)| packed(name.trim(), slot, lane))
        });
    let commented: Vec<Packed> = commented.collect();
    if !commented.is_empty() || !block.is_some_and(|block| block.contains("array")) {
        return commented;
    }
    let read = |line: &str| {
        let (left, right) = line.split_once('=')?;
        let name = words(left.split(':').next()?).last()?;
        let mut place = words(right.split_once("uniforms.data[")?.1);
        packed(name, place.next()?.parse().ok()?, place.next()?)
    };
    text.lines().filter_map(read).collect()
}

/// A compute shader that fills `output_buffer`, four floats a pixel, as the fragment shader that it
/// amounts to. That needs no buffer of the picture's size. Lines keep their numbers.
fn as_fragment(text: &str) -> String {
    let mut edited = String::new();
    for line in text.lines() {
        let store = line
            .split_once("output_buffer[")
            .and_then(|(start, rest)| Some((start, rest.split_once(']')?)));
        match store {
            Some((start, (index, end))) => {
                edited += &format!("{start}lumadeck_pixel[({index}) % 4]{end}")
            }
            None if line.contains("var<storage") && line.contains("output_buffer") => {}
            None => {
                let line = line.replace("@builtin(global_invocation_id)", "");
                let after = line
                    .split_once("@compute")
                    .map(|(_, rest)| rest.split_once(')').map_or("", |(_, end)| end));
                edited += after.unwrap_or(&line);
            }
        }
        edited.push('\n');
    }
    edited + PIXEL
}
