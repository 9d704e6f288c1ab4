//! OSC packets to flat lists of messages, and messages to packets.
//!
//! `rosc` reads each message. Bundles are walked here, because `rosc` follows them to any depth
//! and takes a cut-off one for a short one. A packet is used whole or not at all.

use std::fmt;

use rosc::{OscMessage, OscPacket, OscType};

use crate::files::RawValue;

/// The most that one UDP datagram can carry.
pub const MAX_PACKET_BYTES: usize = 65_507;
const MAX_DEPTH: usize = 16;
const MAX_ADDRESS_BYTES: usize = 512;
const BUNDLE_TAG: &[u8] = b"#bundle\0";
const TIMETAG_BYTES: usize = 8;

/// An argument, with OSC's many number types made one.
#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    /// From `f` and `d`. Always finite.
    Float(f64),
    /// From `i`, `h`, `T` and `F`.
    Int(i64),
    Text(String),
}

impl Argument {
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Float(number) => Some(number),
            Self::Int(number) => Some(number as f64),
            Self::Text(_) => None,
        }
    }

    /// Whether the two say the same. Senders differ in which kind of number they use.
    pub fn agrees(&self, other: &Self) -> bool {
        let number = |argument: &Self| match argument {
            Self::Text(text) => text.trim().parse().ok(),
            _ => argument.number().map(|number| number as f32),
        };
        self == other || number(self).is_some_and(|own| Some(own) == number(other))
    }

    pub fn from_written(written: &RawValue) -> Option<Self> {
        match written {
            RawValue::Bool(on) => Some(Self::Int((*on).into())),
            RawValue::String(text) => Some(Self::Text(text.clone())),
            _ => written.as_i64().map(Self::Int).or(written.as_f64().map(Self::Float)),
        }
    }

    pub fn written(&self) -> RawValue {
        match self {
            Self::Float(number) => (*number).into(),
            Self::Int(number) => (*number).into(),
            Self::Text(text) => text.as_str().into(),
        }
    }
}

/// One message. Arrays and colours are spread into plain arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub address: String,
    pub arguments: Vec<Argument>,
}

impl Message {
    pub fn new(address: impl Into<String>, arguments: impl Into<Vec<Argument>>) -> Self {
        Self { address: address.into(), arguments: arguments.into() }
    }

    /// The packet for this message, in `f`, `i` and `s` only: Max reads a double as zero.
    pub fn encode(&self) -> Vec<u8> {
        let narrow = |argument: &Argument| match argument {
            Argument::Float(number) => OscType::Float(*number as f32),
            Argument::Int(number) => {
                OscType::Int((*number).clamp(i32::MIN.into(), i32::MAX.into()) as i32)
            }
            Argument::Text(text) => OscType::String(text.replace('\0', "")),
        };
        let message = OscMessage {
            addr: self.address.clone(),
            args: self.arguments.iter().map(narrow).collect(),
        };
        // Writing to a `Vec` cannot fail.
        rosc::encoder::encode(&OscPacket::Message(message)).unwrap_or_default()
    }
}

impl fmt::Display for Message {
    /// Short whatever was sent, since the monitor keeps it.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN_ARGUMENTS: usize = 6;
        write!(f, "{:.96}", self.address.escape_debug().to_string())?;
        for argument in self.arguments.iter().take(SHOWN_ARGUMENTS) {
            match argument {
                Argument::Float(number) if number.abs() < 1e9 => write!(f, " {number:.3}")?,
                Argument::Float(number) => write!(f, " {number:.3e}")?,
                Argument::Int(number) => write!(f, " {number}")?,
                Argument::Text(text) => write!(f, " {:?}", format!("{text:.48}"))?,
            }
        }
        if self.arguments.len() > SHOWN_ARGUMENTS { f.write_str(" …") } else { Ok(()) }
    }
}

