use std::fs;

use super::catalog::{Catalog, locate};
use super::edit::Edit;
use super::*;

const GOOD: &str = "version: 1\nbindings:\n  - { cc: 1, to: /mix/crossfade }\n";

fn parse(text: &str) -> Result<parse::Parsed, crate::Report> {
    Mapping::parse(&Location::disk("desk.yaml"), text)
}

#[test]
fn one_bad_line_is_named_and_the_others_work() {
    for (line, words) in [
        ("  - { cc: 128, to: /mix/cut }", "0 to 127"),
        ("  - { cc: 2, channel: 0, to: /mix/cut }", "1 to 16"),
        ("  - { cc: 2, to: /mix/crosfade }", "Did you mean /mix/crossfade?"),
        ("  - { cc: 2, to: /deck/a/macro/9 }", "no control"),
        ("  - { cc: 2, to: /audio/bass }", "no control to play"),
        ("  - { cc: 2, chanel: 1, to: /mix/cut }", "Did you mean `channel`?"),
        ("  - { cc: 2, takeover: pikup, to: /mix/cut }", "`pickup`"),
        ("  - { cc: 2, relative: sign-bti, to: /mix/beats }", "`sign-bit`"),
        ("  - { cc: 2, note: 2, to: /mix/cut }", "exactly one source"),
        ("  - { cc14: 40, to: /mix/beats }", "0 to 31"),
        ("  - { cc: 2 }", "`to` or `shift`"),
        ("  - { cc: 2, range: [1, 1], to: /mix/beats }", "both ends"),
        ("  - { cc: 2, smooth_ms: -1, to: /mix/beats }", "smooth_ms"),
        ("  - { cc: 2, led: blue, to: /mix/beats }", "`leds` has no"),
        ("  - { osc: /a, argument: 0, to: /mix/beats }", "count from 1"),
        ("  - fader", "keys with values"),
        ("  - { cc: 2, to: /mix/cut", "cannot be read"),
        ("  - { cc: 2, to: \"/mix/cut }", "cannot be read"),
        ("  - { cc: 2, cc: 3, to: /mix/cut }", "given twice"),
        ("\t- { cc: 2, to: /mix/cut }", "cannot be read"),
        ("   - { cc: 2, to: /mix/cut }", "cannot be read"),
    ] {
        let parsed = parse(&format!("{GOOD}{line}\n  - note: 3\n    to: /mix/auto\n"))
            .unwrap_or_else(|report| panic!("{line}: {report}"));
        let [report] = &parsed.problems[..] else { panic!("{line}: {:?}", parsed.problems) };
        let shown = report.to_string();
        assert!(shown.contains("desk.yaml:4") && shown.contains(words), "{shown}");
        assert_eq!(parsed.mapping.bindings.len(), 2, "{line}");
    }
}

#[test]
fn a_fault_outside_the_bindings_refuses_the_file() {
    for (text, code) in [
        ("version: 2\nbindings: []", "ERR_VERSION_NEWER"),
        ("bindings: []", "ERR_SCHEMA"),
        ("version: 1\nstartup: [F0 47]", "ERR_MAPPING"),
        ("version: 1\npeer: { subscribe: [/a] }", "ERR_MAPPING"),
        ("version: [1\nbindings:\n  - { cc: 1, to: /mix/cut }", "ERR_SYNTAX"),
    ] {
        assert_eq!(parse(text).err().unwrap().code(), code, "{text}");
    }
}

#[test]
fn letter_case_and_quotes_do_not_matter() {
    let clean = "version: 1\nbindings:\n- { cc: 1, channel: 2, relative: sign-bit, range: [0, 4], to: /mix/beats }";
    let typed = "Version: '1'\nBINDINGS:\n- { CC: '1', Channel: ' 2', relative: Sign_Bit, range: ['0', 4], To: /Mix/Beats }";
    assert_eq!(parse(typed).unwrap().mapping, parse(clean).unwrap().mapping);
}

fn cc(number: u8, address: &str) -> Binding {
    Binding::plain(
        Source::Midi(Input::Cc(number), Channel::numbered(1)),
        Target::Control(address.into()),
    )
}

fn bind(binding: Binding, unit: u32, has_twin: bool) -> Edit {
    Edit::Bind {
        device: Some(DeviceName::new("nanoKONTROL2 \"é\"/../x 24:0", unit)),
        has_twin,
        binding,
    }
}

