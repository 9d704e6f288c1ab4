use std::any::Any;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::*;
use crate::control::midi::system::{Port, Sink};

/// A MIDI system in which the test plugs and pulls.
#[derive(Clone, Default)]
pub struct Cables(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    inputs: Vec<(String, Weak<Mutex<Sink>>)>,
    outputs: Vec<(String, Vec<Vec<u8>>)>,
    panics: bool,
}

fn listed<T>(ports: &[(String, T)]) -> Vec<Port> {
    ports.iter().map(|(name, _)| Port { id: name.clone(), name: name.clone() }).collect()
}

fn at<'a, T>(ports: &'a mut [(String, T)], name: &str) -> Option<&'a mut T> {
    ports.iter_mut().find(|(own, _)| own == name).map(|(_, held)| held)
}

impl MidiSystem for Cables {
    fn inputs(&self) -> Vec<Port> {
        assert!(!std::mem::take(&mut self.0.lock().panics), "a fault in the driver");
        listed(&self.0.lock().inputs)
    }

    fn outputs(&self) -> Vec<Port> {
        listed(&self.0.lock().outputs)
    }

    fn listen(&self, port: &Port, sink: Sink) -> Result<Box<dyn Any + Send>, String> {
        let connection = Arc::new(Mutex::new(sink));
        *at(&mut self.0.lock().inputs, &port.name).ok_or("gone")? = Arc::downgrade(&connection);
        Ok(Box::new(connection))
    }

    fn open_output(&self, port: &Port) -> Result<Sink, String> {
        let (cables, name) = (self.clone(), port.name.clone());
        Ok(Box::new(move |bytes| {
            at(&mut cables.0.lock().outputs, &name)
                .into_iter()
                .for_each(|sent| sent.push(bytes.into()))
        }))
    }
}

impl Cables {
    fn plug(&self, name: &str) {
        self.0.lock().inputs.push((name.into(), Weak::new()));
        wait_until("the device is opened", || self.sink(name).is_some());
    }

    fn sink(&self, name: &str) -> Option<Arc<Mutex<Sink>>> {
        at(&mut self.0.lock().inputs, name)?.upgrade()
    }

    fn pull(&self, name: &str) {
        self.0.lock().inputs.retain(|(own, _)| own != name);
        self.0.lock().outputs.retain(|(own, _)| own != name);
    }

    fn play(&self, name: &str, bytes: &[u8]) {
        self.sink(name).unwrap().lock()(bytes);
    }
}

#[test]
fn a_device_put_back_on_another_port_gets_its_start_up_and_lights_again() {
    let running = Running::with_mapping(
        "version: 1\ndevice: Pads\nstartup: [F0 7D 01 F7]\nbindings:\n- { note: 1, to: /master/freeze }\n- { note: 2, mode: momentary, to: /master/blackout, led: false }",
    );
    let cables = &running.cables;
    for (port, freeze_light) in [("Pads:Pads MIDI 1 24:0", 0), ("Pads:Pads MIDI 1 32:0", 127)] {
        cables.plug(port);
        running.until("it is listed without an output", |status| {
            status.devices.iter().any(|device| !device.has_output)
        });
        cables.0.lock().outputs.push((port.into(), Vec::new()));
        wait_until("it is greeted and lit", || {
            cables.0.lock().outputs[0].1 == [&[0xF0, 0x7D, 1, 0xF7][..], &[0x90, 1, freeze_light]]
        });
        cables.play(port, &[0x90, 1, 100, 1, 0, 2, 100]);
        running.until_value(BLACKOUT, 1.0);
        cables.pull(port);
        running.until_value(BLACKOUT, 0.0);
    }
}

#[test]
fn twins_are_told_apart_and_keep_their_numbers() {
    let running = Running::with_mapping(
        "version: 1\ndevice: Pads\nunit: 2\nbindings:\n- { cc: 100, to: /mix/crossfade }",
    );
    let [first, second, first_again] = ["Pads 24:0", "Pads 28:0", "Pads 32:0"];
    let cables = &running.cables;
    [first, second].into_iter().for_each(|port| cables.plug(port));
    cables.pull(first);
    cables.plug(first_again);
    running.until("both are listed", |status| {
        status.devices.iter().map(|device| device.name.as_str()).eq(["Pads #2", "Pads"])
    });
    cables.play(first_again, &[0xB0, 100, 64]);
    running.until("the first is heard and not bound", |status| status.counters.unknown == 1);
    cables.play(second, &[0xB0, 100, 127]);
    running.until_value(CROSSFADE, 1.0);
}

#[test]
fn a_disabled_device_is_closed_until_it_is_enabled() {
    let running = Running::new();
    running.cables.plug("Keys");
    running.controllers.enable_device("Keys", false);
    wait_until("it is closed", || running.cables.sink("Keys").is_none());
    running.until("it is shown as off", |status| {
        !status.devices[0].enabled && !status.choices.disabled_devices.is_empty()
    });
    running.controllers.enable_device("Keys", true);
    wait_until("it is open again", || running.cables.sink("Keys").is_some());
    running.cables.play("Keys", &[0xB0, 1, 127]);
    running.until_value(CROSSFADE, 1.0);
}

#[test]
fn a_learned_knob_plays_outlasts_a_restart_and_can_be_removed() {
    let running = Running::new();
    running.cables.plug("nanoKONTROL2");
    running.controllers.learn("/deck/a/drive");
    running.until("learn listens", |status| status.learn != Learn::Idle);
    running.cables.play("nanoKONTROL2", &[0xB0, 16, 40]);
    running.until(
        "the clash shows",
        |status| matches!(&status.learn, Learn::Clash { with, .. } if with == &["/deck/a/macro/1"]),
    );
    running.controllers.settle_clash(Clash::Replace);
    running.until("it is bound", |status| status.bindings_of("/deck/a/drive").count() == 1);

    let running = running.restart();
    running.cables.plug("nanoKONTROL2");
    running.cables.play("nanoKONTROL2", &[0xB0, 0, 0, 0, 127, 16, 0, 16, 127]);
    running.until_value("/deck/a/drive", 1.0);
    assert_eq!(
        ["/deck/a/macro/1", CROSSFADE].map(|address| running.show.lock().number(address)),
        [2.0, 1.0]
    );

    running.until("the table is there", |status| !status.bindings.is_empty());
    for address in ["/deck/a/drive", CROSSFADE] {
        running
            .controllers
            .remove_binding(running.controllers.status().bindings_of(address).next().unwrap());
        running.until("it is gone", |status| status.bindings_of(address).count() == 0);
    }
}

#[test]
fn stray_bytes_are_counted_and_a_panic_in_the_driver_is_survived() {
    let running = Running::new();
    running.cables.0.lock().panics = true;
    running.until_notice("ERR_INTERNAL");
    running.cables.plug("Keys");
    running.cables.play("Keys", &[1, 2, 3, 0xB0, 1, 127]);
    running.until("both are in the monitor", |status| {
        let shows = |outcome: &str| {
            status.monitor.iter().any(|row| row.from == "Keys" && row.outcome == outcome)
        };
        status.counters.malformed == 1
            && shows("no whole MIDI message")
            && shows("/mix/crossfade = 1.000")
    });
}
