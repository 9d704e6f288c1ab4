//! What an address means beyond naming a control: `…/value` asks for the control's own unit, and
//! `…/x` or `…/hue` for one part of a point or a colour.

use std::sync::LazyLock;

use crate::report::{Report, closest};
use crate::show::{Catalog, ChannelId, Control, ControlKind, ControlSpec, LayerId, MACROS, Show};

pub const OWN_UNIT: &str = "/value";
/// Not a control: the number of a beat, into the musical clock and out of it.
pub const BEAT: &str = "/tempo/beat";
/// Not a control either: the tempo that another program reports.
pub const REMOTE_BPM: &str = "/tempo/remote_bpm";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Lane(usize),
    Hue,
}

const PARTS: [(&str, Part); 9] = [
    ("x", Part::Lane(0)),
    ("y", Part::Lane(1)),
    ("z", Part::Lane(2)),
    ("w", Part::Lane(3)),
    ("r", Part::Lane(0)),
    ("g", Part::Lane(1)),
    ("b", Part::Lane(2)),
    ("a", Part::Lane(3)),
    ("hue", Part::Hue),
];

/// Stand in for the switches of an effect that joins its rack only when it is first played.
static SWITCHES: LazyLock<[Control; 2]> = LazyLock::new(|| {
    [ControlSpec::float("amount", "", 0.0, 1.0, 0.0), ControlSpec::switch("bypass", "", false)]
        .map(Control::new)
});

/// A control, and how an address asks for it.
#[derive(Clone, Copy, Debug)]
pub struct Aim<'a> {
    /// The control's own address, for a macro too.
    pub address: &'a str,
    pub control: &'a Control,
    pub part: Option<Part>,
    pub own_unit: bool,
}

impl<'a> Aim<'a> {
    pub fn find(show: &'a Show, written: &'a str) -> Option<Self> {
        let whole = |address: &'a str, own_unit| {
            let control = show.control(address).or_else(|| {
                let id = effect_control(show, address)?;
                SWITCHES.iter().find(|switch| switch.spec.id == id)
            })?;
            Some(Self { address: show.resolve(address), control, part: None, own_unit })
        };
        let any = |address: &'a str, own_unit| {
            whole(address, own_unit).or_else(|| {
                let (address, name) = address.rsplit_once('/')?;
                let (_, part) = PARTS.into_iter().find(|(own, _)| *own == name)?;
                let aim = whole(address, own_unit)?;
                let has_it = match part {
                    Part::Lane(lane) => lane.max(1) < aim.control.spec.lanes(),
                    Part::Hue => aim.control.spec.kind == ControlKind::Colour,
                };
                has_it.then_some(Self { part: Some(part), ..aim })
            })
        };
        any(written, false).or_else(|| any(written.strip_suffix(OWN_UNIT)?, true))
    }

    pub fn spec(&self) -> &'a ControlSpec {
        &self.control.spec
    }
}

fn effect_and_control(address: &str) -> Option<(&str, &str)> {
    let rest = ChannelId::split(address).map_or(address.strip_prefix('/'), |(_, rest)| Some(rest));
    rest?.strip_prefix("fx/")?.split_once('/')
}

/// The control's id, if `address` is under an effect that the library has.
fn effect_control<'a>(show: &Show, address: &'a str) -> Option<&'a str> {
    let (effect, control) = effect_and_control(address)?;
    show.catalog().effects.iter().any(|choice| choice.id == effect).then_some(control)
}

/// Whether a control may yet come to `address`, because what would own it has still to load.
pub fn is_expected(show: &Show, address: &str) -> bool {
    let is_macro = |(channel, rest): (ChannelId, &str)| {
        rest.starts_with("macro/") && show.scene(channel).loading.is_some()
    };
    let owner = || show.slots().iter().find(|slot| address.starts_with(&slot.place.prefix()));
    ChannelId::split(address).is_some_and(is_macro)
        || (address.contains("/control/") || address.contains("/fx/"))
            && owner().map_or_else(
                || effect_control(show, address).is_some(),
                |slot| slot.loading.is_some(),
            )
}

/// The address as the show spells it, if any show could have a control there.
pub fn check(written: &str) -> Result<String, Report> {
    static EMPTY: LazyLock<Show> = LazyLock::new(|| Show::new(Catalog::default()));
    let lower = written.to_lowercase();
    if [BEAT, REMOTE_BPM].contains(&lower.as_str())
        || Aim::find(&EMPTY, &lower).is_some_and(|aim| !aim.spec().read_only)
    {
        return Ok(lower);
    }
    let under = |prefix: &str| {
        let rest = ChannelId::split(written).map(|(_, rest)| rest);
        rest.and_then(|rest| rest.strip_prefix(prefix)).filter(|id| !id.is_empty())
    };
    let macro_number = under("macro/").and_then(|rest| rest.split('/').next()?.parse().ok());
    if macro_number.is_some_and(|number| (1..=MACROS).contains(&number))
        || under("control/").is_some()
        || ["/mix/control/", "/preset/play/"].iter().any(|prefix| written.starts_with(prefix))
        || effect_and_control(written).is_some()
    {
        return Ok(written.to_owned());
    }
    if let Some(report) = LayerId::refuse_address(&lower) {
        return Err(report);
    }
    let macros = ChannelId::all().flat_map(ChannelId::macros).map(|id| id.to_string());
    let own = EMPTY
        .controls()
        .filter(|(_, control)| !control.spec.read_only)
        .map(|(address, _)| address.to_string());
    let known: Vec<String> = own.chain(macros).collect();
    let hint = closest(written, known.iter().map(String::as_str)).map_or_else(
        || "`lumadeck list controls` prints the addresses.".to_owned(),
        |meant| format!("Did you mean {meant}?"),
    );
    Err(Report::error("ERR_UNKNOWN_CONTROL", format!("there is no control to play at {written}"))
        .hint(hint))
}
