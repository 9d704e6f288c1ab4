use std::path::Path;

use super::*;
use crate::files::Home;
use crate::show::{ControlKind, RawValues, Role, Value};

fn load_path(path: &Path) -> Result<Graph, Report> {
    let (location, home) = (Location::disk(path), Home::under(&path.with_file_name("home")));
    crate::formats::load(
        &location,
        &Context { home: &home, root: location.parent(), values: &RawValues::default() },
    )
}

fn load_text(name: &str, text: impl AsRef<[u8]>) -> Result<Graph, Report> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    load_path(&folder.path().join(name))
}

fn controls(graph: &Graph) -> Vec<(&str, &ControlKind, Value)> {
    graph.manifest.controls.iter().map(|spec| (&*spec.label, &spec.kind, spec.default)).collect()
}

#[test]
fn the_probes_and_transitions_pass_the_metal_and_hlsl_writers() {
    let folders = ["tests/shadertoy-probes", "transitions"]
        .map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join(name));
    let files: Vec<_> =
        folders.iter().flat_map(|folder| Location::disk(folder).entries()).filter(claims).collect();
    assert!(files.len() >= 25);
    for file in files {
        assert_eq!(load_path(file.path()).and_then(|graph| graph.check_portable()), Ok(()));
    }
}

#[test]
fn the_text_tells_the_role_even_of_a_shader_that_would_not_compile() {
    let folder = tempfile::tempdir().unwrap();
    let image = |name| format!(r#"{{"NAME": "{name}", "TYPE": "image"}}"#);
    for (text, role, kind) in [
        ("// vec4 transition(vec2 uv)\nvoid mainImage(?".to_owned(), Role::Scene, "shadertoy"),
        ("/* { a note } */ void main() {?".into(), Role::Scene, "glsl"),
        ("vec4 transition (vec2 p) {?".into(), Role::Transition, "gl-transition"),
        ("/*{}*/ ?".into(), Role::Scene, "isf"),
        (format!(r#"/*{{"INPUTS": [{}]}}*/"#, image("inputImage")), Role::Effect, "isf"),
        (
            format!(r#"/*{{"INPUTS": [{}, {}]}}*/"#, image("startImage"), image("endImage")),
            Role::Transition,
            "isf",
        ),
    ] {
        let path = folder.path().join("Some name.fs");
        std::fs::write(&path, &text).unwrap();
        let identity = identify(&Location::disk(path)).unwrap();
        assert_eq!(
            (identity.role, &*identity.kind, &*identity.name),
            (role, kind, "Some name"),
            "{text}"
        );
    }
}

#[test]
fn an_own_uniform_becomes_a_control_with_the_range_in_its_comment() {
    let graph = load_text(
        "a.glsl",
        "uniform float u_glowSize; // = 1.5, -2..4
         uniform int count; /* [2, 9] = 3 */
         uniform float beyond = 7.; // 0 to 1
         uniform vec3 tint; // = vec3(1, .5, 0)
         uniform bool flip; // = true; 2 ways
         uniform float u_bass; // [0, 1]
         void main() { gl_FragColor = vec4(tint * u_glowSize * beyond * u_bass, flip ? count : 0); }",
    );
    assert_eq!(
        controls(&graph.unwrap()),
        [
            ("Glow size", &ControlKind::Float { min: -2.0, max: 4.0 }, 1.5.into()),
            ("Count", &ControlKind::Int { min: 2, max: 9 }, 3.0.into()),
            ("Beyond", &ControlKind::Float { min: 0.0, max: 7.0 }, 7.0.into()),
            ("Tint", &ControlKind::Colour, Value([1.0, 0.5, 0.0, 1.0])),
            ("Flip", &ControlKind::Bool, true.into()),
        ]
    );
}

#[test]
fn every_isf_input_becomes_its_control_however_the_file_was_saved() {
    let text = r#"/*{ "CREDIT": "Zoé",
        "INPUTS": [
            {"NAME": "go", "TYPE": "event"}, // a remark
            {"NAME": "on", "TYPE": "bool", "DEFAULT": 1.0},
            {"NAME": "mode", "TYPE": "long", "VALUES": [4, 8,], "LABELS": ["Four", "Eight"], "DEFAULT": 8},
            {"name": "size", "type": "Float", "LABEL": "A, ]", "MIN": "2", "MAX": 6},
            {"NAME": "at", "TYPE": "point2D", "MIN": [-1, -1], "MAX": [1, 2], "DEFAULT": [0, 2]},
            {"NAME": "ink", "TYPE": "color", "DEFAULT": [0, 1, 0, 0.5]},
        ],
    }*/ void main() { gl_FragColor = ink; }"#
        .replace('\n', "\r\n");
    let utf16 =
        [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let latin1 = text.chars().map(|c| c as u8).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, latin1] {
        let graph = load_text("a.fs", bytes).unwrap();
        assert_eq!(graph.manifest.identity.credit, "Zoé");
        let specs = &graph.manifest.controls;
        let shown: Vec<_> = specs
            .iter()
            .map(|spec| format!("{} {}", spec.type_name(), spec.write(spec.default)))
            .collect();
        assert_eq!(
            shown,
            [
                "trigger false",
                "bool true",
                "enum \"Eight\"",
                "float 4.0",
                "point [0.0,2.0]",
                "colour [0.0,1.0,0.0,0.5]"
            ]
        );
        assert_eq!((&*specs[3].label, specs[4].range(0)), ("A, ]", (-1.0, 1.0)));
    }
}

#[test]
fn a_fault_names_the_file_the_tab_and_the_line() {
    let site = r#"[{"renderpass": [{"type": "common", "name": "Common", "code": "\n\nfloat f() { return g; }"},
        {"type": "image", "name": "Image", "code": "void mainImage(out vec4 c, vec2 p) {}"}]}]"#;
    for (name, text, line, words) in [
        ("a.json", site, 3, "in the tab Common: 'g': undeclared"),
        ("a.json", "{\n\"renderpass\": []}", 2, "no Image tab"),
        ("a.fs", "\n/*{\n\"INPUTS\": [\n{} {}]}*/", 4, "not JSON"),
        (
            "a.fs",
            "/*{\"INPUTS\": [\n\t{\"NAME\": \"a\",\n\t\"TYPE\": \"colour\"}]}*/",
            3,
            "`color`",
        ),
        (
            "a.fs",
            "/*{\"INPUTS\": [\n{\"NAME\": \"a b\", \"TYPE\": \"float\"}]}*/",
            2,
            "cannot be a name",
        ),
        ("a.fs", "/*{\"PASSES\": [{\"TARGET\": \"a\",\n\"WIDTH\": \"$w\"}]}*/", 2, "no input `$w`"),
        ("a.fs", "/*{\"IMPORTED\": {\"a\":\n{\"PATH\": \"gone.png\"}}}*/", 2, "gone.png"),
        ("a.fs", "/*{\n}*/\nvoid main() {\n  gl_FragColor = TIEM;\n}", 4, "gl_FragColor = TIEM;"),
        (
            "a.glsl",
            "void mainImage(out vec4 c, vec2 p) {\n c = texture(iChannel0, vec3(1));\n c = d;\n}",
            3,
            "'d'",
        ),
    ] {
        let report = load_text(name, text).err().unwrap();
        assert!(report.details().file.as_ref().unwrap().ends_with(name), "{report}");
        assert_eq!(report.details().line, Some(line), "{report}");
        assert!(report.to_string().contains(words), "{report}");
    }
}
