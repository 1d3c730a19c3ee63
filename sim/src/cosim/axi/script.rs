//! The steps that the generated folder's own testbench runs.

use firstpath_hdl::registers::{ID_VALUE, core_value};
use firstpath_model::{CoreParams, Invalid, Prf, StsLayout};

use super::map::{self, address, lane_address, mask};
use crate::cosim::{self, Kind};

/// Three seeded packets with the bit-true model's results, one step a line. The testbench's own
/// header explains the steps.
pub fn testbench_script(core: &CoreParams) -> Result<String, Invalid> {
    let step =
        |action: char, (address, value): (u32, u32)| format!("{action} {address:04x} {value:08x}");
    let mut steps = vec![
        step('R', (address("ID"), ID_VALUE)),
        step('R', (address("CORE"), core_value(core))),
        step('W', (address("INTERRUPT"), mask("INTERRUPT_ENABLE"))),
    ];
    let packets = [
        (Kind::EdgeAccept, Prf::Hprf),
        (Kind::EdgeReject, Prf::Bprf),
        (Kind::FullScale, Prf::Hprf),
    ];
    for (packet, (kind, prf)) in (1..).zip(packets) {
        let vector = cosim::seeded(core, &StsLayout::new(prf, 16, 1)?, kind, u64::from(packet))?;
        let writes = map::sts_writes(&vector).into_iter().chain(map::lane_writes(&vector));
        steps.extend(writes.map(|write| step('W', write)));
        steps.push(step('P', (address("STATUS"), mask("STATUS_READY"))));

        let digits = 2 * core.sample_bits.div_ceil(8) as usize;
        let hex = |part: &i64| format!("{:0digits$x}", part & ((1 << (4 * digits)) - 1));
        steps.extend(map::beats(&vector).map(|(user, data)| {
            format!("B {user:02x} {}", data.iter().rev().map(hex).collect::<String>())
        }));

        steps.push(step('I', (0, packet)));
        let mut accepts = 0;
        for (lane, expect) in vector.lanes.iter().map(|lane| lane.expect).enumerate() {
            accepts |= u32::from(expect.accept == Some(true)) << lane;
            steps
                .push(step('R', (lane_address(lane, "METRIC"), expect.metric.unwrap_or(0) as u32)));
            steps
                .push(step('R', (lane_address(lane, "ENERGY"), expect.energy.unwrap_or(0) as u32)));
        }
        let result = map::word(&[
            ("RESULT_VALID", 1),
            ("RESULT_ACCEPT", accepts),
            ("RESULT_PACKET", packet),
        ]);
        steps.push(step('R', (address("RESULT"), result)));
        steps.push(step('R', (address("RESULT_COUNTER"), vector.v as u32)));
        steps.push(step('W', (address("ACKNOWLEDGE"), result)));
    }
    steps.push(step('E', (0, 0)));
    Ok(steps.join("\n") + "\n")
}
