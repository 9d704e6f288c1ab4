//! The main thread's side of the outputs: the venue in use, a window for each output that has one,
//! and the trial of a choice that covers the controls.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use winit::event_loop::ActiveEventLoop;
use winit::window::WindowId;

use super::displays::{CanvasSize, Message, Route, Routing};
use super::monitors::{self, Monitor, Placement};
use super::projector::{self, Projector};
use super::services::Services;
use super::{Options, thread_fault};
use crate::engine::Retain;
use crate::output::layout::Guides;
use crate::output::screen::Screen;
use crate::output::venue::store::{News, Request, VenueFiles, VenueStore};
use crate::output::venue::{Destination, Output, Venue};
use crate::report::{Notices, Report};
use crate::show::{Remote, SharedShow, Show};
use crate::store::OpenShow;
use crate::ui::{self, OutputsAction};

const WINDOWED_SIZE: [u32; 2] = [1280, 720];
const TRIAL: Duration = Duration::from_secs(15);

pub struct Outputs {
    /// Its first output's framing may be older than the controls.
    venue: Arc<Venue>,
    /// One for each output.
    projectors: Vec<Projector>,
    guides: Vec<Guides>,
    monitors: Vec<Monitor>,
    /// The one that the control window is on.
    controls: Option<Monitor>,
    /// What to go back to, and when, unless the performer can still reach the controls and says so.
    trial: Option<(Arc<Venue>, Instant)>,
    store: VenueStore,
    saved: Arc<[(String, PathBuf)]>,
    /// How many files have been opened since the start.
    opened: u64,
    /// The window that sets the pace, and its monitor's rate.
    pace: (Option<WindowId>, f64),
    /// What the render thread was last told.
    routing: Routing,
    notices: Notices,
}

impl Outputs {
    /// What the command line says replaces what was kept. All but `--windowed` is kept in its turn.
    pub fn new(
        event_loop: &ActiveEventLoop,
        open: &OpenShow,
        options: &Options,
        show: &SharedShow,
        notices: &Notices,
    ) -> Result<Self, Report> {
        let mut files = VenueFiles::new(&open.folder.home, notices.clone());
        files.is_second = !open.saves_machine();
        files.watches = options.retain == Retain::Always;
        let controls = show.lock().unmodulated_output_settings();
        let last = files.last_used(|venue| venue.outputs[0].take_settings(&controls));
        let mut venue = options.outputs.as_ref().and_then(|path| files.open(path)).unwrap_or(last);
        for command in controls.commands_towards(&venue.outputs[0].settings(controls)) {
            show.apply(&command).unwrap_or_else(|report| notices.post(report));
        }
        let monitors: Vec<_> = projector::list(event_loop).map(|(monitor, _)| monitor).collect();
        if let Some(asked) = &options.monitor {
            venue.outputs[0].to = Destination::Monitor(monitors::resolve(asked, &monitors));
        }
        let mut projectors: Vec<_> =
            venue.outputs.iter().map(|own| Projector::new(own, notices.clone())).collect();
        if options.monitor.is_some() {
            projectors[0].allow_over_controls(&monitors);
        }
        projectors[0].keep_windowed(options.windowed);
        let canvas = CanvasSize {
            venue: None,
            first_output: None,
            fixed: options.size,
            monitor: WINDOWED_SIZE,
        };
        let outputs = Self {
            venue: Arc::new(venue),
            projectors,
            guides: Vec::new(),
            monitors,
            controls: None,
            trial: None,
            store: files.start().map_err(|error| thread_fault(&error))?,
            saved: Arc::default(),
            opened: 0,
            pace: (None, 60.0),
            routing: Routing { canvas, routes: Vec::new(), pacer: None, hertz: 60.0 },
            notices: notices.clone(),
        };
        outputs.refuse(&Venue::default());
        Ok(outputs)
    }

    /// Reports the outputs that cannot be sent, and were not in `before`.
    fn refuse(&self, before: &Venue) {
        let is_new = |own: &&Output| !before.outputs.iter().any(|old| !old.off && old.to == own.to);
        let outputs = self.venue.outputs.iter().filter(|own| !own.off).filter(is_new);
        outputs.filter_map(Output::refusal).for_each(|report| self.notices.post(report));
    }

    /// With the first output framed as the controls say.
    fn current(&self, show: &Show) -> Arc<Venue> {
        let (controls, mut venue) = (show.unmodulated_output_settings(), self.venue.clone());
        if venue.outputs[0].settings(controls) != controls {
            Arc::make_mut(&mut venue).outputs[0].take_settings(&controls);
        }
        venue
    }

