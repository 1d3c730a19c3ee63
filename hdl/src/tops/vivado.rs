//! The attributes by which Vivado groups the AXI top's ports into interfaces.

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
    let mut attributes = BTreeMap::from([
        signal(
            "signal:clock",
            "aclk",
            "CLK",
            "ASSOCIATED_BUSIF s_axi:s_axis, ASSOCIATED_RESET aresetn",
        ),
        signal("signal:reset", "aresetn", "RST", "POLARITY ACTIVE_LOW"),
        signal("signal:interrupt", "irq", "INTERRUPT", "SENSITIVITY LEVEL_HIGH"),
    ]);
    for port in ports {
        let (kind, (interface, role)) = match port.name.rsplit_once('_') {
            Some(parts @ ("s_axi", _)) => ("interface:aximm", parts),
            Some(parts @ ("s_axis", _)) => ("interface:axis", parts),
            _ => continue,
        };
        attributes.insert(port.name.clone(), info(kind, interface, &role.to_uppercase()));
    }
    attributes
}
