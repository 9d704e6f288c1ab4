//! Limits far above real use. Content past one is refused by name, before it can hurt the show.

use crate::report::Report;

pub const TEXTURE_SIDE: u32 = 16_384;
pub const VOLUME_SIDE: u32 = 512;
pub const GPU_BYTES: u64 = 2 << 30;
pub const BUFFER_BYTES: u64 = 128 << 20;
pub const TEXTURES: usize = 128;
pub const BUFFERS: usize = 64;
pub const PASSES: usize = 256;
pub const TARGETS: usize = 8;
pub const CONTROLS: usize = 512;
/// Of one pass in one frame.
pub const RUNS: u32 = 256;
pub const WORKGROUPS_ON_AXIS: u32 = 65_535;
/// Of one dispatch.
pub const WORKGROUPS: u64 = 1 << 24;
pub const WORKGROUP_INVOCATIONS: u64 = 1024;
/// Of one draw, over all its instances.
pub const VERTICES: u64 = 1 << 27;

/// Refuses an `asked` amount of `what` that is past `limit`.
pub fn within(what: &str, asked: u64, limit: u64) -> Result<(), Report> {
    if asked <= limit {
        return Ok(());
    }
    Err(Report::error("ERR_LIMIT", format!("{what}: {asked} is past the limit of {limit}"))
        .hint(format!("Use {limit} or fewer.")))
}
