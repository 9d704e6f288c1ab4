//! What a scene keeps while it is not playing.

use super::tests::TestShow;
use super::*;
use crate::show::{Catalog, Choice, Deck, Modulator};

const SIZES: [&str; 2] = ["/deck/a/control/size", "/deck/b/control/size"];

fn load(test: &mut TestShow, deck: Deck, scene: &str) {
    test.apply(Command::load(deck, scene));
    test.frame();
}

fn restarted(test: &TestShow) -> TestShow {
    let text = crate::files::to_yaml(&test.show.saved()).unwrap();
    let saved = crate::files::Document::parse("show.yaml".into(), text).unwrap().decode().unwrap();
    let mut next = TestShow::new();
    next.apply(PresetCommand::Restore(Box::new(saved)));
    next.frame();
    next
}

#[test]
fn a_scenes_modulators_follow_it_to_the_other_deck_and_through_a_restart() {
    let mut test = TestShow::new();
    let modulate =
        |address: &str, modulators| Command::Modulate { address: address.into(), modulators };
    test.apply(modulate(SIZES[0], vec![Modulator::default()]));
    load(&mut test, Deck::A, "frost");
    let counts = |test: &TestShow| SIZES.map(|address| test.show.modulators(address).len());
    assert_eq!(counts(&test), [0, 0]);

    let mut test = restarted(&test);
    load(&mut test, Deck::B, "tide");
    assert_eq!(counts(&test), [0, 1]);
    load(&mut test, Deck::A, "tide");
    assert_eq!(counts(&test), [1, 1]);

    load(&mut test, Deck::A, "frost");
    test.apply(modulate(SIZES[1], Vec::new()));
    load(&mut test, Deck::B, "moss");
    load(&mut test, Deck::A, "tide");
    assert_eq!(counts(&test), [0, 0], "they were taken off on B");
}

#[test]
fn a_scene_on_an_absent_stick_keeps_its_values_when_its_deck_is_reused() {
    let mut test = TestShow::new();
    test.set(SIZES[0], 4);
    let text = "{decks: {a: {scene: stick, controls: {size: 7}}}, modulation: {/deck/a/control/size: [{}]}}";
    test.recall(text, 0.0);
    test.frame();
    let mut test = restarted(&test);
    load(&mut test, Deck::A, "frost");

    let mut test = restarted(&test);
    let scenes = Choice::list(["stick", "tide"]);
    test.show.set_catalog(Catalog { scenes, ..test.show.catalog().clone() });
    load(&mut test, Deck::B, "stick");
    load(&mut test, Deck::A, "tide");
    assert_eq!(SIZES.map(|address| test.show.control(address).unwrap().value.number()), [4.0, 7.0]);
    assert_eq!(test.show.modulators(SIZES[1]).len(), 1);
}
