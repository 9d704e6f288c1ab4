//! The window against a real show with no GPU: each test clicks and types as a performer would,
//! and looks at what became of the show.

mod controls;
mod drops;
mod effects;
mod keys;
mod layers;
mod layout;
mod library;
mod outputs;
mod setup;
mod shows;
mod text;

use std::collections::VecDeque;
use std::sync::Arc;

use egui::{Event, Key, Modifiers, Pos2, pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::*;
use crate::audio;
use crate::control::{self, Clash, Learn};
use crate::report::{Notices, Report};
use crate::show::preset::tests::TestShow;
use crate::show::{
    Catalog, Choice, Driver, Identity, LayerParam, Rack, Slot, mix, output_settings, tempo,
};
use crate::store::Edit;

const SIZE_A: &str = "/deck/a/control/size";

struct TestWindow {
    test: TestShow,
    window: Window,
    scenes: Arc<Listing>,
    store: crate::store::Status,
    folder: FolderListing,
    controllers: control::Status,
    notices: Notices,
    outputs: Outputs,
    /// All but commands, which go to the show, and thumbnails.
    asked: Vec<Action>,
    /// In the last frame.
    wanted_thumbnails: usize,
    /// How many frames a command takes to show in the snapshot.
    lag: usize,
    /// The commands of each frame that are still on their way.
    sent: VecDeque<Vec<Command>>,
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
        store: &window.store,
        folder: &window.folder,
        pictures: &Pictures::default(),
        music: &window.test.audio,
        sound: &audio::Status { source, state, label: "Demo".into(), channels: 0 },
        sound_inputs: &[audio::InputDevice { id: "card:1".into(), name: "Mixer".into() }],
        controllers: &window.controllers,
        notices: &window.notices.history(),
        set_aside: &[("monster".into(), "hung")],
        timing: &Timing { frame_milliseconds: vec![16.0, 40.0, 17.0], ..Timing::default() },
        outputs: &window.outputs,
    };
    window.wanted_thumbnails = 0;
    let mut commands = Vec::new();
    for action in window.window.show(ui, &inputs) {
        match action {
            Action::Command(command) => commands.push(command),
            Action::Outputs(OutputsAction::Change(venue)) => {
                let controls = window.test.show.output_settings();
                commands.extend(controls.commands_towards(&venue.outputs[0].settings(controls)));
                window.outputs.venue = venue;
            }
            Action::WantThumbnail(_) => window.wanted_thumbnails += 1,
            other => window.asked.push(other),
        }
    }
    window.sent.push_back(commands);
    let arrived = window.sent.len().saturating_sub(window.lag);
    window.sent.drain(..arrived).flatten().for_each(|command| window.test.apply(command));
    window.test.frame();
}

struct Performer(Harness<'static, TestWindow>);

impl Performer {
    fn new() -> Self {
        Self::at(vec2(1280.0, 700.0))
    }

    fn at(size: Vec2) -> Self {
        let mut test = TestShow::new().with_bank();
        let scenes = Choice::list(["tide", "ember", "frost", "moss", "text"]);
        test.show.set_catalog(Catalog { scenes, ..test.show.catalog().clone() });
        let window = TestWindow {
            test,
            window: Window::default(),
            scenes: listing(["tide", "ember", "frost", "moss"].map(String::from).into_iter()),
            store: Default::default(),
            folder: FolderListing::default(),
            controllers: control::Status::default(),
            notices: Notices::default(),
            outputs: outputs::laptop_and_projectors(),
            asked: Vec::new(),
            wanted_thumbnails: 0,
            lag: 0,
            sent: VecDeque::new(),
        };
        let builder = Harness::builder().with_size(size).with_context_setup(install_theme);
        Self(builder.with_step_dt(0.1).build_ui_state(draw, window))
    }

    /// From the lowest.
    fn with_layers(scenes: &[&str]) -> Self {
        let mut performer = Self::new();
        for &scene in scenes {
            performer.window().test.apply(Command::AddLayer { content: scene.into() });
        }
        performer.settle();
        performer
    }

    /// What those that play anything play, from the lowest.
    fn layers(&self) -> Vec<&str> {
        let playing = LayerId::ALL.map(|layer| self.show().scene(layer).playing.as_ref());
        playing.into_iter().flatten().map(|playing| &*playing.content).collect()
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

    fn rect(&self, name: &str) -> Rect {
        self.0.get_all_by_label(name).last().unwrap().rect()
    }

    /// The point at a share of a widget's width and height.
    fn point(&self, name: &str, x: f32, y: f32) -> Pos2 {
        self.rect(name).lerp_inside(vec2(x, y))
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
        self.0.get_all_by_label(name).last().unwrap().click_secondary();
        self.settle()
    }

    fn hover(&mut self, at: Pos2) -> &mut Self {
        self.event(Event::PointerMoved(at))
    }

    /// The pointer stays where it ends.
    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.0.hover_at(from);
        self.0.drag_at(from);
        (1..=4).for_each(|step| self.0.hover_at(from.lerp(to, step as f32 / 4.0)));
        let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
        self.event(Event::PointerButton { pos: to, button, pressed: false, modifiers });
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

fn layer(number: usize) -> LayerId {
    LayerId::new(number).unwrap()
}
