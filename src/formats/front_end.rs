//! What every format gives, and what it is given.

use crate::files::{Home, Location};
use crate::graph::Graph;
use crate::report::Report;
use crate::show::{Identity, RawValues};

/// What a front end may need beside the content itself.
pub struct Context<'a> {
    pub home: &'a Home,
    /// The library folder that the content lies in, or else its own. Scripts import only from here.
    pub root: Location,
    /// By control id, for controls that are compiled into the shader. Missing ones take their default.
    pub values: &'a RawValues,
}

pub struct FrontEnd {
    /// Whether the file or folder is of this format. It looks at names, and reads as little as it
    /// can: a library of ten thousand items is asked. A claimed folder is not searched further.
    pub claims: fn(&Location) -> bool,
    /// Must not compile anything.
    pub identify: fn(&Location) -> Result<Identity, Report>,
    pub load: fn(&Location, &Context<'_>) -> Result<Graph, Report>,
}
