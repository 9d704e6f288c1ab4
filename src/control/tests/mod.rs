//! These run the real threads, with real sockets on loopback and a MIDI system of their own.

mod devices;
mod network;
mod query;

use std::fs;
use std::net::{SocketAddr, UdpSocket};
use std::path::PathBuf;
use std::time::Duration;

use rosc::OscType;

use self::devices::Cables;
use super::handle::start_with;
use super::osc::packet::{self, Message};
use super::testing::packet;
use super::*;
use crate::control::testing::wait_until;
use crate::files::Home;
use crate::show::SharedShow;
use crate::show::preset::tests::TestShow;

const CROSSFADE: &str = "/mix/crossfade";
const BLACKOUT: &str = "/master/blackout";
const BURST: &str = "/deck/a/control/burst";

struct Running {
    controllers: Controllers,
    show: SharedShow,
    notices: Notices,
    cables: Cables,
    client: UdpSocket,
    home: tempfile::TempDir,
}

fn any_port() -> SocketAddr {
    parse_osc_address("0").unwrap()
}

fn socket() -> UdpSocket {
    let socket = UdpSocket::bind(any_port()).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    socket
}

/// The next message to `address`.
fn receive(socket: &UdpSocket, address: &str) -> Message {
    let mut buffer = [0; 2048];
    loop {
        let length = socket.recv(&mut buffer).unwrap();
        let message = packet::decode(&buffer[..length]).remove(0).unwrap();
        if message.address == address {
            return message;
        }
    }
}

impl Running {
    fn new() -> Self {
        Self::start(tempfile::tempdir().unwrap(), Settings::default())
    }

    fn with_mapping(text: &str) -> Self {
        let home = tempfile::tempdir().unwrap();
        let file = home.path().join("mine.yaml");
        fs::write(&file, text).unwrap();
        Self::start(
            home,
            Settings { mappings: vec![file.display().to_string()], ..Settings::default() },
        )
    }

    fn start(home: tempfile::TempDir, mut settings: Settings) -> Self {
        let (show, notices, cables) =
            (SharedShow::new(TestShow::new().show), Notices::default(), Cables::default());
        settings.osc.push(any_port());
        settings.home = Some(Home::under(home.path()));
        let system = cables.clone();
        let controllers =
            start_with(settings, show.clone(), notices.clone(), move || Ok(system.clone()));
        Self { controllers, show, notices, cables, client: socket(), home }
    }

    fn restart(self) -> Self {
        drop(self.controllers);
        Self::start(self.home, Settings::default())
    }

    fn file(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    fn address(&self) -> SocketAddr {
        self.controllers
            .status()
            .osc_ports
            .iter()
            .find(|port| port.problem.is_none())
            .unwrap()
            .address
    }

    fn send(&self, bytes: &[u8]) {
        self.client.send_to(bytes, self.address()).unwrap();
    }

    fn osc(&self, address: &str, number: f32) {
        self.send(&packet(address, [OscType::Float(number)]));
    }

    fn until(&self, what: &str, holds: impl Fn(&Status) -> bool) {
        wait_until(what, || holds(&self.controllers.status()));
    }

    fn until_value(&self, address: &str, number: f32) {
        wait_until(&format!("{address} is {number}"), || {
            self.show.lock().number(address) == number
        });
    }

    fn until_notice(&self, code: &str) {
        wait_until(code, || {
            self.notices.history().iter().any(|notice| notice.report.code() == code)
        });
    }

    fn choose(&self, change: impl FnOnce(&mut Choices)) {
        let mut choices = self.controllers.status().choices.clone();
        change(&mut choices);
        self.controllers.choose(choices.clone());
        self.until("the choice is in force", |status| status.choices == choices);
    }
}

#[test]
fn a_mapping_reloads_when_saved_by_rename_and_the_last_good_one_stays() {
    let bound_to =
        |address: &str| format!("version: 1\nbindings:\n- {{ osc: /x, to: {address} }}\n");
    let running = Running::with_mapping(&bound_to(CROSSFADE));
    let save = |text: &str| {
        fs::write(running.file("new"), text).unwrap();
        fs::rename(running.file("new"), running.file("mine.yaml")).unwrap();
    };
    save(&bound_to("/deck/a/drive"));
    running.until("it is read again", |status| status.bindings_of("/deck/a/drive").count() == 1);
    for (broken, code, number) in
        [("version: 1\nbindings:\n- { osc: /x, to\n", "ERR_SYNTAX", 0.25), ("", "ERR_SCHEMA", 0.5)]
    {
        save(broken);
        running.until_notice(code);
        // The watcher has passed on whatever it made of the file by the time that this is in force.
        running.choose(|choices| choices.disabled_devices.push(code.into()));
        running.osc("/x", number);
        running.until_value("/deck/a/drive", number);
    }
    assert_eq!(running.show.lock().number(CROSSFADE), 0.0);
}

#[test]
fn a_panic_in_the_control_thread_is_reported_and_the_next_message_plays() {
    let running = Running::new();
    running.controllers.ask(dispatcher::Request::Panic);
    running.until_notice("ERR_INTERNAL");
    running.osc(CROSSFADE, 1.0);
    running.until_value(CROSSFADE, 1.0);
}

#[test]
fn choices_outlast_a_restart_but_the_command_lines_do_not() {
    let running = Running::with_mapping("version: 1");
    running.choose(|choices| choices.allowed_senders = vec!["127.0.0.3".into()]);
    let running = running.restart();
    let choices = &running.controllers.status().choices;
    assert_eq!(
        (&choices.allowed_senders[..], choices.mappings.len()),
        (&["127.0.0.3".to_owned()][..], 0)
    );

    fs::write(running.file("controllers.yaml"), "version: 2").unwrap();
    let running = running.restart();
    running.until_notice("ERR_VERSION_NEWER");
    running.choose(|choices| choices.disabled_devices.push("Pads".into()));
    assert_eq!(fs::read_to_string(running.file("controllers.yaml")).unwrap(), "version: 2");
}
