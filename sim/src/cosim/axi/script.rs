//! The steps that the generated folder's own testbench runs.

use firstpath_model::{CoreParams, Invalid, Prf, StsLayout};

use super::map::{address, mask};
use super::traffic::{self, Action, Manner, RESET_CLOCKS};
use crate::cosim::cases;
use crate::cosim::plan::Plan;
use crate::cosim::seeded::{Kind, seeded};
use crate::cosim::stream::beats;
use crate::formats::vector::Case;

/// Three seeded packets and then every fault case, with the bit-true model's results, one step a
/// line. The testbench's own header explains the steps.
pub fn testbench_script(core: &CoreParams) -> Result<String, Invalid> {
    let packets = [
        (Kind::EdgeAccept, Prf::Hprf),
        (Kind::EdgeReject, Prf::Bprf),
        (Kind::FullScale, Prf::Hprf),
    ];
    let mut plan = Plan::new(core);
    for (seed, (kind, prf)) in (1..).zip(packets) {
        let packet = seeded(core, &StsLayout::new(prf, 16, 1)?, kind, seed)?;
        plan.load(&packet).send(&beats(&packet)).expect_verdict(&packet);
    }
    let plan = cases::add(plan, Case::ALL, 1)?;

    let planned = plan.steps.iter().flat_map(|step| traffic::actions(core, step));
    let actions = traffic::opening(core).into_iter().chain(planned);
    Ok(actions.map(|action| lines(core, action)).chain([line('E', (0, 0))]).collect())
}

fn line(letter: char, (first, second): (u32, u32)) -> String {
    format!("{letter} {first:04x} {second:08x}\n")
}

fn lines(core: &CoreParams, action: Action) -> String {
    match action {
        Action::Case(case) => format!("# {}\n", case.name()),
        Action::Manner(Manner { strobes, protection, response }) => {
            line('M', (protection << 4 | strobes, response))
        }
        Action::Writes(writes) => writes.into_iter().map(|write| line('W', write)).collect(),
        Action::Read { address, value, .. } => line('R', (address, value)),
        Action::AwaitReady => line('P', (address("STATUS"), mask("STATUS_READY"))),
        Action::AwaitInterrupt => line('I', (0, 0)),
        Action::Beat { user, samples } => {
            let digits = 2 * core.sample_bits.div_ceil(8) as usize;
            let hex = |part| format!("{:0digits$x}", i32::from(part) & ((1 << (4 * digits)) - 1));
            let parts = samples.iter().rev().flat_map(|sample| [sample.im, sample.re]);
            format!("B {user:02x} {}\n", parts.map(hex).collect::<String>())
        }
        Action::Stall { user, clocks } => line('S', (user, clocks)),
        Action::Reset => line('X', (0, RESET_CLOCKS)),
    }
}
