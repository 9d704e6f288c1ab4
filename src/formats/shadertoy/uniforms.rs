//! The standard uniforms: the site's, and the `u_` names of shaders with a plain `main()`.

use crate::formats::mouse;
use crate::graph::{Builtin, Expr, Operator};
use crate::show::Signal;

/// An author's own declaration of any of these replaces it.
pub const DECLARATIONS: &str = "
#define HW_PERFORMANCE 1
uniform vec3 iResolution, iChannelResolution[4];
uniform float iTime, iGlobalTime, iTimeDelta, iFrameRate, iSampleRate, iChannelTime[4];
uniform int iFrame, lumadeck_face;
uniform vec4 iMouse, iDate;
uniform bool iMousePressed;
uniform vec2 lumadeck_size;
";

/// Shaders with a plain `main()` may use these without declaring them.
pub const PLAIN_DECLARATIONS: &str = "
uniform vec2 u_res, u_resolution, u_mouse;
uniform float u_time, u_bass, u_mid, u_treble, u_intensity, u_sensitivity, u_volume, u_bassSmooth,
    u_midSmooth, u_trebSmooth, u_beat, u_transient, u_onset, u_energy, u_tempo;
";

const SIGNALS: [(&str, Signal); 22] = [
    ("u_sub", Signal::Sub),
    ("u_bass", Signal::Bass),
    ("u_mid", Signal::Mid),
    ("u_treble", Signal::Treble),
    ("u_bassSmooth", Signal::BassSmooth),
    ("u_midSmooth", Signal::MidSmooth),
    ("u_trebSmooth", Signal::TrebleSmooth),
    ("u_intensity", Signal::Intensity),
    ("u_sensitivity", Signal::Intensity),
    ("u_volume", Signal::Volume),
    ("u_energy", Signal::Energy),
    ("u_transient", Signal::Transient),
    ("u_onset", Signal::Onset),
    ("u_kick", Signal::Kick),
    ("u_snare", Signal::Snare),
    ("u_hat", Signal::Hat),
    ("u_beat", Signal::Beat),
    ("u_tempo", Signal::Beat),
    ("u_beats", Signal::Beats),
    ("u_beatPhase", Signal::BeatPhase),
    ("u_barPhase", Signal::BarPhase),
    ("u_bpm", Signal::Bpm),
];

/// `is_plain` adds the bare names of GLSL Sandbox, which on the site would read as zero.
pub fn standard(name: &str, is_plain: bool) -> Option<Expr> {
    let builtin = Expr::Builtin;
    Some(match name {
        "iResolution" | "u_res" | "u_resolution" | "lumadeck_size" => builtin(Builtin::TargetSize),
        "iTime" | "iGlobalTime" | "u_time" => builtin(Builtin::Time),
        "iTimeDelta" => builtin(Builtin::Delta),
        "iFrame" => builtin(Builtin::Frame),
        "iFrameRate" => {
            // The first frame has no length yet.
            let is_first = builtin(Builtin::RealDelta).with(Operator::Equal, Expr::number(0));
            let seconds = is_first
                .with(Operator::Divide, Expr::number(60))
                .with(Operator::Add, builtin(Builtin::RealDelta));
            Expr::number(1).with(Operator::Divide, seconds)
        }
        "iSampleRate" => Expr::number(44_100),
        "iMouse" | "u_mouse" => mouse::shadertoy(),
        "iMousePressed" => builtin(Builtin::PointerButton).lane(0),
        "iPinch" => Expr::number(1),
        "iDate" => builtin(Builtin::Date),
        "lumadeck_face" => builtin(Builtin::Iteration),
        "time" if is_plain => builtin(Builtin::Time),
        "resolution" if is_plain => builtin(Builtin::TargetSize),
        "mouse" if is_plain => {
            mouse::shadertoy().with(Operator::Divide, builtin(Builtin::OutputSize))
        }
        _ => Expr::Signal(SIGNALS.iter().find(|(own, _)| *own == name)?.1),
    })
}
