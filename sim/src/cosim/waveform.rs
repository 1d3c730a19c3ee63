//! A run as a VCD file.

use std::io;

use firstpath_hdl::{Direction, Port};
use vcd::{TimescaleUnit, Value, Writer};

use super::trace::{Field, Trace};

/// Half a period of 124.8 MHz.
const HALF_PERIOD_PS: u64 = 4006;

/// Scope `top` has the ports as `observed`, and the clock count that a mismatch names.
/// Scope `expected` has the outputs as they should be.
pub(super) fn vcd(clock_port: &str, expected: &Trace, observed: &Trace) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    let mut writer = Writer::new(&mut text);
    writer.timescale(1, TimescaleUnit::PS)?;

    let mut changes = Vec::new();
    let mut declare = |writer: &mut Writer<_>, trace: &Trace, way| -> io::Result<()> {
        let mut ids = vec![None; trace.ports().len()];
        for (index, port) in trace.ports_going(way) {
            ids[index] = Some(writer.add_wire(port.bits, &port.name)?);
        }
        changes.extend(trace.changes_going(way).into_iter().filter_map(|(port, change)| {
            Some((change.clock, ids[port]?, binary(&trace.ports()[port], &change.fields)))
        }));
        Ok(())
    };
    writer.add_module("top")?;
    let clock_id = writer.add_wire(1, clock_port)?;
    let count_id = writer.add_wire(32, "clock_number")?;
    declare(&mut writer, observed, Direction::In)?;
    declare(&mut writer, observed, Direction::Out)?;
    writer.upscope()?;
    writer.add_module("expected")?;
    declare(&mut writer, expected, Direction::Out)?;
    writer.upscope()?;
    writer.enddefinitions()?;

    changes.sort_by_key(|change| change.0);
    let mut changes = changes.into_iter().peekable();
    for clock in 0..observed.clocks() {
        // A clock's values appear on the edge before the one that samples them.
        let start_ps = 2 * HALF_PERIOD_PS * clock as u64;
        writer.timestamp(start_ps)?;
        writer.change_scalar(clock_id, clock > 0)?;
        writer.change_vector(count_id, &values(&format!("{clock:b}")))?;
        while let Some((_, id, bits)) = changes.next_if(|change| change.0 == clock) {
            match values(&bits)[..] {
                [bit] => writer.change_scalar(id, bit)?,
                ref bits => writer.change_vector(id, bits)?,
            }
        }
        writer.timestamp(start_ps + HALF_PERIOD_PS)?;
        writer.change_scalar(clock_id, false)?;
    }
    Ok(text)
}

/// A port's bits, most significant first.
fn binary(port: &Port, fields: &[Field]) -> String {
    let digit =
        |field: Field, bit: u32| field.map_or('x', |bits| (b'0' + (bits >> bit & 1) as u8).into());
    (fields.iter().rev())
        .flat_map(|&field| (0..port.field_bits).rev().map(move |bit| digit(field, bit)))
        .collect()
}

fn values(bits: &str) -> Vec<Value> {
    bits.chars().map(|bit| if bit == 'x' { Value::X } else { (bit == '1').into() }).collect()
}
