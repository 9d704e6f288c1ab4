//! Takes the show to a new device after the old one was lost, without the content that did it.

use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, TryRecvError, bounded};

use super::quarantine::{Fault, Quarantine, SetAside};
use super::services::{Graphics, Shared};
use crate::engine::Engine;
use crate::report::Report;
use crate::show::{Change, ChannelId, Command, LayerParam, Place, SharedShow, Show, Slot};

const RETRY_PAUSE: Duration = Duration::from_millis(250);
const GPU_ANSWERS_WITHIN: Duration = Duration::from_secs(2);

/// The device is opened on another thread, since that reads the disk and compiles.
#[derive(Default)]
pub struct Recovery(Option<Receiver<(Graphics, Option<SetAside>)>>);

impl Recovery {
    /// Call it for each frame while the engine's device is lost. It never blocks.
    pub fn poll(&mut self, engine: &mut Engine, show: &SharedShow, shared: &Shared) {
        let (graphics, culprit) = match self.0.get_or_insert_with(|| start(shared)).try_recv() {
            Ok(opened) => opened,
            Err(TryRecvError::Empty) => return,
            Err(TryRecvError::Disconnected) => return self.0 = None,
        };
        self.0 = None;
        if let Some(SetAside { content, .. }) = culprit {
            engine.evict(&content);
            replace(show, &shared.quarantine, |_, slot| {
                slot.playing.as_ref().is_some_and(|own| *own.content == content)
            });
        }
        engine.recover(graphics.gpu.clone());
        engine.show_previews(graphics.previews.clone());
        shared.graphics.store(Arc::new(graphics));
    }
}

fn start(shared: &Shared) -> Receiver<(Graphics, Option<SetAside>)> {
    let (Shared { notices, quarantine, graphics, .. }, (sender, receiver)) =
        (shared.clone(), bounded(1));
    let open = move || match graphics.load_full().gpu.reopen(&notices) {
        Ok(gpu) => {
            let message = "the GPU was lost, and the show has moved to it anew";
            notices.post(
                Report::warning("ERR_DEVICE_LOST", message).hint("If it recurs, lower --size."),
            );
            quarantine.follow_show();
            _ = sender.send((Graphics::new(gpu), quarantine.blame(Fault::DeviceLoss)));
        }
        Err(report) => {
            notices.post(report);
            std::thread::sleep(RETRY_PAUSE);
        }
    };
    _ = std::thread::Builder::new().name("recovery".into()).spawn(open);
    receiver
}

/// At the start: the room gets a picture even if the saved show's is set aside.
pub fn replace_on_air(show: &SharedShow, quarantine: &Quarantine) {
    replace(show, quarantine, |show, slot| {
        let content = slot.content().filter(|_| slot.place == show.on_air().into());
        let all = quarantine.set_aside();
        let aside = all.iter().find(|own| content.is_some_and(|content| **content == own.content));
        aside.inspect(|aside| quarantine.tell_of(aside)).is_some()
    });
}

/// A deck gets the library's first scene that is neither set aside nor playing, and the mix the plain
/// fade. A layer is cleared, and an effect removed.
fn replace(show: &SharedShow, quarantine: &Quarantine, is_chosen: impl Fn(&Show, &Slot) -> bool) {
    let (now, mut show) = (show.now(), show.lock());
    let is_free = |id: &str| {
        !quarantine.is_set_aside(id)
            && show.slots().iter().filter_map(Slot::content).all(|own| **own != *id)
    };
    let command = |slot: &Slot| match slot.place.clone() {
        Place::Scene(ChannelId::Layer(layer)) => {
            Some(Command::control(layer.param(LayerParam::Clear), Change::Fire))
        }
        Place::Scene(deck) => {
            let mut scenes = show.catalog().scenes.iter().map(|scene| &scene.id);
            scenes
                .find(|id| is_free(id) && show.catalog().suits(deck, id))
                .map(|id| Command::load(deck, id))
        }
        Place::Effect(rack, id) => Some(Command::RemoveEffect { rack, id }),
        Place::Transition => Some(Command::load(Place::Transition, "fade")),
        Place::Limiter => None,
    };
    let chosen = show.slots().iter().filter(|slot| is_chosen(&show, slot));
    let commands: Vec<Command> = chosen.filter_map(command).collect();
    commands.iter().for_each(|command| _ = show.apply(command, now));
}

/// For the watchdog, before it ends the process. Content is blamed only if the GPU is what is stuck.
/// Any lock may be held for good, so it waits for nothing without a limit.
pub fn blame_for_hang(shared: Shared) {
    let within = |limit: Duration, work: Box<dyn FnOnce() + Send>| {
        let (done, is_done) = bounded(1);
        _ = std::thread::Builder::new().spawn(move || (work(), done.send(())));
        is_done.recv_timeout(limit).is_ok()
    };
    let (gpu, quarantine) = (shared.graphics.load().gpu.clone(), shared.quarantine);
    let is_stuck = !within(GPU_ANSWERS_WITHIN, Box::new(move || gpu.wait_aside()));
    let blame = move || {
        if is_stuck {
            quarantine.blame(Fault::Hang);
        }
        quarantine.close();
    };
    within(GPU_ANSWERS_WITHIN, Box::new(blame));
}
