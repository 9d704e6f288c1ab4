//! Knobs, faders and their menus.

use super::*;

#[test]
fn each_kind_of_control_plays_and_can_be_undone() {
    let mut performer = Performer::at(vec2(1280.0, 900.0));
    let knob = performer.point("A Size", 0.5, 0.5);
    performer.drag(knob, knob - vec2(0.0, 90.0));
    assert!((performer.show().number(SIZE_A) - 7.0).abs() < 0.1);
    performer.click("Undo");
    assert_eq!(performer.show().number(SIZE_A), 2.0);
    performer.click("Preview of B").click("Star").click("Burst");
    assert_eq!(performer.show().number("/deck/b/control/shape"), 2.0);
    assert_eq!(performer.show().control("/deck/b/control/burst").unwrap().presses, 1);
    performer.click("Deck A");
    performer.drag(performer.point("A Centre", 0.5, 0.5), performer.point("A Centre", 1.0, 1.0));
    assert_eq!(
        performer.show().control("/deck/a/control/centre").unwrap().value.0[..2],
        [1.0, 0.0]
    );
}

#[test]
fn the_right_click_menu_learns_modulates_resets_and_copies() {
    let mut performer = Performer::new();
    performer.window().test.set(SIZE_A, 9);
    performer.right_click("A Size").click("Reset");
    assert_eq!(performer.show().number(SIZE_A), 2.0);
    performer.right_click("A Size").click("Learn");
    assert_eq!(performer.window().asked, [Action::Learn(Some("/deck/a/macro/1".into()))]);

    performer.right_click("A Size").0.get_by_label("Copy OSC address").click();
    performer.0.step();
    let copied = egui::OutputCommand::CopyText("/deck/a/macro/1".into());
    assert!(performer.0.output().platform_output.commands.contains(&copied));

    performer.settle().right_click("A Size").click("Modulate").click("Source").click("Steps");
    let [modulator] = performer.show().modulators(SIZE_A) else { panic!("one modulator") };
    assert_eq!((modulator.source, modulator.steps.len()), (Driver::Steps, 8));
    performer.click("Remove modulator");
    assert_eq!(performer.show().modulators(SIZE_A), []);
}

#[test]
fn a_clash_while_learning_is_settled_in_the_window() {
    let mut performer = Performer::new();
    let (address, source) = (SIZE_A.into(), "CC 7".into());
    performer.window().controllers.learn =
        Learn::Clash { address, source, with: vec!["/x".into()] };
    performer.settle().click("Keep both").key(Key::Escape);
    assert_eq!(
        performer.window().asked,
        [Action::SettleClash(Clash::KeepBoth), Action::Learn(None)]
    );
}

#[test]
fn a_click_selects_a_deck_and_a_drag_on_it_is_the_mouse() {
    let mut performer = Performer::new();
    let mouse = |performer: &Performer| performer.show().control("/deck/b/mouse").unwrap().value.0;
    assert!(performer.click("Preview of B").sees("Looks of B"));
    assert_eq!(mouse(&performer), [0.0; 4]);
    performer.drag(
        performer.point("Preview of B", 0.2, 0.2),
        performer.point("Preview of B", 0.5, 0.25),
    );
    let [x, y, ..] = mouse(&performer);
    assert!((x - 0.5).abs() < 0.02 && (y - 0.75).abs() < 0.02, "{x}, {y}");
    assert!(!performer.show().is_on("/deck/b/mouse_down"));
}
