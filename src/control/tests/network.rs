use super::*;
use crate::control::osc::packet::Argument;
use crate::control::testing::bundle;

#[test]
fn get_is_answered_to_the_sender_on_each_of_several_ports() {
    let free = socket().local_addr().unwrap();
    let running = Running::start(
        tempfile::tempdir().unwrap(),
        Settings { osc: vec![free], ..Settings::default() },
    );
    let ports = running.controllers.status().osc_ports.clone();
    assert_eq!(ports.len(), 2);
    for (port, number) in ports.iter().zip([0.25, 0.5_f32]) {
        let both =
            bundle(&[packet(CROSSFADE, [number.into()]), packet("/get", [CROSSFADE.into()])]);
        running.client.send_to(&both, port.address).unwrap();
        assert_eq!(
            receive(&running.client, "/mix/crossfade/value").arguments,
            [Argument::Float(number.into())]
        );
    }
}

#[test]
fn a_port_in_use_is_a_notice_and_is_taken_when_it_comes_free() {
    let holder = socket();
    let address = holder.local_addr().unwrap();
    let running = Running::start(
        tempfile::tempdir().unwrap(),
        Settings { osc: vec![address], ..Settings::default() },
    );
    running.until_notice("ERR_OSC_PORT");
    drop(holder);
    running.until("it is open", |status| status.osc_ports[0] == OscPort { address, problem: None });
    running.osc(CROSSFADE, 1.0);
    running.until_value(CROSSFADE, 1.0);
}

#[test]
fn bad_packets_are_counted_shown_and_dropped() {
    let running = Running::new();
    let whole = packet(CROSSFADE, [1.0_f32.into()]);
    let deep = (0..500).fold(whole.clone(), |inner, _| bundle(&[inner]));
    for bad in
        [&whole[..whole.len() - 2], &deep, b"", b"hello", &packet(CROSSFADE, [f32::NAN.into()])]
    {
        running.send(bad);
    }
    running.osc("/no/such", 1.0);
    running.send(&packet("/deck/a/scene", ["tied".into()]));
    running.until("all are counted", |status| {
        status.counters == Counters { osc: 7, malformed: 5, unknown: 2, ..Counters::default() }
    });
    let monitor = running.controllers.status().monitor.clone();
    assert!(monitor.iter().all(|row| row.verdict == MessageStatus::Dropped));
    for words in
        ["cut off", "nested", "not an OSC", "NaN", "no control at /no/such", "Did you mean `tide`?"]
    {
        assert!(monitor.iter().any(|row| row.outcome.contains(words)), "{words}: {monitor:?}");
    }
    assert_eq!(running.show.lock().number(CROSSFADE), 0.0);
}

#[test]
fn a_flood_loses_no_press_leaves_the_last_value_and_a_bounded_monitor() {
    const ROUNDS: u64 = 40;
    let running = Running::new();
    for round in 1..=ROUNDS {
        for step in 1..=50 {
            let junk = packet(&format!("/junk/{round}/{step}"), []);
            running.send(&bundle(&[
                packet(BURST, []),
                junk,
                packet(CROSSFADE, [(step as f32 / 100.0).into()]),
            ]));
        }
        // The answer shows that the round has left the socket's buffer, which is the system's to size.
        running.send(&packet("/get", [BURST.into()]));
        assert_eq!(
            receive(&running.client, "/deck/a/control/burst/value").arguments,
            [Argument::Int(50 * round as i64)]
        );
    }
    running.until("all are counted", |status| status.counters.osc == 151 * ROUNDS);
    assert_eq!(running.show.lock().number(CROSSFADE), 0.5);
    assert_eq!(running.controllers.status().monitor.len(), 200);
}

/// Only Linux has more than one address on loopback.
#[cfg(target_os = "linux")]
#[test]
fn only_named_senders_and_this_machine_are_heard() {
    let running = Running::new();
    running.choose(|choices| choices.allowed_senders = vec!["127.0.0.2".into()]);
    for (host, address) in
        [("127.0.0.3:0", BLACKOUT), ("127.0.0.2:0", CROSSFADE), ("127.0.0.1:0", "/master/freeze")]
    {
        UdpSocket::bind(host)
            .unwrap()
            .send_to(&packet(address, [true.into()]), running.address())
            .unwrap();
    }
    running.until("all have arrived", |status| {
        (status.counters.osc, status.counters.refused) == (3, 1)
    });
    assert_eq!(
        [BLACKOUT, CROSSFADE, "/master/freeze"].map(|address| running.show.lock().number(address)),
        [0.0, 1.0, 1.0]
    );
}

#[test]
fn feedback_goes_to_a_chosen_target_in_f_i_and_s_only() {
    let (running, target) = (Running::new(), socket());
    running
        .choose(|choices| choices.feedback = vec![target.local_addr().unwrap(), running.address()]);
    let (mut buffer, mut heard) = ([0; 2048], Vec::new());
    while !["/audio/bass", "/deck/a/scene", BLACKOUT]
        .iter()
        .all(|address| heard.iter().any(|own| own == address))
    {
        let length = target.recv(&mut buffer).unwrap();
        let (_, rosc::OscPacket::Message(message)) =
            rosc::decoder::decode_udp(&buffer[..length]).unwrap()
        else {
            panic!("a bundle")
        };
        assert!(message.args.iter().all(|argument| matches!(
            argument,
            OscType::Float(_) | OscType::Int(_) | OscType::String(_)
        )));
        heard.push(message.addr);
    }
    running.osc(CROSSFADE, 1.0);
    running.until_value(CROSSFADE, 1.0);
    running.until("none went to our own port", |status| status.counters.osc == 1);
}

#[test]
fn a_peer_is_subscribed_to_again_when_it_restarts_or_falls_silent() {
    let mapping =
        mapping::Mapping::read(&crate::files::Location::shipped("mappings/abletonosc.yaml"))
            .unwrap()
            .mapping;
    let mut peers = peers::Peers::default();
    peers.set(&[mapping.into()]);
    let first = peers.due(0.0);
    assert_eq!((first.len(), first[0].0.to_string()), (4, "127.0.0.1:11000".into()));
    assert_eq!(
        first[3].1,
        Message::new("/live/track/start_listen/output_meter_level", [Argument::Int(1)])
    );
    assert!(!peers.hear(&Message::new("/live/song/get/beat", [Argument::Int(4)]), 2.0));
    assert_eq!(peers.due(4.0), []);
    assert_eq!(peers.due(5.5), first);
    assert!(peers.hear(&Message::new("/live/startup", []), 5.6));
    assert_eq!(peers.due(5.6), first);
}

#[test]
fn a_peers_subscription_reaches_its_socket() {
    let live = socket();
    let text = format!(
        "version: 1\npeer: {{ send: {}, subscribe: [[/listen, 1]] }}",
        live.local_addr().unwrap()
    );
    let _running = Running::with_mapping(&text);
    assert_eq!(receive(&live, "/listen").arguments, [Argument::Int(1)]);
}
