//! A user's recording through the receiver in gates, or its model.

use std::path::Path;

use firstpath_hdl::Top;
use firstpath_model::Invalid;
use firstpath_model::phy::PacketType;
use firstpath_model::radio::host::{TICKS_PER_NS, worst_headroom_ticks};
use firstpath_model::radio::rx::{Cause, Settings};
use firstpath_model::receiver::{Config, Refusal};
use firstpath_model::{SAMPLES_PER_BEAT, sts};

use super::player::Player;
use super::probes;
use super::script::{Action, Log, Script};
use crate::cosim::{Engine, Hardware, check_clock_limit};
use crate::formats::config;
use crate::formats::input::{Error, Result};
use crate::formats::sigmf::Reader;
use crate::recordings::{ChannelView, Scan, Summary, Words};

/// What to run.
#[derive(Clone, Copy, Debug)]
pub struct Choice<'a> {
    /// Any but the cycle model, which is of the core alone.
    pub engine: Engine,
    /// Verilog to run as it stands.
    pub rtl: Option<&'a Path>,
    /// Exchange I and Q.
    pub swap_iq: bool,
    /// The packet to keep in full, with its channel estimate.
    pub keep: Option<usize>,
}

/// As [`recordings::scan`](crate::recordings::scan). The core is that of `config`, and
/// `progress` hears how many of the recording's samples are done.
pub fn scan(
    reader: &mut Reader,
    config: &Config,
    choice: Choice,
    mut progress: impl FnMut(u64),
) -> Result<Scan> {
    let config = &Words::config_for(reader, config)?;
    check_profile(config)?;
    let hardware = hardware(config, choice)?;
    let mut pass = |words: &Words, reader: &mut Reader| -> Result<Scan> {
        let mut script = Script::listening(config.core, Settings::of(&words.adjust(config)?)?);
        script.estimate_of = choice.keep;
        script.actions.extend(last_looks(words, config));
        let (settings, looks) = (script.settings, script.actions.len() - 1);
        // With the probes, so that co-simulation's build serves.
        let start = |hardware: &Hardware| hardware.start_probed(choice.engine, &probes::paths());
        let device = hardware.as_ref().map(start).transpose()?;
        let mut player = Player::new(device, script)?;
        let notes = words.play(reader, |beat| player.play(beat), &mut progress)?;
        let Log { results, tracking, missing_sfds } = player.finish()?;

        let mut packets = Vec::new();
        for (clock, outcome) in &results {
            if outcome.lanes.is_empty() || outcome.report.cause == Cause::IllegalSetting {
                let cause = format!("the receiver answered `{}`", outcome.report.cause.name());
                return Err(Error::new(cause, "check that the Verilog is as `generate` wrote it"));
            }
            packets.push(words.packet(outcome, *clock, config));
        }
        let v_after = |packets: &[(Summary, ChannelView)]| {
            packets
                .last()
                .map_or(config.v, |(last, _)| sts::advance(last.v, config.layout.blocks()))
        };
        let is_cut = packets.last().is_some_and(|(last, _)| last.rmarker == Err(Refusal::CutOff));
        if looks > 0 && tracking.iter().all(|&held| held) && !is_cut {
            let cut_off = Summary::new(&[], Err(Refusal::CutOff), config.key, v_after(&packets));
            packets.push((cut_off, ChannelView::default()));
        }

        let mut headroom = config.headroom()?;
        let [rise, reach, drift] =
            worst_headroom_ticks(&config.core.radio.unwrap_or_default(), &settings)
                .map(|it| f64::from(it) / TICKS_PER_NS);
        headroom.slow_clock_ns = drift;
        let worst = (headroom, rise - config.rise_ns + reach);
        let next_v = v_after(&packets);
        let mut scan = Scan::of_gates(packets, choice.keep, (next_v, worst), reader, config);
        let advice = advice(&scan, missing_sfds, config, choice);
        scan.notes.extend(notes.into_iter().chain(advice));
        Ok(scan)
    };

    let words = Words::new(reader, config, choice.swap_iq, Script::SETTLING_CLOCKS)?;
    let scan = pass(&words, reader)?;
    // A wrong `core:frequency` must not hide the packets. No STS has been checked, so this is not a
    // second try at rho.
    let none_checked = |scan: &Scan| {
        let unchecked = [Refusal::ClockOffset, Refusal::SamplesLost].map(Err);
        scan.packets.iter().all(|it| it.strongest_path.is_none() || unchecked.contains(&it.rmarker))
    };
    if none_checked(&scan)
        && let Some(centred) = words.centred(reader, config)?
    {
        let again = pass(&centred, reader)?;
        return Ok(if none_checked(&again) { scan } else { again });
    }
    Ok(scan)
}

