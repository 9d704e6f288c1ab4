//! What the window asks for that may wait on a disk, a sound server or a name server. Each job
//! has a thread to itself, so that one that hangs holds up nothing else.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use arc_swap::ArcSwap;
use serde::{Deserialize, Serialize};

use crate::audio::{self, InputDevice, Source};
use crate::control::parse_osc_address;
use crate::files::{Document, Home, KeyPath, Location};
use crate::library::{content_under, identify};
use crate::live::services::Services;
use crate::report::{Notices, Report};
use crate::show::preset::{Bank, Version};
use crate::show::{Command, Deck, Place, Rack, Role};
use crate::store::{self, versioned_file};
use crate::ui::OscList;

const SOUND_FILE: &str = "sound.yaml";

#[derive(Serialize, Deserialize)]
struct Sound {
    version: Version,
    source: String,
}

impl versioned_file::Versioned for Sound {}

fn job(services: &Services, work: impl FnOnce() -> Result<(), Report> + Send + 'static) {
    let notices = services.shared.notices.clone();
    let work = move || Report::catch("the control window", work).flatten();
    let thread = std::thread::Builder::new().name("job".into());
    if let Err(error) = thread.spawn(move || work().map_err(|report| notices.post(report))) {
        services.shared.notices.post(crate::live::thread_fault(&error));
    }
}

/// The input that was last chosen in the window, or else the system's.
pub fn remembered_sound(home: &Home, notices: &Notices) -> Source {
    let stored = versioned_file::read::<Sound>(&home.data.join(SOUND_FILE));
    let stored = stored.map_err(|report| notices.post(report)).ok().flatten();
    stored.map_or(Source::Device(None), |stored| Source::parse(&stored.source))
}

pub fn listen(services: &Services, source: Source) {
    let stored = Sound { version: Version::default(), source: source.to_string() };
    let file = services.shared.library.get().home.data.join(SOUND_FILE);
    services.shared.audio.switch(source);
    job(services, move || versioned_file::write(&file, &stored));
}

pub fn find_sound_inputs(services: &Services, found: Arc<ArcSwap<Vec<InputDevice>>>) {
    job(services, move || {
        found.store(Arc::new(audio::input_devices()));
        Ok(())
    });
}

pub fn add_osc(services: &Services, list: OscList, text: String) {
    let controllers = services.controllers.clone();
    job(services, move || {
        let address =
            || parse_osc_address(&text).map_err(|why| Report::warning("ERR_OSC_ADDRESS", why));
        let status = controllers.status();
        let mut choices = status.choices.clone();
        match list {
            OscList::Ports => {
                // The default port is open without being among the choices.
                let new = address()?;
                let open = status.osc_ports.iter().map(|port| port.address);
                choices.osc = open.filter(|open| open.port() != new.port()).chain([new]).collect();
            }
            OscList::Feedback => choices.feedback.push(address()?),
            OscList::Senders => choices.allowed_senders.push(text),
        }
        controllers.choose(choices);
        Ok(())
    });
}

pub fn play_dropped(services: &Services, deck: Deck, path: PathBuf) {
    if Source::is_music_file(&path) {
        return services.shared.audio.switch(Source::File(path));
    }
    let remote = services.remote.clone();
    job(services, move || command_for(deck, &path).map(|command| remote.send(command)));
}

/// A folder of many plays its first.
fn command_for(deck: Deck, path: &Path) -> Result<Command, Report> {
    let mut location = Location::disk(path);
    if matches!(&*location.extension(), "yaml" | "yml") {
        if !Document::read(&location)?.at(&KeyPath::top().key("decks")).is_null() {
            return store::recall_command(&path.to_string_lossy(), &Bank::default());
        }
        location = location.parent();
    }
    // What no format claims is loaded all the same, which tells the performer why not.
    let location = content_under(&location).into_iter().next().unwrap_or(location);
    let content = location.path().to_string_lossy().into_owned();
    Ok(match identify(&location).map_or(Role::Scene, |identity| identity.role) {
        Role::Scene => Command::load(deck, content),
        Role::Effect => Command::AddEffect { rack: Rack::Channel(deck.into()), content },
        Role::Transition => Command::load(Place::Transition, content),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_dropped_goes_where_it_belongs() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(&path, text).unwrap();
            path.to_string_lossy().into_owned()
        };
        let dropped = |path: &str| command_for(Deck::B, &folder.path().join(path)).unwrap();
        let scene = write("pack/é 1.glsl", "void mainImage(out vec4 c, vec2 p) { c = vec4(1); }");
        assert_eq!(dropped("pack"), Command::load(Deck::B, scene));
        let content = write("a.fs", r#"/*{"INPUTS": [{"NAME": "inputImage", "TYPE": "image"}]}*/"#);
        assert_eq!(
            dropped("a.fs"),
            Command::AddEffect { rack: Rack::Channel(Deck::B.into()), content }
        );
        write("look.yaml", "version: 1\nDecks: {a: {scene: x}}");
        assert!(matches!(dropped("look.yaml"), Command::Preset(_)));
    }
}
