//! What translated shaders compute is tested on the GPU, in `tests/product/milkdrop.rs`.

use proptest::prelude::*;

use super::*;
use crate::control::testing::seeded;
use crate::formats::milkdrop::preset::Preset;
use crate::formats::milkdrop::shader::{COMPOSITE, given};

fn fault(source: &str) -> (usize, String) {
    let fault = translate(source, &given).err().unwrap_or_else(|| panic!("{source} was taken"));
    (fault.line, fault.message)
}

#[test]
fn a_fault_has_its_line_and_speaks_of_hlsl() {
    for (source, line, message) in [
        ("shader_body {\nret = colour;\n}", 2, "`colour` is not declared"),
        ("shader_body {\n\nret = uv;\n}", 3, "a float2 cannot become a float3"),
        ("shader_body { ret = uv.xyz; }", 1, "a float2 has no `.xyz`"),
        ("shader_body { ret = float3(1, 2); }", 1, "a float3 is made of 3 numbers, not 2"),
        ("shader_body {\nret = 1\nret = 2; }", 2, "expected `;` but found `ret`"),
        ("shader_body { ret.xx = 1; }", 1, "this cannot be assigned to"),
        ("float f(float a) { return f(a); }", 1, "there is no function `f` of 1 arguments"),
        ("float a;\nret = 1;", 1, "expected a declaration or `shader_body` but found `ret`"),
        ("shader_body {\n#if 1\n}", 2, "this #if has no #endif"),
    ] {
        assert_eq!(fault(source), (line, message.into()), "{source}");
    }
}

#[test]
fn only_the_textures_that_are_read_are_asked_for() {
    let source = "sampler sampler_unused; sampler2D sampler_pw_Rose = sampler_state { AddressU = WRAP; };
        float4 texsize_Rose;
        shader_body { ret = tex2D(sampler_pw_Rose, uv * texsize_Rose.zw) + GetBlur2(uv); } by someone's hand";
    let translation = translate(source, &given).unwrap();
    assert_eq!(Vec::from_iter(translation.samplers), ["pw_rose", "blur2"]);
    assert_eq!(Vec::from_iter(translation.sizes), ["rose"]);
}

#[test]
fn nesting_and_growth_meet_stated_limits() {
    let body = |text: String| format!("shader_body {{ {text} }}");
    let wrapped = |open: &str, close: &str, levels| {
        format!("ret.x = {}1{};", open.repeat(levels), close.repeat(levels))
    };
    assert!(translate(&body(wrapped("abs(", ")", MAX_NESTING - 4)), &given).is_ok());
    for text in [
        wrapped("(", ")", 5000),
        wrapped("- ", "", 5000),
        wrapped("rad = ", "", 5000),
        "if (1) ".repeat(5000),
        "{".repeat(5000) + &"}".repeat(5000),
    ] {
        assert!(fault(&body(text)).1.contains("limit of 64 levels"));
    }
    assert!(fault(&body(wrapped("(ret[", "] += 1)", 28))).1.contains("limit on length"));
}

/// Well-formed expressions, of whatever types come out.
fn expression() -> impl Strategy<Value = String> {
    let leaf = "(uv|ret|time|aspect|2|0\\.5|true|rot_d1\\[1\\]|GetBlur1\\(uv\\))";
    leaf.prop_map(String::from).prop_recursive(3, 12, 3, |inner| {
        let pattern = "(\\(A ([-+*/%<]|==|&&) B\\)|\\(A \\? B : C\\)|(lerp|smoothstep|clamp)\\(A, B, C\\)|(pow|dot|mul|step|atan2)\\(A, B\\)|(saturate|length|normalize|any|int|bool|lum|!)\\(A\\)|\\(A\\)\\.xx|tex2D\\(sampler_main, A\\))";
        (pattern, inner.clone(), inner.clone(), inner).prop_map(|(pattern, a, b, c)| {
            pattern.replace('A', "{0}").replace('B', "{1}").replace('C', "{2}").replace("{0}", &a).replace("{1}", &b).replace("{2}", &c)
        })
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_mix_of_types_becomes_valid_glsl(expressions in prop::collection::vec(expression(), 8)) {
        let text = format!("comp_1=shader_body {{ ret.x += {}; }}", expressions.join("; ret.x += "));
        let compiled = COMPOSITE.compile(&Preset::parse(&text).unwrap());
        prop_assert!(compiled.is_ok(), "{}", compiled.err().unwrap());
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_text_is_translated_or_is_a_fault_with_a_line(
        head in r"((float2 |float2x2 |sampler |const |a|f\(\)|\[\]|\[2\]|=|\{1,2\}|;|,|é) ?){0,7}",
        body in r"((ret|a|1\.|uv|float3|int |for|if|do|return|mul|\.x|\(uv\)|\(\)|\[1\]|\{\}|\n|#|[-+*=?:;,!]) ?){0,9}",
    ) {
        let source = format!("{head} shader_body {{ {body}; }}");
        if let Err(fault) = translate(&source, &given) {
            prop_assert!((1..=source.lines().count()).contains(&fault.line));
        }
    }
}