    fn change(&mut self, venue: Arc<Venue>, remote: &Remote) {
        let show = remote.snapshot();
        let (before, controls) = (self.current(&show), show.unmodulated_output_settings());
        let commands = controls.commands_towards(&venue.outputs[0].settings(controls));
        commands.into_iter().for_each(|command| remote.send(command));
        // A window stays for as long as some output goes where it is.
        let mut old = std::mem::take(&mut self.projectors);
        // One that had found a monitor for itself would wait for it, now that another names it.
        let is_named = |name: &str| venue.outputs.iter().any(|own| own.monitor() == Some(name));
        old.retain(|own| !own.found_monitor().is_some_and(is_named));
        for output in &venue.outputs {
            let kept = old.iter().position(|own| own.serves(output)).map(|index| old.remove(index));
            self.projectors.push(kept.unwrap_or_else(|| {
                let mut projector = Projector::new(output, self.notices.clone());
                projector.allow_over_controls(&self.monitors);
                projector
            }));
        }
        self.trial = match (self.trial.take(), self.covers_controls(&venue)) {
            (None, true) if !self.covers_controls(&before) => {
                Some((before.clone(), Instant::now() + TRIAL))
            }
            (trial, covers) => trial.filter(|_| covers),
        };
        self.venue = venue;
        self.refuse(&before);
    }

    fn covers_controls(&self, venue: &Venue) -> bool {
        let mut named =
            venue.outputs.iter().filter_map(|own| monitors::named(own.monitor()?, &self.monitors));
        named.any(|monitor| self.has_controls(monitor))
    }

    fn has_controls(&self, monitor: &Monitor) -> bool {
        self.controls.as_ref().is_some_and(|controls| controls.position == monitor.position)
    }

    pub fn act(&mut self, action: OutputsAction, remote: &Remote) {
        match action {
            OutputsAction::Change(venue) => self.change(venue, remote),
            OutputsAction::Save(venue) => _ = self.store.requests.send(Request::Save(venue)),
            OutputsAction::Open(path) => _ = self.store.requests.send(Request::Open(path)),
            OutputsAction::Delete(path) => _ = self.store.requests.send(Request::Delete(path)),
            OutputsAction::EndTrial { keep } => {
                if let Some((before, _)) = self.trial.take().filter(|_| !keep) {
                    self.change(before, remote);
                }
            }
        }
    }

    /// For a thread that has found a dropped file to be a venue.
    pub fn requests(&self) -> Sender<Request> {
        self.store.requests.clone()
    }

    pub fn set_guides(&mut self, guides: impl Fn(usize) -> Guides) {
        self.guides = (0..self.projectors.len()).map(guides).collect();
    }

    /// With one monitor, the first output fills that one, for this run only.
    pub fn toggle_fullscreen(&mut self) {
        self.projectors[0].toggle_fullscreen(&self.monitors);
    }

    /// A monitor for the control window: the primary one, unless an output wants that.
    pub fn monitor_for_controls(&self, event_loop: &ActiveEventLoop) -> Option<Monitor> {
        let primary = event_loop.primary_monitor().map(|primary| projector::describe(&primary));
        let wanted = self.named_monitors(self.projectors.len());
        primary
            .into_iter()
            .chain(self.monitors.clone())
            .min_by_key(|own| wanted.contains(&own.name))
    }

    /// Those that the first `count` outputs ask for by name.
    fn named_monitors(&self, count: usize) -> Vec<String> {
        let names = self.venue.outputs.iter().take(count).filter_map(Output::monitor);
        names.filter_map(|name| Some(monitors::named(name, &self.monitors)?.name.clone())).collect()
    }

    pub fn make_way_for(&mut self, controls: &Monitor) {
        self.projectors.iter_mut().for_each(|projector| projector.make_way_for(controls));
    }

    pub fn owns(&self, id: WindowId) -> bool {
        self.projectors.iter().any(|projector| projector.window_id() == Some(id))
    }

    pub fn renew_surface(&mut self, id: WindowId, instance: &wgpu::Instance) -> Option<Screen> {
        self.projectors.iter_mut().find(|own| own.window_id() == Some(id))?.renew_surface(instance)
    }

    /// Takes in what the store has read, ends a trial that has run out, and has the venue saved.
    pub fn keep_up(&mut self, services: &Services) {
        let remote = &services.remote;
        // First, since the controls take a moment to follow a change.
        self.save(services);
        for news in self.store.news.try_iter().collect::<Vec<_>>() {
            match news {
                News::Saved(saved) => self.saved = saved.into(),
                News::Reread(venue) => self.change(Arc::new(venue), remote),
                News::Opened(venue) => {
                    self.opened += 1;
                    self.change(Arc::new(venue), remote);
                }
            }
        }
        if self.trial.as_ref().is_some_and(|(_, end)| Instant::now() >= *end) {
            self.act(OutputsAction::EndTrial { keep: false }, remote);
            let message = "the output over the controls was not confirmed, and has gone back";
            self.notices.post(Report::notice("NOTE_OUTPUT_REVERTED", message));
        }
    }

    /// Blocks until the venue is on the disk.
    pub fn save_at_last(&mut self, services: &Services) {
        self.save(services);
        self.store.finish();
    }

    /// Not what is on trial, nor over the venue of another Lumadeck that has the show open.
    fn save(&self, Services { remote, store, .. }: &Services) {
        if self.trial.is_none() && !store.status().is_in_use {
            _ = self.store.requests.send(Request::Keep(self.current(&remote.snapshot())));
        }
    }

