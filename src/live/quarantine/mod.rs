//! Content that has taken the show down is set aside until the user releases it, or it would do so
//! again at each restart.
//!
//! A crash leaves no time to write, so what is in use is on the disk before it is first read.

mod record;

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::time::Duration;

use arc_swap::ArcSwap;
use crossbeam_channel::{Receiver, Sender};
use parking_lot::Mutex;

pub use self::record::{Fault, SetAside};
use self::record::{Record, Suspect};
use crate::files::{Home, Location};
use crate::graph::GraphSource;
use crate::library::SharedLibrary;
use crate::report::{Notices, Report};
use crate::show::{ChannelId, Command, Presses, Role, SharedShow, Show, Slot, mix, params};
use crate::store::versioned_file;

const PERIOD: Duration = Duration::from_millis(250);

params! {
    RELEASE: Nowhere = trigger("/quarantine/release", "Release all that is set aside");
}

#[derive(Clone)]
pub struct Quarantine(Arc<Shared>);

struct Shared {
    file: PathBuf,
    in_use_file: PathBuf,
    /// Held while a file is written.
    state: Mutex<State>,
    set_aside: ArcSwap<Vec<SetAside>>,
    releases: Sender<String>,
    show: SharedShow,
    notices: Notices,
}

struct State {
    record: Record,
    /// The newest first.
    in_use: Vec<Suspect>,
}

impl Quarantine {
    /// Reads the disk, and starts the thread that follows the show. It ends with the last clone.
    pub fn open(
        home: &Home,
        after_crash: bool,
        show: SharedShow,
        notices: Notices,
    ) -> std::io::Result<Self> {
        let (file, in_use_file) =
            (home.data.join("quarantine.yaml"), home.cache.join("in-use.json"));
        let read = versioned_file::read::<Record>(&file).map_err(|report| notices.post(report));
        let record = read.ok().flatten().unwrap_or_default();
        let left = std::fs::read(&in_use_file).ok().filter(|_| after_crash);
        let in_use = left.and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
        let (releases, asked) = crossbeam_channel::unbounded();
        let quarantine = Self(Arc::new(Shared {
            set_aside: ArcSwap::from_pointee(record.set_aside.clone()),
            state: Mutex::new(State { record, in_use }),
            file,
            in_use_file,
            releases,
            show,
            notices,
        }));
        if after_crash {
            quarantine.blame(Fault::Crash);
        }
        quarantine.clear_suspects();
        let weak = Arc::downgrade(&quarantine.0);
        std::thread::Builder::new()
            .name("quarantine".into())
            .spawn(move || watch(&weak, &asked))?;
        Ok(quarantine)
    }

    /// `source`, but for what is set aside.
    pub fn guard(&self, source: Arc<GraphSource>, library: SharedLibrary) -> Arc<GraphSource> {
        let quarantine = self.clone();
        Arc::new(move |role, content, values| {
            if let Some(aside) = quarantine.set_aside().iter().find(|own| own.content == content) {
                return Err(aside.report());
            }
            let found = library.get().find(role, content).ok();
            let is_shipped = found.map(|(location, _)| matches!(location, Location::Shipped(_)));
            // The show cannot do without its own effects.
            if let Some(is_shipped) = is_shipped.filter(|&shipped| !shipped || role == Role::Scene)
            {
                quarantine.change_in_use(|in_use| {
                    in_use.retain(|own| own.content != content);
                    in_use.insert(
                        0,
                        Suspect { content: content.into(), is_shipped, is_on_air: false },
                    );
                });
            }
            source(role, content, values)
        })
    }

    /// It never blocks.
    pub fn set_aside(&self) -> Arc<Vec<SetAside>> {
        self.0.set_aside.load_full()
    }

    pub fn is_set_aside(&self, content: &str) -> bool {
        self.0.set_aside.load().iter().any(|own| own.content == content)
    }

    /// It never blocks.
    pub fn release(&self, content: String) {
        _ = self.0.releases.send(content);
    }

    /// Lays a fault to what is in use, and returns what is now set aside. It writes to the disk.
    pub fn blame(&self, fault: Fault) -> Option<SetAside> {
        let State { record, in_use } = &mut *self.0.state.lock();
        if in_use.is_empty() {
            return None;
        }
        let culprit = record.blame(fault, in_use, jiff::Timestamp::now().as_second());
        self.save(record);
        culprit.inspect(|culprit| self.tell_of(culprit))
    }

