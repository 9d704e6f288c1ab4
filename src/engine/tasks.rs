//! The CPU work of a frame, in order. Under the show's one short lock: loads, the clock, and a copy
//! of the show's state. Without it: the players' inputs, and then their scripts.

use std::sync::Arc;
use std::time::Instant;

use super::node::{Node, NodeId};
use super::schedule::{Entry, Schedule};
use super::{Engine, FrameTime};
use crate::show::{
    AudioFrame, ChannelId, ChannelParam, Place, Rack, SharedShow, Show, mix, output_settings,
};

/// Previews keep moving this long after the performer's last touch of an idle show.
const AWAKE_SECONDS: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Loads,
    Modulators,
    Snapshot,
    Controls,
    Script(NodeId),
}

impl Engine {
    /// Scripts run along the signal path, each after those of the nodes that feed its own.
    pub(super) fn reschedule(&mut self) {
        let entry = |key, name: Arc<str>, after| Entry { key, name, before: Vec::new(), after };
        let mut entries = vec![
            Entry {
                before: vec![Task::Modulators],
                ..entry(Task::Loads, "loads".into(), Vec::new())
            },
            entry(Task::Modulators, "clock and modulators".into(), Vec::new()),
            entry(Task::Snapshot, "snapshot".into(), vec![Task::Modulators]),
            entry(Task::Controls, "controls".into(), vec![Task::Snapshot]),
        ];
        let with_script = |node| Some((node, Node::scenes(node).find(|own| own.has_hooks())?));
        let scripted: Vec<_> = self.nodes.iter().filter_map(with_script).collect();
        for (node, player) in &scripted {
            let feeds = scripted.iter().filter(|(other, _)| match (&node.place, &other.place) {
                (Place::Effect(..), Place::Scene(_)) if node.channel == other.channel => true,
                (Place::Effect(Rack::Master, _), Place::Transition) => true,
                _ => node.channel.is_none() && other.channel.is_some(),
            });
            let after =
                feeds.map(|(other, _)| Task::Script(other.id)).chain([Task::Controls]).collect();
            let name = format!("{}: script", player.manifest.identity.name);
            entries.push(entry(Task::Script(node.id), name.into(), after));
        }
        match Schedule::new(entries) {
            Ok(schedule) => self.schedule = schedule,
            Err(report) => self.settings.notices.post(report),
        }
    }

    /// Returns whether the frame is to be drawn.
    pub(super) fn run_show_tasks(
        &mut self,
        show: &SharedShow,
        audio: &AudioFrame,
        time: FrameTime,
    ) -> bool {
        let mut show = show.lock();
        self.run_tasks(|engine, task| {
            match task {
                Task::Loads => engine.follow_slots(&mut show),
                Task::Modulators => show.tick(audio, time.now),
                Task::Snapshot => engine.state.renew(&show),
                Task::Controls | Task::Script(_) => return false,
            }
            true
        });
        if let Some(budget) = &self.budget {
            for channel in ChannelId::all() {
                show.store(channel.param(ChannelParam::Overload), budget.overload(channel).into());
                let is_paused = self.visibility.channels[channel].paused;
                show.store(channel.param(ChannelParam::PreviewPaused), is_paused.into());
            }
        }
        let is_drawn = self.ask_gate(&show, time);
        show.store(mix::FRAMES, ((self.stats.frames_rendered + u64::from(is_drawn)) as f32).into());
        is_drawn
    }

    pub(super) fn run_player_tasks(&mut self, audio: &AudioFrame, time: FrameTime) {
        self.run_tasks(|engine, task| {
            match task {
                Task::Controls => engine.update_players(time),
                Task::Script(id) => engine.run_script(id, audio),
                _ => return false,
            }
            true
        });
    }

    fn run_script(&mut self, id: NodeId, audio: &AudioFrame) {
        if let Some(node) = self.nodes.iter_mut().find(|node| node.id == id && node.active) {
            let view = node.channel.map(|own| self.visibility.channels[own]);
            let size = view.map_or(self.settings.size, |view| view.size.of(self.settings.size));
            let is_on_air = view.is_none_or(|view| view.on_air);
            node.players().for_each(|player| player.update_hooks(audio, size, is_on_air));
        }
    }

    /// `run` says whether the task was one of its own.
    fn run_tasks(&mut self, mut run: impl FnMut(&mut Self, Task) -> bool) {
        let mut position = 0;
        while let Some(task) = self.schedule.task(position) {
            let began = Instant::now();
            if run(self, task) {
                self.schedule.took(task, began.elapsed());
            }
            position += 1;
        }
    }

    fn ask_gate(&mut self, show: &Show, time: FrameTime) -> bool {
        // There is nothing to hold before the first picture.
        let frozen = self.state.freeze && self.compositor.has_picture;
        self.visibility.frozen = frozen;
        let seen = (show.edits(), frozen, self.compositor.previewed_layer());
        if self.seen.replace(seen) != Some(seen) {
            let has_previews = self.compositor.previews.is_some();
            self.awake_until = time.now + if has_previews { AWAKE_SECONDS } else { 0.0 };
            self.gate.invalidate();
        } else if time.now < self.awake_until || self.nodes.iter().any(|own| own.fade.is_some()) {
            self.gate.invalidate();
        }
        if self.advance.is_new(show, output_settings::ADVANCE) {
            self.gate.advance();
        }
        self.gate.pass(frozen || self.brightness() == 0.0)
    }
}
