//! The receiver's self-checking testbench, and the steps that it runs.

use firstpath_hdl::registers::Map;
use firstpath_model::radio::rx::{Cause, Report, Settings};
use firstpath_model::{CoreParams, Invalid};
use firstpath_sim::cosim::rx::registers;

use super::packet::TestPacket;

const MAP: Map = Map::RX;
const ANTENNA_DELAY_TICKS: u32 = 16_385;
/// After a command, the front end's pipeline is as it is at power-up.
const SETTLE_CLOCKS: u32 = 300;

const ONE_STREAM: &str = ".s_axis_tdata(tdata), .s_axis_tvalid(tvalid), .s_axis_tready(tready[0])";
const TWO_STREAMS: &str = "\
    .s_axis_i_tdata(tdata[127:0]), .s_axis_i_tvalid(tvalid), .s_axis_i_tready(tready[0]),\n    \
    .s_axis_q_tdata(tdata[255:128]), .s_axis_q_tvalid(tvalid), .s_axis_q_tready(tready[1])";

fn separate_iq(core: &CoreParams) -> bool {
    core.radio.unwrap_or_default().separate_iq
}

pub fn verilog(core: &CoreParams) -> String {
    let (count, ports) = if separate_iq(core) { ("2", TWO_STREAMS) } else { ("1", ONE_STREAM) };
    let bits = 16 * core.radio.unwrap_or_default().adc_words();
    include_str!("rx.v")
        .replace("@STREAMS@", count)
        .replace("@STREAM_PORTS@", ports)
        .replace("@TDATA_BITS@", &bits.to_string())
}

/// A packet, with the bit-true model's result; a replay of it; and a window that times out. The
/// testbench's own header explains the steps.
pub fn script(core: &CoreParams) -> Result<String, Invalid> {
    let TestPacket { settings, beats, report } = TestPacket::new(core)?;
    let counter =
        |packets: u32| (settings.v as u32).wrapping_add(packets * settings.layout.blocks());
    let mut script = Script::default();
    beats.iter().for_each(|beat| script.beat(beat, separate_iq(core)));

    script.part("settings");
    script.settings(&settings);
    script.set("ANTENNA_DELAY", &[("ANTENNA_DELAY_TICKS", ANTENNA_DELAY_TICKS)]);

    script.part("packet");
    script.command("CONTROL_LISTEN");
    script.step('S', 0, SETTLE_CLOCKS.into());
    script.step('G', 0, 0);
    let accepts = report.lanes.iter().map(|lane| lane.as_ref().and_then(|it| it.result));
    let accept = accepts.zip(0..).map(|(it, k)| u32::from(it.is_some_and(|it| it.accept)) << k);
    let accept = accept.sum();
    script.result(1, report.cause, accept, counter(0));
    script.packet(&report);
    script.acknowledge(1);

    script.part("replay");
    script.step('G', 0, 0);
    script.result(2, Cause::NoPathValidated, 0, counter(1));
    script.expect("RMARKER_LOW", &[]);
    script.acknowledge(2);

    script.part("window");
    script.command("CONTROL_STOP");
    script.command("CONTROL_LISTEN_ONCE");
    script.result(3, Cause::Timeout, 0, counter(2));
    script.step('S', 0, SETTLE_CLOCKS.into());
    script.expect("COUNTER", &[("COUNTER_NEXT", counter(3))]);
    script.step('E', 0, 0);
    Ok(script.0)
}

#[derive(Default)]
struct Script(String);

impl Script {
    fn step(&mut self, letter: char, address: u32, value: u64) {
        self.0 += &format!("{letter} {address:03x} {value:08x}\n");
    }

    fn part(&mut self, name: &str) {
        self.0 += &format!("# {name}\n");
    }

    fn beat(&mut self, beat: &[i16], separate_iq: bool) {
        let words: Vec<&i16> = match separate_iq {
            true => beat.iter().step_by(2).chain(beat[1..].iter().step_by(2)).collect(),
            false => beat.iter().collect(),
        };
        let digits: String = words.iter().rev().map(|word| format!("{word:04x}")).collect();
        self.0 += &format!("B 0 {digits}\n");
    }

    fn expect(&mut self, register: &str, fields: &[(&str, u32)]) {
        self.step('R', MAP.address(register), MAP.word(fields).into());
    }

    /// Writes a register, and reads it back.
    fn set(&mut self, register: &str, fields: &[(&str, u32)]) {
        self.step('W', MAP.address(register), MAP.word(fields).into());
        self.expect(register, fields);
    }

    fn command(&mut self, bit: &str) {
        self.step('W', MAP.address("CONTROL"), MAP.word(&[(bit, 1)]).into());
    }

    fn acknowledge(&mut self, number: u32) {
        let word = MAP.word(&[("ACKNOWLEDGE_PACKET", number)]);
        self.step('W', MAP.address("ACKNOWLEDGE"), word.into());
    }

    /// Writes each, and reads it back. The key and V have no read path.
    fn settings(&mut self, settings: &Settings) {
        let secrets: Vec<_> = registers::secrets(settings.key, settings.v).collect();
        for write @ (address, word) in registers::settings(settings, SETTLE_CLOCKS) {
            self.step('W', address, word.into());
            self.step('R', address, if secrets.contains(&write) { 0 } else { word.into() });
        }
    }

    /// Waits for a result, and checks its verdict.
    fn result(&mut self, number: u32, cause: Cause, accept: u32, counter: u32) {
        self.step('I', 0, 0);
        let verdict = [
            ("RESULT_VALID", 1),
            ("RESULT_SECURE", (cause == Cause::Secure).into()),
            ("RESULT_CAUSE", cause as u32),
            ("RESULT_ACCEPT", accept),
            ("RESULT_PACKET", number),
        ];
        self.expect("RESULT", &verdict);
        self.expect("RESULT_COUNTER", &[("RESULT_COUNTER_FIRST", counter)]);
    }

    /// Checks the rest of a packet's result, and its channel estimate.
    fn packet(&mut self, report: &Report) {
        let at_antenna = |ticks: u64| ticks - u64::from(ANTENNA_DELAY_TICKS);
        if report.cause == Cause::Secure {
            self.step('T', MAP.address("RMARKER_LOW"), at_antenna(report.rmarker_ticks));
        }
        self.step('T', MAP.address("STRONGEST_LOW"), at_antenna(report.strongest_ticks));
        let lane = ("HEADROOM_LANE", report.lane as u32);
        self.expect("HEADROOM", &[("HEADROOM_TICKS", report.headroom_ticks), lane]);
        let gain = ("SIGNAL_GAIN_STEP", report.gain_step);
        self.expect("SIGNAL", &[("SIGNAL_SNR", report.snr as u32), gain]);
        self.expect("CLOCK_OFFSET", &[("CLOCK_OFFSET_VALUE", report.clock_offset as u32)]);
        self.expect("CARRIER_OFFSET", &[("CARRIER_OFFSET_VALUE", report.carrier_offset as u32)]);
        self.expect("NOISE", &[("NOISE_LEVEL", report.noise_level as u32)]);
        // Every seventh tap, which reaches each sample of a beat.
        for (tap, index) in report.taps.iter().zip(0..).step_by(7) {
            let word = MAP.word(&[("ESTIMATE_RE", tap.re as u32), ("ESTIMATE_IM", tap.im as u32)]);
            self.step('R', MAP.address("ESTIMATE") + 4 * index, word.into());
        }
    }
}
