//! These play a show with a stand-in for the engine, which answers each request at the next frame.

use std::sync::Arc;

use super::*;
use crate::files::{Document, RawValue, to_yaml};
use crate::show::{
    AudioFrame, Catalog, Choice, ControlKind, Deck, Identity, Manifest, Rack, Role, Signal, Value,
    mix,
};

const FRAME_SECONDS: f64 = 1.0 / 32.0;
const SIZE_A: &str = "/deck/a/control/size";
const SIZE_B: &str = "/deck/b/control/size";

pub struct TestShow {
    pub show: Show,
    pub audio: AudioFrame,
    pub now: f64,
    pub reports: Vec<Report>,
}

fn manifest(content: &str, role: Role) -> Arc<Manifest> {
    let controls = match role {
        Role::Scene => vec![
            ControlSpec::float("size", "Size", 0.0, 10.0, 2.0),
            ControlSpec::choice("shape", "Shape", ["round", "square", "star"]),
            ControlSpec::new("tint", "Tint", ControlKind::Colour, Value([1.0, 0.2, 0.2, 1.0])),
            ControlSpec::point("centre", "Centre", [0.5, 0.5]),
            ControlSpec::trigger("burst", "Burst"),
            ControlSpec::text("words", "Words", "Hello"),
        ],
        _ => vec![ControlSpec::float("radius", "Radius", 0.0, 1.0, 0.25)],
    };
    let identity = Identity { name: content.into(), role, ..Identity::default() };
    Arc::new(Manifest { identity, controls, ..Manifest::default() })
}

pub fn preset(text: &str) -> Preset {
    Document::parse("test.yaml".into(), text.into()).unwrap().decode().unwrap()
}

impl TestShow {
    /// `tide` is on air on deck A, and `ember` is on B.
    pub fn new() -> Self {
        let mut show = Show::new(Catalog {
            scenes: Choice::list(["tide", "ember", "frost", "moss"]),
            effects: Choice::list(["tonemap", "bloom", "blur", "grain", "melt"]),
            transitions: Choice::list(["fade", "wipe"]),
            ..Catalog::default()
        });
        show.add_standard_effects();
        let mut test = Self { show, audio: AudioFrame::default(), now: 0.0, reports: Vec::new() };
        test.recall("decks: {a: {scene: tide}, b: {scene: ember}}", 0.0);
        test.frame();
        test
    }

    pub fn frame(&mut self) {
        self.load_all();
        self.show.tick(&self.audio, self.now);
        self.now += FRAME_SECONDS;
    }

    pub fn load_all(&mut self) {
        for slot in self.show.slots().to_vec() {
            let Some(request) = slot.loading else { continue };
            let choices = self.show.catalog().choices(slot.place.role());
            if choices.iter().any(|choice| choice.id == *request.clip.content) {
                let manifest = manifest(&request.clip.content, slot.place.role());
                self.reports.extend(self.show.loaded(slot.id, request.serial, manifest));
            } else {
                self.show.load_failed(slot.id, request.serial, Report::error("ERR_X", "missing"));
            }
        }
    }

    /// At the default 120 beats a minute.
    pub fn beats(&mut self, beats: f64) {
        (0..(beats / 2.0 / FRAME_SECONDS).round() as usize).for_each(|_| self.frame());
    }

    pub fn apply(&mut self, command: impl Into<Command>) {
        self.reports.extend(self.show.apply(&command.into(), self.now).err());
    }

    pub fn set(&mut self, address: &str, value: impl Into<RawValue>) {
        self.apply(Command::control(address, Change::Raw(value.into())));
    }

    pub(super) fn press(&mut self, address: &str) {
        self.apply(Command::control(address, Change::Fire));
        self.frame();
    }

    pub(super) fn recall(&mut self, text: &str, beats: f32) {
        self.apply(PresetCommand::Recall { id: None, preset: Box::new(preset(text)), beats });
    }

    pub fn scenes(&self) -> [&str; 2] {
        Deck::BOTH.map(|deck| &*self.show.scene(deck).playing.as_ref().unwrap().content)
    }

