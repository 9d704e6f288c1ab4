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
