//! A glTF file as flat arrays. Every vertex is treated as skinned: one that is not follows its
//! node as a single joint, so one shader moves all models.

use std::borrow::Cow;
use std::ops::Range;

use glam::{Mat4, Vec3, Vec4};
use gltf::mesh::Mode;
use gltf::{Gltf, Node, Primitive};

use super::rig::{Joint, Rig};
use crate::files::Location;
use crate::graph::limits;
use crate::report::Report;

const MAX_VERTICES: u64 = 1_000_000;
const MAX_INDICES: u64 = 12 * MAX_VERTICES;

/// `MeshSource` in the shader.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Vertex {
    position: [f32; 3],
    u: f32,
    normal: [f32; 3],
    v: f32,
    colour: [f32; 4],
    joints: [u32; 4],
    weights: [f32; 4],
    /// Its first pair of deltas, how many pairs it has, and the first of their weights.
    morph: [u32; 4],
}

/// The triangles that share a material.
pub struct Part {
    pub material: Option<usize>,
    pub indices: Range<usize>,
}

#[derive(Default)]
pub struct Geometry {
    pub vertices: Vec<Vertex>,
    /// For each morph target of each vertex, a change of position and one of normal.
    pub deltas: Vec<[f32; 4]>,
    pub indices: Vec<u32>,
    pub parts: Vec<Part>,
}

/// A parsed file with the buffers that it names.
pub struct Model {
    pub file: Location,
    pub document: gltf::Document,
    buffers: Vec<Vec<u8>>,
}

pub fn faulty(file: &Location, reason: impl std::fmt::Display) -> Report {
    Report::error("ERR_MODEL", format!("cannot use the model: {reason}"))
        .in_file(file)
        .hint("Export it again as glTF 2.0 (.glb), without Draco or other compression.")
}

/// The glTF reader panics on some damage, which is the file's fault and not Lumadeck's.
pub fn guarded<T>(file: &Location, read: impl FnOnce() -> Result<T, Report>) -> Result<T, Report> {
    Report::catch("", read)
        .map_err(|_| faulty(file, "it is damaged"))
        .flatten()
        .map_err(|report| report.in_file(file))
}

