//! Text controls, and the scene `text`.

use image::RgbaImage;

use crate::support::{Sandbox, assert_all, colour_at};

/// White letters and nothing else.
const PLAIN: &str = "--set /layer/1/control/outline=0 --set /layer/1/control/shadow=0";

fn decks() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, colour) in [("white", "1.0"), ("black", "0.0"), ("blue", "0.0, 0.0, 1.0")] {
        sandbox.scene(name, "", &format!("return vec3f({colour});"));
    }
    sandbox
}

/// The last frame, with `words` as layer 1's text. `settings` are its other controls.
fn show(sandbox: &Sandbox, arguments: &str, settings: &str, words: &str) -> RgbaImage {
    let size = if arguments.contains("--size") { "" } else { "--size 320x180" };
    let mut command = sandbox.command(&format!("render {arguments} {size} --out frame.png"));
    for setting in settings.split_whitespace().chain([&*format!("text={words}")]) {
        command.args(["--set", &format!("/layer/1/control/{setting}")]);
    }
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    sandbox.picture("frame.png")
}

fn plain(sandbox: &Sandbox, arguments: &str, settings: &str, words: &str) -> RgbaImage {
    show(sandbox, &format!("black --layer text {PLAIN} {arguments}"), settings, words)
}

/// The first and last index of each run of rows, or of columns, that has something bright in it.
fn runs(picture: &RgbaImage, rows: bool) -> Vec<[u32; 2]> {
    let bright = picture.enumerate_pixels().filter(|(.., pixel)| pixel[0] > 127);
    let mut lit: Vec<u32> = bright.map(|(x, y, _)| if rows { y } else { x }).collect();
    lit.sort_unstable();
    lit.chunk_by(|a, b| b - a <= 1).map(|run| [run[0], run[run.len() - 1]]).collect()
}

fn heights(picture: &RgbaImage) -> Vec<u32> {
    runs(picture, true).iter().map(|[top, bottom]| bottom - top + 1).collect()
}

fn sides(picture: &RgbaImage) -> [u32; 2] {
    let runs = runs(picture, false);
    [runs[0][0], runs[runs.len() - 1][1]]
}

#[test]
fn letters_keep_their_height_and_long_lines_wrap() {
    let sandbox = decks();
    for (words, lines) in
        [("H", 1), ("HE\nEH\nH", 3), (&"HEH ".repeat(12), 3), (&"H".repeat(30), 2)]
    {
        let picture = plain(&sandbox, "", "size=0.1", words);
        let heights = heights(&picture);
        assert_eq!(heights.len(), lines, "{words}");
        assert!(heights.iter().all(|height| height.abs_diff(18) <= 1), "{words}: {heights:?}");
        let [left, right] = sides(&picture);
        assert!(left >= 16 && (left + right).abs_diff(319) <= 2, "{words}: {left} to {right}");
    }
    assert_all(&plain(&sandbox, "", "backing=true backing_colour=#ff0000", ""), [0; 3]);
}

#[test]
fn lines_that_do_not_fit_take_turns() {
    let sandbox = decks();
    let [first, second, again] = ["0", "4.5", "8.5"]
        .map(|start| plain(&sandbox, &format!("--start {start}"), "size=0.25", "H\nE\nL"));
    assert_eq!((heights(&first).len(), &again), (2, &first));
    assert_eq!(second, plain(&sandbox, "", "size=0.25", "L"));
}

#[test]
fn it_is_aligned_coloured_outlined_and_backed() {
    let sandbox = decks();
    let left = plain(&sandbox, "", "align=left elevation=0", "HE");
    let right = plain(&sandbox, "", "align=right elevation=1", "HE");
    assert!((16..22).contains(&sides(&left)[0]) && runs(&left, true)[0][1] > 155);
    assert!((298..304).contains(&sides(&right)[1]) && runs(&right, true)[0][0] < 25);

    let look = "size=0.4 shadow=0 colour=#ff5900 outline=1 outline_colour=#00ff00 backing=true backing_colour=#ffffff80";
    let picture = show(&sandbox, "blue --layer text", look, "I");
    let mut across: Vec<_> = (0..160).map(|x| picture[(x, 90)].0).collect();
    across = across.chunk_by(|a, b| a == b).filter(|run| run.len() > 2).map(|run| run[0]).collect();
    assert_eq!(
        across,
        [[0, 0, 255, 255], [128, 128, 255, 255], [0, 255, 0, 255], [255, 89, 0, 255]]
    );
}

#[test]
fn its_edges_are_one_pixel_wide_at_any_size_and_never_dark() {
    let sandbox = decks();
    let picture = plain(&sandbox, "--size 1200x2160", "size=0.3", "H");
    let soft = (0..1200).filter(|&x| (3..253).contains(&picture[(x, 900)][0])).count();
    assert!(soft <= 4 && runs(&picture, false).len() == 1, "{soft} pixels are grey");
    // Inter's strokes overlap, and no seam may show where they do.
    let [left, right] = sides(&picture);
    assert!((left + 1..right).all(|x| picture[(x, 1080)][0] == 255));

    let turned = "--set /layer/1/scale=0.7 --set /layer/1/rotation=20";
    assert_all(
        &show(&sandbox, &format!("white --layer text {PLAIN} {turned}"), "", "Ag"),
        [255; 3],
    );
}