    fn scene_on_air(&self) -> String {
        self.show.scene(self.show.on_air()).playing.as_ref().unwrap().content.to_string()
    }

    fn rack(&self, rack: Rack) -> Vec<&str> {
        self.show.rack(rack).filter_map(|slot| slot.effect_id()).collect()
    }

    /// Presets `one`, `two` and `three`, and a set list through them backwards.
    pub fn with_bank(mut self) -> Self {
        let mut bank = Bank::default();
        for (id, scene) in [("one", "frost"), ("two", "moss"), ("three", "ember")] {
            let text = format!("{{name: Preset {id}, decks: {{a: {{scene: {scene}}}}}}}");
            bank.presets.insert(id.into(), preset(&text));
        }
        let step = |preset: &str| SetStep { preset: preset.into(), morph: None };
        let steps = ["three", "Preset Two", "one"].map(step).into();
        bank.sets.insert("set".into(), SetList { name: "Set".into(), steps, ..SetList::default() });
        let look = RawValues::from([("size".to_owned(), 9.into())]);
        bank.looks.insert("tide".into(), IndexMap::from([("Huge".to_owned(), look)]));
        bank.favourites = ["tide", "moss"].map(String::from).into();
        self.apply(PresetCommand::Bank(Box::new(bank)));
        self
    }
}

const RICH: &str = "
decks:
  a: {scene: frost, controls: {size: 7, shape: star, tint: '#00ff80'}, speed: 2, drive_by: kick}
  b: {scene: moss, effects: [{effect: melt, amount: 0.5}, {effect: melt, bypass: true}]}
mix: {crossfade: 0.25, beats: 8, transition: wipe, controls: {radius: 1}}
effects: [{effect: grain, amount: 0.3}, {effect: blur, controls: {radius: 0.9}}, {effect: bloom}]
modulation: {/deck/a/control/size: [{source: kick, depth: 0.2}]}";

#[test]
fn a_captured_show_comes_back_the_same_through_yaml() {
    let mut first = TestShow::new();
    first.recall(RICH, 0.0);
    first.frame();
    assert_eq!(first.rack(Rack::Master), ["grain", "blur"]);
    assert_eq!(first.rack(Rack::Channel(Deck::B.into())), ["melt", "melt-2"]);
    assert_eq!(first.show.number("/fx/blur/radius"), 0.9);

    let mut second = TestShow::new();
    second.recall(&to_yaml(&first.show.capture()).unwrap(), 0.0);
    second.frame();
    assert_eq!(second.show.controls().count(), first.show.controls().count());
    for (address, control) in first.show.controls() {
        assert_eq!(second.show.control(address).unwrap().value, control.value, "{address}");
    }
    assert_eq!(second.show.modulators(SIZE_A)[0].depth, 0.2);
    assert_eq!(second.reports, []);
}

#[test]
fn what_a_preset_leaves_out_goes_to_its_default() {
    let mut test = TestShow::new();
    let plain = test.show.capture();
    test.set(SIZE_A, 9);
    test.recall(RICH, 0.0);
    test.frame();
    test.recall("decks: {a: {scene: tide}, b: {scene: ember}}", 0.0);
    test.frame();
    assert_eq!(test.show.capture(), plain);
}

#[test]
fn a_scene_that_plays_already_is_not_started_again() {
    let mut test = TestShow::new();
    test.recall("decks: {a: {scene: tide, controls: {size: 5}}}", 0.0);
    assert!(test.show.scene(Deck::A).loading.is_none());
    assert_eq!(test.show.number(SIZE_A), 5.0);
}

#[test]
fn what_is_missing_is_reported_and_kept_and_the_rest_loads() {
    let mut test = TestShow::new();
    let text = "
        decks: {a: {scene: tide, controls: {szie: 3, shape: star}}, b: {scene: gone, controls: {x: 1}}}
        effects: [{effect: lost, amount: 0.5, controls: {y: 2}}]
        modulation: {/deck/a/control/szie: [{}], /deck/b/control/x: [{source: saw}]}";
    test.recall(text, 0.0);
    test.frame();
    assert!(test.reports[0].to_string().contains("tide has no control `szie`"));
    assert_eq!(test.show.number("/deck/a/control/shape"), 2.0);
    let again = test.show.capture();
    assert_eq!(again.decks.a.controls["szie"], 3);
    assert_eq!(again.modulation, preset(text).modulation);
    assert_eq!((&again.decks.b, &again.effects), (&preset(text).decks.b, &preset(text).effects));
}

