//! Where controls are kept, and what recalls, morphs and undo do to layers.

use super::tests::TestShow;
use super::*;
use crate::files::{Document, to_yaml};
use crate::show::control::MAX_TEXT_CHARS;
use crate::show::{ChannelId, Control, ControlKind, Keep, LayerId, Modulator, Rack, mix};

const DECKS: &str = "decks: {a: {scene: tide}, b: {scene: ember}}";

fn layer(number: usize) -> LayerId {
    LayerId::new(number).unwrap()
}

impl TestShow {
    fn add_layer(&mut self, content: &str) {
        self.apply(Command::AddLayer { content: content.into() });
        self.frame();
    }

    fn with_layers(&mut self, layers: &str, beats: f32) {
        self.recall(&format!("{DECKS}\nlayers: {layers}"), beats);
        self.frame();
    }

    /// As `1:frost 3:moss`.
    fn layers(&self) -> String {
        let named = |layer: LayerId| {
            Some(format!("{}:{}", layer.number(), self.show.scene(layer).content()?))
        };
        LayerId::ALL.into_iter().filter_map(named).collect::<Vec<_>>().join(" ")
    }

    fn text(&self, address: &str) -> &str {
        self.show.control(address).unwrap().text.as_deref().unwrap()
    }

    fn modulate(&mut self, address: &str) {
        let modulators = vec![Modulator::default()];
        self.apply(Command::Modulate { address: address.into(), modulators });
    }
}

fn reread<T: Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    Document::parse("test.yaml".into(), to_yaml(value).unwrap()).unwrap().decode().unwrap()
}

/// Every channel plays a scene through an effect, and every control that holds a value has been moved.
fn show_with_everything_moved(pinned: bool) -> TestShow {
    let mut test = TestShow::new().with_bank();
    let mut bank = test.show.bank().clone();
    bank.sets.insert("other".into(), SetList::default());
    test.apply(PresetCommand::Bank(Box::new(bank)));
    for channel in ChannelId::all() {
        test.apply(Command::load(channel, "frost"));
        test.apply(Command::AddEffect { rack: Rack::Channel(channel), content: "melt".into() });
    }
    test.set(&mix::TRANSITION, "wipe");
    test.frame();
    let moves = |(id, control): (&ParamId, &Control)| {
        let spec = &control.spec;
        let stays = spec.read_only || spec.kind == ControlKind::Trigger;
        let loads = spec.keep == Keep::Content || id.ends_with("/look") || *id == bank::RECALL;
        let to = if spec.position(spec.default, 0) < 0.5 { 0.75 } else { 0.25 };
        let change = match spec.kind {
            ControlKind::Text(_) => Change::Raw("null\n- DJ: #1".into()),
            _ => Change::Position { lane: 0, position: to },
        };
        (!stays && !loads && (pinned || !id.ends_with("/pinned")))
            .then(|| Command::control(*id, change))
    };
    let commands: Vec<_> = test.show.controls().filter_map(moves).collect();
    commands.into_iter().for_each(|command| test.apply(command));
    assert_eq!(test.reports, []);
    test
}

fn reopened(from: &TestShow, command: PresetCommand) -> TestShow {
    let mut test = TestShow::new();
    test.apply(PresetCommand::Bank(Box::new(from.show.bank().clone())));
    test.apply(command);
    test.load_all();
    assert_eq!(test.reports, []);
    test
}

#[test]
fn every_control_comes_back_from_where_it_is_declared_to_be_kept_and_from_nowhere_else() {
    for pinned in [false, true] {
        let first = show_with_everything_moved(pinned);
        let restored =
            reopened(&first, PresetCommand::Restore(Box::new(reread(&first.show.saved()))));
        let preset = Box::new(reread(&first.show.capture()));
        let recalled = reopened(&first, PresetCommand::Recall { id: None, preset, beats: 0.0 });
        for (id, control) in first.show.controls() {
            let comes_back = |test: &TestShow| {
                test.show.control(id).is_some_and(|own| own.raw() == control.raw())
            };
            let keep = control.spec.keep;
            if keep != Keep::Content && control.is_default() {
                assert!(
                    !keep.is_value() || (!pinned && id.ends_with("/pinned")),
                    "{id} was not moved"
                );
            } else if !id.ends_with("/look") && *id != bank::RECALL && !control.spec.read_only {
                let in_preset = matches!(keep, Keep::Preset | Keep::Content)
                    && !(pinned && id.starts_with("/layer/"));
                assert_eq!(comes_back(&restored), keep != Keep::Nowhere, "{id} in the show");
                assert_eq!(comes_back(&recalled), in_preset, "{id} in a preset");
            }
        }
    }
}

