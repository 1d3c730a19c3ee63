//! A module as Yosys describes it in JSON.

use serde_json::Value;

#[derive(PartialEq, Eq)]
pub struct Port {
    pub name: String,
    pub bits: usize,
    pub is_input: bool,
}

pub fn is_clock(port: &str) -> bool {
    port == "clk" || port == "aclk"
}

pub fn ports(module: &Value) -> Vec<Port> {
    let port = |(name, port): (&String, &Value)| Port {
        name: name.clone(),
        bits: port["bits"].as_array().map_or(0, Vec::len),
        is_input: port["direction"] == "input",
    };
    members(module, "ports").map(port).collect()
}

pub fn members<'a>(
    module: &'a Value,
    key: &str,
) -> impl Iterator<Item = (&'a String, &'a Value)> + use<'a> {
    module[key].as_object().into_iter().flatten()
}
