//! ISF scenes, effects and transitions, drawn by the real binary.

use crate::shadertoy::write_flag;
use crate::support::{Sandbox, assert_all, colour_at};

#[test]
fn passes_have_their_size_depth_and_memory() {
    let versions = [
        r#""ISFVSN": "2", "PASSES": [{"TARGET": "sum", "PERSISTENT": true, "FLOAT": true, "WIDTH": "floor($WIDTH / $part)", "HEIGHT": 1},"#,
        r#""PERSISTENT_BUFFERS": {"sum": {"FLOAT": true, "WIDTH": "$WIDTH/$part", "HEIGHT": "1"}}, "PASSES": [{"TARGET": "sum"},"#,
    ];
    for passes in versions {
        let sandbox = Sandbox::new();
        let shader = format!(
            r#"/*{{ {passes} {{"TARGET": "bytes"}}, {{}}], "INPUTS": [{{"NAME": "part", "TYPE": "long", "VALUES": [2, 8]}}] }}*/
            void main() {{
                if (PASSINDEX == 0) gl_FragColor = vec4(IMG_THIS_PIXEL(sum).x + 10., RENDERSIZE, 0);
                else if (PASSINDEX == 1) gl_FragColor = vec4(7);
                else gl_FragColor = vec4(IMG_PIXEL(sum, vec2(.5)).xyz / 255. * IMG_THIS_NORM_PIXEL(bytes).x, 1);
            }}"#
        );
        sandbox.write("a.fs", shader);
        assert_all(&sandbox.render("a.fs --frames 3 --set /deck/a/control/part=8"), [30, 8, 1]);
    }
}

#[test]
fn an_effect_with_a_vertex_shader_sees_its_input_and_its_import_upright() {
    let sandbox = Sandbox::new();
    write_flag(&sandbox, "flag.png");
    sandbox
        .write("top.glsl", "void mainImage(out vec4 c, vec2 p) { c = vec4(0, p.y > 18., 0, 1); }");
    sandbox.write(
        "fx/mix.fs",
        r#"/*{"INPUTS": [{"NAME": "inputImage", "TYPE": "image"}], "IMPORTED": {"flag": {"PATH": "../flag.png"}}}*/
        varying vec2 taps[2]; varying mat2 same;
        void main() { gl_FragColor = IMG_NORM_PIXEL(inputImage, same * taps[1]) + IMG_THIS_PIXEL(flag); }"#,
    );
    // It also squeezes the picture into the top three quarters.
    sandbox.write(
        "fx/mix.vs",
        "varying mat2 same; varying vec2 taps[2];
        void main() { vv_vertShaderInit(); taps[1] = vv_FragNormCoord; same = mat2(1); gl_Position.y = max(gl_Position.y, -.5); }",
    );
    let picture = sandbox.render("top.glsl --fx fx/mix.fs");
    assert_eq!(
        [0.05, 0.7, 0.9].map(|y| colour_at(&picture, 0.5, y)),
        [[255, 255, 0], [0, 0, 255], [0, 0, 0]]
    );
}

#[test]
fn audio_inputs_are_grey_rows_of_the_asked_width() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.fs",
        r#"/*{"INPUTS": [{"NAME": "wave", "TYPE": "audio"}, {"NAME": "fft", "TYPE": "audioFFT", "MAX": 16}]}*/
        void main() { gl_FragColor = vec4(IMG_THIS_PIXEL(wave).b, IMG_PIXEL(fft, vec2(.5)).g, IMG_SIZE(fft).x / 255., 1); }"#,
    );
    assert_all(&sandbox.render("a.fs"), [128, 0, 16]);
    assert!(colour_at(&sandbox.render("a.fs --audio demo --start 20"), 0.5, 0.5)[1] > 60);
}
