use super::*;

/// Each shipped MIDI mapping, with names that its device has on ALSA, macOS or Windows, and the
/// message of its crossfader at the top.
const DEVICES: [(&str, &[&str], [u8; 3]); 6] = [
    (
        "Akai APC mini mk2",
        &["APC mini mk2:APC mini mk2 APC mini mk2 Contr 20:0", "APC mini mk2 Control"],
        [0xB0, 56, 127],
    ),
    ("Akai APC40 mkII", &["APC40 mkII:APC40 mkII MIDI 1 24:0", "2- APC40 mkII"], [0xB0, 15, 127]),
    ("Korg nanoKONTROL2", &["nanoKONTROL2 SLIDER/KNOB", "nanoKONTROL2 1"], [0xB0, 0, 127]),
    ("Novation Launch Control XL", &["Launch Control XL"], [0xB8, 77, 127]),
    (
        "Midi Fighter Twister",
        &["Midi Fighter Twister:Midi Fighter Twister MIDI 1 28:0"],
        [0xB0, 0, 127],
    ),
    ("Generic", &["APC MINI", "MPK mini 3"], [0xB4, 1, 127]),
];

#[test]
fn each_device_gets_its_own_mapping_which_plays_a_whole_show() {
    for (name, ports, [status, number, top]) in DEVICES {
        for port in ports {
            let mut player = TestRouter::shipped(&[], port);
            assert_eq!(player.router.mappings_of(DEVICE), [name]);
            player.midi(&[status, number, 0, number, top]);
            assert_eq!(player.number(CROSSFADE), 1.0, "{name}");

            let targets: Vec<String> =
                player.router.table().into_iter().map(|row| row.target).collect();
            let macros = ["a", "b"]
                .into_iter()
                .flat_map(|deck| (1..=8).map(move |n| format!("/deck/{deck}/macro/{n}")));
            let essentials = "/deck/a/next /deck/b/next /mix/auto /mix/cut /mix/transition /master/blackout /master/freeze \
                              /master/brightness /tempo/tap /preset/recall /fx/bloom/amount /fx/strobe/amount";
            for address in essentials.split_whitespace().map(String::from).chain(macros) {
                assert!(targets.contains(&address), "{name} cannot play {address}");
            }
        }
    }
}

#[test]
fn shipped_mappings_have_no_fault_no_source_bound_twice_and_no_effect_that_is_not_shipped() {
    let effects: Vec<String> =
        Location::shipped("effects").entries().iter().map(|effect| effect.stem().into()).collect();
    let files = Location::shipped("mappings").entries();
    assert_eq!(files.len(), 10);
    for file in files {
        let parsed = Mapping::read(&file).unwrap();
        assert_eq!(parsed.problems, []);
        let bindings = &parsed.mapping.bindings;
        for (index, binding) in bindings.iter().enumerate() {
            let twin = bindings[..index].iter().find(|other| {
                other.shift_layer == binding.shift_layer && other.source == binding.source
            });
            assert_eq!(twin, None, "{file}");
            let effect = binding
                .address()
                .and_then(|address| address.strip_prefix("/fx/")?.split('/').next());
            assert!(
                effect.is_none_or(|id| effects.iter().any(|own| own == id)),
                "{file}: {effect:?}"
            );
        }
    }
}

#[test]
fn start_up_messages_come_before_the_lights() {
    let mut player = TestRouter::shipped(&[], "APC40 mkII");
    player.router.set_output(DEVICE, true);
    let sent = player.lights();
    assert_eq!(sent[0][..8], [0xF0, 0x47, 0x7F, 0x29, 0x60, 0, 4, 0x41]);
    assert_eq!(sent[1], [0xB0, 56, 2]);
    assert!(sent.contains(&vec![0x90, 32, 37]), "the pad of deck A's scene is lit");

    let mut player = TestRouter::shipped(&[], "APC mini mk2");
    player.router.set_output(DEVICE, true);
    assert!(player.lights().contains(&vec![0x96, 56, 37]), "at full brightness");

    let mut player = TestRouter::shipped(&[], "A synthesiser");
    player.router.set_output(DEVICE, true);
    assert_eq!(player.lights().len(), 0, "an unknown device is sent no notes");
}