/// Why a packet or a message was dropped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Malformed {
    NotOsc,
    CutOff,
    Oversized,
    TooDeep,
    /// The message to this address holds NaN or infinity.
    NotFinite(String),
}

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotOsc => f.write_str("not an OSC packet"),
            Self::CutOff => f.write_str("the packet is cut off or damaged"),
            Self::Oversized => {
                write!(f, "over {MAX_PACKET_BYTES} bytes, or an address over {MAX_ADDRESS_BYTES}")
            }
            Self::TooDeep => write!(f, "bundles or arrays nested more than {MAX_DEPTH} deep"),
            Self::NotFinite(address) => {
                write!(f, "NaN or infinity sent to {:.96}", address.escape_debug().to_string())
            }
        }
    }
}

/// The messages of `packet` in order, whatever their timetags. A broken packet gives one error.
/// A NaN spoils only its own message: one bad channel must not silence the rest of a bundle.
pub fn decode(packet: &[u8]) -> Vec<Result<Message, Malformed>> {
    let mut messages = Vec::new();
    let walked = if packet.len() > MAX_PACKET_BYTES {
        Err(Malformed::Oversized)
    } else {
        walk(packet, 0, &mut messages)
    };
    walked.map_or_else(|problem| vec![Err(problem)], |()| messages)
}

fn walk(
    packet: &[u8],
    depth: usize,
    found: &mut Vec<Result<Message, Malformed>>,
) -> Result<(), Malformed> {
    let Some(bundle) = packet.strip_prefix(BUNDLE_TAG) else {
        let OscMessage { addr: address, args } = read_message(packet)?;
        let mut arguments = Vec::with_capacity(args.len());
        spread(args, &mut arguments);
        let finite = arguments.iter().filter_map(Argument::number).all(f64::is_finite);
        found.push(if finite {
            Ok(Message { address, arguments })
        } else {
            Err(Malformed::NotFinite(address))
        });
        return Ok(());
    };
    if depth == MAX_DEPTH {
        return Err(Malformed::TooDeep);
    }
    let mut rest = bundle.get(TIMETAG_BYTES..).ok_or(Malformed::CutOff)?;
    while !rest.is_empty() {
        let (size, after_size) = rest.split_first_chunk().ok_or(Malformed::CutOff)?;
        let size = u32::from_be_bytes(*size) as usize;
        let (element, after) = after_size.split_at_checked(size).ok_or(Malformed::CutOff)?;
        walk(element, depth + 1, found)?;
        rest = after;
    }
    Ok(())
}

