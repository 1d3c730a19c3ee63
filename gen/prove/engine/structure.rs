//! What the proofs take for granted about the Verilog's form, checked instead: one clock, plain
//! registers, the generated ports, and nothing that two tools would read differently.

use std::collections::HashSet;

use firstpath_hdl::{Design, Direction};
use serde_json::Value;

use super::models;
use super::netlist::{Port, is_clock, members};
use super::proof::Suite;
use super::rtl::Rtl;

const DIRECTIVES: &[&str] = &["timescale", "default_nettype", "resetall"];

/// Each makes some tool skip, or assume, what another does not.
const PRAGMAS: &[&str] = &["translate_off", "full_case", "parallel_case", "blackbox", "whitebox"];

/// Parts of the names of Yosys's cells that hold state or leave a wire undriven.
const NOT_PLAIN: &[&str] = &["ff", "latch", "$sr", "$mem", "$tribuf", "$any", "$all", "$init"];

/// The first reason why no proof can speak for this Verilog. `tops` are those generated.
pub fn obstacle(suite: &Suite, rtl: &Rtl, tops: &[(&str, Design)]) -> Option<String> {
    let mut instances = suite.instances.iter();
    (suite.obstacle)(rtl)
        .or_else(|| text(&rtl.text))
        .or_else(|| tops.iter().find_map(|(top, design)| ports(rtl, top, design)))
        .or_else(|| instances.find_map(|(outer, path, inner)| instance(rtl, outer, path, inner)))
        .or_else(|| suite.models_rams.then(|| models::memories(&rtl.prefix, &rtl.text).1)?)
        .or_else(|| rtl.used_modules().iter().find_map(|name| module(name, &rtl.modules)))
}

fn text(text: &str) -> Option<String> {
    if let Some(pragma) = PRAGMAS.iter().find(|pragma| text.contains(*pragma)) {
        return Some(format!("the Verilog holds `{pragma}`, which tools read differently"));
    }
    let mut rest = text;
    while let Some(at) = rest.find(['`', '/', '"', '\\']) {
        let (symbol, after) = rest[at..].split_at(1);
        let past = |skipped: usize, end| after[skipped..].split_once(end).map_or("", |it| it.1);
        rest = match (symbol, after.chars().next()) {
            ("/", Some('/')) => past(1, "\n"),
            ("/", Some('*')) => past(1, "*/"),
            ("\"", _) if !after[..after.len() - past(0, "\"").len()].contains('\\') => {
                past(0, "\"")
            }
            ("\"" | "\\", _) => return Some("the Verilog holds a backslash escape".into()),
            ("`", _) => {
                let name = after.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next()?;
                if !DIRECTIVES.contains(&name) {
                    return Some(format!(
                        "the Verilog holds `{name}, so it can differ between tools"
                    ));
                }
                after
            }
            _ => after,
        };
    }
    None
}

fn ports(rtl: &Rtl, top: &str, generated: &Design) -> Option<String> {
    let port = |it: &firstpath_hdl::Port| Port {
        name: it.name.clone(),
        bits: it.bits as usize,
        is_input: it.direction == Direction::In,
    };
    let (wanted, found): (Vec<_>, _) = (generated.ports.iter().map(port).collect(), rtl.ports(top));
    let odd = (wanted.iter().chain(&found))
        .find(|it| !is_clock(&it.name) && wanted.contains(it) != found.contains(it))?;
    Some(format!("the port `{}` of {}_{top} is not as this `[core]` has it", odd.name, rtl.prefix))
}

/// A top's own proofs count for the top around it only if that one holds this very module.
fn instance(rtl: &Rtl, outer: &str, path: &str, inner: &str) -> Option<String> {
    let wanted = format!("{}_{inner}", rtl.prefix);
    (rtl.module_at(outer, path).as_ref() != Some(&wanted))
        .then(|| format!("{}_{outer} has no instance `{path}` of {wanted}", rtl.prefix))
}

fn module(name: &str, modules: &Value) -> Option<String> {
    let clock = |module: &Value| {
        let clocks: Vec<_> = members(module, "ports").filter(|it| is_clock(it.0)).collect();
        match clocks[..] {
            [(name, port)] => Some((name.clone(), port["bits"].clone())),
            _ => None,
        }
    };
    let module = &modules[name];
    let own_clock = clock(module).map(|it| it.1);
    let is_own = |bits: &Value| own_clock.as_ref() == Some(bits);
    // A circuit of gates and latches has no clock, so one used as data would be a free input.
    let reads_clock = |(pin, bits): (&String, &Value)| {
        let has = |bit| bits.as_array().is_some_and(|bits| bits.contains(bit));
        pin != "CLK" && !is_clock(pin) && own_clock.as_ref().is_some_and(|it| has(&it[0]))
    };
    if members(module, "ports").any(|it| it.1["direction"] == "inout") {
        return Some(format!("{name} has an inout port"));
    }
    // Yosys takes a path into another module for a new wire. Names with `$` are its own.
    if let Some((path, _)) =
        members(module, "netnames").find(|it| it.0.contains('.') && !it.0.contains('$'))
    {
        return Some(format!("{name} names `{path}`, which lies in another scope"));
    }
    if !has_single_drivers(module) {
        return Some(format!(
            "a wire in {name} has two drivers, or an input is driven from inside"
        ));
    }
    members(module, "cells").find_map(|(instance, cell)| {
        let (kind, pins) = (cell["type"].as_str()?, &cell["connections"]);
        let rising =
            cell["parameters"]["CLK_POLARITY"].as_str().is_some_and(|it| it.ends_with('1'));
        if members(cell, "connections").any(reads_clock) {
            Some(format!("{name} gates its clock, or uses it as data"))
        } else if kind == "$dff" {
            (!rising || !is_own(&pins["CLK"]))
                .then(|| format!("a register in {name} is not on the clock's rising edge"))
        } else if kind.starts_with('$') {
            (NOT_PLAIN.iter().any(|part| kind.contains(part)))
                .then(|| format!("{name} holds a {kind}, which is not a plain register or gate"))
        } else if members(cell, "parameters").next().is_some() {
            Some(format!("`{instance}` in {name} is given parameters"))
        } else {
            (clock(&modules[kind]).is_some_and(|(pin, _)| !is_own(&pins[pin])))
                .then(|| format!("`{instance}` in {name} has another clock"))
        }
    })
}

/// Yosys would join the drivers, so that the reference saw the same wrong input as the design.
fn has_single_drivers(module: &Value) -> bool {
    let inputs = members(module, "ports").filter(|it| it.1["direction"] == "input");
    let outputs = members(module, "cells").flat_map(|(_, cell)| {
        let is_output = |pin: &(&String, &Value)| cell["port_directions"][pin.0] == "output";
        members(cell, "connections").filter(is_output).map(|pin| pin.1)
    });
    let mut bits =
        inputs.map(|it| &it.1["bits"]).chain(outputs).flat_map(Value::as_array).flatten();
    // A constant is a string here, and a wire is a number.
    let mut driven = HashSet::new();
    bits.all(|bit| bit.as_u64().is_some_and(|wire| driven.insert(wire)))
}
