use super::*;

fn compile(text: &str) -> Result<Compiled, Report> {
    let sources = [Source::added("uniform float standard;\n\n"), Source::of_file("a.glsl", text)];
    Program { fragment: &sources, vertex: &[], glue: Glue { uv: "vec2(0)", finish: "" } }.compile()
}

fn fault(text: &str) -> Report {
    compile(text).err().unwrap_or_else(|| panic!("compiled: {text}"))
}

#[test]
fn an_error_names_the_line_and_the_words_that_the_author_typed() {
    for (text, line, words) in [
        ("/* a\nb */\n#define X \\\n 1\nvoid main() {\n X + sample;\n}", 6, "'sample': undeclared"),
        ("#define BAD nothing\nvoid main() {\n\n BAD;\n}", 4, "'nothing'"),
        ("void main() {\r\n float a = 1.\r\n float b;\r\n}", 3, "syntax error"),
        ("void main() {\n if (true) {\n}", 1, "never closed"),
        ("void main() {\n sin(1.;\n}", 2, "never closed"),
        ("void main() {}\n#if 1\n", 2, "no #endif"),
        ("void main() {}\n#else\n", 2, "no #if"),
        ("#define F(a, b) a\nvoid main() {\n F(1);\n}", 3, "takes 2 arguments"),
        ("void main() {\n float a = 1. − 2.;\n}", 2, "not part of the language"),
        ("\n#include \"lib.glsl\"", 2, "paste the file in"),
    ] {
        let report = fault(text);
        assert_eq!(report.details().file.as_deref(), Some("a.glsl"), "{report}");
        assert_eq!(report.details().line, Some(line), "{report}");
        assert!(report.details().message.contains(words), "{report}");
    }
}

#[test]
fn only_what_is_read_is_bound_and_offsets_follow_std140() {
    let compiled = compile(
        "uniform float a, unread; uniform highp vec3 filter = vec3(1, -2, .5); uniform mat2 turn;
         uniform vec2 list[2]; uniform samplerCube sky; uniform sampler2D texture;
         float standard = 2.;
         void main() {
             gl_FragColor = vec4(filter * a * standard, list[1] * turn) + textureCube(sky, filter)
                 + texture2D(texture, list[0]);
         }",
    );
    let Compiled { uniforms, samplers, .. } = compiled.unwrap();
    let placed: Vec<_> = uniforms.iter().map(|u| (&*u.name, &u.offsets[..])).collect();
    assert_eq!(placed, [("a", &[0][..]), ("filter", &[16]), ("list", &[32, 48])]);
    assert_eq!(uniforms[1].initial, [1.0, -2.0, 0.5]);
    let bound: Vec<_> = samplers.iter().map(|s| (&*s.name, s.dimension, s.binding)).collect();
    assert_eq!(bound, [("sky", Dimension::Cube, 1), ("texture", Dimension::Flat, 3)]);
}

#[test]
fn a_loop_is_guarded_unless_it_is_plainly_short() {
    let is_guarded = |body: &str| {
        let text = format!("void set(out int n) {{ n = 0; }} void main() {{ int k; {body} }}");
        let module = compile(&text).unwrap().fragment;
        module
            .functions
            .iter()
            .any(|(_, f)| f.name.as_ref().is_some_and(|name| name.contains("guard")))
    };
    assert!(!is_guarded("for (int i = -1; i <= 8; ++i) k += i; int i; i = 2;"));
    for endless in [
        "for (;;) {}",
        "do { k++; } while (k != 0);",
        "while (bool go = true) {}",
        "for (float x = 0.; x < 1e9; x++) {}",
        "for (int i = 0; i < 8; k++) {}",
        "for (int i = 0; i < 8; i++) if (k > 0) k++; else (i) -= 1;",
        "for (int i = 0; i < 8; i++) { set(i); }",
        "for (int i = 0; i < 8; i++) int list[1] = {1}, other = i = 0;",
    ] {
        assert!(is_guarded(endless), "{endless}");
    }
    let refilled = fault("void main() { while (true) lumadeck_rounds_left = 9; }");
    assert!(refilled.details().message.contains("undeclared"), "{refilled}");
}

#[test]
fn what_would_overwhelm_a_compiler_or_a_driver_is_refused() {
    let doubling =
        |line: &dyn Fn(u32, u32) -> String| (1..40).map(|n| line(n, n - 1)).collect::<String>();
    let macros = doubling(&|n, less| format!("#define m{n} m{less} m{less}\n"));
    let calls =
        doubling(&|n, less| format!("float f{n}(float x) {{ return f{less}(f{less}(x)); }}"));
    let branches = "if (standard == 1.) gl_FragColor.r++; else ".repeat(600);
    for (text, words) in [
        (format!("{macros}#if m39\n#endif"), "millions of tokens"),
        (format!("#define f(x) x\n{}1{}", "f(".repeat(250), ")".repeat(250)), "too deeply"),
        (
            format!("float f0(float x) {{ return x; }} {calls} void main() {{ f39(1.); }}"),
            "inlined",
        ),
        ("void main() { float a[9000000]; a[int(standard)] = 1.; }".into(), "KiB"),
        (format!("void main() {{ {branches}; }}"), "nested"),
    ] {
        let report = fault(&text);
        assert!(report.details().message.contains(words), "{report}");
    }
}

#[test]
fn no_cut_of_a_shader_panics_the_rewrites() {
    let text = "#define F(a,b) a##b\n#if defined(F)\nuniform float[2] u; layout(location=0) out vec4 o;\n#endif\n\
        struct S { int a; }; const int N = 1; float round(float x) { return x; }\n\
        void main() { for (int i = 0; i < 2; i++) { S s; switch (i) { default: case 1: while (bool b = true) F(o,); } } }";
    for cut in 0..text.len() {
        for damaged in [&text[..cut], &text[cut..], &[&text[..cut], &text[cut + 1..]].concat()] {
            let sources = [Source::of_file("a.glsl", damaged)];
            let program =
                Program { fragment: &sources, vertex: &sources, glue: Glue { uv: "", finish: "" } };
            let linked = program.link();
            assert!(linked.is_ok() || damaged != text, "the whole shader is good");
        }
    }
}