#[test]
fn only_what_would_harm_the_next_start_or_is_saved_otherwise_is_kept_nowhere() {
    let test = TestShow::new();
    let holds_value = |own: &Control| !own.spec.read_only && own.spec.kind != ControlKind::Trigger;
    let lost =
        test.show.controls().filter(|(_, own)| own.spec.keep == Keep::Nowhere && holds_value(own));
    let mut names: Vec<&str> = lost.map(|(_, own)| own.spec.id.as_str()).collect();
    names.sort_unstable();
    names.dedup();
    assert_eq!(names, ["/master/freeze", "/preset/recall", "look", "mouse_down"]);
}

#[test]
#[should_panic(expected = "no control at /mix/crosfade")]
fn a_mistyped_address_is_an_error_and_not_zero() {
    TestShow::new().show.number("/mix/crosfade");
}

#[test]
fn a_file_is_of_version_2_only_if_it_has_layers() {
    let mut test = TestShow::new();
    let versions = |test: &TestShow| [test.show.capture().version.0, test.show.saved().version.0];
    assert_eq!(versions(&test), [1, 1]);
    test.add_layer("frost");
    assert_eq!(versions(&test), [2, 2]);
    test.set("/layer/1/pinned", true);
    assert_eq!(versions(&test), [1, 2]);
}

#[test]
fn a_layers_keys_are_read_as_people_write_them_and_a_wrong_one_is_placed() {
    let read =
        |text: &str| Document::parse("p.yaml".into(), text.into()).unwrap().decode::<Preset>();
    let mut test = TestShow::new();
    test.with_layers("{'3': {Scene: frost, OPACITY: '0.5', Blend: Luma Key, speed: }}", 0.0);
    assert_eq!(
        ["opacity", "blend", "speed"].map(|key| test.show.number(&*format!("/layer/3/{key}"))),
        [0.5, 8.0, 1.0]
    );
    for (text, words) in [
        ("layers:\n  1:\n    opactiy: 1", ["p.yaml:3", "opacity"]),
        ("layers:\n  9: {scene: frost}", ["p.yaml:2", "no layer 9"]),
        ("mix:\n  beets: 3", ["p.yaml:2", "beats"]),
    ] {
        let shown = read(text).unwrap_err().to_string();
        assert!(words.iter().all(|word| shown.contains(word)), "{shown}");
    }
    test.recall("decks: {a: {opacity: 0.5}}", 0.0);
    assert!(test.reports[0].to_string().contains("deck A has no `opacity`"));
}

#[test]
fn a_recall_replaces_the_layers_but_for_those_that_are_pinned() {
    let mut test = TestShow::new();
    ["frost", "moss"].into_iter().for_each(|content| test.add_layer(content));
    test.set("/layer/2/pinned", true);
    test.set("/layer/2/scale", 0.3);
    test.set("/layer/2/control/words", "DJ One");
    test.set("/layer/2/fx/melt/amount", 0.5);
    test.modulate("/layer/2/rotation");
    test.frame();
    let pinned = test.show.capture_pinned();
    assert_eq!(test.show.capture().layers.keys().collect::<Vec<_>>(), [&layer(1)]);
    for beats in [0.0, 2.0] {
        test.recall(
            &format!(
                "{DECKS}\nlayers: {{4: {{scene: tide}}}}\nmodulation: {{/layer/2/scale: [{{}}]}}"
            ),
            beats,
        );
        test.beats(3.0);
        assert_eq!(
            (&*test.layers(), test.show.capture_pinned()),
            ("2:moss 4:tide", pinned.clone())
        );
        test.recall(DECKS, beats);
        test.beats(3.0);
        assert_eq!((&*test.layers(), test.show.capture_pinned()), ("2:moss", pinned.clone()));
    }
}

