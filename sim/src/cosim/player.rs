//! The testbench that every Verilog engine runs, and its two files.

use firstpath_hdl::{Design, Direction, Port};

use super::trace::{Field, Trace, field_count};

pub(super) const TOP: &str = "firstpath_trace_player";
pub(super) const VERILATOR_MAIN: &str = include_str!("player.cpp");

/// The player for a module called `top` with the ports of `design`.
pub(super) fn verilog(design: &Design, top: &str) -> String {
    let (mut signals, mut record, mut apply) = (Vec::new(), Vec::new(), Vec::new());
    let mut connections = vec![format!("      .{}(player_edge)", design.clock)];
    for (index, Port { name, bits, direction, .. }) in design.ports.iter().enumerate() {
        let range = format!("[{}:0]", bits - 1);
        connections.push(format!("      .{name}({name})"));
        if *direction == Direction::In {
            signals.push(format!("  reg {range} {name};"));
            apply.push(format!("          {index}: {name} <= player_value{range};"));
        } else {
            signals.push(format!("  wire {range} {name};\n  reg {range} {name}_before;"));
            record.push(format!(
                "      if (player_clock == 0 || {name} !== {name}_before)\n        \
                 $fdisplay(player_outputs, \"%0d {index} %b\", player_clock, {name});\n      \
                 {name}_before <= {name};"
            ));
        }
    }
    let widest = design.ports.iter().map(|port| port.bits).max().unwrap_or(1);
    include_str!("player.v")
        .replace("@WIDEST@", &widest.to_string())
        .replace("@SIGNALS@", &signals.join("\n"))
        .replace("@CONNECTIONS@", &connections.join(",\n"))
        .replace("@RECORD@", &record.join("\n"))
        .replace("@APPLY@", &apply.join("\n"))
        .replace("@TOP@", top)
}

/// The text of `inputs.txt`.
pub(super) fn inputs(trace: &Trace) -> String {
    let mut text = format!("{}\n", trace.clocks());
    for (port, change) in trace.changes_going(Direction::In) {
        let bits = binary(&trace.ports()[port], &change.fields);
        text += &format!("{} {port} {bits}\n", change.clock);
    }
    text
}

/// `stimulus` with the outputs in the text of `outputs.txt`. `None` if the run was cut short.
pub(super) fn observed(stimulus: &Trace, outputs: &str) -> Option<Trace> {
    let mut trace = stimulus.inputs_only();
    for line in outputs.trim_end().strip_suffix("end")?.lines() {
        let mut words = line.split(' ');
        let (clock, index): (usize, usize) =
            (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
        let port = stimulus.ports().get(index)?;
        let fields: Vec<Field> = (words.next()?.as_bytes().rchunks(port.field_bits as usize))
            .map(|bits| u64::from_str_radix(str::from_utf8(bits).ok()?, 2).ok())
            .collect();
        (fields.len() == field_count(port)).then(|| trace.put_at(index, clock, fields))?;
    }
    Some(trace)
}

/// A port's bits, most significant first.
pub(super) fn binary(port: &Port, fields: &[Field]) -> String {
    let digit =
        |field: Field, bit: u32| field.map_or('x', |bits| (b'0' + (bits >> bit & 1) as u8).into());
    (fields.iter().rev())
        .flat_map(|&field| (0..port.field_bits).rev().map(move |bit| digit(field, bit)))
        .collect()
}
