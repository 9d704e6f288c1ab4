//! What a channel reads, and the texture that serves it.

use image::RgbaImage;

use super::stand_in::{self, Stock};
use crate::files::Location;
use crate::formats::Context;
use crate::formats::glsl::media::{self, Upload};
use crate::formats::glsl::shape;
use crate::graph::{Filter, Format, Graph, LiveTexture, Sampler, TextureRef};
use crate::media::picture;
use crate::report::Report;
use crate::shader::glsl::Dimension;

pub const CUBE_BUFFER: &str = "Cube A";

#[derive(Clone)]
pub enum Feed {
    /// The latest finished picture, or with `previous` always the last frame's.
    Buffer {
        name: String,
        previous: bool,
    },
    Keyboard,
    Music,
    /// One of the site's files, by its name.
    Stock(String, Dimension),
    /// A video or a camera.
    Moving(String),
    /// A picture of the project's own.
    File(Location),
}

#[derive(Clone)]
pub struct Channel {
    pub uniform: String,
    pub feed: Feed,
    pub sampler: Sampler,
    pub upright: bool,
    pub srgb: bool,
}

impl Channel {
    pub fn new(uniform: &str, feed: Feed, sampler: Sampler) -> Self {
        Self { uniform: uniform.to_owned(), feed, sampler, upright: true, srgb: false }
    }

    pub fn music() -> Self {
        Self::new("iChannel0", Feed::Music, Sampler::default())
    }

    pub fn dimension(&self) -> Dimension {
        match &self.feed {
            Feed::Buffer { name, .. } if name == CUBE_BUFFER => Dimension::Cube,
            Feed::Stock(_, dimension) => *dimension,
            _ => Dimension::Flat,
        }
    }

    /// `None` for a buffer that no tab draws. `graph` must have the buffers already.
    pub fn texture(
        &self,
        graph: &mut Graph,
        shader: &Location,
        context: &Context<'_>,
    ) -> Result<Option<TextureRef>, Report> {
        let mipmaps = self.sampler.filter == Filter::Mipmap;
        let format = if self.srgb { Format::Rgba8Srgb } else { Format::Rgba8 };
        let upload =
            Upload { shape: shape(self.dimension()), format, upright: self.upright, mipmaps };
        Ok(Some(match &self.feed {
            Feed::Buffer { name, previous } => {
                let Some(index) = graph.textures.iter().position(|texture| texture.name == *name)
                else {
                    return Ok(None);
                };
                graph.textures[index].mipmaps |= mipmaps;
                if *previous { TextureRef::Previous(index) } else { TextureRef::Own(index) }
            }
            Feed::Keyboard => TextureRef::Live(LiveTexture::Keyboard),
            Feed::Music => TextureRef::Live(LiveTexture::Analyser),
            Feed::File(file) => media::add_picture(graph, file, upload)?,
            Feed::Moving(name) if let Some(file) = media::find(name, shader, context) => {
                media::add_picture(graph, &file, upload)?
            }
            Feed::Moving(name) => upload.add(graph, name, |graph| {
                let message = format!(
                    "a still picture stands in for the video or camera on {}",
                    self.uniform
                );
                graph.notices.push(Report::notice("NOTE_STAND_IN", message).in_file(shader));
                Ok(Stock::named(name).unwrap_or(stand_in::ANY_VIDEO).slices())
            })?,
            Feed::Stock(name, dimension) => {
                add_stock(graph, name, *dimension, upload, shader, context)?
            }
        }))
    }
}

fn add_stock(
    graph: &mut Graph,
    name: &str,
    dimension: Dimension,
    mut upload: Upload,
    shader: &Location,
    context: &Context<'_>,
) -> Result<TextureRef, Report> {
    let known = Stock::named(name).filter(|stock| stock.dimension() == dimension);
    let stock = known.unwrap_or(match dimension {
        Dimension::Flat => stand_in::ANY_PICTURE,
        Dimension::Cube => stand_in::ANY_CUBE,
        Dimension::Volume => stand_in::ANY_VOLUME,
    });
    if stock.is_red_only {
        upload.format = Format::R8;
    }
    upload.upright &= dimension != Dimension::Volume;
    upload.add(graph, name, |graph| match (media::find(name, shader, context), dimension) {
        (Some(file), Dimension::Flat) => Ok(vec![picture::decode(&file)?]),
        (Some(file), Dimension::Cube) => read_cube(&file),
        (Some(file), Dimension::Volume) => read_volume(&file),
        (None, _) => {
            let message = format!(
                "a stand-in is used for the texture \"{}\"",
                known.map_or(name, |stock| stock.name)
            );
            let hint = format!("For the real one, put {name} in {}.", media::folder(context));
            graph.notices.push(Report::notice("NOTE_STAND_IN", message).in_file(shader).hint(hint));
            Ok(stock.slices())
        }
    })
}

/// The site keeps the faces after the first as `name_1.png` to `name_5.png`.
fn read_cube(first: &Location) -> Result<Vec<RgbaImage>, Report> {
    let later =
        (1..6).map(|n| first.parent().join(format!("{}_{n}.{}", first.stem(), first.extension())));
    let faces: Vec<_> = [first.clone()]
        .into_iter()
        .chain(later)
        .map(|face| picture::decode(&face))
        .collect::<Result<_, _>>()?;
    if faces.iter().any(|face| face.dimensions() != (faces[0].width(), faces[0].width())) {
        let report =
            Report::error("ERR_IMAGE", "the faces of the cube are not squares of one size");
        return Err(report.in_file(first).hint("Use the six files as the site serves them."));
    }
    Ok(faces)
}

/// A signature, three sizes, the number of channels and three more bytes, then the texels.
fn read_volume(file: &Location) -> Result<Vec<RgbaImage>, Report> {
    let bytes = file.read_bytes()?;
    let slices = || {
        let (header, texels) = bytes.split_first_chunk::<20>()?;
        let [width, height, depth] =
            [1, 2, 3].map(|word| u32::from_le_bytes(header.as_chunks().0[word]));
        let channels = usize::from(header[16]);
        let slice_bytes = (width as usize).checked_mul(height as usize)?.checked_mul(channels)?;
        if !(1..=4).contains(&channels)
            || texels.is_empty()
            || slice_bytes.checked_mul(depth as usize)? != texels.len()
        {
            return None;
        }
        let rgba = |texel: &[u8]| {
            [0, 1, 2, 3].map(|n| texel.get(n).copied().unwrap_or(if n == 3 { 255 } else { 0 }))
        };
        let slice = |slice: &[u8]| {
            RgbaImage::from_raw(width, height, slice.chunks(channels).flat_map(rgba).collect())
        };
        texels.chunks(slice_bytes).map(slice).collect()
    };
    slices().ok_or_else(|| {
        Report::error("ERR_IMAGE", "this is not a Shadertoy volume of 8-bit texels")
            .in_file(file)
            .hint("Use the file as the site serves it, or remove it to get a stand-in.")
    })
}
