//! A real `live` in another process, with the demo groove, driven over OSC.

use std::net::UdpSocket;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rosc::{OscPacket, OscType};

use super::broke;
use crate::control::{Argument, OscMessage};
use crate::report::Report;

pub const PATIENCE: Duration = Duration::from_secs(180);
const POLL: Duration = Duration::from_millis(10);

pub struct LiveChild {
    process: Child,
    socket: UdpSocket,
    log: PathBuf,
}

impl LiveChild {
    /// `arguments` are split at spaces.
    pub fn start(home: &Path, arguments: &str) -> Result<Self, Report> {
        let free =
            UdpSocket::bind("127.0.0.1:0").and_then(|free| free.local_addr()).map_err(broke)?;
        let socket = UdpSocket::bind("127.0.0.1:0").map_err(broke)?;
        socket.connect(free).and_then(|()| socket.set_read_timeout(Some(POLL))).map_err(broke)?;
        let log = home.join("log");
        let process = Command::new(std::env::current_exe().map_err(broke)?)
            .args(format!("live --audio demo --osc {free} {arguments}").split(' '))
            .env("LUMADECK_HOME", home)
            .stdin(Stdio::null())
            .stderr(std::fs::File::create(&log).map_err(broke)?)
            .spawn()
            .map_err(broke)?;
        Ok(Self { process, socket, log })
    }

    /// What it has written to standard error.
    pub fn log(&self) -> String {
        std::fs::read_to_string(&self.log).unwrap_or_default()
    }

    pub fn send(&self, address: &str, arguments: impl Into<Vec<Argument>>) {
        // A port that is not open yet, or a full buffer, loses it, as it would any sender's.
        _ = self.socket.send(&OscMessage::new(address, arguments.into()).encode());
    }

    pub fn set(&self, address: &str, position: f64) {
        self.send(address, [Argument::Float(position)]);
    }

    pub fn number(&mut self, address: &str) -> Result<f64, Report> {
        Ok(self.wait_for(address, |_| true)?.float().unwrap_or_default().into())
    }

    pub fn wait_for(
        &mut self,
        address: &str,
        passes: impl Fn(OscType) -> bool,
    ) -> Result<OscType, Report> {
        let (began, mut bytes) = (Instant::now(), [0; 2048]);
        while began.elapsed() < PATIENCE && matches!(self.process.try_wait(), Ok(None)) {
            self.send("/get", [Argument::Text(address.to_owned())]);
            while let Ok(length) = self.socket.recv(&mut bytes) {
                if let Ok((_, OscPacket::Message(answer))) =
                    rosc::decoder::decode_udp(&bytes[..length])
                    && let Some(value) = answer.args.first().filter(|value| {
                        answer.addr == format!("{address}/value") && passes((*value).clone())
                    })
                {
                    return Ok(value.clone());
                }
            }
            std::thread::sleep(POLL);
        }
        Err(broke(format_args!("the show ended or stopped answering, at {address}")))
    }
}

impl Drop for LiveChild {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
