//! What the host's writes do to a packet in flight, clock by clock, on the radio's Verilog.

use std::ops::Range;

use firstpath_hdl::registers::Map;
use firstpath_model::radio::rx::{Cause, Settings};
use firstpath_model::receiver::Config;
use firstpath_model::{SAMPLES_PER_BEAT, phy, sts};
use firstpath_sim::cosim::radio::RadioHost;

use crate::support::{Host, short_setup, verilated_radio};

/// The shortest STS.
const BLOCKS: i64 = 16;

/// A radio that is sent the same packet again and again.
struct Rig<'a> {
    host: Host<'a>,
    config: &'a Config,
    /// The device's clock at the last packet's RMARKER.
    rmarker_clock: u64,
}

fn config() -> Config {
    let mut config = short_setup(0.0).config;
    let preamble = &config.preamble;
    config.preamble =
        phy::Preamble::new(preamble.code().clone(), 32, preamble.sfd().clone()).unwrap();
    config
}

impl<'a> Rig<'a> {
    fn new(config: &'a Config) -> Self {
        let gates = RadioHost::new(verilated_radio(), config, short_setup(0.0).ends()[0], false);
        Self { host: Host(gates.unwrap()), config, rmarker_clock: 0 }
    }

    /// Puts the counter back to the packet's own, and sends it.
    fn start(&mut self, command: &str) {
        self.host.write("V", self.config.v as u32);
        self.replay(command);
    }

    fn replay(&mut self, command: &str) {
        let Config { preamble, layout, key, v, .. } = self.config;
        let queued = self.host.0.device.queued() as u64;
        self.host.0.device.run(queued + 300).unwrap();
        while self.result().is_some() {}
        self.host.command("CONTROL", command, 0);

        let mut words = vec![0; 2 * (phy::Transmitter::packet_samples(preamble, layout) + 800)];
        let polarities = sts::polarities(key, *v, layout.pulses());
        for (time, polarity) in phy::sp3_pulses(preamble, layout, &polarities) {
            words[2 * time] = 4000 * polarity as i16;
        }
        let device = &mut self.host.0.device;
        words.chunks_exact(2 * SAMPLES_PER_BEAT).for_each(|beat| device.feed(Some(beat)));
        self.rmarker_clock =
            device.clocks() + (preamble.rmarker_samples() / SAMPLES_PER_BEAT) as u64;
    }

    /// Runs until this long after RMARKER.
    fn run_to(&mut self, clocks: i64) {
        let device = &mut self.host.0.device;
        device.run(self.rmarker_clock.strict_add_signed(clocks) - device.clocks()).unwrap();
    }

    /// Takes a result's cause, its time after the packet's own, and its headroom.
    fn result(&mut self) -> Option<(Cause, i64, i64)> {
        let host = &mut self.host;
        (host.read("RESULT", "VALID") == 1).then(|| {
            let cause = Cause::ALL[host.read("RESULT", "CAUSE") as usize];
            let sent_clock = host.0.clock() - (host.0.device.clocks() - self.rmarker_clock);
            let late_ticks = (host.read("RMARKER_LOW", "TICKS") - 512 * sent_clock as i64) as i32;
            let (headroom, packet) =
                (host.read("HEADROOM", "TICKS"), host.read("RESULT", "PACKET"));
            host.write("ACKNOWLEDGE", (packet as u32) << 16);
            (cause, late_ticks.into(), headroom)
        })
    }

    fn finish(&mut self) -> Option<(Cause, i64, i64)> {
        self.run_to(5300);
        self.result()
    }

    fn blocks_used(&mut self) -> i64 {
        self.host.0.device.run(8).unwrap();
        self.host.read("COUNTER", "NEXT") - i64::from(self.config.v as u32)
    }
}

#[test]
#[ignore = "ci"]
fn a_stop_a_write_or_a_reset_uses_up_one_v_so_that_a_replay_fails() {
    let config = config();
    let mut rig = Rig::new(&config);
    rig.start("LISTEN_ONCE");
    assert_eq!(rig.finish().unwrap().0, Cause::Secure);

    let ways: [fn(&mut Host); 3] = [
        |host| host.command("CONTROL", "STOP", 0),
        |host| host.write("TIMEOUT", 0),
        |host| host.0.device.reset().unwrap(),
    ];
    for command in ["LISTEN_ONCE", "LISTEN"] {
        for (clocks, way) in [-500, 0, 150, 1500, 2900, 4000].into_iter().zip(ways.iter().cycle()) {
            rig.start(command);
            rig.run_to(clocks);
            way(&mut rig.host);
            assert_eq!(rig.blocks_used(), BLOCKS, "{command}, {clocks}");
        }
        rig.replay(command);
        assert_eq!(rig.finish().unwrap().0, Cause::NoPathValidated);
    }

    // With no packet, only a window has a V to use.
    for (command, blocks) in [("LISTEN_ONCE", BLOCKS), ("LISTEN", 0)] {
        rig.host.write("V", config.v as u32);
        rig.host.command("CONTROL", command, 50);
        rig.host.command("CONTROL", "STOP", 50);
        assert_eq!((rig.blocks_used(), rig.result()), (blocks, None), "{command}");
    }
    rig.host.command("CONTROL", "LISTEN_ONCE", 50);
    rig.host.write("V", config.v as u32);
    assert_eq!(rig.blocks_used(), 0, "the host's counter wins");
}

