//! What the window asks for that may wait on a disk, a sound server or a name server. Each job
//! has a thread to itself, so that one that hangs holds up nothing else.

use std::sync::Arc;

use arc_swap::ArcSwap;
use serde::{Deserialize, Serialize};

use crate::audio::{self, InputDevice, Source};
use crate::control::parse_osc_address;
use crate::files::Home;
use crate::live::services::Services;
use crate::report::{Notices, Report};
use crate::show::preset::Version;
use crate::store::versioned_file;
use crate::ui::OscList;

const SOUND_FILE: &str = "sound.yaml";

#[derive(Serialize, Deserialize)]
struct Sound {
    version: Version,
    source: String,
}

impl versioned_file::Versioned for Sound {}

pub fn job(services: &Services, work: impl FnOnce() -> Result<(), Report> + Send + 'static) {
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
