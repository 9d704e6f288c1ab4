//! Makes an output's warp map. It reads files and compiles, so it is not for the render thread.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Vec2};
use image::RgbaImage;
use wgpu::BufferUsages;

use super::guides::{self, Lettering};
use super::pipelines::{BYTES_FORMAT, MAP_FORMAT, Pipelines};
use super::tiles::{self, Tile};
use super::{BakedGuides, Run, WarpMap};
use crate::files::{Location, Reads};
use crate::gpu::{Counted, Gpu, Image, ImageSpec, Recorder};
use crate::output::layout::Layout;
use crate::output::venue::{Blend, Bounds, Mask};
use crate::report::{Notices, Report};

/// As `Slice` in `warp_map.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct SliceData {
    maps: [[[f32; 4]; 3]; 3],
    blend_widths: [f32; 4],
    hard: [f32; 4],
    reach: [[f32; 2]; 2],
    blanking: [f32; 4],
    sizes: [[f32; 2]; 2],
    outlines: [[u32; 2]; 3],
    power: f32,
    midpoint: f32,
    blanking_softness: f32,
    leaves_canvas: u32,
    padding: [u32; 2],
}

#[derive(Default)]
struct Outlines {
    /// As `Outline` in `warp_map.wgsl`.
    heads: Vec<[u32; 4]>,
    points: Vec<[f32; 2]>,
}

impl Outlines {
    /// Gives the first and how many.
    fn add(&mut self, masks: &[Mask]) -> [u32; 2] {
        let first = self.heads.len() as u32;
        for Mask { points, invert, feather } in masks {
            let [start, count] = [self.points.len(), points.len()].map(|own| own as u32);
            self.heads.push([start, count, u32::from(*invert), feather.to_bits()]);
            self.points.extend(points);
        }
        [first, masks.len() as u32]
    }
}

/// Keeps what one bake can hand on to the next.
pub struct Baker {
    pipelines: Arc<Pipelines>,
    notices: Notices,
    white: Arc<Image>,
    pictures: HashMap<PathBuf, (Arc<Image>, Reads)>,
    test_card: Option<Arc<Image>>,
    lettering: Option<(Lettering, Arc<Image>)>,
}

impl Baker {
    pub fn new(
        gpu: &Gpu,
        format: wgpu::TextureFormat,
        levels: &wgpu::BindGroupLayout,
        notices: Notices,
    ) -> Self {
        Self {
            pipelines: Arc::new(Pipelines::new(gpu, format, levels)),
            notices,
            white: uploaded(gpu, &RgbaImage::from_pixel(1, 1, [u8::MAX; 4].into())),
            pictures: HashMap::new(),
            test_card: None,
            lettering: None,
        }
    }

    pub fn bake(
        &mut self,
        gpu: &Gpu,
        layout: &Layout,
        screen: [u32; 2],
    ) -> Result<WarpMap, Report> {
        let slices = layout.slices(screen);
        let mut tiles = tiles::tiles(&slices, layout.to_screen(screen), screen);
        let size = tiles::pack(&mut tiles, gpu.device.limits().max_texture_dimension_2d)?;
        let map = Image::new(gpu, "warp map", ImageSpec::flat(MAP_FORMAT, size));
        let mut recorder = Recorder::new(gpu, None);
        self.draw_map(&mut recorder, layout, screen, &tiles, &map);
        let test_card =
            layout.settings.test_card.then(|| self.test_card(&mut recorder, layout.canvas));
        self.test_card.clone_from(&test_card);
        recorder.submit();

        let (mut instances, mut runs) = (Vec::new(), Vec::<Run>::new());
        for (index, tile) in (0..).zip(&tiles) {
            let (instance, shading) = tile.instance(layout.output.colour, layout.canvas, screen);
            let channel = tile.slice.source.0;
            instances.push(instance);
            match runs.last_mut().filter(|run| (run.channel, run.shading) == (channel, shading)) {
                Some(run) => run.tiles.end += 1,
                None => runs.push(Run { channel, shading, tiles: index..index + 1 }),
            }
        }
        let resource = wgpu::BindingResource::TextureView(&map.view);
        let entry = wgpu::BindGroupEntry { binding: 0, resource };
        Ok(WarpMap {
            pipelines: self.pipelines.clone(),
            group: gpu.bind_group(&self.pipelines.map_layout, &[entry]),
            _map: map,
            tiles: filled(gpu, BufferUsages::VERTEX, &instances),
            runs,
            test_card,
            guides: self.guides(gpu, layout, screen),
        })
    }

