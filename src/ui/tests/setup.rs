//! The Set up view.

use super::*;

#[test]
fn devices_and_the_projector_are_chosen_while_playing() {
    let mut performer = Performer::new();
    performer.click("Set up").click("Sound").click("Sound input").click("Mixer");
    performer.click("Controllers").click("Add a port, or host:port").write("9001").key(Key::Enter);
    performer.click("Outputs").click("Output monitor").click("HDMI-1");
    let asked = [
        Action::FindSoundInputs,
        Action::Listen(audio::Source::parse("card:1")),
        Action::AddOsc { list: OscList::Ports, text: "9001".into() },
    ];
    assert_eq!(performer.window().asked, asked);
    assert_eq!(performer.window().outputs.venue.outputs[0].monitor(), Some("HDMI-1"));
    let [from, far] = ["Top left", "Bottom right"].map(|corner| performer.point(corner, 0.5, 0.5));
    performer.drag(from, from.lerp(far, 0.4));
    let [x, y] = performer.show().control(&output_settings::CORNERS[3]).unwrap().value.0[..2]
        .try_into()
        .unwrap();
    assert!((x - 0.4).abs() < 0.02 && (y - 0.6).abs() < 0.02, "{x}, {y}");
}

#[test]
fn a_fault_is_announced_and_leads_to_its_source() {
    let mut performer = Performer::new();
    let report = Report::error("ERR_SHADER", "no such name").in_file("a.wgsl");
    performer.window().notices.post(report.at_line(2, "fine\nbroken"));
    performer.settle().click("no such name");
    assert!(performer.sees("a.wgsl:2") && performer.sees("   2  broken"));
}

#[test]
fn what_is_set_aside_can_be_released() {
    let mut performer = Performer::new();
    performer.click("Set up").click("System").click("Release monster");
    assert_eq!(performer.window().asked, [Action::Release("monster".into())]);
}
