//! The text box.

use super::*;

const BOX: &str = "Layer 1 Words";

fn words(performer: &Performer) -> &str {
    performer.show().control("/layer/1/control/words").unwrap().text.as_deref().unwrap()
}

/// A key and its letter, one in each frame, as a keyboard sends them.
fn type_in(performer: &mut Performer, text: &str) {
    for letter in text.chars().map(String::from) {
        let key = Key::from_name(&letter).unwrap();
        let modifiers = Modifiers::NONE;
        let event =
            |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        performer.0.input_mut().events.extend([event(true), Event::Text(letter), event(false)]);
        performer.0.step();
    }
}

#[track_caller]
fn assert_no_shortcut_ran(performer: &Performer) {
    let show = performer.show();
    assert!(![mix::BLACKOUT, mix::FREEZE, mix::CROSSFADE].iter().any(|param| show.is_on(*param)));
    assert!(show.auto_fade().is_none() && show.current_preset().is_none());
}

#[test]
fn every_letter_typed_after_plus_text_goes_on_air_however_the_show_lags() {
    for lag in [0, 3, 8] {
        let mut performer = Performer::new();
        performer.window().lag = lag;
        performer.0.get_by_label("+ Text").click();
        performer.0.step();
        type_in(&mut performer, "bfc 1 before it came");
        performer.key(Key::Tab).key(Key::Enter).key(Key::ArrowLeft);
        type_in(&mut performer, "b2");
        performer.0.run_steps(20);
        assert_eq!(words(&performer), "bfc 1 before it cameb2\n", "with a lag of {lag}");
        assert_no_shortcut_ran(&performer);
        assert!(
            performer.key(Key::Escape).key(Key::B).settle().settle().show().is_on(mix::BLACKOUT)
        );
    }
}

#[test]
fn the_box_stops_at_the_limit_and_says_so() {
    let mut performer = Performer::new();
    performer.click("+ Text").event(Event::Paste("é".repeat(1200))).write("x");
    assert_eq!(words(&performer), "é".repeat(1000));
    assert!(performer.sees("Full: at most 1000 characters"));
    assert_eq!(performer.window().asked, [], "it is no shader");
}

#[test]
fn the_box_follows_text_from_outside_and_has_the_usual_menu() {
    let mut performer = Performer::new();
    performer.click("+ Text").write("Typed").0.run_steps(15);
    performer.window().test.set("/layer/1/control/words", "Sent");
    assert_eq!(performer.settle().0.get_by_label(BOX).value().as_deref(), Some("Sent"));
    assert_eq!(words(performer.right_click(BOX).click("Reset")), "Hello");
}

#[test]
fn typing_does_not_play_the_show_when_the_box_is_taken_away() {
    let mut performer = Performer::new();
    performer.click("+ Text").write("DJ ").window().test.apply(Command::RemoveLayer(layer(1)));
    type_in(&mut performer, "bfc 1");
    assert_no_shortcut_ran(&performer);
    assert!(performer.key(Key::Escape).key(Key::B).show().is_on(mix::BLACKOUT));
}
