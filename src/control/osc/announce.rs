//! Zeroconf, so that a tablet finds Lumadeck by name. It starts only for a port that the user has
//! opened to the network: on loopback nothing is ever multicast.

use std::net::SocketAddr;

use mdns_sd::{IfKind, ServiceDaemon, ServiceInfo};

/// Withdrawn when it is dropped.
pub struct Announcement {
    daemon: ServiceDaemon,
    names: Vec<String>,
}

impl Announcement {
    /// `None` for an address on loopback.
    pub fn of(address: SocketAddr) -> Result<Option<Self>, mdns_sd::Error> {
        let (ip, port) = (address.ip(), address.port());
        if ip.to_canonical().is_loopback() {
            return Ok(None);
        }
        let mut announcement = Self { daemon: ServiceDaemon::new()?, names: Vec::new() };
        let daemon = &announcement.daemon;
        if !ip.is_unspecified() {
            daemon.disable_interface(IfKind::All)?;
            daemon.enable_interface(ip)?;
        } else if ip.is_ipv4() {
            daemon.disable_interface(IfKind::IPv6)?;
        }
        let (name, host) = (
            format!("Lumadeck {port}"),
            format!("lumadeck-{:06x}.local.", fastrand::u32(..1 << 24)),
        );
        for kind in ["_osc._udp.local.", "_oscjson._tcp.local."] {
            let service = ServiceInfo::new(kind, &name, &host, (), port, None)?.enable_addr_auto();
            announcement.names.push(service.get_fullname().to_owned());
            daemon.register(service)?;
        }
        Ok(Some(announcement))
    }
}

impl Drop for Announcement {
    fn drop(&mut self) {
        for name in &self.names {
            _ = self.daemon.unregister(name);
        }
        _ = self.daemon.shutdown();
    }
}
