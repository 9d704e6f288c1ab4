//! What the tests of this module share, with those above it too.

use std::time::{Duration, Instant};

use proptest::test_runner::{Config, RngSeed};
use rosc::{OscMessage, OscPacket, OscType};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() }
}

pub fn packet(address: &str, arguments: impl Into<Vec<OscType>>) -> Vec<u8> {
    let message = OscMessage { addr: address.into(), args: arguments.into() };
    rosc::encoder::encode(&OscPacket::Message(message)).unwrap()
}

/// With a timetag years ahead, as from a sender whose clock is wrong.
pub fn bundle(elements: &[Vec<u8>]) -> Vec<u8> {
    let sized = elements
        .iter()
        .flat_map(|element| [&(element.len() as u32).to_be_bytes()[..], element].concat());
    b"#bundle\0\xff\0\0\0\0\0\0\0".iter().copied().chain(sized).collect()
}

pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !holds() {
        assert!(Instant::now() < deadline, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}