#[test]
fn the_autopilot_leaves_a_pinned_layer_alone_and_does_not_yield_to_layers() {
    let mut test = TestShow::new().with_bank();
    for (id, value) in [(autopilot::SOURCE, "set"), (autopilot::BARS, "1"), (autopilot::ON, "on")] {
        test.set(&id, value);
    }
    test.apply(Command::load(layer(1), "frost"));
    test.set("/layer/1/pinned", true);
    test.add_layer("moss");
    assert!(!test.show.autopilot().unwrap().yielding);
    test.beats(10.0);
    assert_eq!((test.show.current_preset(), &*test.layers()), (Some("two"), "1:frost"));
}

#[test]
fn a_presets_layers_go_round_pinned_ones_in_their_order() {
    let mut test = TestShow::new();
    test.add_layer("moss");
    test.set("/layer/1/pinned", true);
    let layers = "layers: {1: {scene: frost, scale: 2}, 2: {scene: tide}, 8: {scene: ember}}";
    test.recall(&format!("{layers}\nmodulation: {{/layer/1/rotation: [{{}}]}}"), 0.0);
    assert_eq!(test.layers(), "1:moss 2:frost 3:tide 8:ember");
    assert_eq!(
        (test.show.number("/layer/2/scale"), test.show.modulators("/layer/2/rotation").len()),
        (2.0, 1)
    );

    test.with_layers("{1: {scene: moss, scale: 2}}", 0.0);
    assert_eq!((&*test.layers(), test.show.number("/layer/1/scale")), ("1:moss", 1.0));

    (2..=7).for_each(|number| test.set(&format!("/layer/{number}/pinned"), true));
    test.with_layers("{1: {scene: frost}, 2: {scene: tide}}", 0.0);
    assert_eq!(test.layers(), "1:moss 8:frost");
    assert!(test.reports[0].to_string().contains("no room for the preset's `tide`"));
}

#[test]
fn in_a_morph_layers_fade_in_fade_out_glide_and_dissolve() {
    let mut test = TestShow::new();
    test.with_layers("{1: {scene: frost, scale: 0.5}, 2: {scene: moss, controls: {words: one}}, 3: {scene: tide}}", 0.0);
    test.with_layers("{2: {scene: moss, scale: 3, controls: {words: two}}, 3: {scene: ember}, 4: {scene: tide, opacity: 0.8, scale: 2}}", 4.0);
    test.beats(1.0);
    let numbers = ["1/opacity", "1/scale", "2/scale", "4/opacity", "4/scale"];
    assert_eq!(
        numbers.map(|key| test.show.number(&*format!("/layer/{key}"))),
        [0.75, 0.5, 1.5, 0.2, 2.0]
    );
    assert_eq!(
        (test.show.scene(layer(3)).fade_seconds, test.text("/layer/2/control/words")),
        (2.0, "one")
    );
    test.beats(3.5);
    assert_eq!(
        (&*test.layers(), test.text("/layer/2/control/words")),
        ("2:moss 3:ember 4:tide", "two")
    );
    assert!(test.show.channel(layer(1)).is_untouched());
}

#[test]
fn a_layer_that_is_pinned_or_played_while_it_morphs_away_stays() {
    for (address, value, opacity) in
        [("pinned", "on", 1.0), ("opacity", "0.9", 0.9), ("scene", "moss", 1.0)]
    {
        let mut test = TestShow::new();
        test.add_layer("frost");
        test.recall(DECKS, 4.0);
        test.beats(2.0);
        test.set(&format!("/layer/1/{address}"), value);
        test.beats(4.0);
        assert!(test.show.scene(layer(1)).playing.is_some(), "{address}");
        assert_eq!(test.show.number("/layer/1/opacity"), opacity, "{address}");
    }
}

#[test]
fn every_edit_of_a_layer_is_undone_and_redone_pinned_or_not() {
    let mut test = TestShow::new();
    let edits = [
        Command::AddLayer { content: "frost".into() },
        Command::set("/layer/1/pinned", true),
        Command::control("/layer/1/control/words", Change::Raw("DJ Two".into())),
        Command::AddLayer { content: "moss".into() },
        Command::SwapLayers([layer(1), layer(2)]),
        Command::control("/layer/1/clear", Change::Fire),
        Command::RemoveLayer(layer(2)),
    ];
    let state = |test: &TestShow| (test.show.capture(), test.show.capture_pinned());
    let mut states = vec![state(&test)];
    for edit in edits {
        test.apply(edit);
        test.frame();
        states.push(state(&test));
    }
    assert!(states.windows(2).all(|pair| pair[0] != pair[1]));
    for expected in states.iter().rev().skip(1) {
        test.press(&history::UNDO);
        assert_eq!(state(&test), *expected);
    }
    for expected in &states[1..] {
        test.press(&history::REDO);
        assert_eq!(state(&test), *expected);
    }
}

