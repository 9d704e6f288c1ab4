//! OSC as it is on the wire and the network.

mod announce;
pub mod network;
pub mod outbox;
pub mod packet;
pub mod pattern;
mod query;
pub mod values;

use std::net::{IpAddr, Ipv4Addr, SocketAddr, ToSocketAddrs};

/// Where OSC is heard until the user says otherwise.
pub const DEFAULT_ADDRESS: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 9000);

/// Reads `[HOST:]PORT`. A bare port means loopback. A host's name is looked up, which can block.
pub fn parse_osc_address(text: &str) -> Result<SocketAddr, String> {
    let text = text.trim();
    let (host, port) = text.rsplit_once(':').unwrap_or(("", text));
    let port = port.parse().map_err(|_| {
        format!(
            "`{text}` does not end in a port from 0 to 65535; write it like 9000 or 0.0.0.0:9000"
        )
    })?;
    let found = look_up(if host.is_empty() { "localhost" } else { host })?;
    // Most OSC programs speak only IPv4.
    let ip = found.into_iter().min_by_key(IpAddr::is_ipv6);
    ip.map(|ip| SocketAddr::new(ip, port)).ok_or_else(|| format!("`{host}` has no address"))
}

fn look_up(host: &str) -> Result<Vec<IpAddr>, String> {
    let host = host.trim().trim_matches(['[', ']']);
    if host.eq_ignore_ascii_case("localhost") {
        return Ok(vec![DEFAULT_ADDRESS.ip()]);
    }
    match (host, 0).to_socket_addrs() {
        Ok(found) => Ok(found.map(|address| address.ip().to_canonical()).collect()),
        Err(_) => {
            Err(format!("there is no host `{host}`; check its name, or write its IP address"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_is_on_loopback_unless_a_host_says_otherwise() {
        for (text, meant) in [
            ("9001", "127.0.0.1:9001"),
            (":9001", "127.0.0.1:9001"),
            (" Localhost:1 ", "127.0.0.1:1"),
            ("0.0.0.0:9000", "0.0.0.0:9000"),
            ("[::1]:9000", "[::1]:9000"),
        ] {
            assert_eq!(parse_osc_address(text).unwrap().to_string(), meant);
        }
        for text in ["", "70000", "127.0.0.1", "127.0.0.1:x"] {
            assert!(parse_osc_address(text).unwrap_err().contains("port"), "{text}");
        }
    }
}
