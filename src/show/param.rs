//! The ids of controls, and the macros that declare the show's own.
//!
//! Text from outside is looked up with `Show::control`, which may find nothing. Our own code reads
//! and stores by [`ParamId`], which only a declaration or a load can make, so a mistyped address
//! does not compile.

use std::borrow::Borrow;
use std::collections::BTreeSet;
use std::fmt;
use std::ops::Deref;

use parking_lot::Mutex;

use super::Address;

/// The interned address of a control.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ParamId(&'static str);

impl ParamId {
    /// Only for [`params!`], which also makes the control.
    pub const fn declared(address: &'static str) -> Self {
        Self(address)
    }

    /// Each distinct address is kept for the life of the process, so only those of real controls
    /// come here, never what a sender asks for.
    pub(super) fn intern(address: &str) -> Self {
        static KNOWN: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
        let mut known = KNOWN.lock();
        let kept = known.get(address).copied().unwrap_or_else(|| String::from(address).leak());
        known.insert(kept);
        Self(kept)
    }

    pub const fn as_str(self) -> &'static str {
        self.0
    }
}

impl Deref for ParamId {
    type Target = str;

    fn deref(&self) -> &str {
        self.0
    }
}

impl Borrow<str> for ParamId {
    fn borrow(&self) -> &str {
        self.0
    }
}

impl fmt::Display for ParamId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl From<ParamId> for Address {
    fn from(id: ParamId) -> Self {
        id.0.into()
    }
}

/// Tests spell addresses out, as users do.
#[cfg(test)]
impl From<&str> for ParamId {
    fn from(address: &str) -> Self {
        Self::intern(address)
    }
}

/// Declares controls: `NAME: Keep = constructor("/address", …);`, with a constructor of
/// `ControlSpec`. It makes a [`ParamId`] constant for each, and `controls()` for all.
macro_rules! params {
    ($($(#[$doc:meta])* $name:ident: $keep:ident = $kind:ident($address:literal $(, $more:expr)*);)*) => {
        $($(#[$doc])* pub const $name: $crate::show::ParamId =
            $crate::show::ParamId::declared($address);)*

        pub fn controls() -> Vec<($crate::show::ParamId, $crate::show::ControlSpec)> {
            use $crate::show::{ControlSpec, Keep};
            vec![$(($name, ControlSpec::$kind($address $(, $more)*).kept(Keep::$keep)),)*]
        }
    };
}

/// As [`params!`], for controls that each of several channels has: it makes an enum of them.
macro_rules! channel_params {
    ($(#[$about:meta])* $enum:ident {
        $($(#[$doc:meta])* $name:ident: $keep:ident = $kind:ident($key:literal $(, $more:expr)*);)*
    }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $enum {
            $($(#[$doc])* $name,)*
        }

        impl $enum {
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// The last part of its address, and its key in a preset.
            pub fn key(self) -> &'static str {
                match self {
                    $(Self::$name => $key,)*
                }
            }

            pub fn spec(self) -> $crate::show::ControlSpec {
                use $crate::show::{ControlSpec, Keep};
                match self {
                    $(Self::$name => ControlSpec::$kind($key $(, $more)*).kept(Keep::$keep),)*
                }
            }

            fn with_key(key: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|param| param.key() == key)
            }
        }
    };
}

pub(super) use channel_params;
pub(crate) use params;
