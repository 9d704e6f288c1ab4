//! Pictures that GLSL formats sample: found, decoded and added to a graph.

use image::RgbaImage;

use crate::files::Location;
use crate::formats::Context;
use crate::graph::{Format, Graph, Shape, TextureRef, TextureSpec};
use crate::media::pace::Pace;
use crate::media::{picture, video};
use crate::report::Report;

/// How texels are to be stored.
#[derive(Clone, Copy)]
pub struct Upload {
    pub shape: Shape,
    pub format: Format,
    /// The picture's bottom row becomes row 0, so that it stands upright where y points up.
    pub upright: bool,
    pub mipmaps: bool,
}

impl Upload {
    pub const PICTURE: Self =
        Self { shape: Shape::Flat, format: Format::Rgba8, upright: true, mipmaps: false };

    /// Adds the texture, unless the graph has it already. `slices` are of one size, top row first.
    pub fn add(
        self,
        graph: &mut Graph,
        name: &str,
        slices: impl FnOnce(&mut Graph) -> Result<Vec<RgbaImage>, Report>,
    ) -> Result<TextureRef, Report> {
        let name =
            format!("{name} ({:?}{})", self.format, if self.upright { ", upright" } else { "" });
        let known = graph
            .textures
            .iter()
            .position(|texture| texture.name == name && texture.shape == self.shape);
        let index = match known {
            Some(index) => index,
            None => {
                let texture = self.texture(&name, slices(graph)?);
                graph.textures.push(texture);
                graph.textures.len() - 1
            }
        };
        graph.textures[index].mipmaps |= self.mipmaps && self.shape != Shape::Volume;
        Ok(TextureRef::Own(index))
    }

    fn texture(self, name: &str, mut slices: Vec<RgbaImage>) -> TextureSpec {
        let (width, height) = slices.first().map_or((1, 1), RgbaImage::dimensions);
        if self.upright && self.shape == Shape::Cube && slices.len() == 6 {
            slices.swap(2, 3);
        }
        let mut bytes = Vec::new();
        for slice in &slices {
            let mut rows: Vec<&[u8]> = slice.as_raw().chunks(4 * width.max(1) as usize).collect();
            if self.upright {
                rows.reverse();
            }
            bytes.extend(rows.concat());
        }
        if self.format == Format::R8 {
            bytes = bytes.into_iter().step_by(4).collect();
        }
        let depth = if self.shape == Shape::Volume { slices.len() as u32 } else { 1 };
        TextureSpec {
            shape: self.shape,
            ..TextureSpec::image(name, self.format, [width, height, depth], bytes.into())
        }
    }
}

/// The user's own copy of a file: beside the shader, or in the media folder.
pub fn find(file_name: &str, shader: &Location, context: &Context<'_>) -> Option<Location> {
    let folders = [shader.parent(), shader.parent().join("media"), folder(context)];
    folders.into_iter().map(|folder| folder.join(file_name)).find(Location::is_file)
}

/// The picture or clip that is named after a sampler, if the user has one.
pub fn named_after(sampler: &str, shader: &Location, context: &Context<'_>) -> Option<Location> {
    ["png", "jpg", "jpeg"]
        .iter()
        .chain(&video::EXTENSIONS)
        .find_map(|extension| find(&format!("{sampler}.{extension}"), shader, context))
}

pub fn folder(context: &Context<'_>) -> Location {
    Location::disk(context.home.data.join("media"))
}

pub fn add_picture(
    graph: &mut Graph,
    file: &Location,
    upload: Upload,
) -> Result<TextureRef, Report> {
    let name = file.to_string();
    if !video::EXTENSIONS.contains(&&*file.extension()) {
        return upload.add(graph, &name, |_| Ok(vec![picture::decode(file)?]));
    }
    let known = graph.textures.iter().position(|texture| texture.name == name);
    if known.is_none() {
        let clip = video::texture(graph, &name, file, Pace::Beats(0.0), false)?.spec;
        graph.textures.push(TextureSpec { mipmaps: upload.mipmaps, ..clip });
    }
    Ok(TextureRef::Own(known.unwrap_or(graph.textures.len() - 1)))
}
