//! Where things are.

use super::*;

const MIX: [&str; 7] = ["Crossfader", "CUT", "AUTO", "TAP", "BLACKOUT", "FREEZE", "Output"];

#[test]
fn the_mix_is_in_reach_on_every_page_at_every_size_and_scale() {
    for (pixels, scale) in [
        ([1280.0, 700.0], 1.0),
        ([1920.0, 1060.0], 1.0),
        ([1920.0, 1060.0], 1.5),
        ([1280.0, 700.0], 2.0),
        ([1024.0, 748.0], 1.0),
        ([3440.0, 1420.0], 1.0),
    ] {
        let points = Vec2::from(pixels) / scale;
        let size = points / zoom_for(points);
        let mut performer = Performer::at(size);
        let reaches = |performer: &Performer, name: &str| {
            let (rect, window) = (performer.rect(name), Rect::from_min_size(Pos2::ZERO, size));
            assert!(window.contains_rect(rect) && rect.size().min_elem() >= 28.0, "{name}: {rect}");
        };
        for page in ["Presets", "Set list", "Master", "Scenes", "Deck B"] {
            performer.click(page);
            MIX.iter().chain(&["A Size", "B Size"]).for_each(|name| reaches(&performer, name));
        }
        for page in ["Set up", "Sound", "Controllers", "System", "Outputs"] {
            performer.click(page);
            MIX.iter().for_each(|name| reaches(&performer, name));
        }
    }
}

#[test]
fn eight_layers_are_all_in_view_and_move_nothing_else() {
    let (none, eight) = (Performer::new(), Performer::with_layers(&["moss"; 8]));
    for name in MIX.iter().chain(&["FROST", "+ Layer", "A Size", "Add an effect to A"]) {
        assert_eq!(none.rect(name), eight.rect(name), "{name}");
    }
    let rows = [1, 2, 3, 4, 5, 6, 7, 8].map(|number| eight.rect(&format!("Select Layer {number}")));
    assert!(rows.is_sorted_by(|lower, upper| upper.bottom() <= lower.top()));
    assert!(rows[0].bottom() <= 700.0 && rows[7].top() >= eight.rect("+ Layer").bottom());
    assert_eq!(Performer::with_layers(&["moss"]).rect("Select Layer 1"), rows[0]);
}

#[test]
fn a_scene_is_hit_and_an_effect_ridden_with_no_change_of_page() {
    let mut performer = Performer::new();
    performer.click("Master").click("Add an effect to the master").click("grain");
    let grain = performer.rect("Grain");
    performer.click("FROST").drag(grain.right_center() - vec2(4.0, 0.0), grain.center());
    assert_eq!(performer.window().test.scenes(), ["tide", "frost"]);
    assert!((performer.show().number("/fx/grain/amount") - 0.5).abs() < 0.01);
}
