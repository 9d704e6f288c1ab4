//! The window against a real show with no GPU: each test clicks and types as a performer would,
//! and looks at what became of the show.

use std::sync::Arc;

use egui::{Event, Key, Modifiers, Pos2, pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::*;
use crate::control::{self, Clash, Learn};
use crate::report::{Notices, Report};
use crate::show::preset::tests::TestShow;
use crate::show::{Driver, Identity, Rack, mix, output_settings, tempo};
use crate::store::Edit;
use crate::{audio, show};

const SIZE_A: &str = "/deck/a/control/size";

struct TestWindow {
    test: TestShow,
    window: Window,
    scenes: Arc<Listing>,
    controllers: control::Status,
    notices: Notices,
    /// All but commands, which go to the show, and thumbnails.
    asked: Vec<Action>,
    /// In the last frame.
    wanted_thumbnails: usize,
}

fn listing(ids: impl Iterator<Item = String>) -> Arc<Listing> {
    let scene = |id: String| {
        let tags = vec![if id.contains('o') { "calm" } else { "ambient" }.to_owned()];
        let identity = Identity { name: id.to_uppercase(), tags, ..Identity::default() };
        (id, identity)
    };
    Arc::new(Listing::new(ids.map(scene)))
}

fn draw(ui: &mut Ui, window: &mut TestWindow) {
    let (source, state) = (audio::Source::Demo, audio::State::Playing);
    let inputs = Inputs {
        show: &window.test.show,
        scenes: &window.scenes,
        pictures: &Pictures::default(),
        music: &window.test.audio,
        sound: &audio::Status { source, state, label: "Demo".into(), channels: 0 },
        sound_inputs: &[audio::InputDevice { id: "card:1".into(), name: "Mixer".into() }],
        controllers: &window.controllers,
        notices: &window.notices.history(),
        timing: &Timing { frame_milliseconds: vec![16.0, 40.0, 17.0], ..Timing::default() },
        monitors: &Monitors { names: vec!["HDMI-1".into()], chosen: None },
    };
    window.wanted_thumbnails = 0;
    for action in window.window.show(ui, &inputs) {
        match action {
            Action::Command(command) => window.test.apply(command),
            Action::WantThumbnail(_) => window.wanted_thumbnails += 1,
            other => window.asked.push(other),
        }
    }
    window.test.frame();
}

struct Performer(Harness<'static, TestWindow>);

impl Performer {
    fn new() -> Self {
        Self::at(vec2(1280.0, 700.0))
    }

    fn at(size: Vec2) -> Self {
        let window = TestWindow {
            test: TestShow::new().with_bank(),
            window: Window::default(),
            scenes: listing(["tide", "ember", "frost", "moss"].map(String::from).into_iter()),
            controllers: control::Status::default(),
            notices: Notices::default(),
            asked: Vec::new(),
            wanted_thumbnails: 0,
        };
        let builder = Harness::builder().with_size(size).with_context_setup(install_theme);
        Self(builder.with_step_dt(0.1).build_ui_state(draw, window))
    }

    fn window(&mut self) -> &mut TestWindow {
        self.0.state_mut()
    }

    fn show(&self) -> &Show {
        &self.0.state().test.show
    }

    fn sees(&self, name: &str) -> bool {
        self.0.query_all_by_label(name).next().is_some()
    }

    /// The point at a share of a widget's width and height.
    fn point(&self, name: &str, x: f32, y: f32) -> Pos2 {
        self.0.get_all_by_label(name).last().unwrap().rect().lerp_inside(vec2(x, y))
    }

    fn settle(&mut self) -> &mut Self {
        self.0.run_steps(4);
        self
    }

    fn click(&mut self, name: &str) -> &mut Self {
        self.0.get_all_by_label(name).last().unwrap().click();
        self.settle()
    }

    fn right_click(&mut self, name: &str) -> &mut Self {
        self.0.get_by_label(name).click_secondary();
        self.settle()
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.0.hover_at(from);
        self.0.drag_at(from);
        (1..=4).for_each(|step| self.0.hover_at(from.lerp(to, step as f32 / 4.0)));
        self.0.drop_at(to);
        self.settle();
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) -> &mut Self {
        self.0.key_press_modifiers(modifiers, key);
        self.settle()
    }

    fn key(&mut self, key: Key) -> &mut Self {
        self.press(Modifiers::NONE, key)
    }

    fn event(&mut self, event: Event) -> &mut Self {
        self.0.event(event);
        self.settle()
    }

    fn write(&mut self, text: &str) -> &mut Self {
        self.event(Event::Text(text.into()))
    }
}

#[test]
fn the_mix_is_in_reach_on_every_page_at_every_size_and_scale() {
    for (pixels, scale) in [
        ([1280.0, 700.0], 1.0),
        ([1920.0, 1060.0], 1.0),
        ([1920.0, 1060.0], 1.5),
        ([1280.0, 700.0], 2.0),
    ] {
        let points = Vec2::from(pixels) / scale;
        let size = points / zoom_for(points);
        let mut performer = Performer::at(size);
        for page in ["Presets", "Set list", "Effects", "Sound", "Control", "Projector", "System"] {
            performer.click(page);
            for name in ["Crossfader", "CUT", "AUTO", "TAP", "BLACKOUT", "FREEZE", "B Size"] {
                let rect = performer.0.get_by_label(name).rect();
                let window = Rect::from_min_size(Pos2::ZERO, size);
                assert!(
                    window.contains_rect(rect) && rect.size().min_elem() >= 28.0,
                    "{name}: {rect}"
                );
            }
        }
    }
}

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
fn each_kind_of_control_plays_and_can_be_undone() {
    let mut performer = Performer::new();
    let knob = performer.point("A Size", 0.5, 0.5);
    performer.drag(knob, knob - vec2(0.0, 90.0));
    assert!((performer.show().number(SIZE_A) - 7.0).abs() < 0.1);
    performer.click("Undo");
    assert_eq!(performer.show().number(SIZE_A), 2.0);
    performer.click("Star").click("Burst");
    assert_eq!(performer.show().number("/deck/b/control/shape"), 2.0);
    assert_eq!(performer.show().control("/deck/b/control/burst").unwrap().presses, 1);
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
    let Some(Action::Store(Edit::SaveSet(set))) = performer.window().asked.pop() else { panic!() };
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

#[test]
fn pasted_text_goes_to_the_deck_under_the_pointer_or_off_air() {
    let mut performer = Performer::new();
    let paste = |deck: Deck| Edit::Paste { channel: deck.into(), text: "void".into() }.into();
    performer.event(Event::Paste("void".into()));
    performer.event(Event::PointerMoved(pos2(100.0, 150.0))).event(Event::Paste("void".into()));
    performer.click("Search scenes").event(Event::Paste("void".into()));
    assert_eq!(performer.window().asked, [paste(Deck::B), paste(Deck::A)]);
}

#[test]
fn effects_are_added_played_moved_and_removed() {
    let mut performer = Performer::at(vec2(1280.0, 900.0));
    performer.click("Add an effect to A").click("melt");
    assert_eq!(performer.show().number("/deck/a/fx/melt/amount"), 1.0);
    performer.click("Controls of melt").click("Remove effect");
    assert_eq!(performer.show().rack(Rack::Channel(Deck::A.into())).count(), 0);
    performer.click("Effects").click("Grain").click("Controls of Grain").click("Run earlier");
    assert!((performer.show().number("/fx/grain/amount") - 0.5).abs() < 0.01);
    assert_eq!(
        performer.show().rack(Rack::Master).next().and_then(show::Slot::effect_id),
        Some("grain")
    );
}

#[test]
fn devices_and_the_projector_are_chosen_while_playing() {
    let mut performer = Performer::new();
    performer.click("Sound").click("Sound input").click("Mixer");
    performer.click("Control").click("Add a port, or host:port").write("9001").key(Key::Enter);
    performer.click("Projector").click("Output monitor").click("HDMI-1");
    let asked = [
        Action::FindSoundInputs,
        Action::Listen(audio::Source::parse("card:1")),
        Action::AddOsc { list: OscList::Ports, text: "9001".into() },
        Action::ChooseMonitor(Some("HDMI-1".into())),
    ];
    assert_eq!(performer.window().asked, asked);
    let [from, far] = ["Top left", "Bottom right"].map(|corner| performer.point(corner, 0.5, 0.5));
    performer.drag(from, from.lerp(far, 0.4));
    let [x, y] = performer.show().control(&output_settings::CORNERS[3]).unwrap().value.0[..2]
        .try_into()
        .unwrap();
    assert!((x - 0.4).abs() < 0.02 && (y - 0.6).abs() < 0.02, "{x}, {y}");
}

#[test]
fn a_fault_is_announced_and_leads_to_its_source() {
    let mut performer = Performer::new();
    let report = Report::error("ERR_SHADER", "no such name").in_file("a.wgsl");
    performer.window().notices.post(report.at_line(2, "fine\nbroken"));
    performer.settle().click("no such name");
    assert!(performer.sees("a.wgsl:2") && performer.sees("   2  broken"));
}