fn check_profile(config: &Config) -> Result<(), Invalid> {
    config.check_one_secret_key()?;
    let refuse = |key, what: &str, other: &str| {
        let cause = format!("the receiver in gates {what}");
        Err(Invalid::new(key, cause, format!("use `--engine float`, or {other}")))
    };
    if config.resync.max(config.resync_packets) > 0 {
        refuse(
            "resync",
            "tries one V for each packet",
            "give the right `--v` and no `--resync` or `--resync-packets`",
        )
    } else if config.look_back > 0 {
        refuse("look_back", "never goes back to a V", "give the right `--v` and no `--look-back`")
    } else if !matches!(config.format.sp, PacketType::Sp1 | PacketType::Sp3) {
        refuse("sp", "needs the STS straight after the SFD", "record SP1 or SP3 packets")
    } else {
        Settings::of(config).map(drop)
    }
}

/// None for the model.
fn hardware(config: &Config, Choice { engine, rtl, .. }: Choice) -> Result<Option<Hardware>> {
    let read = rtl.map(|folder| Hardware::read(folder, &config.core, Top::Rx)).transpose()?;
    if let Some(folder) = rtl.filter(|_| engine.reads_verilog()) {
        check_clock_limit(folder, "_rx", config.max_clock_ppm)?;
    }
    engine.find_tools()?;
    match read.filter(|_| engine.reads_verilog()) {
        _ if engine == Engine::Model => Ok(None),
        None => Hardware::emit(config::Config::default().name(), &config.core, Top::Rx).map(Some),
        read => Ok(read),
    }
}

/// The gates give no result for a SYNC that the recording ends in, so their state is read instead,
/// over more symbols than a false lock lasts.
fn last_looks(words: &Words, config: &Config) -> Vec<(u64, Action)> {
    let preamble = &config.preamble;
    let symbols = preamble.sfd().symbols().len() + 8;
    let step = (symbols * preamble.code().symbol_samples() / SAMPLES_PER_BEAT / 4) as u64;
    let first = words.end_clock().checked_sub(4 * step).filter(|&it| it > Script::SETTLING_CLOCKS);
    let looks = |first: u64| (0..=4).map(move |look| (first + look * step, Action::AskState));
    first.into_iter().flat_map(looks).collect()
}

fn advice(scan: &Scan, missing_sfds: u16, config: &Config, choice: Choice) -> Vec<String> {
    let refused = |why| scan.packets.iter().any(|packet| packet.rmarker == Err(why));
    let notes = [
        (
            choice.rtl.is_some() && !choice.engine.reads_verilog(),
            "This engine took only its `[core]` and `[radio]` from `--rtl`. To run the Verilog \
             itself, use verilator, icarus or netlist.",
        ),
        (
            config.format.sp.has_payload(),
            "The receiver in gates does not read the payload. `--engine float` does.",
        ),
        (
            scan.packets.is_empty() && missing_sfds > 0,
            "The receiver locked on to something that the profile's SFD did not follow.",
        ),
        (scan.packets.is_empty(), "`--engine float` is more sensitive, and looks for the cause."),
        (
            refused(Refusal::NoPathValidated),
            "A packet with the wrong STS is forged, has no STS, or does not match the profile. The \
             gates move V on once for each packet that they find, so one that they miss puts the \
             rest out of step. `--engine float` looks for the cause.",
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1.into()).collect()
}
