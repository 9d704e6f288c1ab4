//! A preset's two shaders: translated, given their inputs by name, and compiled by the GLSL route.

use indexmap::IndexSet;

use super::hlsl::{self, Given};
use super::preset::Preset;
use super::uniforms::{ROWS, row};
use crate::formats::glsl::Drawable;
use crate::report::Report;
use crate::shader::glsl::{Glue, Program, Source};

pub struct PresetShaderKind {
    /// As the file's keys spell it.
    key: &'static str,
    /// For a preset that has no such shader.
    plain: &'static str,
    main: &'static str,
}

pub const WARP: PresetShaderKind = PresetShaderKind {
    key: "warp",
    plain: include_str!("shaders/plain_warp.hlsl"),
    main: include_str!("shaders/warp.glsl"),
};
pub const COMPOSITE: PresetShaderKind = PresetShaderKind {
    key: "comp",
    plain: include_str!("shaders/plain_composite.hlsl"),
    main: include_str!("shaders/composite.glsl"),
};

pub struct PresetShader {
    pub drawable: Drawable,
    /// See [`hlsl::Translation`].
    pub samplers: IndexSet<String>,
    pub sizes: IndexSet<String>,
}

impl PresetShaderKind {
    pub fn compile(&self, preset: &Preset) -> Result<PresetShader, Report> {
        let code = preset.code(&format!("{}_", self.key));
        let is_own = !code.is_blank() && preset.allows_shader(self.key);
        let failed = |code_name, message: &str, line| {
            let report =
                Report::error(code_name, format!("in the `{}` shader: {message}", self.key));
            preset.place(report.hint("Correct the HLSL there."), &code, line)
        };
        let translation = hlsl::translate(if is_own { &code.text } else { self.plain }, &given)
            .map_err(|fault| failed("ERR_SHADER_COMPILE", &fault.message, fault.line))?;
        let uniforms: String = ROWS
            .iter()
            .chain(&["texsize"])
            .map(|name| format!("uniform vec4 milk_{name};\n"))
            .collect();
        let sources =
            [&uniforms, include_str!("shaders/common.glsl"), &translation.glsl, self.main];
        let glue = Glue { uv: "gl_FragCoord.xy * milk_texsize.zw", finish: "" };
        let compiled =
            Program { fragment: &sources.map(Source::added), vertex: &[], glue }.compile();
        let compiled = compiled
            .map_err(|report| failed("ERR_SHADER_UNSUPPORTED", &report.details().message, 1))?;
        Ok(PresetShader {
            drawable: compiled.into(),
            samplers: translation.samplers,
            sizes: translation.sizes,
        })
    }
}

/// What a shader gets for a name that it does not declare.
pub fn given(name: &str) -> Option<Given> {
    const LANES: [(&str, [&str; 4]); 5] = [
        ("clock", ["time", "fps", "frame", "progress"]),
        ("levels", ["bass", "mid", "treb", "vol"]),
        ("damped", ["bass_att", "mid_att", "treb_att", "vol_att"]),
        ("blur_min", ["_", "blur1_min", "blur2_min", "blur3_min"]),
        ("blur_max", ["_", "blur1_max", "blur2_max", "blur3_max"]),
    ];
    let lane = |(row, names): &(&str, [&str; 4])| {
        names.iter().position(|known| *known == name).map(|lane| format!("milk_{row}[{lane}]"))
    };
    let q = || {
        let index = name
            .strip_prefix('q')?
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|index| *index < 32)?;
        Some(format!("milk_{}[{}]", ROWS[index / 4], index % 4))
    };
    let (type_name, glsl) = match name {
        "ret" => ("float3", "vec3(0)".into()),
        "uv" | "uv_orig" => ("float2", format!("milk_{name}")),
        "rad" | "ang" => ("float", format!("milk_{name}")),
        "hue_shader" => ("float3", "milk_hue_shader()".into()),
        "aspect" | "texsize" | "rand_frame" | "rand_preset" | "roam_cos" | "roam_sin"
        | "slow_roam_cos" | "slow_roam_sin" => ("float4", format!("milk_{name}")),
        _ if name.strip_prefix('_').and_then(row).is_some() => ("float4", format!("milk{name}")),
        _ if name.starts_with("rot_") => ("float4x3", rotation(name)?),
        _ => ("float", LANES.iter().find_map(lane).or_else(q)?),
    };
    Some(Given { type_name, glsl })
}

/// `rot_s1` to `rot_rand4`: four each of the still, the slow, the ever faster and the random.
fn rotation(name: &str) -> Option<String> {
    const RATES: [(&str, f32); 6] =
        [("s", 0.0), ("d", 0.1), ("f", 1.5), ("vf", 8.0), ("uf", 30.0), ("rand", 0.0)];
    let kind = name.strip_prefix("rot_")?.strip_suffix(['1', '2', '3', '4'])?;
    let index = RATES.iter().position(|rate| rate.0 == kind)?;
    let chance = if kind == "rand" { "frame" } else { "preset" };
    Some(format!(
        "milk_rotation(milk_rand_{chance}, {}. + {}., {:?})",
        4 * index,
        &name[name.len() - 1..],
        RATES[index].1
    ))
}