    pub fn tell_of(&self, aside: &SetAside) {
        self.0.notices.post(aside.report());
    }

    /// For when the process is about to end over a fault that has been dealt with. Nothing is noted
    /// after this.
    pub fn close(&self) {
        self.clear_suspects();
        std::mem::forget(self.0.state.lock());
    }

    fn clear_suspects(&self) {
        self.0.state.lock().in_use.clear();
        _ = std::fs::remove_file(&self.0.in_use_file);
    }

    /// Drops what has left the show, and notes what the room sees.
    pub fn follow_show(&self) {
        let mut present: Vec<(Arc<str>, bool)> = Vec::new();
        self.change_in_use(|in_use| {
            let show = self.0.show.lock();
            for slot in show.slots() {
                let playing =
                    slot.playing.iter().map(|own| (own.content.clone(), is_on_air(&show, slot)));
                present.extend(
                    playing.chain(slot.loading.iter().map(|own| (own.clip.content.clone(), false))),
                );
            }
            let needs = show.pending_recall().into_iter().flat_map(|own| own.needs.iter());
            let preloads = needs.map(|need| &need.clip).chain(show.upcoming().iter());
            present.extend(preloads.map(|clip| (clip.content.clone(), false)));
            drop(show);
            in_use.retain_mut(|suspect| {
                let uses = || present.iter().filter(|(content, _)| **content == suspect.content);
                suspect.is_on_air = uses().any(|&(_, is_on_air)| is_on_air);
                uses().next().is_some()
            });
        });
    }

    fn change_in_use(&self, change: impl FnOnce(&mut Vec<Suspect>)) {
        let mut state = self.0.state.lock();
        let before = state.in_use.clone();
        change(&mut state.in_use);
        if state.in_use != before {
            // It has only to outlast this process, so it is not flushed to the disk.
            let (file, draft) = (&self.0.in_use_file, self.0.in_use_file.with_extension("new"));
            _ = file.parent().map(std::fs::create_dir_all);
            _ = std::fs::write(&draft, serde_json::json!(state.in_use).to_string())
                .and_then(|()| std::fs::rename(&draft, file));
        }
    }

    fn save(&self, record: &Record) {
        self.0.set_aside.store(Arc::new(record.set_aside.clone()));
        versioned_file::write(&self.0.file, record)
            .unwrap_or_else(|report| self.0.notices.post(report));
    }

    /// A place that has stood empty for want of it gets it back.
    fn release_now(&self, content: &str) {
        let mut state = self.0.state.lock();
        state.record.set_aside.retain(|own| own.content != content);
        self.save(&state.record);
        drop(state);
        let again = |slot: &Slot| {
            let (request, _) = slot.failed.as_ref().filter(|_| slot.playing.is_none())?;
            let (place, values) = (slot.place.clone(), request.clip.values.clone());
            (*request.clip.content == *content).then(|| Command::Load {
                place,
                content: content.into(),
                values,
            })
        };
        let commands: Vec<Command> = self.0.show.lock().slots().iter().filter_map(again).collect();
        let outcome: Result<(), Report> =
            commands.iter().try_for_each(|own| self.0.show.apply(own));
        outcome.unwrap_or_else(|report| self.0.notices.post(report));
    }
}

fn watch(shared: &Weak<Shared>, asked: &Receiver<String>) {
    let mut release_all = Presses::default();
    loop {
        let one = asked.recv_timeout(PERIOD).ok();
        let Some(quarantine) = shared.upgrade().map(Quarantine) else { return };
        let all = release_all.is_new(&quarantine.0.show.lock(), RELEASE);
        for aside in quarantine.set_aside().iter() {
            if all || one.as_ref() == Some(&aside.content) {
                quarantine.release_now(&aside.content);
            }
        }
        quarantine.follow_show();
    }
}

fn is_on_air(show: &Show, slot: &Slot) -> bool {
    match slot.place.channel() {
        Some(ChannelId::Deck(deck)) => deck.share(show.number(mix::CROSSFADE)) > 0.0,
        Some(ChannelId::Layer(layer)) => show.placement(layer).opacity > 0.0,
        None => true,
    }
}