#[test]
fn swapped_layers_take_all_that_they_have_and_load_nothing() {
    let mut test = TestShow::new();
    test.with_layers(
        "{1: {scene: frost, opacity: 0.5, controls: {size: 7}, effects: [{effect: melt}]}}",
        0.0,
    );
    test.modulate("/layer/1/macro/1");
    let before = test.show.capture();
    test.apply(Command::SwapLayers([layer(1), layer(5)]));
    assert!(test.show.slots().iter().all(|slot| slot.loading.is_none()));
    assert_eq!(test.show.capture().layers, [(layer(5), before.layers[&layer(1)].clone())].into());
    assert_eq!(test.show.control("/layer/5/macro/1").unwrap().value.number(), 7.0);
    assert_eq!(test.show.modulators("/layer/5/macro/1").len(), 1);
}

#[test]
fn a_ninth_layer_is_refused_by_name_and_a_failed_load_leaves_what_was_there() {
    let mut test = TestShow::new();
    (0..8).for_each(|_| test.add_layer("frost"));
    test.add_layer("moss");
    test.set("/layer/9/opacity", 1);
    let shown: Vec<String> = test.reports.iter().map(ToString::to_string).collect();
    assert!(
        shown[0].contains("no layer 9 for `moss`") && shown[1].contains("no layer 9"),
        "{shown:?}"
    );

    test.apply(Command::load(layer(8), "gone"));
    test.frame();
    let slot = test.show.scene(layer(8));
    assert_eq!((&*slot.playing.as_ref().unwrap().content, slot.failed.is_some()), ("frost", true));
}

#[test]
fn text_stays_text_within_its_limit() {
    const WORDS: &str = "/deck/a/control/words";
    let mut test = TestShow::new();
    for (given, shown) in [
        ("007".into(), "007"),
        (2027.into(), "2027"),
        (0.1f32.into(), "0.1"),
        (crate::files::RawValue::from("a\r\nb"), "a\nb"),
    ] {
        test.set(WORDS, given);
        assert_eq!(test.text(WORDS), shown);
    }
    let longest = "é".repeat(MAX_TEXT_CHARS);
    test.set(WORDS, &*longest);
    test.set(WORDS, format!("{longest}!"));
    assert_eq!(test.text(WORDS), longest);
    let shown = test.reports[0].to_string();
    assert!(shown.contains("at most 1000 characters") && shown.len() < 400, "{shown}");
    assert!(!test.show.can_modulate(WORDS) && test.show.can_modulate("/layer/1/opacity"));
}

#[test]
fn an_overlay_comes_to_a_deck_only_when_it_is_asked_for() {
    let mut test = TestShow::new();
    let overlays = Arc::new(["frost".to_owned()].into());
    test.show.set_catalog(crate::show::Catalog { overlays, ..test.show.catalog().clone() });
    test.apply(Command::load(layer(1), "ember"));
    ["/deck/b/next", "/layer/1/next"].into_iter().for_each(|address| test.press(address));
    assert_eq!((test.scenes()[1], &*test.layers()), ("moss", "1:frost"));
    test.press("/deck/b/previous");
    assert_eq!(test.scenes()[1], "ember");

    [(autopilot::BARS, "1"), (autopilot::ON, "on")]
        .into_iter()
        .for_each(|(id, value)| test.set(&id, value));
    let mut played = std::collections::BTreeSet::new();
    for _ in 0..100 {
        test.beats(2.0);
        played.extend(test.scenes().map(String::from));
    }
    assert_eq!(Vec::from_iter(played), ["ember", "moss", "tide"]);
    test.set("/deck/a/scene", "frost");
    assert_eq!(&**test.show.scene(crate::show::Deck::A).content().unwrap(), "frost");
}