    /// Opens and closes windows as the monitors come and go. Returns the new windows' screens.
    pub fn place(
        &mut self,
        event_loop: &ActiveEventLoop,
        instance: &wgpu::Instance,
        controls: Option<Monitor>,
    ) -> Vec<Screen> {
        let found: Vec<_> = projector::list(event_loop).collect();
        self.monitors = found.iter().map(|(monitor, _)| monitor.clone()).collect();
        self.controls = controls;
        let mut screens = Vec::new();
        for (index, output) in self.venue.clone().outputs.iter().enumerate() {
            // A monitor goes to the first output that names it, or else to the one that had it.
            let mut taken = self.named_monitors(index);
            if output.monitor().is_none() {
                let others =
                    self.projectors.iter().enumerate().filter(|(other, _)| *other != index);
                taken = self.named_monitors(self.projectors.len());
                taken.extend(
                    others.filter_map(|(_, other)| other.found_monitor().map(str::to_owned)),
                );
            }
            let free: Vec<_> =
                found.iter().filter(|(own, _)| !taken.contains(&own.name)).cloned().collect();
            let title = match self.projectors.len() {
                1 => "Lumadeck Output".to_owned(),
                _ => format!("Lumadeck Output: {}", output.name),
            };
            let (projector, controls) = (&mut self.projectors[index], self.controls.as_ref());
            screens.extend(projector.poll(event_loop, instance, (output, &title), &free, controls));
        }
        let fills = |own: &&Projector| matches!(own.placement(), Some(Placement::Fills(_)));
        let with_windows = self.projectors.iter().filter(|own| own.window_id().is_some());
        let pacer = with_windows.min_by_key(|own| !fills(own));
        self.pace = (
            pacer.and_then(Projector::window_id),
            pacer.and_then(Projector::hertz).unwrap_or(self.pace.1),
        );
        screens
    }

    /// What the render thread should know, if that has changed.
    pub fn new_routing(&mut self) -> Option<Message> {
        let before = self.routing.clone();
        (*self.routing() != before).then(|| Message::Routing(self.routing.clone()))
    }

    pub fn routing(&mut self) -> &Routing {
        let route = |(index, (output, projector)): (usize, (&Output, &Projector))| {
            let mut guides = self.guides.get(index).cloned().unwrap_or_default();
            let covers = matches!(projector.placement(), Some(Placement::Fills(own)) if self.has_controls(own));
            guides.message = self.trial_seconds().filter(|_| covers).map(|seconds| {
                format!("Enter keeps this. Esc goes back, as it will in {seconds} s.").into()
            });
            // The render thread knows by its address that an output is as it was.
            let known =
                self.routing.routes.iter().map(|own| &own.output).find(|own| ***own == *output);
            let output = known.cloned().unwrap_or_else(|| Arc::new(output.clone()));
            Route { output, window: projector.window_id(), guides }
        };
        let routes =
            self.venue.outputs.iter().zip(&self.projectors).enumerate().map(route).collect();
        let mut canvas = self.routing.canvas;
        (canvas.venue, canvas.first_output) = (self.venue.canvas, self.venue.outputs[0].size);
        if let Some(Placement::Fills(monitor)) = self.projectors[0].placement() {
            canvas.monitor = monitor.size;
        }
        self.routing = Routing { canvas, routes, pacer: self.pace.0, hertz: self.pace.1 };
        &self.routing
    }

    fn trial_seconds(&self) -> Option<u64> {
        self.trial
            .as_ref()
            .map(|(_, end)| end.saturating_duration_since(Instant::now()).as_secs() + 1)
    }

    pub fn for_window(&self, show: &Show) -> ui::Outputs {
        let venue = self.current(show);
        let is_filled = |monitor: &Monitor| {
            self.projectors.iter().any(|own| matches!(own.placement(), Some(Placement::Fills(own)) if own.position == monitor.position))
        };
        let mut monitors: Vec<&Monitor> = self.monitors.iter().collect();
        monitors.sort_by_key(|monitor| monitor.position);
        let monitor = |own: &Monitor| ui::Monitor {
            name: own.name.clone(),
            size: own.size,
            has_controls: self.has_controls(own),
            is_filled: is_filled(own),
        };
        let state = |projector: &Projector| match projector.placement() {
            Some(Placement::Fills(monitor)) => {
                ui::OutputState::Fills(monitor.name.clone(), monitor.size)
            }
            Some(Placement::Away) => ui::OutputState::Away,
            Some(Placement::Windowed) => ui::OutputState::Windowed,
            None => ui::OutputState::Closed,
        };
        ui::Outputs {
            canvas: self.routing.canvas.nominal(venue.outputs[0].rotate),
            venue,
            states: self.projectors.iter().map(state).collect(),
            monitors: monitors.into_iter().map(monitor).collect(),
            saved: self.saved.clone(),
            opened: self.opened,
            trial_seconds: self.trial_seconds(),
        }
    }
}
