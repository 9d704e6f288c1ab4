//! The editor of the outputs.

use super::*;
use crate::output::layout::Marker;
use crate::output::venue::{Destination, Output, Shape, Slice, Venue};

pub fn laptop_and_projectors() -> Outputs {
    let monitor = |name: &str| Monitor {
        name: name.into(),
        size: [1280, 720],
        has_controls: name == "eDP-1",
        is_filled: false,
    };
    Outputs {
        canvas: [1280, 720],
        monitors: ["eDP-1", "HDMI-1", "HDMI-2"].map(monitor).into(),
        ..Outputs::default()
    }
}

impl Performer {
    fn editing() -> Self {
        let mut performer = Self::new();
        performer.click("Set up");
        performer
    }

    fn venue(&self) -> &Venue {
        &self.0.state().outputs.venue
    }

    fn slice(&self) -> &Slice {
        self.venue().outputs[0].slices.last().unwrap()
    }

    fn middle(&self, name: &str) -> Pos2 {
        self.rect(name).center()
    }

    fn type_into(&mut self, name: &str, text: &str) -> &mut Self {
        self.click(name).press(Modifiers::COMMAND, Key::A).write(text).key(Key::Enter)
    }

    /// Long enough to end a gesture.
    fn pause(&mut self) -> &mut Self {
        self.settle().settle()
    }
}

#[test]
fn two_projectors_are_blended_in_one_step_and_saved_by_name() {
    let mut performer = Performer::editing();
    performer.click("New venue").click("Two projectors, blended");
    let Venue { canvas, outputs, .. } = performer.venue();
    assert_eq!(
        (*canvas, outputs[0].monitor(), outputs[1].monitor()),
        (Some([2400, 720]), Some("HDMI-1"), Some("HDMI-2"))
    );
    let [left, right] = [0, 1].map(|index| &outputs[index].slices[0]);
    assert_eq!((left.blend.right, right.blend.left), (160.0, 160.0));
    assert_eq!(right.from, Shape::Rectangle([1120.0, 0.0, 1280.0, 720.0]));

    performer.click("Output monitor").click("HDMI-2");
    assert_eq!(performer.venue().outputs[1].monitor(), Some("HDMI-1"), "they trade places");
    performer.click("Save venue").write("Big hall").key(Key::Enter);
    let saved = Arc::new(performer.venue().clone());
    assert_eq!(saved.name, "Big hall");
    assert_eq!(performer.window().asked, [OutputsAction::Save(saved.clone()).into()]);

    performer.click("New venue").click("One output");
    let previous = Arc::new(Venue { name: "Previous".into(), ..Venue::clone(&saved) });
    assert_eq!(performer.window().asked[1..], [OutputsAction::Save(previous).into()]);
}

#[test]
fn arrows_nudge_by_a_pixel_and_leave_the_mix_alone_and_undo_is_the_venues_own() {
    let mut performer = Performer::editing();
    performer.click("+ Slice").pause().key(Key::ArrowRight).press(Modifiers::SHIFT, Key::ArrowDown);
    assert_eq!(performer.slice().to, Shape::Rectangle([1.0, 10.0, 1280.0, 720.0]));
    assert_eq!(performer.show().number(mix::CROSSFADE), 0.0);
    performer.pause().type_into("To width", "640").pause();
    assert_eq!(performer.slice().to, Shape::Rectangle([1.0, 10.0, 640.0, 720.0]));

    performer.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(performer.slice().to.bounds().size().x, 1280.0);
    performer.click("Redo");
    assert_eq!(performer.slice().to.bounds().size().x, 640.0);
    (0..4).for_each(|_| _ = performer.click("Undo"));
    assert_eq!(*performer.venue(), Venue::default());
    assert!(performer.click("Perform").key(Key::ArrowRight).show().number(mix::CROSSFADE) > 0.0);
}

#[test]
fn handles_snap_go_beyond_the_frame_and_show_on_the_real_output() {
    let mut performer = Performer::editing();
    performer.click("+ Slice").click("+ Slice");
    let (corner, far) = (performer.middle("Output point 1"), performer.middle("Output point 3"));
    let frame_corner = corner - (far - corner) / 2.0;
    performer.drag(corner, frame_corner + vec2(3.0, -2.0));
    assert_eq!(performer.slice().to, Shape::Rectangle([0.0, 0.0, 960.0, 540.0]));

    performer.click("Corners").drag(frame_corner, frame_corner - vec2(14.0, 12.0));
    let [x, y] = performer.slice().corners.unwrap()[0];
    assert!(x < -30.0 && y < -25.0 && x.fract() == 0.0, "{x}, {y}");
    performer.type_into("Handle x", "-500.5");
    assert_eq!(performer.window().window.guides(0).handle, None);
    performer.click("Show the selected handle on the output");
    assert_eq!(performer.window().window.guides(0).handle, Some(Marker::Point([-500.5, y].into())));
    assert_eq!(performer.click("Perform").window().window.guides(0).handle, None);
}

