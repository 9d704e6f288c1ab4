//! What a user stored with any release must open whole in every later one.

use rosc::OscType::{Float, String as Text};

use crate::rig::{Show, monitor, on_rig, tool, wait_for_projector};
use crate::support::{Sandbox, assert_all, colour_at, is_near, wait_for};

const VERSIONS: [u32; 1] = [1];
/// The preset's green at 0.6, inverted.
const DECK_A: [u8; 3] = [255, 102, 255];
/// The take and the saved show have turned it down to 0.8.
const DECK_B: [u8; 3] = [0, 0, 204];

fn home_of(version: impl std::fmt::Display) -> Sandbox {
    let sandbox = Sandbox::new();
    let sample = format!("{}/tests/samples/{version}", env!("CARGO_MANIFEST_DIR"));
    let copied =
        std::process::Command::new("cp").arg("-r").arg(sample).arg(sandbox.path("home")).status();
    assert!(copied.unwrap().success());
    sandbox
}

#[test]
fn a_scene_a_preset_and_a_take_of_every_version_draw_what_they_did() {
    for sandbox in VERSIONS.map(home_of) {
        assert_all(&sandbox.render("swatch"), [255, 0, 0]);
        assert_all(&sandbox.render("--preset sample"), DECK_A);
        assert_all(&sandbox.render("--take home/sample.take --frames 1"), DECK_A);
        assert_all(&sandbox.render("--take home/sample.take --fps 5"), DECK_B);
    }
}

#[test]
fn a_saved_show_a_mapping_and_a_set_list_of_every_version_play_with_no_complaint() {
    on_rig(|| {
        for sandbox in VERSIONS.map(home_of) {
            let show = Show::start(&sandbox, "--audio none");
            wait_for_projector(DECK_B);
            assert_eq!(show.get("/output/flip_x"), Some(rosc::OscType::Int(1)));
            assert_eq!(show.get("/deck/a/speed"), Some(Float(1.2)));
            assert_eq!(show.get("/mix/transition"), Some(Text("wipe".into())));
            tool(&format!("oscsend localhost {} /sample f 1", show.port));
            wait_for_projector(DECK_A);
            show.send("/set/list", [Text("friday".into())]);
            show.send("/set/next", []);
            show.wait_until("/deck/b/control/level", |level| level == 1.0);
            assert!(!show.log().contains("ERR_"), "{}", show.log());
        }
    });
}

/// Red, with half of blue added on its left, and in the middle a pinned green I or else red.
fn is_layered(picture: &image::RgbaImage, has_letter: bool) -> bool {
    let middle = if has_letter { [0, 255, 0] } else { [255, 0, 0] };
    [(0.1, [255, 0, 128]), (0.51, middle), (0.9, [255, 0, 0])]
        .into_iter()
        .all(|(x, colour)| is_near(colour_at(picture, x, 0.5), colour, 2))
}

#[test]
fn a_preset_a_take_and_a_saved_show_with_layers_draw_what_they_did() {
    on_rig(|| {
        let sandbox = home_of("2/layers");
        assert!(is_layered(&sandbox.render("--preset layered --size 160x90"), false));
        assert!(is_layered(&sandbox.render("--take home/sample.take --fps 1 --size 160x90"), true));
        let show = Show::start(&sandbox, "--audio none");
        wait_for("the layers", || is_layered(&monitor(1), true).then_some(()));
        assert_eq!(show.get("/layer/2/control/text"), Some(Text("I".into())));
        assert!(!show.log().contains("ERR_"), "{}", show.log());
    });
}

#[test]
fn a_collected_show_opens_with_its_own_ids_pads_and_memory_and_the_machines_settings() {
    on_rig(|| {
        let sandbox = home_of("2/shows");
        // The first show is empty, and is not the last one open.
        sandbox.write("home/show.yaml", "version: 1");
        assert_all(&sandbox.render("swatch --show home"), [255; 3]);
        assert_all(&sandbox.render("--preset opener"), [0, 255, 0]);
        // A level of 0.5, and a modulator that adds a quarter of the range.
        assert_all(&sandbox.render("swatch --show home/shows/gig"), [255, 0, 0]);
        let show = Show::start(&sandbox, "--audio none");
        wait_for_projector([0, 0, 255]);
        assert_eq!(show.get("/output/flip_x"), Some(rosc::OscType::Int(1)));
        assert_eq!(show.get("/set/list"), Some(Text("late".into())));
        show.send("/preset/recall", [rosc::OscType::Int(2)]);
        wait_for_projector([0, 255, 0]);
        assert!(!show.log().contains("ERR_"), "{}", show.log());
    });
}
