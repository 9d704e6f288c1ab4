//! The outputs file.

use super::*;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/2/venues/hall.yaml");

pub(super) fn read(name: &str, text: &str) -> Result<(Venue, Vec<Report>), Report> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    file::read(&folder.path().join(name))
}

#[test]
fn what_is_saved_is_read_back_whole() {
    let (mut venue, _) = file::read(SAMPLE.as_ref()).unwrap();
    assert_eq!(venue.outputs[0].to, Destination::Monitor("DUMMY1".into()));
    assert_eq!(venue.outputs[2].slices[1].source.0, crate::show::LayerId::new(2).map(Into::into));
    venue.outputs[0].name = "a: \"b\" # é, [c] \u{2028} \\ {d}".into();
    venue.outputs[1].name = "007".into();
    assert_eq!(read("a.yaml", &file::to_text(&venue).unwrap()).unwrap().0, venue);
    assert_eq!(
        read("a.yaml", &file::to_text(&Venue::default()).unwrap()).unwrap().0,
        Venue::default()
    );
}

#[test]
fn a_wrong_file_names_its_line_and_the_remedy() {
    let many = |item: &str, count| vec![item; count].join(", ");
    for (line, words) in [
        ("from: [0, 0, 10]".to_owned(), "[x, y, width, height]"),
        ("from: [0, 0, -10, 10]".into(), "from 0 to 100000"),
        ("from: [0, 0, .nan, 10]".into(), "[x, y, width, height]"),
        ("from: [[0, 0], [1, 1]]".into(), "at least 3"),
        (format!("from: [{}]", many("[0, 0]", 257)), "The limit is 256"),
        ("blnd: { left: 3 }".into(), "Did you mean `blend`?"),
        ("blend: { gamma: 0 }".into(), "from 0.5 to 4"),
        ("source: layer 9".into(), "`layer 8`"),
        ("mesh: { columns: 2, rows: 2, points: [[0, 0]] }".into(), "Give 4"),
        ("mesh: { columns: 99999999999, rows: 99999999999, points: [] }".into(), "The limit is 65"),
        (
            format!("masks: [{}]", many("{ points: [[0, 0], [1, 0], [0, 1]] }", 33)),
            "The limit is 32",
        ),
        ("picture_mask: gone.png".into(), "gone.png"),
    ] {
        let from = if line.starts_with("from") { "" } else { "    from: [0, 0, 9, 9]\n" };
        let text =
            format!("version: 1\noutputs:\n- slices:\n  - to: [0, 0, 9, 9]\n    {line}\n{from}");
        let report = read("a.yaml", &text).unwrap_err();
        assert!(report.details().line == Some(5) && report.to_string().contains(words), "{report}");
    }
    let slice = "{ from: [0, 0, 1, 1], to: [0, 0, 1, 1] }";
    for (line, words) in [
        ("outputs: []".to_owned(), "at least 1"),
        (format!("outputs: [{}]", many("{}", 33)), "The limit is 32"),
        (format!("outputs: [{{ slices: [{}] }}]", many(slice, 513)), "The limit is 512"),
        ("outputs: [{ to: { monitr: A } }]".into(), "Did you mean `monitor`?"),
        ("canvas: [0, 720]".into(), "from 1 to 16384"),
    ] {
        let report = read("a.yaml", &format!("version: 1\n{line}\n")).unwrap_err();
        assert!(report.details().line == Some(2) && report.to_string().contains(words), "{report}");
    }
    assert_eq!(read("a.yaml", "version: 2\nwhat: 1").unwrap_err().code(), "ERR_VERSION_NEWER");
}

#[test]
fn outputs_are_found_by_name_or_number_and_no_two_share_a_name() {
    let (venue, _) =
        read("a.yaml", "version: 1\noutputs: [{ name: Wall }, { name: wall }, {}]").unwrap();
    assert_eq!(
        ["WALL", "wall 2", "Output 3", "2"].map(|name| venue.find(name).unwrap()),
        [0, 1, 2, 1]
    );
    assert!(venue.find("wal").unwrap_err().to_string().contains("Did you mean `Wall`?"));
}

#[test]
fn a_dropped_file_is_a_venue_only_if_it_is_xml_or_has_outputs() {
    let samples = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples");
    let names =
        ["2/venues/hall.yaml", "Map.XML", "1/presets/sample.yaml", "1/scenes/swatch/scene.yaml"];
    assert_eq!(names.map(|name| file::is_venue(&samples.join(name))), [true, true, false, false]);
}
