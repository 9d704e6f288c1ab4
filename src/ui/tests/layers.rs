//! Adding, playing, placing, ordering and removing layers.

use super::*;

#[test]
fn a_layer_is_added_by_a_button_a_list_or_a_drag_and_is_then_selected() {
    let mut performer = Performer::new();
    performer.window().lag = 2;
    performer.hover(performer.point("FROST", 0.5, 0.2)).click("Add as a layer").settle();
    assert_eq!(performer.window().window.previewed_layer(), Some(layer(1)));
    performer.click("+ Layer").click("MOSS");
    for (tile, place) in [("TIDE", "Output"), ("EMBER", "+ Layer"), ("EMBER", "Select Layer 1")] {
        performer.drag(performer.point(tile, 0.5, 0.9), performer.point(place, 0.5, 0.5));
        performer.settle();
    }
    assert_eq!(performer.layers(), ["ember", "moss", "tide", "ember"]);
    assert_eq!(performer.window().test.scenes(), ["tide", "ember"]);
    assert_eq!(performer.click("Deck A").window().window.previewed_layer(), None);
}

#[test]
fn a_ninth_layer_is_refused_by_name_and_the_keys_come_back_with_esc() {
    let mut performer = Performer::with_layers(&["moss"; 8]);
    assert!(!performer.click("+ Text").key(Key::B).show().is_on(mix::BLACKOUT));
    assert!(performer.key(Key::Escape).key(Key::B).show().is_on(mix::BLACKOUT));
    assert!(performer.window().test.reports[0].details().message.contains("no layer 9 for `text`"));
    assert_eq!(performer.layers(), ["moss"; 8]);
}

#[test]
fn a_row_plays_its_layer_and_can_be_learned_and_modulated() {
    let mut performer = Performer::with_layers(&["moss", "frost"]);
    performer.click("Layer 1 Opacity").click("Layer 1 Blend").click("Screen");
    let placement = performer.show().placement(layer(1));
    assert!((placement.opacity - 0.5).abs() < 0.01);
    assert_eq!(placement.blend, crate::show::BlendMode::Screen);
    assert!(performer.click("Solo Layer 2").show().is_on(layer(2).param(LayerParam::Solo)));

    let opacity = layer(2).param(LayerParam::Opacity);
    performer.right_click("Layer 2 Opacity").click("Learn");
    assert_eq!(performer.window().asked, [Action::Learn(Some(opacity))]);
    performer.right_click("Layer 2 Opacity").click("Modulate");
    assert_eq!(performer.show().modulators(&opacity).len(), 1);
}

#[test]
fn the_inspector_has_for_a_layer_all_that_it_has_for_a_deck() {
    let mut performer = Performer::at(vec2(1280.0, 1200.0));
    performer.window().test.apply(Command::AddLayer { content: "tide".into() });
    performer.settle().click("Layer 1").click("Looks of Layer 1").click("Huge").key(Key::Escape);
    assert_eq!(performer.show().number("/layer/1/control/size"), 9.0);
    performer.right_click("Layer 1 Size").click("Learn");
    assert_eq!(performer.window().asked, [Action::Learn(Some("/layer/1/macro/1".into()))]);
    assert_ne!(performer.click("Randomise Layer 1").show().number("/layer/1/control/size"), 9.0);
    performer
        .click("Layer 1 Rate")
        .click("Layer 1 Scale")
        .click("Add an effect to Layer 1")
        .click("melt");
    for (address, value) in [("speed", 2.0), ("scale", 2.0), ("fx/melt/amount", 1.0)] {
        assert!((performer.show().number(&*format!("/layer/1/{address}")) - value).abs() < 0.05);
    }
    assert_eq!(performer.click("Next scene on Layer 1").layers(), ["ember"]);
    assert!(performer.click("Clear Layer 1").layers().is_empty());
    assert!(performer.sees("Layer 1 melt"), "clearing keeps the effects");
}

#[test]
fn the_selected_layer_is_moved_scaled_and_turned_on_the_output() {
    let mut performer = Performer::with_layers(&["moss", "frost"]);
    performer.window().test.set("/layer/1/scale", 0.5);
    performer.window().lag = 2;
    let on_output = |performer: &Performer, x, y| performer.point("Output", x, y);
    let row = performer.point("Select Layer 1", 0.1, 0.5);
    performer.drag(row, row);
    performer.drag(on_output(&performer, 0.75, 0.75), on_output(&performer, 0.7, 0.7));
    performer.drag(on_output(&performer, 0.5, 0.3), on_output(&performer, 0.7, 0.5));
    performer.drag(on_output(&performer, 0.45, 0.5), on_output(&performer, 0.7, 0.3));
    let placed = performer.settle().show().placement(layer(1));
    let found = [placed.scale, placed.degrees, placed.position[0], placed.position[1]];
    let is_near = |(found, wanted): (&f32, f32)| (found - wanted).abs() < 0.02;
    assert!(found.iter().zip([0.4, 90.0, 0.75, 0.7]).all(is_near), "{placed:?}");
    assert!(performer.show().placement(layer(2)).is_unmoved());
}

#[test]
fn layers_are_reordered_by_a_drag_or_the_menu_and_stay_selected() {
    let mut performer = Performer::with_layers(&["moss", "frost", "tide"]);
    let thumbnail = |performer: &Performer, row| performer.point(row, 0.1, 0.5);
    performer
        .drag(thumbnail(&performer, "Select Layer 1"), thumbnail(&performer, "Select Layer 3"));
    assert_eq!(performer.layers(), ["frost", "tide", "moss"]);
    assert_eq!(performer.window().window.previewed_layer(), Some(layer(3)));
    assert!(performer.rect("Select Layer 3").top() < performer.rect("Select Layer 2").top());

    let (pos, button) = (thumbnail(&performer, "Select Layer 2"), egui::PointerButton::Secondary);
    performer.hover(pos);
    for pressed in [true, false] {
        performer.0.event(Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }
    assert_eq!(performer.settle().click("Move down").layers(), ["tide", "frost", "moss"]);
}

#[test]
fn pinning_and_removing_move_no_row_until_the_pointer_leaves() {
    let mut performer = Performer::with_layers(&["moss", "frost", "tide"]);
    let places =
        |performer: &Performer| ["Select Layer 1", "Select Layer 3"].map(|row| performer.rect(row));
    let before = places(&performer);
    performer.click("Pin Layer 1").click("Remove Layer 2");
    assert_eq!((performer.layers(), places(&performer)), (vec!["moss", "tide"], before));
    assert!(performer.show().is_pinned(layer(1)) && !performer.sees("Select Layer 2"));

    let [pinned, other] = places(performer.hover(pos2(100.0, 100.0)));
    assert!(pinned.top() < other.top() && other == before[0]);
    assert_eq!(performer.click("Undo").layers(), ["moss", "frost", "tide"]);
}

#[test]
fn a_layer_that_fails_to_load_keeps_what_it_had_and_says_why() {
    let mut performer = Performer::with_layers(&["moss"]);
    performer.window().test.apply(Command::load(layer(1), "gone.mov"));
    assert!(performer.settle().sees("moss: Hello · gone.mov: missing"));
    assert!(performer.click("Layer 1").sees("missing"), "the inspector has it in full");
    assert_eq!(performer.layers(), ["moss"]);
}
