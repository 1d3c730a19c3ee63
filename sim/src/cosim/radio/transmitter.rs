//! One packet from `NAME_tx`, or from its model.

use firstpath_model::radio::tx::{Transmitter, TxPacket};
use firstpath_model::radio::{TICKS_PER_CLOCK, TICKS_PER_SAMPLE};
use firstpath_model::receiver::Config;

use super::output::{Output, broken, refusal, words_of};
use crate::cosim::live::Device;
use crate::formats::input::Result;

/// The silence before the packet, and after it.
const QUIET_CLOCKS: u64 = 512;
/// More than the key takes to settle.
const SETUP_CLOCKS: u64 = 200;
const COLLECT_CLOCKS: u64 = 4096;

/// A packet between two silences. Time 0 is the first sample.
#[derive(Clone, Debug)]
pub struct Transmission {
    /// As the transmitter gave and reported it.
    pub packet: TxPacket,
    /// All that was on the port: I then Q, or real samples.
    pub words: Vec<i16>,
    /// Whether all that is what the model gives.
    pub matches_model: bool,
}

/// Schedules `config`'s first packet on a `NAME_tx` that has just been powered up, or on the model.
pub fn transmit(config: &Config, device: Option<Device>) -> Result<Transmission> {
    let mut model = Transmitter::new(config.preamble.clone(), config.layout, config.key, config.v)?;
    let preamble_ticks = config.preamble.rmarker_samples() as u64 * TICKS_PER_SAMPLE;
    let at_ticks = QUIET_CLOCKS * TICKS_PER_CLOCK + preamble_ticks;
    let expected = model.send(0, Some(at_ticks)).expect("there is time for the preamble");
    let clocks = 2 * QUIET_CLOCKS + expected.pulses.len() as u64;
    let radio = config.core.radio.unwrap_or_default();
    let Some(mut device) = device else {
        let mut words = vec![0; QUIET_CLOCKS as usize * radio.dac_words() as usize];
        words.extend(words_of(&expected, config)?);
        words.resize(clocks as usize * radio.dac_words() as usize, 0);
        return Ok(Transmission { packet: expected, words, matches_model: true });
    };

    model.ports().iter().for_each(|&(port, value)| device.set(port, &[value]));
    if radio.has_real_dac() {
        device.set("channel", &[radio.channel_at(config.carrier_hz)?.into()]);
    }
    device.set("key", &config.key.expose().to_le_bytes().map(i64::from));
    device.set("v", &config.v.to_le_bytes().map(i64::from));
    for (level, clocks) in [(1, 1), (0, SETUP_CLOCKS)] {
        ["key_load", "v_load"].iter().for_each(|port| device.set(port, &[level; 16]));
        device.run(clocks)?;
    }
    device.set("scheduled", &[1]);
    device.set("at_ticks", &[at_ticks as i64]);
    let mut output = Output::watch(&mut device, "samples", config);
    for now in 0..clocks - 1 {
        device.set("now", &[now as i64]);
        device.set("send", &[(now == 0).into()]);
        device.run(1)?;
        if now % COLLECT_CLOCKS == 0 {
            output.collect(&mut device)?;
        }
    }
    output.collect(&mut device)?;

    if let Some(refusal) = refusal(device.get("cause")?[0])? {
        return Err(broken(&format!("refused the packet as `{}`", refusal.name())));
    }
    let packet = output.packet(config, (0, 0), device.get("rmarker_ticks")?[0] as u64)?;
    let matches_model = packet == expected;
    Ok(Transmission { packet, words: output.words, matches_model })
}
