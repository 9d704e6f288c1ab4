//! One step of a graph: a draw, a dispatch or a copy.

use std::sync::Arc;

use super::{Expr, Sampler, TextureRef};

#[derive(Clone, Debug)]
pub struct Program {
    /// Valid already: a front end reports compile errors itself, at the author's line.
    pub module: Arc<naga::Module>,
    pub entry: String,
    /// The front end has bounded every loop. wgpu's own bound, which keeps drivers from unrolling,
    /// is then left out, so an endless loop would be undefined behaviour on the GPU.
    pub loops_are_bounded: bool,
}

impl Program {
    pub fn new(module: Arc<naga::Module>, entry: String) -> Self {
        Self { module, entry, loops_are_bounded: false }
    }

    /// For the engine's own WGSL, which the tests compile.
    pub fn built_in(wgsl: &str, entry: &str) -> Self {
        let module = naga::front::wgsl::parse_str(wgsl)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(wgsl)));
        Self::new(Arc::new(module), entry.to_owned())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    F32,
    I32,
    U32,
}

/// A scalar or vector in a uniform block. A matrix or an array is a field for each column or element.
#[derive(Clone, Debug)]
pub struct UniformField {
    pub offset: u32,
    pub scalar: Scalar,
    /// 1 to 4.
    pub lanes: usize,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub enum Binding {
    /// Its size is the shader's; bytes that no field covers are zero.
    Uniforms(Vec<UniformField>),
    /// Sampled, or written where the shader declares a storage texture.
    Texture(TextureRef),
    Sampler(Sampler),
    /// By index in the graph's buffers.
    Buffer(usize),
    /// The other side of that buffer, which makes it ping-pong: the two swap after each run of the pass.
    NextBuffer(usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Blend {
    #[default]
    Replace,
    Add,
    Alpha,
    Premultiplied,
    Multiply,
    Screen,
    Max,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Topology {
    #[default]
    Triangles,
    TriangleStrip,
    Lines,
    LineStrip,
    Points,
}

/// Nearer is smaller; a fragment passes when it is nearer or equal.
#[derive(Clone, Copy, Debug)]
pub struct Depth {
    /// An own texture of the format `Depth32`.
    pub texture: usize,
    pub clear: bool,
    pub write: bool,
}

#[derive(Clone, Debug)]
pub struct Draw {
    /// With none, one triangle covers the target and gives `@location(0) uv: vec2f`, 0 to 1, y up.
    /// There are no vertex buffers: a vertex program reads storage buffers.
    pub vertex: Option<Program>,
    /// None for a pass that writes only depth.
    pub fragment: Option<Program>,
    /// By location. A cube is drawn once for each face.
    pub targets: Vec<TextureRef>,
    pub depth: Option<Depth>,
    pub vertices: Expr,
    pub instances: Expr,
    pub topology: Topology,
    pub blend: Blend,
    /// With none, it draws over what the targets hold.
    pub clear: Option<[f32; 4]>,
    /// x, y, width and height, in pixels from the bottom left.
    pub viewport: Option<Expr>,
}

impl Draw {
    /// Runs `fragment` for every pixel of `target`.
    pub fn fullscreen(fragment: Program, target: TextureRef) -> Self {
        Self {
            vertex: None,
            fragment: Some(fragment),
            targets: vec![target],
            depth: None,
            vertices: Expr::number(3),
            instances: Expr::number(1),
            topology: Topology::Triangles,
            blend: Blend::Replace,
            clear: None,
            viewport: None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Work {
    Draw(Box<Draw>),
    /// `workgroups` has x, y and z in its lanes, each rounded up. With none, there is one
    /// invocation for each texel of the first texture that the pass writes.
    Compute {
        program: Program,
        workgroups: Option<Expr>,
    },
    /// Between flat textures of any size and colour format.
    Copy {
        from: TextureRef,
        to: TextureRef,
    },
}

#[derive(Clone, Debug)]
pub struct Pass {
    pub name: String,
    pub work: Work,
    /// By binding number. Those that the programs do not use are passed over.
    pub bindings: Vec<(u32, Binding)>,
    /// How often it runs this frame; 0 skips it, which is how conditions are written.
    pub runs: Expr,
    /// Two own textures that trade places between runs, so that the second always ends up with the
    /// result: the pass reads the first and writes the second.
    pub ping_pong: Option<[usize; 2]>,
    /// Where the definition declares it, for reports.
    pub line: Option<u32>,
}

impl Pass {
    pub fn new(name: &str, work: Work, bindings: Vec<(u32, Binding)>) -> Self {
        Self {
            name: name.to_owned(),
            work,
            bindings,
            runs: Expr::number(1),
            ping_pong: None,
            line: None,
        }
    }

    pub fn draw(name: &str, draw: Draw, bindings: Vec<(u32, Binding)>) -> Self {
        Self::new(name, Work::Draw(Box::new(draw)), bindings)
    }
}
