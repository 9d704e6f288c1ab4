//! The little HTTP that OSCQuery needs, and the guard that keeps web pages out.
//!
//! Any page in the performer's browser may open a WebSocket to loopback, or give its own host name
//! our address. The browser always says so, in `Origin` and `Host`, and no page can hide that.

use std::io::{self, Read, Write};
use std::net::{IpAddr, SocketAddr, TcpStream};
use std::time::Instant;

use super::PATIENCE;

const MAX_HEAD_BYTES: usize = 16 << 10;
const MAX_HEADERS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ok,
    NoContent,
    BadRequest,
    Forbidden,
    NotFound,
    NotAllowed,
}

pub struct Request {
    pub path: String,
    /// What follows the question mark.
    pub attribute: String,
    pub websocket_key: Option<String>,
    /// Bytes that came after the head.
    pub rest: Vec<u8>,
}

impl Request {
    pub fn read(
        stream: &mut TcpStream,
        listening_on: SocketAddr,
    ) -> io::Result<Result<Self, Status>> {
        let (mut head, started) = (Vec::new(), Instant::now());
        while head.len() < MAX_HEAD_BYTES && started.elapsed() < PATIENCE {
            let mut chunk = [0; 2048];
            let length = stream.read(&mut chunk)?;
            head.extend_from_slice(&chunk[..length]);
            let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
            let mut request = httparse::Request::new(&mut headers);
            match request.parse(&head) {
                Ok(httparse::Status::Complete(end)) => {
                    return Ok(Self::checked(&request, &head[end..], listening_on));
                }
                Ok(httparse::Status::Partial) if length > 0 => {}
                _ => break,
            }
        }
        Ok(Err(Status::BadRequest))
    }

    fn checked(
        request: &httparse::Request,
        rest: &[u8],
        listening_on: SocketAddr,
    ) -> Result<Self, Status> {
        let header = |name: &str| {
            let found =
                request.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name));
            found.map(|header| String::from_utf8_lossy(header.value).trim().to_owned())
        };
        let host = header("host").map(|host| host.to_lowercase());
        // We serve no page, so our own origin comes only from a library that always names one.
        let is_own = |origin: String| {
            origin.to_lowercase().split_once("://").map(|(_, rest)| rest) == host.as_deref()
                && host.is_some()
        };
        if !host.as_deref().is_none_or(|host| is_our_name(host, listening_on))
            || !header("origin").is_none_or(is_own)
            || header("sec-fetch-site").is_some_and(|site| site != "none")
        {
            return Err(Status::Forbidden);
        }
        if request.method != Some("GET") {
            return Err(Status::NotAllowed);
        }
        let target = request.path.unwrap_or("/");
        let (path, attribute) = target.split_once('?').unwrap_or((target, ""));
        let attribute = attribute.trim_end_matches('=').to_uppercase();
        Ok(Self {
            path: unescape(path),
            attribute,
            websocket_key: header("sec-websocket-key"),
            rest: rest.to_vec(),
        })
    }
}

/// Whether `host` is a name that no web site can own.
fn is_our_name(host: &str, listening_on: SocketAddr) -> bool {
    let without_port = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    let name = without_port.map_or(host, |(name, _)| name).trim_end_matches('.');
    let is_on_this_network = name.ends_with(".local") || !name.contains('.');
    name == "localhost"
        || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
        || is_on_this_network && !listening_on.ip().is_loopback()
}

fn unescape(path: &str) -> String {
    let mut parts = path.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part
            .split_at_checked(2)
            .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)))
        {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend(b"%".iter().chain(part.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

pub fn respond(
    stream: &mut TcpStream,
    status: Status,
    json: Option<&serde_json::Value>,
) -> io::Result<()> {
    let line = match status {
        Status::Ok => "200 OK",
        Status::NoContent => "204 No Content",
        Status::BadRequest => "400 Bad Request",
        Status::Forbidden => "403 Forbidden",
        Status::NotFound => "404 Not Found",
        Status::NotAllowed => "405 Method Not Allowed",
    };
    let body = json.map(ToString::to_string).unwrap_or_default();
    let headers =
        "Content-Type: application/json\r\nX-Content-Type-Options: nosniff\r\nConnection: close";
    stream.write_all(
        format!("HTTP/1.1 {line}\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}", body.len())
            .as_bytes(),
    )
}

pub fn switch_to_websocket(stream: &mut TcpStream, key: &str) -> io::Result<()> {
    let accept = tungstenite::handshake::derive_accept_key(key.as_bytes());
    let head = "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade";
    stream.write_all(format!("{head}\r\nSec-WebSocket-Accept: {accept}\r\n\r\n").as_bytes())
}
