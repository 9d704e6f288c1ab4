//! Which monitor an output belongs on. Monitors are known by name, since their order changes.

#[derive(Clone, Debug, PartialEq)]
pub struct Monitor {
    pub name: String,
    pub position: [i32; 2],
    pub size: [u32; 2],
    pub hertz: f64,
}

/// The performer's choice.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wish {
    /// With none, a monitor that the controls are not on.
    pub monitor: Option<String>,
    pub windowed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Placement {
    Fills(Monitor),
    Windowed,
    /// Its monitor is away. The show runs on in the previews.
    Away,
}

/// What is known of this run's monitors.
#[derive(Default)]
pub struct History {
    /// The last one that the output filled.
    pub used: Option<String>,
    /// Those that were there beside it, and so are not the projector.
    pub others: Vec<String>,
    /// The performer asked for the controls' own monitor in this run.
    pub may_cover_controls: bool,
}

/// `--monitor` takes a name, part of one, or a number from 1. An absent name is waited for.
pub fn resolve(asked: &str, monitors: &[Monitor]) -> String {
    let by_number =
        asked.parse::<usize>().ok().and_then(|number| monitors.get(number.checked_sub(1)?));
    by_number.or_else(|| named(asked, monitors)).map_or(asked, |monitor| &monitor.name).to_owned()
}

pub fn named<'a>(name: &str, monitors: &'a [Monitor]) -> Option<&'a Monitor> {
    // `DP-1` is not part of `eDP-1`, which is the laptop's own.
    let name = name.to_lowercase();
    let begins_a_word = |monitor: &&Monitor| {
        let own = monitor.name.to_lowercase();
        own.match_indices(&name).any(|(at, _)| !own[..at].ends_with(char::is_alphanumeric))
    };
    monitors
        .iter()
        .find(|monitor| monitor.name.to_lowercase() == name)
        .or_else(|| monitors.iter().find(begins_a_word))
}

/// `controls` is the monitor that the control window is on.
pub fn place(
    wish: &Wish,
    monitors: &[Monitor],
    controls: Option<&Monitor>,
    history: &History,
) -> Placement {
    // A mirrored monitor has another name but the same place.
    let is_free =
        |monitor: &&Monitor| controls.is_none_or(|controls| controls.position != monitor.position);
    let used = history
        .used
        .as_ref()
        .and_then(|used| monitors.iter().find(|monitor| monitor.name == *used));
    let beside_another =
        |monitor: &&Monitor| monitors.iter().any(|other| other.position != monitor.position);
    let chosen = match &wish.monitor {
        _ if wish.windowed => return Placement::Windowed,
        Some(name) => named(name, monitors)
            .filter(|monitor| history.may_cover_controls || beside_another(monitor)),
        None => used.filter(beside_another).or_else(|| {
            monitors
                .iter()
                .filter(is_free)
                .filter(beside_another)
                .find(|monitor| !history.others.contains(&monitor.name))
        }),
    };
    match chosen {
        Some(monitor) => Placement::Fills(monitor.clone()),
        None if history.used.is_none()
            && wish.monitor.as_ref().is_none_or(|name| named(name, monitors).is_some()) =>
        {
            Placement::Windowed
        }
        None => Placement::Away,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn monitors(names: &[&str]) -> Vec<Monitor> {
        let monitor = |(at, name): (i32, &&str)| Monitor {
            name: (*name).into(),
            position: [at * 100, 0],
            size: [100, 50],
            hertz: 60.0,
        };
        (0..).zip(names).map(monitor).collect()
    }

    fn placed(monitor: Option<&str>, names: &[&str], history: &History) -> String {
        let (wish, monitors) =
            (Wish { monitor: monitor.map(str::to_owned), windowed: false }, monitors(names));
        match place(&wish, &monitors, monitors.first(), history) {
            Placement::Fills(monitor) => monitor.name,
            other => format!("{other:?}"),
        }
    }

    #[test]
    fn the_output_finds_the_projector_and_never_covers_the_controls() {
        let fresh = History::default();
        assert_eq!(placed(None, &["eDP-1"], &fresh), "Windowed");
        assert_eq!(placed(None, &["eDP-1", "HDMI-1"], &fresh), "HDMI-1");
        assert_eq!(placed(Some("DP-1"), &["eDP-1", "HDMI-1"], &fresh), "Away");
        assert_eq!(placed(Some("hdmi"), &["eDP-1", "DP-1", "HDMI-1"], &fresh), "HDMI-1");
        assert_eq!(placed(Some("HDMI-1"), &["HDMI-1"], &fresh), "Windowed");
        assert_eq!(
            placed(Some("HDMI-1"), &["HDMI-1"], &History { may_cover_controls: true, ..fresh }),
            "HDMI-1"
        );
    }

    #[test]
    fn an_unplugged_projector_is_waited_for_on_any_port() {
        let history = History {
            used: Some("HDMI-1".into()),
            others: vec!["eDP-1".into(), "desk".into()],
            may_cover_controls: false,
        };
        assert_eq!(placed(None, &["eDP-1", "desk"], &history), "Away");
        assert_eq!(placed(None, &["eDP-1", "desk", "HDMI-1"], &history), "HDMI-1");
        assert_eq!(placed(None, &["eDP-1", "desk", "HDMI-2"], &history), "HDMI-2");
        assert_eq!(resolve("2", &monitors(&["eDP-1", "desk"])), "desk");
    }
}