#[test]
fn the_ticker_crawls_evenly_to_the_last_of_a_thousand_characters() {
    let sandbox = decks();
    let middle = |picture: &RgbaImage| {
        let weights =
            picture.enumerate_pixels().map(|(x, _, pixel)| (f64::from(x), f64::from(pixel[0])));
        let (moment, sum) =
            weights.fold((0.0, 0.0), |(moment, sum), (x, own)| (moment + x * own, sum + own));
        moment / sum
    };
    // 5 letter heights a second, of 18 pixels each, is 0.9 pixels a frame.
    let words = format!("I{}H", " ".repeat(998));
    let at = |seconds: f64| {
        plain(&sandbox, &format!("--start {seconds}"), "ticker=true size=0.1", &words)
    };
    let places = [0.0, 0.01, 0.02].map(|seconds| middle(&at(seconds)));
    assert!(places.windows(2).all(|pair| (pair[0] - pair[1] - 0.9).abs() < 0.05), "{places:?}");
    // The end comes round, with the start close behind it.
    let sees_both = |step: u32| runs(&at(30.0 + 2.5 * f64::from(step)), false).len() == 2;
    assert!((0..30).any(sees_both));
}

#[test]
fn a_missing_letter_is_a_box_and_text_stays_text() {
    let sandbox = decks();
    assert_eq!(runs(&plain(&sandbox, "", "tracking=0.5", "H東\u{7}H"), false).len(), 3);
    assert_ne!(plain(&sandbox, "", "", "🎉"), plain(&sandbox, "", "", "東"));
    sandbox.write("home/fonts/broken.ttf", "not a font");
    for words in ["007", "true", "[1, 2]", "}; \"${x}\" #include <b>"] {
        let letters = words.chars().filter(|letter| *letter != ' ').count();
        let picture = plain(&sandbox, "", "size=0.05 tracking=0.5", words);
        assert!(runs(&picture, false).len() >= letters, "{words}");
    }
}

#[test]
fn new_words_are_on_air_in_the_frame_that_sets_them() {
    let sandbox = decks();
    let take = r#"{"format":"lumadeck take","version":2,"rate_hz":44100}
{"command":[0.15,{"control":{"address":"/layer/1/control/text","change":{"written":"Next"}}}]}
"#;
    sandbox.write("a.take", take);
    sandbox.succeed(&format!("render black --layer text {PLAIN} --take a.take --size 320x180 --fps 10 --frames 3 --out %04d.png"));
    assert_eq!(sandbox.picture("0001.png"), plain(&sandbox, "", "", "LUMADECK"));
    assert_eq!(sandbox.picture("0002.png"), plain(&sandbox, "", "", "Next"));
}

#[test]
fn a_texture_a_script_and_a_canvas_get_the_words() {
    let sandbox = decks();
    let control = "controls: { text: { type: text, default: H } }";
    let texture = "textures: { word: { control: text, size: [100, 100] } }";
    sandbox.scene("texture", &format!("{control}\n{texture}"), "return word(uv).aaa;");
    sandbox.write("canvas/scene.yaml", format!("version: 1\nkind: canvas\n{control}\n{texture}"));
    let draws = "canvas.getContext('2d').drawImage(canvas.images.word, 0, 0, 100, 100);";
    sandbox.write("canvas/scene.js", format!("export function onUpdate() {{ {draws} }}"));
    for scene in ["texture", "canvas"] {
        let picture = show(&sandbox, &format!("black --layer {scene} --size 100x100"), "", "T");
        for (x, y, level) in [(0.5, 0.8, 255), (0.2, 0.15, 255), (0.2, 0.8, 0), (0.5, 0.02, 0)] {
            assert_eq!(colour_at(&picture, x, y), [level; 3], "{scene}: ({x}, {y})");
        }
    }

    let yaml = format!("{control}\nscript: count.js\nuniforms: {{ letters: 0 }}");
    sandbox.scene("script", &yaml, "return vec3f(uniforms.letters / 255.0);");
    let counts =
        "export function onUpdate({ controls }) { return { letters: controls.text.length }; }";
    sandbox.write("script/count.js", counts);
    assert_all(&show(&sandbox, "black --layer script", "", "\"); throw 1; //"), [15; 3]);
}

#[test]
fn mistakes_in_a_definition_are_named() {
    let sandbox = Sandbox::new();
    let control = "controls: { words: { type: text }, level: {} }";
    for (yaml, said) in [
        (
            format!("controls: {{ words: {{ type: text, default: {} }} }}", "a".repeat(1001)),
            "at most 1000",
        ),
        ("controls: { words: { type: text, define: WORDS } }".into(), "cannot be compiled in"),
        (format!("macros: [words]\n{control}"), "no knob"),
        (format!("textures: {{ a: {{ control: level }} }}\n{control}"), "no text control `level`"),
        (format!("textures: {{ a: {{ control: words, size: 50% }} }}\n{control}"), "fixed size"),
        (format!("textures: {{ a: {{ control: words, text: b }} }}\n{control}"), "one thing"),
        (format!("typeset: {{ control: words, font: lost.ttf }}\n{control}"), "lost.ttf"),
        (format!("typeset: {{ control: words, width: iteration }}\n{control}"), "not known"),
    ] {
        sandbox.scene("wrong", &yaml, "return vec3f(1.0);");
        let report = sandbox.fail(1, "render wrong --out a.png");
        assert!(report.contains("scene.yaml:2") && report.contains(said), "{report}");
    }
}
