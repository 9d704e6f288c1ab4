//! The control window under real clicks and keys, on the rig.

use crate::rig::{Show, monitor, on_rig, tool, wait_for_projector};
use crate::support::{Sandbox, colour_at, is_near, wait_for};

const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];

// Places on the laptop's monitor, which the window fills but for its title bar.
const PREVIEW_A: [u32; 2] = [144, 190];
const PREVIEW_B: [u32; 2] = [1136, 190];
const OUTPUT: [u32; 2] = [640, 171];
const SEARCH: [u32; 2] = [150, 388];
const FIRST_TILE: [u32; 2] = [75, 432];
const FADER_A: [u32; 2] = [364, 302];
const PAST_FADER_B: [u32; 2] = [960, 302];
const BLACKOUT: [u32; 2] = [1180, 44];
const LOWEST_LAYER: [u32; 2] = [580, 692];
const REMOVE_LOWEST_LAYER: [u32; 2] = [865, 687];

fn click([x, y]: [u32; 2]) {
    tool(&format!("xdotool mousemove {x} {y} sleep 0.3 click 1"));
}

fn drag([x, y]: [u32; 2], [to_x, to_y]: [u32; 2]) {
    let (press, pull) =
        (format!("mousemove {x} {y} sleep 0.3 mousedown 1"), format!("mousemove {to_x} {to_y}"));
    tool(&format!(
        "xdotool {press} sleep 0.5 mousemove_relative 10 0 sleep 0.5 {pull} sleep 0.8 mouseup 1"
    ));
}

#[track_caller]
fn wait_for_window([x, y]: [u32; 2], colour: [u8; 3]) {
    wait_for(&format!("{colour:?} at {x}, {y}"), || {
        let [red, green, blue, _] = monitor(0).get_pixel(x, y).0;
        is_near([red, green, blue], colour, 70).then_some(())
    });
}

#[test]
fn a_show_is_played_with_the_mouse_and_survives_a_kill() {
    on_rig(|| {
        let sandbox = Sandbox::new();
        sandbox.scene("home/scenes/all-red", "", "return vec3f(1.0, 0.0, 0.0);");
        sandbox.scene("home/scenes/all-blue", "", "return vec3f(0.0, 0.0, 1.0);");
        let show = Show::start(&sandbox, "--a all-red --audio none");
        wait_for_window(PREVIEW_A, RED);

        click(SEARCH);
        tool("xdotool type all-blue");
        wait_for_window(FIRST_TILE, BLUE);
        click(FIRST_TILE);
        wait_for_window(PREVIEW_B, BLUE);
        wait_for_projector(RED);
        let ([x, y], [to_x, to_y]) = (FADER_A, PAST_FADER_B);
        tool(&format!("xdotool mousemove {x} {y} sleep 0.3 mousedown 1 mousemove {to_x} {to_y}"));
        wait_for_projector(BLUE);
        tool("xdotool mouseup 1");

        click(BLACKOUT);
        wait_for_projector([0; 3]);
        tool("xdotool key Escape alt+F4 sleep 1 key Escape sleep 0.5 key b");
        wait_for_projector(BLUE);

        let saved = || std::fs::read_to_string(sandbox.path("home/show.yaml")).ok();
        let is_whole = |text: &String| {
            text.contains("crossfade: 1.0") && text.contains("/master/blackout: false")
        };
        tool("xdotool key ctrl+s sleep 1 type Finale");
        tool("xdotool key Return");
        wait_for("the preset", || sandbox.path("home/presets/finale.yaml").exists().then_some(()));
        wait_for("the saved show", || saved().filter(is_whole));
        drop(show);

        let show = Show::start(&sandbox, "--audio none");
        wait_for_window(PREVIEW_A, RED);
        wait_for_projector(BLUE);
        show.send("/mix/crossfade", [0.0f32.into()]);
        wait_for_projector(RED);
        show.send("/preset/recall", ["finale".into()]);
        wait_for_projector(BLUE);
    });
}

#[test]
fn a_tile_dragged_to_the_output_is_a_layer_that_can_be_placed_and_removed() {
    on_rig(|| {
        let sandbox = Sandbox::new();
        sandbox.scene("home/scenes/all-red", "", "return vec3f(1.0, 0.0, 0.0);");
        sandbox.scene("home/scenes/all-blue", "", "return vec3f(0.0, 0.0, 1.0);");
        let _show = Show::start(&sandbox, "--a all-red --audio none");
        wait_for_window(PREVIEW_A, RED);
        click(SEARCH);
        tool("xdotool type all-blue");
        wait_for_window(FIRST_TILE, BLUE);

        drag(FIRST_TILE, OUTPUT);
        wait_for_projector(BLUE);
        wait_for_window(LOWEST_LAYER, BLUE);
        drag(OUTPUT, [OUTPUT[0] + 170, OUTPUT[1]]);
        wait_for("the layer on the right half alone", || {
            let [left, right] = [0.4, 0.55].map(|x| colour_at(&monitor(1), x, 0.5));
            (is_near(left, RED, 2) && is_near(right, BLUE, 2)).then_some(())
        });
        click(REMOVE_LOWEST_LAYER);
        wait_for_projector(RED);
    });
}
