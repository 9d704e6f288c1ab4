//! MIDI 1.0 bytes to messages.
//!
//! Every MIDI system hands over whole messages, so nothing is carried from one packet to the next:
//! data bytes that open a packet are stray, and can never move a control through an old status.

use std::fmt;

/// A MIDI channel, 0 to 15 as on the wire. It is shown from 1, as on the hardware.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Channel(u8);

impl Channel {
    /// The channel that people call `number`, 1 to 16.
    pub fn numbered(number: u8) -> Option<Self> {
        (1..=16).contains(&number).then(|| Self(number - 1))
    }

    /// The low half of a status byte.
    pub fn nibble(self) -> u8 {
        self.0
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0 + 1)
    }
}

/// A message that belongs to one channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Voice {
    /// Velocity 0 is the release, however the device spelt it.
    Note {
        number: u8,
        velocity: u8,
    },
    Cc {
        number: u8,
        value: u8,
    },
    /// 0 to 16383, at rest on 8192.
    Bend(u16),
    Pressure(u8),
    KeyPressure {
        note: u8,
        value: u8,
    },
    Program(u8),
}

impl Voice {
    pub fn encode(self, channel: Channel) -> Vec<u8> {
        let (status, data) = match self {
            Self::Note { number, velocity } => (0x90, vec![number, velocity]),
            Self::KeyPressure { note, value } => (0xA0, vec![note, value]),
            Self::Cc { number, value } => (0xB0, vec![number, value]),
            Self::Program(number) => (0xC0, vec![number]),
            Self::Pressure(value) => (0xD0, vec![value]),
            Self::Bend(value) => (0xE0, vec![value as u8 & 127, (value >> 7) as u8]),
        };
        [vec![status | channel.0], data].concat()
    }
}

/// A message of MIDI clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    Tick,
    Start,
    Continue,
    Stop,
    /// In sixteenth notes from the start of the song.
    SongPosition(u16),
}

/// One decoded message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message {
    Voice(Channel, Voice),
    Clock(Clock),
    /// Well formed, but nothing to play with: SysEx, time code, active sensing, reset.
    System(u8),
    /// This many bytes that are no whole message.
    Stray(usize),
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Voice(channel, voice) => match voice {
                Voice::Note { number, velocity: 0 } => write!(f, "Note {number} ch {channel} off"),
                Voice::Note { number, velocity } => {
                    write!(f, "Note {number} ch {channel} = {velocity}")
                }
                Voice::Cc { number, value } => write!(f, "CC {number} ch {channel} = {value}"),
                Voice::Bend(value) => write!(f, "Bend ch {channel} = {value}"),
                Voice::Pressure(value) => write!(f, "Pressure ch {channel} = {value}"),
                Voice::KeyPressure { note, value } => {
                    write!(f, "Key pressure {note} ch {channel} = {value}")
                }
                Voice::Program(number) => write!(f, "Program {number} ch {channel}"),
            },
            Self::Clock(clock) => write!(f, "Clock {clock:?}"),
            Self::System(SYSEX) => f.write_str("SysEx"),
            Self::System(status) => write!(f, "System message {status:02X}"),
            Self::Stray(1) => f.write_str("1 stray byte"),
            Self::Stray(count) => write!(f, "{count} stray bytes"),
        }
    }
}

const SYSEX: u8 = 0xF0;
const END_OF_SYSEX: u8 = 0xF7;
const FIRST_REAL_TIME: u8 = 0xF8;

/// Calls `found` with each message of `packet`, in order. Never allocates.
pub fn decode(packet: &[u8], mut found: impl FnMut(Message)) {
    let mut status = None;
    let mut data = [0; 2];
    let mut filled = 0;
    // Bytes read that are not yet part of a whole message.
    let mut unspent = 0;
    for &byte in packet {
        match (byte, status) {
            // These may stand in the middle of any other message.
            (FIRST_REAL_TIME.., _) => found(real_time(byte)),
            (END_OF_SYSEX, Some(SYSEX)) => {
                (status, unspent) = (None, 0);
                found(Message::System(SYSEX));
            }
            (0x80.., _) => {
                if unspent > 0 {
                    found(Message::Stray(unspent));
                }
                (status, filled, unspent) = (Some(byte), 0, 1);
            }
            _ => {
                if let Some(slot) = data.get_mut(filled) {
                    *slot = byte;
                }
                filled += 1;
                unspent += 1;
            }
        }
        if let Some(current) = status.filter(|&s| unspent > 0 && data_length(s) == Some(filled)) {
            found(complete(current, data));
            (filled, unspent) = (0, 0);
            // Only channel messages have running status.
            status = status.filter(|&s| s < SYSEX);
        }
    }
    if unspent > 0 {
        found(Message::Stray(unspent));
    }
}

