use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value as Json, json};
use tungstenite::client::IntoClientRequest;
use tungstenite::{Message as Frame, WebSocket};

use super::*;
use crate::control::osc::packet::Argument;
use crate::show::{Command, ControlSpec, Deck, Manifest};

impl Running {
    fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(self.address()).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        stream
    }

    fn http(&self, head: &str) -> (u16, Json) {
        let (mut stream, mut answer) = (self.connect(), String::new());
        stream.write_all(format!("{head}\r\n\r\n").as_bytes()).unwrap();
        stream.read_to_string(&mut answer).unwrap();
        assert!(!answer.to_lowercase().contains("access-control"));
        (
            answer[9..12].parse().unwrap(),
            serde_json::from_str(answer.split_once("\r\n\r\n").unwrap().1).unwrap_or_default(),
        )
    }

    fn get(&self, target: &str) -> (u16, Json) {
        self.http(&format!("GET {target} HTTP/1.1\r\nHost: {}", self.address()))
    }

    fn websocket(&self, origin: Option<&str>) -> Option<WebSocket<TcpStream>> {
        let mut request = format!("ws://{}/", self.address()).into_client_request().unwrap();
        request.headers_mut().extend(
            origin.map(|origin| (tungstenite::http::header::ORIGIN, origin.parse().unwrap())),
        );
        tungstenite::client(request, self.connect()).ok().map(|(socket, _)| socket)
    }
}

#[test]
fn the_tree_has_every_control_with_type_range_and_value() {
    let running = Running::new();
    let (_, root) = running.get("/");
    for address in running.show.lock().addresses() {
        let node = address.split('/').skip(1).fold(&root, |node, part| &node["CONTENTS"][part]);
        assert_eq!(node["FULL_PATH"], address);
        assert!(node["CONTENTS"].is_null() && node["VALUE"].is_array(), "{address}");
        let lanes = |attribute: &str| node[attribute].as_array().map(Vec::len);
        match node["TYPE"].as_str().unwrap() {
            "N" => assert_eq!(node["ACCESS"], 2),
            "T" | "F" => assert!(node["VALUE"][0].is_boolean()),
            tags => {
                assert_eq!([lanes("VALUE"), lanes("RANGE")], [Some(tags.len()); 2], "{address}")
            }
        }
    }
    let size = "/deck/a/control/size";
    assert_eq!(
        running.get(&format!("{size}?RANGE")).1,
        json!({ "RANGE": [{ "MIN": 0.0, "MAX": 1.0 }] })
    );
    assert_eq!(
        running.get(&format!("{size}/value?RANGE")).1,
        json!({ "RANGE": [{ "MIN": 0.0, "MAX": 10.0 }] })
    );
    assert_eq!(running.get("/deck/%61/scene?VALUE").1, json!({ "VALUE": ["tide"] }));
    assert_eq!(running.get("/?HOST_INFO").1["OSC_PORT"], running.address().port());
    assert_eq!(
        ["/nothing", "/../controllers.yaml", "/mix?VALUE", "/mix?WHAT"]
            .map(|target| running.get(target).0),
        [404, 404, 204, 400]
    );
}

#[test]
fn a_websocket_plays_listens_and_hears_of_a_new_scenes_controls() {
    let running = Running::new();
    let mut socket = running.websocket(None).unwrap();
    let told = |number| Frame::binary(Message::new(CROSSFADE, [Argument::Float(number)]).encode());
    socket
        .send(Frame::text(json!({ "COMMAND": "LISTEN", "DATA": CROSSFADE }).to_string()))
        .unwrap();
    assert_eq!(socket.read().unwrap(), told(0.0));
    socket.send(Frame::text("[not a command")).unwrap();
    socket.send(told(0.5)).unwrap();
    assert_eq!(socket.read().unwrap(), told(0.5));

    running.show.apply(&Command::load(Deck::B, "moss")).unwrap();
    let manifest = Manifest {
        controls: vec![ControlSpec::float("damp", "Damp", 0.0, 1.0, 0.0)],
        ..Manifest::default()
    };
    let slot = running.show.lock().scene(Deck::B).clone();
    running.show.lock().loaded(slot.id, slot.loading.unwrap().serial, manifest.into());
    let mut awaited = vec![
        ("PATH_REMOVED", "/deck/b/control/size"),
        ("PATH_ADDED", "/deck/b/control/damp"),
        ("PATH_CHANGED", "/deck/b/macro"),
    ];
    while !awaited.is_empty() {
        let news: Json = serde_json::from_str(socket.read().unwrap().to_text().unwrap()).unwrap();
        awaited.retain(|(command, path)| news != json!({ "COMMAND": command, "DATA": path }));
    }
}

#[test]
fn what_a_web_page_sends_is_refused() {
    let running = Running::new();
    let address = running.address();
    for origin in ["https://page.example", "null", "http://127.0.0.1:1", "http://localhost"] {
        assert!(running.websocket(Some(origin)).is_none(), "{origin}");
    }
    assert!(running.websocket(Some(&format!("http://{address}"))).is_some());
    for (head, status) in [
        (
            "GET / HTTP/1.1\r\nHost: page.example:9000\r\nOrigin: http://page.example:9000"
                .to_owned(),
            403,
        ),
        ("GET / HTTP/1.1\r\nHost: page.example".to_owned(), 403),
        (format!("GET / HTTP/1.1\r\nHost: {address}\r\nSec-Fetch-Site: cross-site"), 403),
        (format!("POST /mix/cut HTTP/1.1\r\nHost: {address}"), 405),
        ("\x01\x02".to_owned(), 400),
    ] {
        assert_eq!(running.http(&head).0, status, "{head}");
    }
}
