//! The pass graph: the plain data that every format produces and the one executor runs.
//!
//! A front end needs no support from the executor for its own conventions, because every number
//! that a pass depends on (uniforms, sizes, counts, conditions) is an [`Expr`].
//!
//! - **Row 0 is at the bottom** of every texture, as in OpenGL, and the output flips once. So a
//!   fragment's position and a texture coordinate both have y up. A vertex program must negate the
//!   y of a y-up clip position; the built-in one covers the whole target.
//! - **A read gets the latest finished write.** A texture that a pass both reads and writes is
//!   double-buffered without being asked.
//! - All bindings are in group 0.

mod clean;
mod code_size;
mod expr;
mod fuse;
mod hooks;
pub mod limits;
mod own_pixel;
mod pass;
mod plan;
mod plan_pass;
mod portable;
mod reflect;
mod resource;

use std::sync::Arc;

pub use expr::{Builtin, Expr, Lanes, Operator, Scope};
pub use fuse::{Fusable, Fused, fuse};
pub use hooks::{HookFactory, HookFrame, HookOutput, Hooks, WriteTarget};
pub use own_pixel::statements;
pub use pass::{Binding, Blend, Depth, Draw, Pass, Program, Scalar, Topology, UniformField, Work};
pub use plan::{Plan, TextureUse};
pub use plan_pass::{BindingSlot, PassPlan};
pub use reflect::Need;
pub use resource::{
    BufferSpec, Filter, Format, LiveTexture, Pixels, Resize, Sampler, Shape, TextureRef,
    TextureSpec, Variable, Wrap,
};

use crate::report::Report;
use crate::show::{Manifest, RawValues, Role};

/// Gives the graph for a library id or a path, built with the values given. It may block.
pub type GraphSource = dyn Fn(Role, &str, &RawValues) -> Result<Graph, Report> + Send + Sync;

#[derive(Clone, Default)]
pub struct Graph {
    pub manifest: Manifest,
    /// Names the definition in reports.
    pub file: String,
    pub variables: Vec<Variable>,
    pub textures: Vec<TextureSpec>,
    pub buffers: Vec<BufferSpec>,
    /// Run in this order.
    pub passes: Vec<Pass>,
    pub hooks: Option<Arc<HookFactory>>,
    /// What its hooks give follows from the frame alone, so frames may be left out.
    pub hooks_are_stateless: bool,
    /// Its hooks run the author's code, which a live show does not wait for.
    pub has_script: bool,
    /// A scene with alpha is opaque in every pixel while this is not 0, as a picture that fills the
    /// output is. What is under it is then not drawn.
    pub opaque_when: Option<Expr>,
    /// Its controls come with its format, and are not the author's to mend.
    pub has_stock_controls: bool,
    /// What the performer should know, such as that a stand-in texture is used.
    pub notices: Vec<Report>,
}

impl Graph {
    /// Whether a frame can depend on those before it. If not, any frame can be drawn by itself.
    pub fn remembers(&self) -> bool {
        let keeps_texture = self.textures.iter().any(|spec| spec.persistent.is_some());
        let keeps_buffer = self.buffers.iter().any(|spec| !spec.is_lookup);
        keeps_texture || keeps_buffer || self.hooks.is_some() && !self.hooks_are_stateless
    }
}
