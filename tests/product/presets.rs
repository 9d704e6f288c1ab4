//! Presets, through `render`.

use crate::support::{Sandbox, assert_all};

#[test]
fn every_shipped_preset_is_in_the_set_list_and_loads_without_a_word() {
    let (sandbox, folder) = (Sandbox::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/presets"));
    let set = std::fs::read_to_string(format!("{folder}/sets/one-night.yaml")).unwrap();
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let presets: Vec<_> = files.filter(|file| file.is_file()).collect();
    assert_eq!((presets.len(), set.matches("preset:").count()), (10, 10));
    for file in presets {
        let id = file.file_stem().unwrap().to_str().unwrap();
        assert!(set.contains(&format!("preset: {id},")), "{id}");
        let output = sandbox.run(&format!("render --preset {id} --size 32x18 --out frame.png"));
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !said.contains("ERR_"), "{id}: {said}");
    }
}

#[test]
fn a_preset_travels_with_its_scenes_and_says_what_it_misses() {
    let sandbox = Sandbox::new();
    sandbox.scene("pack/red", "", "return vec3f(1.0, 0.0, 0.0);");
    sandbox.scene("pack/blue", "", "return vec3f(0.0, 0.0, 1.0);");
    let decks = "decks: {a: {scene: ./red, controls: {gone: 1}}, b: {scene: ./blue}}";
    sandbox.write("pack/half.yaml", format!("version: 1\n{decks}\nmix: {{crossfade: 0.5}}"));
    let output = sandbox.run("render --preset pack/half.yaml --size 32x18 --out frame.png");
    assert!(String::from_utf8_lossy(&output.stderr).contains("has no control `gone`"));
    assert_all(&sandbox.picture("frame.png"), [188, 0, 188]);
    assert!(sandbox.fail(1, "render --preset defualt --out frame.png").contains("`default`"));
}

#[test]
fn what_was_shipped_later_takes_neither_an_id_nor_a_position_from_the_users_files() {
    let sandbox = Sandbox::new();
    sandbox.scene("home/scenes/bokeh", "", "return vec3f(0.0, 1.0, 0.0);");
    sandbox.write("home/presets/zz.yaml", "version: 1\ndecks: { a: { scene: bokeh } }");
    // The first release had 31 scenes and 8 presets.
    sandbox.write("set.mid", b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x07\0\xc0\x08\0\xff\x2f\0");
    sandbox.write("desk.yaml", "version: 1\nbindings: [{ program: any, to: /preset/recall }]");
    assert_all(&sandbox.render("fire --midi set.mid --mapping desk.yaml"), [0, 255, 0]);
    let scenes: serde_json::Value =
        serde_json::from_str(&sandbox.succeed("list scenes --json")).unwrap();
    let ids = [30, 31, 32, 33].map(|at| scenes[at]["id"].as_str().unwrap());
    assert_eq!(ids, ["undertow", "bokeh", "battens", "scenes-bokeh"]);
}
