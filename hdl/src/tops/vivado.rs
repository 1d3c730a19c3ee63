//! The attributes by which Vivado groups an AXI top's ports into interfaces.

use std::collections::BTreeMap;

use crate::Port;

/// One attribute to a line, by port.
pub fn interface_attributes(ports: &[Port]) -> BTreeMap<String, String> {
    let info = |kind: &str, interface: &str, signal: &str| {
        format!("X_INTERFACE_INFO = \"xilinx.com:{kind}:1.0 {interface} {signal}\"")
    };
    let signal = |kind: &str, port: &str, role: &str, parameters: &str| {
        let text = format!("{}\nX_INTERFACE_PARAMETER = \"{parameters}\"", info(kind, port, role));
        (port.to_owned(), text)
    };
    let mut buses: Vec<&str> = ports.iter().filter_map(|port| Some(bus(port)?.1)).collect();
    buses.dedup();
    let associated = format!("ASSOCIATED_BUSIF {}, ASSOCIATED_RESET aresetn", buses.join(":"));
    let mut attributes = BTreeMap::from([
        signal("signal:clock", "aclk", "CLK", &associated),
        signal("signal:reset", "aresetn", "RST", "POLARITY ACTIVE_LOW"),
        signal("signal:interrupt", "irq", "INTERRUPT", "SENSITIVITY LEVEL_HIGH"),
    ]);
    for port in ports {
        if let Some((kind, interface, role)) = bus(port) {
            attributes.insert(port.name.clone(), info(kind, interface, &role.to_uppercase()));
        }
    }
    attributes
}

/// The kind of bus that a port belongs to, that bus's name, and the port's role in it.
fn bus(port: &Port) -> Option<(&'static str, &str, &str)> {
    let (interface, role) = port.name.rsplit_once('_')?;
    match interface.split('_').collect::<Vec<_>>()[..] {
        ["s", "axi"] => Some(("interface:aximm", interface, role)),
        ["s" | "m", "axis", ..] => Some(("interface:axis", interface, role)),
        _ => None,
    }
}
