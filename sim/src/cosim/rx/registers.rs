//! Settings and results as the words of `NAME_rx`, whose registers `NAME_radio` has too.

use firstpath_hdl::registers::Map;
use firstpath_model::radio::host::{Lane, Outcome};
use firstpath_model::radio::rx::{Cause, RxReport, Settings, estimate};
use firstpath_model::sts::Key;
use firstpath_model::{Complex, CoreParams, Prf};

use crate::formats::input::{Error, Result};

const MAP: Map = Map::RX;

/// Reads the register at an address.
pub trait Read: FnMut(u32) -> Result<u32> {}

impl<F: FnMut(u32) -> Result<u32>> Read for F {}

/// The addresses and words that set a receiver up, and enable its interrupt.
pub fn settings(settings: &Settings, timeout_clocks: u32) -> Vec<(u32, u32)> {
    let layout = &settings.layout;
    let words = [
        (
            "PREAMBLE",
            MAP.word(&[
                ("PREAMBLE_CODE", settings.code),
                ("PREAMBLE_CHANNEL", settings.channel),
                ("PREAMBLE_SYNC_SYMBOLS", settings.sync_symbols),
            ]),
        ),
        (
            "LAYOUT",
            MAP.word(&[
                ("LAYOUT_BPRF", (layout.prf() == Prf::Bprf).into()),
                ("LAYOUT_LENGTH_CODE", (layout.segment_length() / 16).ilog2()),
                ("LAYOUT_EXTRA_SEGMENTS", layout.segments() - 1),
            ]),
        ),
        ("SFD", settings.sfd_length),
        ("SFD_NONZERO", settings.sfd_nonzero),
        ("SFD_NEGATIVE", settings.sfd_negative),
        ("THRESHOLD", settings.threshold),
        ("CLOCK_LIMIT", settings.clock_limit),
        ("RISE", settings.rise_ticks),
        ("MAX_HEADROOM", settings.max_headroom_ticks),
        ("TIMEOUT", timeout_clocks),
        ("INTERRUPT", MAP.word(&[("INTERRUPT_ENABLE", 1)])),
    ];
    let words = words.into_iter().map(|(register, word)| (MAP.address(register), word));
    words.chain(secrets(settings.key, settings.v)).collect()
}

/// Those that load a key and V.
pub fn secrets(key: Key, v: u128) -> impl Iterator<Item = (u32, u32)> {
    [("KEY", key.expose()), ("V", v)].into_iter().flat_map(|(register, value)| {
        (0..4).map(move |word| (MAP.address(register) + 4 * word, (value >> (32 * word)) as u32))
    })
}

/// Reads the result that is held. With it comes the word that acknowledges it.
pub fn result(core: &CoreParams, mut read: impl Read) -> Result<(Outcome, u32)> {
    let word = read(MAP.address("RESULT"))?;
    let flag = |field| MAP.value(field, word) == 1;
    let cause = Cause::ALL.get(MAP.value("RESULT_CAUSE", word) as usize).copied();
    let agrees = |&cause: &Cause| (cause == Cause::Secure) == flag("RESULT_SECURE");
    let Some(cause) =
        cause.filter(|it| flag("RESULT_VALID") && !flag("RESULT_OVERRUN") && agrees(it))
    else {
        let cause = format!("the receiver's interrupt came with a `RESULT` of {word:#010x}");
        return Err(Error::new(cause, "check that the Verilog is as `generate` wrote it"));
    };

    // First, as the next packet's candidates take their place.
    let has_packet = !matches!(cause, Cause::Timeout | Cause::IllegalSetting | Cause::NotReady);
    let mut lanes = Vec::new();
    for index in 0..if has_packet { core.lanes } else { 0 } {
        let lane = read(MAP.address("LANE") + 4 * index)?;
        let accept = MAP.value("RESULT_ACCEPT", word) >> index & 1 == 1;
        let position_ticks = MAP.value("LANE_POSITION_TICKS", lane) as i32;
        lanes.push(Lane {
            position_ticks: (MAP.value("LANE_USED", lane) == 1).then_some(position_ticks),
            accept,
            accept_pulses: if accept { read(MAP.address("LANE_PULSES") + 4 * index)? } else { 0 },
        });
    }

    let mut field = |register: &str, field: &str| -> Result<i64> {
        Ok(MAP.value(&format!("{register}_{field}"), read(MAP.address(register))?))
    };
    let mut report = RxReport::empty(cause, field("RESULT_COUNTER", "FIRST")? as u32);
    report.rmarker_ticks =
        (field("RMARKER_LOW", "TICKS")? | field("RMARKER_HIGH", "TICKS")? << 32) as u64;
    report.headroom_ticks = field("HEADROOM", "TICKS")? as u32;
    if has_packet {
        report.lane = field("HEADROOM", "LANE")? as usize;
        report.strongest_ticks =
            (field("STRONGEST_LOW", "TICKS")? | field("STRONGEST_HIGH", "TICKS")? << 32) as u64;
        report.snr = field("SIGNAL", "SNR")? as i32;
        report.gain_step = field("SIGNAL", "GAIN_STEP")? as u32;
        report.clock_offset = field("CLOCK_OFFSET", "VALUE")? as i32;
        report.carrier_offset = field("CARRIER_OFFSET", "VALUE")? as i32;
    }
    Ok((Outcome { report, lanes }, word))
}

/// Adds the channel estimate to `report`, unless the next packet has begun to replace it.
pub fn estimate(report: &mut RxReport, mut read: impl Read) -> Result<()> {
    let noise_level = MAP.value("NOISE_LEVEL", read(MAP.address("NOISE"))?) as i32;
    let mut tap = |index: usize| -> Result<Complex<i32>> {
        let word = read(MAP.address("ESTIMATE") + 4 * index as u32)?;
        let [re, im] = ["ESTIMATE_RE", "ESTIMATE_IM"].map(|part| MAP.value(part, word) as i32);
        Ok(Complex::new(re, im))
    };
    let taps = (0..estimate::TAPS).map(&mut tap).collect::<Result<_>>()?;
    let (status, held) = (read(MAP.address("STATUS"))?, read(MAP.address("RESULT"))?);
    let is_newest = MAP.value("STATUS_PACKET", status) == MAP.value("RESULT_PACKET", held);
    if is_newest && MAP.value("STATUS_BUSY", status) == 0 {
        (report.taps, report.noise_level) = (taps, noise_level);
    }
    Ok(())
}
