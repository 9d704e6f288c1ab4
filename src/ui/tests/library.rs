//! Scenes, presets, looks and the set list.

use super::*;

#[test]
fn a_scene_is_cued_off_air_and_faded_in() {
    let mut performer = Performer::new();
    performer.click("FROST");
    assert_eq!(performer.window().test.scenes(), ["tide", "frost"]);
    performer
        .drag(performer.point("Crossfader", 0.1, 0.5), performer.point("Crossfader", 0.5, 0.5));
    assert!((performer.show().number(mix::CROSSFADE) - 0.5).abs() < 0.01);
    performer.click("Cut to A").click("AUTO").window().test.beats(6.0);
    assert_eq!(performer.show().number(mix::CROSSFADE), 1.0);
    performer.drag(performer.point("MOSS", 0.5, 0.9), performer.point("Preview of B", 0.5, 0.5));
    assert_eq!(performer.window().test.scenes(), ["tide", "moss"]);
}

#[test]
fn presets_and_looks_are_saved_and_recalled() {
    let mut performer = Performer::new();
    performer.window().test.set(SIZE_A, 6);
    performer.press(Modifiers::COMMAND, Key::S).write(" ../Peak ").key(Key::Enter);
    let Some(Action::Store(Edit::SavePreset(saved))) = performer.window().asked.pop() else {
        panic!()
    };
    assert_eq!(
        (&*saved.name, saved.deck(Deck::A).controls["size"].as_f64()),
        ("../Peak", Some(6.0))
    );

    performer.click("Looks of A").click("Huge").click("Save look").write("Big").click("Save");
    let Some(Action::Store(Edit::Look { name, values, .. })) = performer.window().asked.pop()
    else {
        panic!()
    };
    assert_eq!((&*name, values.unwrap()["size"].as_f64()), ("Big", Some(9.0)));

    performer.click("Presets").click("4 bars").click("Preset two");
    assert!(performer.show().morph_progress().is_some());
    performer.click("Set list").click("3. Preset one");
    assert_eq!(
        (performer.show().set_step(), performer.show().current_preset()),
        (Some(2), Some("one"))
    );
    performer.click("Play earlier");
    let Some(Action::Store(Edit::ChangeSet { set, .. })) = performer.window().asked.pop() else {
        panic!()
    };
    assert_eq!(set.steps[1].preset, "one");
}

#[test]
fn a_library_of_ten_thousand_draws_only_what_is_in_view() {
    let mut performer = Performer::new();
    let many = (0..10_000).map(|number| format!("s{number}"));
    performer.window().scenes = listing(many.chain(["frost", "moss"].map(String::from)));
    assert!((10..=25).contains(&performer.settle().window().wanted_thumbnails));
    assert!(!performer.sees("MOSS"));
    assert!(performer.click("Hide failed and ambient scenes").sees("MOSS"));
    performer.click("Hide failed and ambient scenes");
    assert!(performer.click("Tags").click("calm").sees("FROST"));
    assert!(!performer.click("Only favourites").sees("FROST"));
    performer.click("Favourite MOSS");
    assert_eq!(performer.window().asked, [Edit::Favourite { id: "moss".into(), on: false }.into()]);
    performer.click("Only favourites").click("Search scenes").write("Fro").key(Key::Enter);
    assert_eq!(performer.window().test.scenes(), ["tide", "frost"]);
}
