//! What a message did, or why it did nothing. It becomes words only if the monitor comes to show it.

use std::fmt;

use crate::control::status::MessageStatus;

/// Where a message has several, the one listed first here is told.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Played,
    Gliding,
    /// A shift layer's name, and whether it is now open.
    ShiftLayer(String, bool),
    Answered,
    Learning,
    Waiting,
    NoPress,
    Partial,
    OtherShiftLayer,
    Loading,
    Echo,
    SecondClock,
    NotForUs,
    /// The show refused the command.
    Rejected(Box<str>),
    NoSuchChoice,
    ReadOnly,
    NoControl(Box<str>),
    NeedsValue,
    Unbound,
    Malformed(Box<str>),
    Refused,
}

impl Outcome {
    /// Runs all of `outcomes`.
    pub fn best(outcomes: impl Iterator<Item = Self>) -> Self {
        outcomes.min().unwrap_or(Self::Unbound)
    }

    pub fn verdict(&self) -> MessageStatus {
        match self {
            _ if *self <= Self::Learning => MessageStatus::Applied,
            _ if *self <= Self::NotForUs => MessageStatus::Ignored,
            _ => MessageStatus::Dropped,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Played => "played",
            Self::Gliding => "played, with smoothing",
            Self::ShiftLayer(name, open) => {
                return write!(f, "shift layer {name} {}", if *open { "opened" } else { "closed" });
            }
            Self::Answered => "answered",
            Self::Learning => "taken by learn",
            Self::Waiting => "the fader has not reached the value yet",
            Self::NoPress => "not a new press",
            Self::Partial => "part of a longer message",
            Self::OtherShiftLayer => "bound only on a shift layer that is closed",
            Self::Loading => "its scene or effect is still loading",
            Self::Echo => "our own feedback, come back",
            Self::SecondClock => "another device's clock is being followed",
            Self::NotForUs => "nothing to play",
            Self::Rejected(reason) | Self::Malformed(reason) => reason,
            Self::NoSuchChoice => "there is no choice with that number",
            Self::ReadOnly => "that can only be read, with /get",
            Self::NoControl(address) => {
                return write!(
                    f,
                    "there is no control at {:.96}",
                    address.escape_debug().to_string()
                );
            }
            Self::NeedsValue => "it lacks the argument that it needs",
            Self::Unbound => "not bound to anything",
            Self::Refused => "not an allowed sender",
        })
    }
}