#[test]
fn a_morph_glides_and_lets_go_of_what_the_performer_takes() {
    let mut test = TestShow::new();
    test.apply(Command::AddEffect { rack: Rack::Master, content: "melt".into() });
    test.recall("decks: {a: {scene: tide, controls: {size: 10, shape: star}, speed: 3}}", 4.0);
    test.frame();
    test.beats(1.0);
    assert_eq!(test.show.number(SIZE_A), 4.0);
    assert_eq!(test.show.number("/fx/melt/amount"), 0.75);
    assert_eq!(test.show.number("/deck/a/control/shape"), 0.0);
    test.set("/deck/a/speed", 0.5);
    test.beats(3.0);
    assert_eq!(test.show.morph_progress(), None);
    assert_eq!([SIZE_A, "/deck/a/speed"].map(|at| test.show.number(at)), [10.0, 0.5]);
    assert_eq!(test.show.number("/deck/a/control/shape"), 2.0);
    assert_eq!(test.rack(Rack::Master), ["blur", "grain"]);
}

#[test]
fn a_morph_to_another_scene_never_replaces_the_one_on_air() {
    let mut test = TestShow::new();
    let decks = "decks: {a: {scene: frost, controls: {size: 6}}, b: {scene: moss}}";
    test.recall(&format!("{decks}\nmodulation: {{{SIZE_A}: [{{source: kick}}]}}"), 4.0);
    test.frame();
    test.beats(2.0);
    assert_eq!((test.scenes(), test.show.number(mix::CROSSFADE)), (["tide", "frost"], 0.5));
    test.beats(3.0);
    assert_eq!((test.scenes(), test.show.number(mix::CROSSFADE)), (["moss", "frost"], 1.0));
    assert_eq!(test.show.number(SIZE_B), 6.0);
    assert_eq!([SIZE_A, SIZE_B].map(|at| test.show.modulators(at).len()), [0, 1]);
}

#[test]
fn taking_the_crossfader_back_during_a_morph_keeps_the_scene() {
    let mut test = TestShow::new();
    test.recall("decks: {a: {scene: frost}, b: {scene: moss}}", 4.0);
    test.beats(2.0);
    test.set(&mix::CROSSFADE, 0);
    test.beats(4.0);
    assert_eq!(test.scene_on_air(), "tide");
}

#[test]
fn presets_answer_to_their_addresses() {
    let mut test = TestShow::new().with_bank();
    test.set(&bank::RECALL, "two");
    test.frame();
    assert_eq!((test.scenes()[0], test.show.current_preset()), ("moss", Some("two")));
    test.set(SIZE_A, 8);
    test.apply(Command::control(bank::RECALL, Change::Position { lane: 0, position: 0.5 }));
    assert_eq!(test.show.number(SIZE_A), 8.0, "a fader that stays on its preset");
    test.press("/preset/play/two");
    assert_eq!(test.show.number(SIZE_A), 2.0);
    test.press(&bank::NEXT);
    test.press(&bank::NEXT);
    assert_eq!(test.show.current_preset(), Some("one"));
}

#[test]
fn a_set_list_steps_round_and_names_what_comes_next() {
    let mut test = TestShow::new().with_bank();
    for (now, next) in [("ember", "moss"), ("moss", "frost"), ("frost", "ember")] {
        test.press(&bank::SET_NEXT);
        assert_eq!((test.scenes()[0], &test.show.upcoming()[..]), (now, &[Clip::new(next)][..]));
    }
    test.press(&bank::SET_PREVIOUS);
    assert_eq!(test.show.set_step(), Some(1));
}

