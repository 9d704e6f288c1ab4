//! The shortcuts.

use super::*;

#[test]
fn the_urgent_keys_work_but_not_while_typing() {
    let mut performer = Performer::new();
    performer.key(Key::B).key(Key::F).key(Key::N).key(Key::C).key(Key::T).key(Key::F11);
    assert!(
        [mix::BLACKOUT, mix::FREEZE, mix::CROSSFADE].iter().all(|at| performer.show().is_on(*at))
    );
    assert_eq!(performer.show().control(&tempo::TAP).unwrap().presses, 1);
    assert_eq!(performer.window().test.scenes(), ["tide", "frost"]);
    assert_eq!(performer.window().asked, [Action::ToggleFullscreen]);
    assert!(performer.key(Key::Space).show().auto_fade().is_some());
    assert_eq!(performer.key(Key::Num2).show().current_preset(), Some("two"));
    assert!(performer.key(Key::F1).sees("Keys and gestures"));
    assert!(!performer.key(Key::B).show().is_on(mix::BLACKOUT), "behind the help");

    performer.key(Key::Escape).press(Modifiers::COMMAND, Key::F).key(Key::B);
    assert!(!performer.show().is_on(mix::BLACKOUT));
    performer.key(Key::Escape).press(Modifiers::COMMAND, Key::K).key(Key::B);
    assert_eq!(
        (performer.show().keyboard[66].presses, performer.show().is_on(mix::BLACKOUT)),
        (1, false)
    );
}

#[test]
fn only_a_click_on_quit_ends_the_show() {
    let mut performer = Performer::new();
    performer.key(Key::Escape).key(Key::Escape).window().window.ask_to_quit();
    assert!(performer.settle().key(Key::Enter).sees("End the show?"));
    assert!(!performer.key(Key::Escape).sees("End the show?"));
    assert_eq!(performer.window().asked, []);
    performer.press(Modifiers::COMMAND, Key::Q).click("Quit");
    assert_eq!(performer.window().asked, [Action::Quit]);
}