/// Finds the clock from which `trial` gives true, and runs it on each clock near that.
fn around_the_turn(clocks: Range<i64>, mut trial: impl FnMut(i64) -> bool) {
    let turn = clocks.start + Vec::from_iter(clocks).partition_point(|&it| !trial(it)) as i64;
    assert!((turn - 5..turn + 5).all(|it| trial(it) == (it >= turn)), "{turn}");
}

#[test]
#[ignore = "ci"]
fn around_the_cores_start_a_new_layout_or_a_reset_moves_the_counter_by_the_old_one() {
    let config = config();
    let mut rig = Rig::new(&config);
    around_the_turn(2900..3000, |clocks| {
        rig.host.write("LAYOUT", 0);
        rig.start("LISTEN_ONCE");
        rig.run_to(clocks);
        rig.host.0.device.reset().unwrap();
        assert_eq!(rig.blocks_used(), BLOCKS, "{clocks}");

        rig.start("LISTEN_ONCE");
        rig.run_to(clocks);
        rig.host.write("LAYOUT", Map::RADIO.word(&[("LAYOUT_BPRF", 1)]));
        assert_eq!(rig.blocks_used(), BLOCKS, "{clocks}");
        rig.finish().is_some()
    });
}

#[test]
#[ignore = "ci"]
fn a_late_write_of_the_antennas_delay_moves_no_timestamp() {
    let config = config();
    let mut rig = Rig::new(&config);
    around_the_turn(5040..5140, |clocks| {
        rig.host.write("ANTENNA_DELAY", 0);
        rig.start("LISTEN_ONCE");
        rig.run_to(clocks);
        rig.host.write("ANTENNA_DELAY", 20_000);
        let (cause, late_ticks, _) = rig.finish().unwrap();
        assert!(cause == Cause::Aborted || late_ticks.abs() <= 2, "{clocks}: {late_ticks}");
        cause == Cause::Secure
    });
}

#[test]
#[ignore = "ci"]
fn a_window_that_closes_on_the_sfd_takes_the_packet_or_is_idle_at_once() {
    let config = config();
    let mut rig = Rig::new(&config);
    let preamble_clocks = (config.preamble.rmarker_samples() / SAMPLES_PER_BEAT) as i64;
    around_the_turn(0..200, |clocks| {
        rig.host.write("TIMEOUT", (preamble_clocks + clocks) as u32);
        rig.start("LISTEN_ONCE");
        rig.run_to(300);
        let is_busy = rig.host.read("STATUS", "BUSY") == 1;
        let cause = if is_busy { Cause::Secure } else { Cause::Timeout };
        assert_eq!((rig.finish().unwrap().0, rig.blocks_used()), (cause, BLOCKS), "{clocks}");
        is_busy
    });
}

#[test]
#[ignore = "ci"]
fn a_headroom_counts_the_built_rise_and_a_raised_clock_limit() {
    let mut fresh = verilated_radio();
    fresh.reset().unwrap();
    assert_eq!(fresh.read(Map::RADIO.address("RISE")).unwrap(), 154);

    let mut config = config();
    let usual = Settings::of(&config).unwrap().clock_limit;
    config.max_clock_ppm = 100.0;
    let mut rig = Rig::new(&config);
    let raised = rig.host.read("CLOCK_LIMIT", "VALUE") as u32;
    let mut headroom = |rise_ticks, clock_limit| {
        rig.host.write("RISE", rise_ticks);
        rig.host.write("CLOCK_LIMIT", clock_limit);
        rig.start("LISTEN_ONCE");
        let ticks = rig.finish().unwrap().2;
        let lane = rig.host.read("HEADROOM", "LANE") as u32;
        (ticks, rig.host.0.device.read(Map::RADIO.address("LANE_PULSES") + 4 * lane).unwrap())
    };
    let (ticks, pulses) = headroom(154, usual);
    assert_eq!(headroom(0, usual / 4).0, ticks);
    assert_eq!(headroom(1154, usual).0, ticks + 1000);
    let gained_ticks = f64::from(512 * (128 + pulses)) * 60e-6;
    assert!(((headroom(154, raised).0 - ticks) as f64 - gained_ticks).abs() <= 1.0);
}

#[test]
#[ignore = "ci"]
fn stops_counts_every_change_to_the_set_up() {
    let config = config();
    let mut host = Rig::new(&config).host;
    let stop = Map::RADIO.word(&[("CONTROL_STOP", 1)]);
    let counted = [("CONTROL", stop), ("KEY", 0), ("V", 0), ("TX_DELAY", 0), ("SET_TIME", 0)];
    let others = [("CONTROL", 1), ("TX_AT_LOW", 0), ("INTERRUPT", 0)];
    for write in counted.iter().chain(&others) {
        let before = host.read("STOPS", "COUNT");
        host.write(write.0, write.1);
        assert_eq!(host.read("STOPS", "COUNT") - before, i64::from(counted.contains(write)));
    }
}