/// A catalog on an empty user's folder.
fn catalog() -> (tempfile::TempDir, Catalog) {
    let folder = tempfile::tempdir().unwrap();
    let catalog = Catalog::new(folder.path().into());
    (folder, catalog)
}

fn ids_for(catalog: &Catalog, port: &str, unit: u32) -> Vec<String> {
    catalog
        .stack
        .for_device(&DeviceName::new(port, unit))
        .iter()
        .map(|mapping| mapping.id.clone())
        .collect()
}

#[test]
fn learn_keeps_every_line_that_the_user_wrote() {
    let (folder, mut catalog) = catalog();
    let file = folder.path().join("mine.yaml");
    let before = "# Mine\nversion: 1\nbindings:\n- cc: 1   # left\n  to: /mix/crossfade\n- { cc: 9, to: \n\
                  - { cc: 2, range: [0, 1], to: [/mix/beats, /audio/gain] }\n\n# Last\ndevice: nano\n";
    fs::write(&file, before.replace('\n', "\r\n")).unwrap();
    assert_eq!(catalog.load(&[]).len(), 1);
    let beats = Binding::clone(&catalog.stack.wanted[0].bindings[1]);
    catalog.edit(&Edit::Remove { file: file.clone(), binding: beats }).unwrap();
    catalog.edit(&bind(cc(1, "/mix/cut"), 1, false)).unwrap();
    let after = "# Mine\nversion: 1\nbindings:\n# - cc: 1   # left\n  # to: /mix/crossfade\n- { cc: 9, to: \n\
                 # - { cc: 2, range: [0, 1], to: [/mix/beats, /audio/gain] }\n- { cc: 2, range: [0,1], to: [/audio/gain] }\n\
                 - { cc: 1, channel: 1, to: /mix/cut }\n\n# Last\ndevice: nano\n";
    assert_eq!(fs::read_to_string(&file).unwrap(), after.replace('\n', "\r\n"));
}

#[test]
fn a_file_that_cannot_be_edited_in_place_or_is_newer_is_left_alone() {
    let (folder, mut catalog) = catalog();
    let file = folder.path().join("mine.yaml");
    fs::write(&file, "version: 1\ndevice: nano\nbindings: []\n").unwrap();
    catalog.load(&[]);
    catalog.edit(&bind(cc(1, "/mix/cut"), 1, false)).unwrap();
    for (text, code) in [
        ("{version: 1, device: nano, bindings: [{cc: 5, to: /mix/cut}]}", "ERR_MAPPING_EDIT"),
        ("version: 2", "ERR_VERSION_NEWER"),
    ] {
        fs::write(&file, text).unwrap();
        assert_eq!(catalog.edit(&bind(cc(1, "/mix/cut"), 1, false)).unwrap_err().code(), code);
        assert_eq!(fs::read_to_string(&file).unwrap(), text);
    }
}

#[test]
fn what_is_learned_lies_over_the_shipped_mapping_and_twins_get_their_own() {
    let (folder, mut catalog) = catalog();
    for (unit, has_twin) in [(1, false), (2, true)] {
        catalog.edit(&bind(cc(1, "/mix/cut"), unit, has_twin)).unwrap();
        assert_eq!(catalog.load(&[]), []);
    }
    let (port, learned) = ("nanoKONTROL2 \"é\"/../x 32:0", "learned-nanokontrol2-é-x");
    assert_eq!(ids_for(&catalog, port, 1), [learned, "nanokontrol2"]);
    assert_eq!(ids_for(&catalog, port, 2), [&format!("{learned}-unit-2"), learned, "nanokontrol2"]);
    assert_eq!(ids_for(&catalog, "Other", 1), ["generic"]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn a_named_mapping_takes_the_place_of_the_shipped_one_unless_it_is_for_osc() {
    let (folder, mut catalog) = catalog();
    fs::write(folder.path().join("mine.yaml"), GOOD).unwrap();
    for (named, expected) in [
        ("touchosc", &["mine", "nanokontrol2"][..]),
        ("MINE", &["mine"]),
        ("generic", &["mine", "generic"]),
    ] {
        assert_eq!(catalog.load(&[named.into()]), []);
        assert_eq!(ids_for(&catalog, "nanoKONTROL2", 1), expected);
    }
    assert!(
        locate("tuchosc", folder.path())
            .unwrap_err()
            .to_string()
            .contains("Did you mean `touchosc`?")
    );
}
