//! The radio's two directions, through its registers.

use firstpath_model::radio::rx::Cause;
use firstpath_model::radio::tx::Refusal;
use firstpath_sim::cosim::radio::RadioHost;

use crate::support::{Host, short_setup, verilated_radio};

impl Host<'_> {
    /// The last send's cause, and how many packets after the first the next V is.
    fn outcome(&mut self) -> (i64, i64) {
        assert_eq!(self.read("TX_STATUS", "DONE"), 1);
        (self.read("TX_STATUS", "CAUSE"), (self.read("COUNTER", "NEXT") - 0x1f9a_3de4) / 16)
    }
}

#[test]
#[ignore = "ci"]
fn the_directions_take_turns_on_one_v() {
    let setup = short_setup(0.0);
    let mut host =
        Host(RadioHost::new(verilated_radio(), &setup.config, setup.ends()[0], false).unwrap());
    host.0.device.run(300).unwrap();

    // A window that is asked for during a packet waits for its end, and has the next V.
    host.command("TX_CONTROL", "SEND_NOW", 0);
    host.write("TIMEOUT", 1000);
    host.command("CONTROL", "LISTEN_ONCE", 8600);
    assert_eq!((host.read("TX_STATUS", "LISTEN_WAITS"), host.read("STATUS", "LISTENING")), (1, 0));
    host.0.device.run(300).unwrap();
    assert_eq!((host.outcome(), host.read("STATUS", "LISTENING")), ((0, 1), 1));

    host.0.record();
    host.command("TX_CONTROL", "SEND_NOW", 50);
    assert_eq!(host.0.sent().unwrap(), Err(Refusal::Inhibited));
    assert_eq!(host.outcome(), (Refusal::Inhibited as i64, 1));
    host.0.device.run(1200).unwrap();
    assert_eq!(host.read("RESULT", "CAUSE"), Cause::Timeout as i64);
    assert_eq!(host.read("RESULT_COUNTER", "FIRST"), 0x1f9a_3de4 + 16);

    let now = host.read("TIME", "CLOCKS") << 9;
    host.write("TX_AT_LOW", now as u32);
    host.write("TX_AT_HIGH", (now >> 32) as u32);
    host.command("TX_CONTROL", "SEND_AT", 300);
    assert_eq!(host.outcome(), (Refusal::Late as i64, 3));
    assert_eq!(host.read("TX_COUNTER", "FIRST"), 0x1f9a_3de4 + 32);
    assert!((10_000..12_000).contains(&host.read("V_AGE", "CLOCKS")));

    for (register, word, packets) in [("TX_CONTROL", 4, 4), ("SET_TIME", 0, 5), ("CONTROL", 4, 6)] {
        host.command("TX_CONTROL", "SEND_NOW", 100);
        assert!(host.0.device.is_high("transmitting").unwrap());
        host.write(register, word);
        host.0.device.run(300).unwrap();
        assert_eq!(host.outcome(), (Refusal::Aborted as i64, packets), "{register}");
    }
    assert_eq!(host.read("V_AGE", "CLOCKS"), (1 << 31) - 1);
    host.command("TX_CONTROL", "SEND_NOW", 50);
    assert_eq!(host.outcome(), (Refusal::NotReady as i64, 7), "the key was wiped");
}