#[test]
fn a_mesh_a_polygon_and_a_mask_are_made_with_the_pointer() {
    let mut performer = Performer::editing();
    let (flat, _) = (performer.click("Mesh").slice().mesh.clone().unwrap(), performer.settle());
    let point = performer.middle("Mesh point 6");
    performer.drag(point, point + vec2(20.0, 0.0));
    let moved = |performer: &Performer| {
        let points = performer.slice().mesh.iter().flat_map(|mesh| &mesh.points).zip(&flat.points);
        points
            .enumerate()
            .filter(|(_, (now, then))| now != then)
            .map(|own| own.0)
            .collect::<Vec<_>>()
    };
    assert_eq!(moved(&performer), [5]);
    performer.key(Key::Period).key(Key::ArrowUp);
    assert_eq!(moved(&performer), [5, 6]);

    performer.click("Place").click("Shape of the slice").click("Polygon, point by point");
    let corner = performer.middle("Output point 2");
    performer.drag(corner, corner + vec2(-30.0, 30.0));
    performer.key(Key::Delete);
    assert_eq!(
        [&performer.slice().from, &performer.slice().to].map(|own| own.points().len()),
        [3, 3]
    );

    performer.click("Masks").click("+ Box").click("Invert").key(Key::ArrowLeft);
    let mask = &performer.slice().masks[0];
    assert!(
        mask.invert && mask.points.len() == 4 && mask.points[0][0] + mask.points[2][0] == 1278.0,
        "{mask:?}"
    );
}

#[test]
fn the_monitor_with_the_controls_is_asked_about_and_a_new_one_is_offered() {
    let mut performer = Performer::editing();
    performer.click("Output monitor").click("eDP-1 (the controls)");
    assert!(
        performer.sees("Cover the controls?")
            && performer.venue().outputs[0].to == Destination::Auto
    );
    assert_eq!(performer.key(Key::Escape).venue().outputs[0].to, Destination::Auto);
    performer.click("Output monitor").click("eDP-1 (the controls)").click("Cover them");
    assert_eq!(performer.venue().outputs[0].monitor(), Some("eDP-1"));
    performer.window().outputs.trial_seconds = Some(9);
    performer.settle().key(Key::Enter);
    assert_eq!(performer.window().asked, [OutputsAction::EndTrial { keep: true }.into()]);

    let output = Output {
        name: "Wall".into(),
        to: Destination::Monitor("DP-9".into()),
        ..Output::default()
    };
    let venue = Arc::new(Venue { outputs: vec![output], ..Venue::default() });
    performer.window().outputs =
        Outputs { venue, states: vec![OutputState::Away], ..laptop_and_projectors() };
    performer.settle().click("Perform").click("Put Wall on HDMI-1");
    assert_eq!(performer.venue().outputs[0].monitor(), Some("HDMI-1"));
}

#[test]
fn a_recording_lights_the_top_bar() {
    let mut performer = Performer::new();
    assert!(!performer.sees("Recording"));
    performer.window().test.show.store(output_settings::RECORDING, true.into());
    assert!(performer.settle().click("Recording").sees("Stop recording"));
}

#[test]
fn a_double_click_adds_a_point_and_takes_it_away_and_the_wheel_zooms_about_the_pointer() {
    let mut performer = Performer::editing();
    performer.click("Masks").click("+ Box");
    let side = performer.middle("Mask 1 point 1").lerp(performer.middle("Mask 1 point 2"), 0.5);
    let mut points_after_double_click = || {
        performer.pause().hover(side);
        let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
        for _ in 0..2 {
            let click = [true, false].map(|pressed| Event::PointerButton {
                pos: side,
                button,
                pressed,
                modifiers,
            });
            performer.0.input_mut().events.extend(click);
            performer.0.step();
        }
        performer.settle().venue().outputs[0].masks[0].points.len()
    };
    assert_eq!([points_after_double_click(), points_after_double_click()], [5, 4]);

    let points =
        |performer: &Performer| [1, 2].map(|own| performer.middle(&format!("Mask 1 point {own}")));
    let [near, far] = points(&performer);
    let [now_near, now_far] = points(performer.hover(near).event(Event::Zoom(1.25)));
    assert!(
        now_near.distance(near) < 0.5
            && (now_far.distance(near) / far.distance(near) - 1.25).abs() < 0.02
    );
}