impl Model {
    pub fn read(file: &Location) -> Result<Self, Report> {
        let bytes = file.read_bytes()?;
        let json = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes);
        let unchecked = Gltf::from_slice_without_validation(json);
        let Gltf { document, mut blob } = unchecked.map_err(|error| faulty(file, error))?;
        let unknown = |name: &&str| !gltf::json::extensions::ENABLED_EXTENSIONS.contains(name);
        if let Some(name) = document.extensions_required().find(unknown) {
            return Err(faulty(file, format!("it needs the extension {name}")));
        }
        let document = gltf::Document::from_json(document.into_json()).map_err(|error| {
            faulty(file, error.to_string().split(';').next().unwrap_or_default())
        })?;
        let mut model = Self { file: file.clone(), document, buffers: Vec::new() };
        let buffers = model.document.buffers().map(|buffer| match buffer.source() {
            gltf::buffer::Source::Bin => {
                blob.take().ok_or_else(|| faulty(file, "its data is missing"))
            }
            gltf::buffer::Source::Uri(uri) => model.fetch(uri),
        });
        model.buffers = buffers.collect::<Result<_, _>>()?;
        model.document.accessors().try_for_each(|accessor| model.check(&accessor))?;
        Ok(model)
    }

    /// Data in the address itself, or a file beside the model. Never the network.
    fn fetch(&self, uri: &str) -> Result<Vec<u8>, Report> {
        if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            let decoded = data_encoding::BASE64_NOPAD.decode(data.trim_end_matches('=').as_bytes());
            return decoded.map_err(|error| faulty(&self.file, error));
        }
        let mut pieces = uri.split('%');
        let mut name = pieces.next().unwrap_or_default().as_bytes().to_vec();
        for piece in pieces {
            let escaped = piece
                .split_at_checked(2)
                .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)));
            let (byte, rest) = escaped.unwrap_or((b'%', piece));
            name.extend([byte].into_iter().chain(rest.bytes()));
        }
        Ok(self.file.parent().join(&*String::from_utf8_lossy(&name)).read_bytes()?.into_owned())
    }

    /// The reader passes over data that is cut short in silence, which would draw a wrong model.
    fn check(&self, accessor: &gltf::Accessor<'_>) -> Result<(), Report> {
        limits::within(
            "elements in one of the model's arrays",
            accessor.count() as u64,
            MAX_INDICES,
        )?;
        let fits = |view: gltf::buffer::View<'_>| {
            let stride = view.stride().unwrap_or(accessor.size());
            let end = accessor
                .offset()
                .checked_add(stride * accessor.count().checked_sub(1)? + accessor.size())?;
            self.view(&view)?.get(..end).filter(|_| stride >= accessor.size())
        };
        match accessor.view().map(fits) {
            Some(None) => {
                Err(faulty(&self.file, format!("accessor {} runs past its data", accessor.index())))
            }
            _ => Ok(()),
        }
    }

    fn view(&self, view: &gltf::buffer::View<'_>) -> Option<&[u8]> {
        self.buffer(&view.buffer())?.get(view.offset()..)?.get(..view.length())
    }

    pub fn buffer(&self, buffer: &gltf::Buffer<'_>) -> Option<&[u8]> {
        self.buffers.get(buffer.index()).map(Vec::as_slice)
    }

    pub fn image_bytes(&self, image: &gltf::Image<'_>) -> Result<Cow<'_, [u8]>, Report> {
        match image.source() {
            gltf::image::Source::Uri { uri, .. } => Ok(self.fetch(uri)?.into()),
            gltf::image::Source::View { view, .. } => Ok(self
                .view(&view)
                .ok_or_else(|| faulty(&self.file, "an image runs past its data"))?
                .into()),
        }
    }

    /// Flattens the default scene, and gives `rig` the joints that its vertices follow.
    pub fn geometry(&self, rig: &mut Rig) -> Result<Geometry, Report> {
        let mut geometry = Geometry::default();
        let mut by_material = indexmap::IndexMap::<_, Vec<u32>>::new();
        let nodes: Vec<Node<'_>> = self.document.nodes().collect();
        for node in rig.order.clone().into_iter().map(|index| &nodes[index]) {
            let Some(mesh) = node.mesh() else { continue };
            let own = rig.joints.len();
            rig.joints.push(Joint { node: node.index(), from_mesh: Mat4::IDENTITY });
            if let Some(skin) = node.skin() {
                let reader = skin.reader(|buffer| self.buffer(&buffer));
                let mut binds = reader.read_inverse_bind_matrices().into_iter().flatten();
                rig.joints.extend(skin.joints().map(|joint| Joint {
                    node: joint.index(),
                    from_mesh:
                        binds.next().map_or(Mat4::IDENTITY, |bind| Mat4::from_cols_array_2d(&bind)),
                }));
            }
            limits::within("joints in the model", rig.joints.len() as u64, u16::MAX.into())?;
            for primitive in mesh.primitives() {
                let weights = rig.morph_weights(node.index());
                let indices =
                    self.add(&primitive, own..rig.joints.len(), weights, &mut geometry)?;
                let part = by_material.entry(primitive.material().index()).or_default();
                part.extend(indices);
                limits::within("corners of the model's triangles", part.len() as u64, MAX_INDICES)?;
            }
        }
        for (material, indices) in
            by_material.into_iter().filter(|(_, indices)| !indices.is_empty())
        {
            let start = geometry.indices.len();
            geometry.indices.extend(indices);
            geometry.parts.push(Part { material, indices: start..geometry.indices.len() });
        }
        if geometry.parts.is_empty() {
            return Err(faulty(&self.file, "it has no triangles"));
        }
        Ok(geometry)
    }

    /// Adds a primitive's vertices and returns its triangles. The first of `joints` is its own node.
    fn add(
        &self,
        primitive: &Primitive<'_>,
        joints: Range<usize>,
        morph_weights: Range<usize>,
        Geometry { vertices, deltas, .. }: &mut Geometry,
    ) -> Result<Vec<u32>, Report> {
        let reader = primitive.reader(|buffer| self.buffer(&buffer));
        let (first, first_delta) = (vertices.len(), deltas.len());
        let positions: Vec<[f32; 3]> = reader.read_positions().into_iter().flatten().collect();
        let (count, targets) =
            (positions.len(), primitive.morph_targets().len().min(morph_weights.len()));
        limits::within("vertices in the model", (first + count) as u64, MAX_VERTICES)?;
        let delta_bytes = 16 * (first_delta + 2 * count * targets) as u64;
        limits::within("bytes of the model's morph targets", delta_bytes, limits::BUFFER_BYTES)?;

        let mut normals = reader.read_normals().into_iter().flatten();
        let mut uvs = reader.read_tex_coords(0).into_iter().flat_map(|uvs| uvs.into_f32());
        let mut colours =
            reader.read_colors(0).into_iter().flat_map(|colours| colours.into_rgba_f32());
        let bones = reader.read_joints(0).into_iter().flat_map(|bones| bones.into_u16());
        let pulls = reader.read_weights(0).into_iter().flat_map(|pulls| pulls.into_f32());
        let mut skin = bones.zip(pulls).filter(|_| joints.len() > 1);
        for (index, position) in positions.into_iter().enumerate() {
            let [u, v] = uvs.next().unwrap_or_default();
            let joint =
                |bone: u16| (joints.start + 1 + usize::from(bone)).min(joints.end - 1) as u32;
            let rigid = ([joints.start as u32; 4], [1.0, 0.0, 0.0, 0.0]);
            let (joints, weights) =
                skin.next().map_or(rigid, |(bones, pulls)| (bones.map(joint), pulls));
            vertices.push(Vertex {
                position,
                u,
                // With none the shader uses the face's own, as the format asks.
                normal: normals.next().unwrap_or_default(),
                v: 1.0 - v,
                colour: colours.next().unwrap_or([1.0; 4]),
                joints,
                weights,
                morph: [first_delta + 2 * targets * index, targets, morph_weights.start, 0]
                    .map(|n| n as u32),
            });
        }
        deltas.resize(first_delta + 2 * count * targets, [0.0; 4]);
        for (target, (positions, normals, _)) in
            reader.read_morph_targets().take(targets).enumerate()
        {
            for (side, changes) in [positions, normals].into_iter().enumerate() {
                for (index, [x, y, z]) in changes.into_iter().flatten().take(count).enumerate() {
                    deltas[first_delta + 2 * (targets * index + target) + side] = [x, y, z, 0.0];
                }
            }
        }

        let corners: Vec<u32> = reader
            .read_indices()
            .map_or_else(|| (0..count as u32).collect(), |read| read.into_u32().collect());
        if corners.iter().any(|&corner| corner as usize >= count) {
            return Err(faulty(&self.file, "a triangle names a vertex that is not there"));
        }
        let triangles = match primitive.mode() {
            Mode::Triangles => corners[..corners.len() / 3 * 3].to_vec(),
            Mode::TriangleStrip => corners.windows(3).flatten().copied().collect(),
            Mode::TriangleFan => {
                corners.windows(3).flat_map(|fan| [corners[0], fan[1], fan[2]]).collect()
            }
            _ => Vec::new(),
        };
        Ok(triangles.into_iter().map(|corner| corner + first as u32).collect())
    }
}

impl Geometry {
    /// What centres the model, as `joints` pose it, and makes its longest side 2.
    pub fn fit(&self, joints: &[[f32; 16]]) -> Mat4 {
        let posed = |vertex: &Vertex| {
            let at = Vec3::from(vertex.position).extend(1.0);
            let pulls = vertex.joints.iter().zip(vertex.weights);
            pulls
                .map(|(&joint, weight)| {
                    Mat4::from_cols_array(&joints[joint as usize]) * at * weight
                })
                .sum::<Vec4>()
                .truncate()
        };
        let grow = |(low, high): (Vec3, Vec3), point: Vec3| (low.min(point), high.max(point));
        let (low, high) = self.vertices.iter().map(posed).fold((Vec3::MAX, Vec3::MIN), grow);
        let scale = 2.0 / (high - low).max_element().max(1e-9);
        Mat4::from_scale(Vec3::splat(scale)) * Mat4::from_translation(-0.5 * (low + high))
    }
}
