//! Modules that stand in for the design's own in a proof. Each can do all that the real one can.

use std::collections::HashSet;
use std::fmt::Write;

use super::netlist::Port;
use super::source;

const MEMORY: &str = include_str!("../radio/reference/memory.v");
const ANY_MEMORY: &str = include_str!("../radio/harness/any_memory.v");

/// A model of each RAM in `text`, and the reason if one of them does not hold.
pub fn memories(prefix: &str, text: &str) -> (String, Option<String>) {
    let (words, mut declared) = (source::words(text), HashSet::new());
    let (mut models, mut obstacle) = (String::new(), None);
    for (name, found) in source::modules(&words) {
        // Yosys is told to keep the first of two definitions, so that a model wins.
        if !declared.insert(name) {
            obstacle = Some(format!("{name} is declared twice"));
            continue;
        }
        let Some((kind, depth, bits)) = memory(prefix, name) else { continue };
        let fitted = |text: &str| {
            let numbers = [
                ("LAST_WORD", depth - 1),
                ("DEPTH", depth),
                ("ADDRESS_TOP", depth.ilog2() - 1),
                ("DATA_TOP", bits - 1),
                ("DATA_BITS", bits),
            ];
            let module = text.split_inclusive("endmodule\n").find(|it| it.contains(&kind));
            let module = module.unwrap_or_default().replace(&kind, &format!("module {name} "));
            numbers.iter().fold(module, |text, (word, it)| text.replace(word, &it.to_string()))
        };
        let plain = fitted(MEMORY);
        if !source::modules(&source::words(&plain)).any(|(_, wanted)| wanted == found) {
            obstacle = Some(format!("{name} is not the plain RAM that the proofs model"));
        }
        models += &fitted(ANY_MEMORY);
    }
    (models, obstacle)
}

/// How its template begins, its depth and its width, if `name` is that of a RAM.
fn memory(prefix: &str, name: &str) -> Option<(String, u32, u32)> {
    let (kind, shape) = name.strip_prefix(prefix)?.strip_prefix('_')?.rsplit_once('_')?;
    let (depth, bits) = shape.split_once('x')?;
    let (depth, bits): (u32, u32) = (depth.parse().ok()?, bits.parse().ok()?);
    let fits = ["ram", "block_ram"].contains(&kind) && depth > 1 && depth.is_power_of_two();
    (fits && bits > 0).then(|| (format!("module {kind} "), depth, bits))
}

/// A module whose outputs are any values on every clock.
pub fn any_block(name: &str, ports: &[Port]) -> String {
    let (mut list, mut body) = (Vec::new(), String::new());
    for Port { name, bits, is_input } in ports {
        let (direction, top) = (if *is_input { "input" } else { "output" }, bits - 1);
        list.push(format!("  {direction} wire [{top}:0] {name}"));
        if !is_input {
            let _ = writeln!(body, "  (* free *) wire [{top}:0] any_{name};");
            let _ = writeln!(body, "  assign {name} = any_{name};");
        }
    }
    format!("module {name} (\n{}\n);\n{body}endmodule\n", list.join(",\n"))
}
