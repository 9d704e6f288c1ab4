//! These play bytes through the decoders and the router into a real show, on a clock of their own.

mod learn;
mod lights;
mod midi;
mod osc;
mod shipped;

use std::net::Ipv4Addr;

use rosc::OscType;

use super::*;
use crate::control::mapping::Mapping;
use crate::control::mapping::catalog::Catalog;
use crate::control::midi::message;
use crate::control::testing::packet;
use crate::files::Location;
use crate::show::preset::tests::TestShow;

const DEVICE: DeviceId = DeviceId(1);
const CROSSFADE: &str = "/mix/crossfade";
const BLACKOUT: &str = "/master/blackout";
/// From 0 to 10, at 2 to begin with.
const SIZE: &str = "/deck/a/control/size";
const SHAPE: &str = "/deck/a/control/shape";
const BURST: &str = "/deck/a/control/burst";

struct TestRouter {
    router: Router,
    test: TestShow,
}

fn mapping(text: &str) -> Mapping {
    let parsed =
        Mapping::parse(&Location::disk("test.yaml"), &format!("version: 1\n{text}")).unwrap();
    assert_eq!(parsed.problems, []);
    parsed.mapping
}

impl TestRouter {
    fn on(stack: Stack, port: &str) -> Self {
        let mut player = Self { router: Router::default(), test: TestShow::new().with_bank() };
        player.set_stack(stack);
        player.router.plug(DEVICE, Some(DeviceName::new(port, 1)), &player.test.show, 0.0);
        player
    }

    /// With a mapping of these bindings, for a device named `Pads`.
    fn new(bindings: &[&str]) -> Self {
        let lines: String = bindings.iter().map(|keys| format!("- {{ {keys} }}\n")).collect();
        Self::on(Stack::of([mapping(&format!("device: Pads\nbindings:\n{lines}"))]), "Pads")
    }

    /// With the shipped mappings, of which `named` are asked for.
    fn shipped(named: &[&str], port: &str) -> Self {
        let empty = tempfile::tempdir().unwrap();
        let mut catalog = Catalog::new(empty.path().into());
        assert_eq!(catalog.load(&named.iter().map(|&id| id.into()).collect::<Vec<_>>()), []);
        Self::on(catalog.stack, port)
    }

    fn set_stack(&mut self, stack: Stack) {
        self.router.set_stack(stack, &self.test.show, self.test.now);
        self.apply();
    }

    fn apply(&mut self) {
        self.router.out.commands.drain(..).for_each(|command| self.test.apply(command));
    }

    fn midi(&mut self, bytes: &[u8]) -> Outcome {
        let mut outcome = Outcome::NotForUs;
        message::decode(bytes, |message| {
            outcome = self.router.midi(DEVICE, message, &self.test.show, self.test.now);
            self.apply();
        });
        outcome
    }

    fn cc(&mut self, number: u8, values: &[u8]) -> Outcome {
        let changes = values.iter().flat_map(|&value| [0xB0, number, value]);
        self.midi(&changes.collect::<Vec<_>>())
    }

    fn tap(&mut self, note: u8) {
        self.midi(&[0x90, note, 100, 0x80, note, 0]);
    }

    fn packet(&mut self, bytes: &[u8]) -> Outcome {
        let mut outcome = Outcome::NotForUs;
        for message in packet::decode(bytes) {
            outcome = self.router.osc(
                Ipv4Addr::LOCALHOST.into(),
                &message.unwrap(),
                &self.test.show,
                self.test.now,
            );
            self.apply();
        }
        outcome
    }

    fn osc(&mut self, address: &str, arguments: impl Into<Vec<OscType>>) -> Outcome {
        self.packet(&packet(address, arguments))
    }

    fn wait(&mut self, seconds: f64) {
        let until = self.test.now + seconds;
        while self.test.now < until {
            self.test.frame();
            self.router.advance(&self.test.show, self.test.now);
            self.apply();
        }
    }

    /// What the device is sent now.
    fn lights(&mut self) -> Vec<Vec<u8>> {
        self.router.feed_back(&self.test.show, self.test.now);
        self.router.out.midi.drain(..).map(|(_, bytes)| bytes).collect()
    }

    fn lanes(&self, address: &str) -> [f32; 4] {
        self.test.show.control(address).unwrap().value.0
    }

    fn number(&self, address: &str) -> f32 {
        self.lanes(address)[0]
    }

    fn presses(&self, address: &str) -> u32 {
        self.test.show.control(address).unwrap().presses
    }

    #[track_caller]
    fn is_near(&self, address: &str, expected: f32) {
        let found = self.number(address);
        assert!(
            (found - expected).abs() < 1e-3 * expected.abs().max(1.0),
            "{address} is {found}, not {expected}"
        );
    }
}