fn read_message(packet: &[u8]) -> Result<OscMessage, Malformed> {
    if !packet.starts_with(b"/") {
        return Err(Malformed::NotOsc);
    }
    let mut strings = packet.split(|&byte| byte == 0).filter(|text| !text.is_empty());
    if strings.next().is_some_and(|address| address.len() > MAX_ADDRESS_BYTES) {
        return Err(Malformed::Oversized);
    }
    let tags = strings.next().unwrap_or_default();
    let mut depth = 0_usize;
    for tag in tags {
        match tag {
            b'[' if depth == MAX_DEPTH => return Err(Malformed::TooDeep),
            b'[' => depth += 1,
            b']' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    match rosc::decoder::decode_udp(packet) {
        Ok((_, OscPacket::Message(message))) if depth == 0 && tags.starts_with(b",") => Ok(message),
        _ => Err(Malformed::CutOff),
    }
}

fn spread(arguments: Vec<OscType>, into: &mut Vec<Argument>) {
    for argument in arguments {
        match argument {
            OscType::Float(number) => into.push(Argument::Float(number.into())),
            OscType::Double(number) => into.push(Argument::Float(number)),
            OscType::Int(number) => into.push(Argument::Int(number.into())),
            OscType::Long(number) => into.push(Argument::Int(number)),
            OscType::Bool(on) => into.push(Argument::Int(on.into())),
            OscType::String(text) => into.push(Argument::Text(text)),
            OscType::Char(letter) => into.push(Argument::Text(letter.into())),
            OscType::Color(c) => {
                into.extend(
                    [c.red, c.green, c.blue, c.alpha]
                        .map(|byte| Argument::Float(f64::from(byte) / 255.0)),
                );
            }
            OscType::Array(array) => spread(array.content, into),
            // `I` is OSC 1.1's impulse: like `N`, it is a message with nothing in it.
            OscType::Inf
            | OscType::Nil
            | OscType::Blob(_)
            | OscType::Time(_)
            | OscType::Midi(_) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::control::testing::{bundle, packet, seeded};

    #[test]
    fn number_types_are_coerced_and_arrays_spread() {
        let array = OscType::Array([OscType::Float(0.5), OscType::Nil].into_iter().collect());
        let sent = [
            OscType::Int(1),
            OscType::Long(2),
            OscType::Double(3.0),
            true.into(),
            false.into(),
            array,
        ];
        let decoded = decode(&packet("/a", sent)).remove(0).unwrap();
        let numbers: Vec<_> = decoded.arguments.iter().filter_map(Argument::number).collect();
        assert_eq!(numbers, [1.0, 2.0, 3.0, 1.0, 0.0, 0.5]);
    }

    #[test]
    fn nested_bundles_keep_their_order_up_to_the_depth_limit() {
        let nested = bundle(&[packet("/a", []), bundle(&[packet("/b", [])]), packet("/c", [])]);
        let addresses: Vec<_> =
            decode(&nested).into_iter().map(|message| message.unwrap().address).collect();
        assert_eq!(addresses, ["/a", "/b", "/c"]);
        let wrapped = |depth| (0..depth).fold(packet("/a", []), |inner, _| bundle(&[inner]));
        assert_eq!(decode(&wrapped(MAX_DEPTH)), [Ok(Message::new("/a", []))]);
        assert_eq!(decode(&wrapped(3000)), [Err(Malformed::TooDeep)]);
        let arrays = [b"/a\0\0,", &[b'['; 30_000][..], &[b']'; 30_000], b"\0\0\0"].concat();
        assert_eq!(decode(&arrays), [Err(Malformed::TooDeep)]);
    }

    #[test]
    fn a_nan_spoils_only_its_own_message() {
        let decoded = decode(&bundle(&[packet("/a", [f32::NAN.into()]), packet("/b", [])]));
        assert_eq!(decoded, [Err(Malformed::NotFinite("/a".into())), Ok(Message::new("/b", []))]);
    }

    #[test]
    fn text_and_giants_are_refused() {
        assert_eq!(decode(b"hello\n"), [Err(Malformed::NotOsc)]);
        assert_eq!(decode(&packet(&"/a".repeat(300), [])), [Err(Malformed::Oversized)]);
        assert_eq!(
            decode(&packet("/a", [OscType::Blob(vec![0; 70_000])])),
            [Err(Malformed::Oversized)]
        );
    }

    fn arguments() -> impl Strategy<Value = Vec<Argument>> {
        let one = prop_oneof![
            (-1e6..1e6_f32).prop_map(|number| Argument::Float(number.into())),
            any::<i32>().prop_map(|number| Argument::Int(number.into())),
            "[a-zé ]{0,9}".prop_map(Argument::Text),
        ];
        prop::collection::vec(one, 0..5)
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn a_whole_packet_comes_back_and_no_part_of_it_does(address in "(/[a-z]{1,6}){1,3}", arguments in arguments()) {
            let message = Message::new(address, arguments);
            for whole in [message.encode(), bundle(&[message.encode()])] {
                prop_assert_eq!(decode(&whole), [Ok(message.clone())]);
                for length in 0..whole.len() {
                    prop_assert!(decode(&whole[..length]).iter().all(Result::is_err), "{length} bytes");
                }
            }
        }

        #[test]
        fn damage_never_yields_a_number_that_is_not_finite(arguments in arguments(), damage: Vec<(prop::sample::Index, u8)>) {
            let mut bytes = bundle(&[bundle(&[Message::new("/a/b", arguments).encode()])]);
            for (place, byte) in damage.into_iter().take(4) {
                *place.get_mut(&mut bytes) = byte;
            }
            for message in decode(&bytes).into_iter().flatten() {
                prop_assert!(message.arguments.iter().filter_map(Argument::number).all(f64::is_finite));
            }
        }
    }
}