#[test]
fn a_scene_remembers_its_values_on_either_deck_and_has_looks() {
    let mut test = TestShow::new().with_bank();
    test.set(SIZE_A, 5);
    test.press("/deck/a/next");
    assert_eq!(test.show.number(SIZE_A), 2.0);
    test.set("/deck/b/scene", "tide");
    test.frame();
    assert_eq!(test.show.number(SIZE_B), 5.0);
    test.set("/deck/b/look", "huge");
    assert_eq!(test.show.number(SIZE_B), 9.0);
}

#[test]
fn undo_takes_back_a_gesture_at_a_time_and_leaves_the_crossfader() {
    let mut test = TestShow::new();
    for size in [3, 4, 5] {
        test.set(SIZE_A, size);
        test.frame();
    }
    test.press("/deck/a/randomise");
    let random = test.show.capture().decks;
    assert_ne!(test.show.number(SIZE_A), 5.0);
    test.set(&mix::CROSSFADE, 0.3);
    test.press(&history::UNDO);
    assert_eq!(test.show.number(SIZE_A), 5.0);
    test.press(&history::UNDO);
    assert_eq!((test.show.number(SIZE_A), test.show.can_undo()), (2.0, false));
    test.press(&history::REDO);
    test.press(&history::REDO);
    assert_eq!((test.show.capture().decks, test.show.number(mix::CROSSFADE)), (random, 0.3));
}

#[test]
fn undo_takes_back_a_recall_whole() {
    let mut test = TestShow::new();
    test.beats(2.0);
    let before = test.show.capture();
    test.recall(RICH, 0.0);
    test.frame();
    test.press(&history::UNDO);
    assert_eq!(test.show.capture(), before);
}

#[test]
fn a_rebuilt_show_draws_the_same_random_values() {
    let mut live = TestShow::new().with_bank();
    live.press("/deck/b/randomise");
    live.set(&mix::BRIGHTNESS, 0.5);
    let mut replay = TestShow::new();
    live.show.opening_commands().into_iter().for_each(|command| replay.apply(command));
    live.press("/deck/a/randomise");
    replay.press("/deck/a/randomise");
    assert_eq!(replay.show.saved(), live.show.saved());
    assert_eq!(replay.show.number(mix::BRIGHTNESS), 0.5);
}

fn flying(settings: &[(ParamId, &str)]) -> TestShow {
    let mut test = TestShow::new().with_bank();
    let usual = [(autopilot::BARS, "2"), (autopilot::SHUFFLE, "off"), (mix::BEATS, "1")];
    for (address, value) in usual.iter().chain(settings).chain(&[(autopilot::ON, "on")]) {
        test.set(address, *value);
    }
    test
}

#[test]
fn the_autopilot_changes_scene_on_its_bars() {
    for (source, scenes) in [
        ("scenes", ["ember", "frost", "moss"]),
        ("favourites", ["moss", "tide", "moss"]),
        ("set", ["ember", "moss", "frost"]),
    ] {
        let mut test = flying(&[(autopilot::SOURCE, source)]);
        test.beats(7.5);
        for scene in scenes {
            let before = test.scene_on_air();
            test.beats(3.0);
            assert!(before != scene && test.scene_on_air() == scene, "{source}: {scene}");
            test.beats(5.0);
        }
    }
}

#[test]
fn the_autopilot_cuts_on_a_drop_unless_the_performer_has_the_mix() {
    let mut test = flying(&[(autopilot::WHEN, "drop")]);
    let drop = |test: &mut TestShow| {
        for level in [1.0, 1.0, 0.0] {
            test.audio.signals[Signal::Drop] = level;
            test.frame();
        }
        test.scene_on_air()
    };
    test.beats(20.0);
    assert_eq!(drop(&mut test), "ember");
    test.set(&mix::CROSSFADE, 0.9);
    assert_eq!(drop(&mut test), "ember");
    test.beats(9.0);
    assert_eq!(drop(&mut test), "frost");
}

#[test]
fn the_autopilot_yields_and_keeps_the_performers_cue() {
    let mut test = flying(&[]);
    test.beats(7.0);
    test.apply(Command::load(Deck::B, "moss"));
    test.beats(4.0);
    assert_eq!(test.scene_on_air(), "tide");
    test.beats(3.0);
    assert_eq!(test.scene_on_air(), "moss");
}