/// `bytes` cut before each status, since a port takes one message at a time. `None` unless each
/// piece is one whole message.
pub fn split(bytes: &[u8]) -> Option<Vec<Vec<u8>>> {
    let whole = |piece: &[u8]| {
        let mut found = Vec::new();
        decode(piece, |message| found.push(message));
        matches!(found[..], [only] if !matches!(only, Message::Stray(_))).then(|| piece.to_vec())
    };
    bytes.chunk_by(|_, &next| next < 0x80 || next == END_OF_SYSEX).map(whole).collect()
}

fn real_time(status: u8) -> Message {
    match status {
        0xF8 => Message::Clock(Clock::Tick),
        0xFA => Message::Clock(Clock::Start),
        0xFB => Message::Clock(Clock::Continue),
        0xFC => Message::Clock(Clock::Stop),
        0xFE | 0xFF => Message::System(status),
        _ => Message::Stray(1),
    }
}

/// `None` for SysEx, which has no fixed length, and for the undefined statuses.
fn data_length(status: u8) -> Option<usize> {
    match status {
        0xC0..=0xDF | 0xF1 | 0xF3 => Some(1),
        0x80..=0xEF | 0xF2 => Some(2),
        0xF6 => Some(0),
        _ => None,
    }
}

fn complete(status: u8, [first, second]: [u8; 2]) -> Message {
    let wide = u16::from(second) << 7 | u16::from(first);
    let voice = match status & 0xF0 {
        0x80 => Voice::Note { number: first, velocity: 0 },
        0x90 => Voice::Note { number: first, velocity: second },
        0xA0 => Voice::KeyPressure { note: first, value: second },
        0xB0 => Voice::Cc { number: first, value: second },
        0xC0 => Voice::Program(first),
        0xD0 => Voice::Pressure(first),
        0xE0 => Voice::Bend(wide),
        _ if status == 0xF2 => return Message::Clock(Clock::SongPosition(wide)),
        _ => return Message::System(status),
    };
    Message::Voice(Channel(status & 0x0F), voice)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::control::testing::seeded;

    fn messages(packet: &[u8]) -> Vec<Message> {
        let mut all = Vec::new();
        decode(packet, |message| all.push(message));
        all
    }

    fn cc(number: u8, value: u8) -> Message {
        Message::Voice(Channel(0), Voice::Cc { number, value })
    }

    #[test]
    fn every_channel_message_is_read() {
        for (bytes, shown) in [
            (&[0x92, 60, 100][..], "Note 60 ch 3 = 100"),
            (&[0x82, 60, 64], "Note 60 ch 3 off"),
            (&[0x92, 60, 0], "Note 60 ch 3 off"),
            (&[0xA0, 60, 9], "Key pressure 60 ch 1 = 9"),
            (&[0xBF, 7, 127], "CC 7 ch 16 = 127"),
            (&[0xC0, 5], "Program 5 ch 1"),
            (&[0xD0, 77], "Pressure ch 1 = 77"),
            (&[0xE0, 1, 64], "Bend ch 1 = 8193"),
            (&[0xF2, 0, 1], "Clock SongPosition(128)"),
        ] {
            assert_eq!(messages(bytes).iter().map(Message::to_string).collect::<Vec<_>>(), [shown]);
        }
    }

    #[test]
    fn running_status_holds_across_a_clock_tick() {
        assert_eq!(
            messages(&[0xB0, 1, 0xF8, 2, 3, 4]),
            [Message::Clock(Clock::Tick), cc(1, 2), cc(3, 4)]
        );
    }

    #[test]
    fn stray_bytes_are_counted_and_spoil_nothing_after_them() {
        assert_eq!(messages(&[5, 6, 7, 0xB0, 1, 2]), [Message::Stray(3), cc(1, 2)]);
        assert_eq!(messages(&[0x90, 60, 0xB0, 1, 2]), [Message::Stray(2), cc(1, 2)]);
        assert_eq!(messages(&[0xF0, 1, 2, 3]), [Message::Stray(4)]);
        assert_eq!(messages(&[0xF0, 1, 0xF7, 1, 2]), [Message::System(0xF0), Message::Stray(2)]);
        assert_eq!(messages(&[0xF7]), [Message::Stray(1)]);
    }

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn a_message_survives_any_noise_before_it(noise: Vec<u8>, number in 0..128u8, value in 0..128u8) {
            let all = messages(&[&noise[..], &[0xB0, number, value]].concat());
            prop_assert_eq!(all.last(), Some(&cc(number, value)));
            prop_assert!(all.len() <= noise.len() + 1);
        }
    }
}