    fn draw_map(
        &mut self,
        recorder: &mut Recorder<'_>,
        layout: &Layout,
        screen: [u32; 2],
        tiles: &[Tile<'_>],
        map: &Image,
    ) {
        let gpu = recorder.gpu;
        let mut outlines = Outlines::default();
        let output_masks = outlines.add(&layout.output.masks);
        let (mut slices, mut vertices, mut indices) = (Vec::new(), Vec::new(), Vec::<u32>::new());
        let mut draws = Vec::new();
        for (index, tile) in (0..).zip(tiles) {
            slices.push(slice_data(tile, layout, screen, &mut outlines, output_masks));
            let (middle, reach) =
                (tile.origin.as_vec2() + tile.size.as_vec2() / 2.0, tile.size.as_vec2() / 2.0);
            let (first_vertex, first_index) = (vertices.len() as u32, indices.len() as u32);
            vertices.extend(tile.triangles.vertices.iter().map(|vertex| {
                let clip = (vertex.at.truncate() - middle * vertex.at.z) / reach;
                let [x, y, w, s, t] =
                    [clip.x, -clip.y, vertex.at.z, vertex.unit.x, vertex.unit.y].map(f32::to_bits);
                [x, y, w, s, t, index]
            }));
            indices.extend(tile.triangles.indices.iter().map(|own| first_vertex + own));
            let picture = self.picture_mask(gpu, tile.slice.picture_mask.as_deref());
            draws.push((first_index..indices.len() as u32, picture));
        }
        let output_picture = self.picture_mask(gpu, layout.output.picture_mask.as_deref());
        self.pictures.retain(|_, (picture, _)| Arc::strong_count(picture) > 1);

        let tables = [
            filled(gpu, BufferUsages::STORAGE, &slices),
            filled(gpu, BufferUsages::STORAGE, &outlines.heads),
            filled(gpu, BufferUsages::STORAGE, &outlines.points),
        ];
        let entries = [0, 1, 2].map(|binding| wgpu::BindGroupEntry {
            binding,
            resource: tables[binding as usize].as_entire_binding(),
        });
        let group = gpu.bind_group(&self.pipelines.bake_layout, &entries);
        let vertices = filled(gpu, BufferUsages::VERTEX, &vertices);
        let indices = filled(gpu, BufferUsages::INDEX, &indices);
        let mut pass =
            recorder.render_pass(&self.pipelines.label, [(&map.view, Some([0.0; 4]))], None);
        pass.set_pipeline(&self.pipelines.bake);
        pass.set_bind_group(1, gpu.blit_source(output_picture.base()), &[]);
        pass.set_bind_group(2, &*group, &[]);
        pass.set_vertex_buffer(0, vertices.slice(..));
        pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
        for (Tile { in_map, size, .. }, (range, picture)) in tiles.iter().zip(draws) {
            pass.set_viewport(
                in_map.x as f32,
                in_map.y as f32,
                size.x as f32,
                size.y as f32,
                0.0,
                1.0,
            );
            pass.set_scissor_rect(in_map.x, in_map.y, size.x, size.y);
            pass.set_bind_group(0, gpu.blit_source(picture.base()), &[]);
            pass.draw_indexed(range, 0, 0..1);
        }
    }

    /// One that cannot be read is reported, and masks nothing.
    fn picture_mask(&mut self, gpu: &Gpu, path: Option<&Path>) -> Arc<Image> {
        let Some(path) = path else { return self.white.clone() };
        if let Some((picture, _)) =
            self.pictures.get(path).filter(|(_, reads)| !reads.any_changed())
        {
            return picture.clone();
        }
        let (decoded, reads) =
            Reads::record(|| crate::media::picture::decode(&Location::disk(path)));
        let side = gpu.device.limits().max_texture_dimension_2d;
        let picture = match decoded.map_err(|report| self.notices.post(report)) {
            Ok(own) if own.width().max(own.height()) <= side => uploaded(gpu, &own),
            Ok(own) => {
                let [width, height] = [own.width(), own.height()].map(|own| own.min(side));
                uploaded(gpu, &image::imageops::thumbnail(&own, width, height))
            }
            Err(()) => self.white.clone(),
        };
        self.pictures.insert(path.to_owned(), (picture.clone(), reads));
        picture
    }

    fn test_card(&mut self, recorder: &mut Recorder<'_>, canvas: [u32; 2]) -> Arc<Image> {
        let gpu = recorder.gpu;
        let size = canvas.map(|side| side.min(gpu.device.limits().max_texture_dimension_2d));
        self.test_card.take().filter(|card| card.size() == size).unwrap_or_else(|| {
            let card = Image::new(gpu, "test card", ImageSpec::flat(BYTES_FORMAT, size));
            let mut pass =
                recorder.render_pass(&self.pipelines.label, [(&card.view, Some([0.0; 4]))], None);
            pass.set_pipeline(&self.pipelines.test_card);
            pass.set_bind_group(0, gpu.blit_source(self.white.base()), &[]);
            pass.draw(0..3, 0..1);
            drop(pass);
            Arc::new(card)
        })
    }

    fn guides(&mut self, gpu: &Gpu, layout: &Layout, screen: [u32; 2]) -> Option<BakedGuides> {
        let drawing = guides::draw(layout, screen)?;
        let texts: Vec<&str> = drawing.labels.iter().map(|label| label.text.as_str()).collect();
        self.lettering.take_if(|(lettering, _)| lettering.texts != texts);
        let (lettering, picture) = self.lettering.get_or_insert_with(|| {
            let (lettering, picture) = Lettering::paint(&texts);
            (lettering, uploaded(gpu, &picture))
        });
        let vertices = drawing.finish(lettering);
        Some(BakedGuides {
            lettering: picture.clone(),
            count: vertices.len() as u32,
            vertices: filled(gpu, BufferUsages::VERTEX, &vertices),
        })
    }
}

fn slice_data(
    tile: &Tile<'_>,
    layout: &Layout,
    screen: [u32; 2],
    outlines: &mut Outlines,
    output_masks: [u32; 2],
) -> SliceData {
    let Tile { slice, origin, in_map, abuts, .. } = *tile;
    let [to_frame, to_raster] = layout.maps(screen);
    let from_map = Mat3::from_translation(origin.as_vec2() - in_map.as_vec2());
    let (canvas, outline) = (Bounds::sized(layout.canvas), slice.input_outline());
    let read = Bounds::of(outline.iter().copied());
    let reach = read.grown(-0.5_f32.min(read.size().min_element() / 2.0));
    let polygon = slice
        .from
        .polygon()
        .map(|_| Mask { points: outline.iter().map(Vec2::to_array).collect(), ..Mask::default() });
    let Blend { left, top, right, bottom, power, midpoint, .. } = slice.blend;
    let input = slice.from.bounds().size();
    SliceData {
        maps: [to_frame * from_map, to_raster, slice.input().into()]
            .map(|map| map.to_cols_array_2d().map(|[x, y, z]| [x, y, z, 0.0])),
        blend_widths: [left / input.x, top / input.y, right / input.x, bottom / input.y],
        hard: abuts.map(f32::from),
        reach: [reach.min.into(), reach.max.into()],
        blanking: layout.settings.masks,
        sizes: [canvas.max.into(), Bounds::sized(layout.raster(screen)).max.into()],
        outlines: [outlines.add(&slice.masks), output_masks, outlines.add(polygon.as_slice())],
        power,
        midpoint,
        blanking_softness: layout.settings.mask_softness,
        leaves_canvas: outline.iter().any(|&point| !canvas.grown(0.05).contains(point)).into(),
        padding: [0; 2],
    }
}

/// Never empty, since an empty buffer cannot be bound.
fn filled<T: Pod>(gpu: &Gpu, usage: BufferUsages, items: &[T]) -> Counted<wgpu::Buffer> {
    let bytes = size_of::<T>() * items.len().max(1);
    let buffer = gpu.buffer("slices", bytes as u64, usage | BufferUsages::COPY_DST);
    gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
    buffer
}

fn uploaded(gpu: &Gpu, picture: &RgbaImage) -> Arc<Image> {
    let image = Image::new(gpu, "mask", ImageSpec::flat(BYTES_FORMAT, picture.dimensions().into()));
    image.upload(gpu, picture);
    Arc::new(image)
}
