//! Seeded random recordings, each with what the host does during it.

use firstpath_model::link::{self, Attack, Link, Relay, Simulator, Strategy, Whole};
use firstpath_model::radio::rx::Settings;
use firstpath_model::sts::Key;
use firstpath_model::{CoreParams, Invalid};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::script::{Action, Script};
use super::stage::{Sent, Stage};
use crate::cosim::live::Offer;

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $name:ident,)*) => {
        /// What happens in a recording. Its seed draws the code, SFD, layout, channel and offsets.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Kind {
            $($(#[$doc])* $kind,)*
        }

        impl Kind {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// As `cosim --kind` spells it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => stringify!($name),)*
                }
            }

            fn play(self, stage: &mut Stage) -> Result<(), Invalid> {
                match self {
                    $(Self::$kind => $name(stage),)*
                }
            }
        }
    };
}

kinds! {
    /// The shortest packet, over a few paths. The whole channel estimate is read back.
    Short short,
    /// A long SYNC and a long STS.
    Long long,
    /// Packets near the limit of detection.
    Faint faint,
    /// A weak first path before many echoes.
    Multipath multipath,
    /// One of the simulator's attackers.
    Attack attack,
    /// The relay.
    Relay relay,
    /// Packets that overdrive the converter.
    Clipping clipping,
    /// Lost beats and overflows, in SYNC and in the STS.
    Gaps gaps,
    /// Bursts of noise, a tone, and another code's packet.
    Jammer jammer,
    /// SYNC with no SFD, and then a packet.
    MissingSfd missing_sfd,
    /// A packet that stops in its STS, and a louder one in what would have been the rest.
    CutOff cut_off,
    /// Packets with no pause between them.
    Close close,
    /// A clock past the limit, and a limit on the headroom.
    Limits limits,
    /// Windows: one that times out, one with a packet, and one that its packet outlasts.
    Windows windows,
    /// The host stops the receiver, before the core starts and after, and loads another key.
    Stop stop,
    /// A setting that the receiver refuses.
    Illegal illegal,
}

/// A converter's stream, the receiver's settings, and the host's commands.
#[derive(Clone, Debug)]
pub struct Recording {
    pub(super) script: Script,
    pub(super) offers: Vec<Offer>,
}

impl Recording {
    /// The same for the same arguments, on every machine.
    pub fn seeded(core: &CoreParams, kind: Kind, seed: u64) -> Result<Self, Invalid> {
        let number = seed.wrapping_mul(Kind::ALL.len() as u64 + 1).wrapping_add(kind as u64);
        let mut stage = Stage::new(core, number)?;
        kind.play(&mut stage)?;
        let (script, offers) = stage.record()?;
        Ok(Self { script, offers })
    }
}

fn short(stage: &mut Stage) -> Result<(), Invalid> {
    stage.shape(Some(25), 32, Some("-+--"), (16, 1))?;
    stage.estimate_of = Some(0);
    let sent = stage.packet(15.0).with_echoes(stage, 3, -12.0..0.0);
    stage.send(&sent);
    Ok(())
}

fn long(stage: &mut Stage) -> Result<(), Invalid> {
    let length = 16 << stage.rng.random_range(0..=4);
    let (symbols, segments) = (stage.rng.random_range(70..=160), stage.rng.random_range(1..=4));
    stage.shape(None, symbols, None, (length, segments))?;
    // A lost beat ends the lock 3 clocks later, which shows on what clock STATUS is taken.
    let start = stage.send_any().start;
    for (clock, later) in [(start + 1000, 2), (start + 2000, 3)] {
        stage.lose(clock..clock + 1);
        stage.actions.push((clock + later, Action::AskState));
    }
    Ok(())
}

fn faint(stage: &mut Stage) -> Result<(), Invalid> {
    stage.shape(None, 64, None, (16, 1))?;
    for range_db in [-15.0..-11.0, -11.0..-7.0] {
        let snr_db = stage.rng.random_range(range_db);
        let sent = stage.packet(snr_db);
        stage.send(&sent);
    }
    Ok(())
}

fn multipath(stage: &mut Stage) -> Result<(), Invalid> {
    stage.estimate_of = Some(0);
    let snr_db = stage.rng.random_range(-8.0..10.0);
    let sent = stage.packet(snr_db).with_echoes(stage, 8, 0.0..25.0);
    stage.send(&sent);
    Ok(())
}

fn attack(stage: &mut Stage) -> Result<(), Invalid> {
    let strategies = [
        Strategy::Adaptive { step: 2, history: 15 },
        Strategy::GhostPeak,
        Strategy::Cicada { period: 4 },
        Strategy::ForgedSync,
        Strategy::SlowClock { clock_ppm: 30.0 },
        Strategy::Silent,
    ];
    let mut attack = Attack::new(*strategies.choose(&mut stage.rng).expect("there are some"));
    (attack.forge_sync, attack.gain_db) = (true, stage.rng.random_range(-5.0..20.0));
    simulated(stage, attack, 0.0)
}

fn relay(stage: &mut Stage) -> Result<(), Invalid> {
    let mut relay = Relay::default();
    (relay.advance_ns, relay.spike_db) = ([0.0, 4.0], [0.0, 20.0]);
    simulated(stage, Attack::new(Strategy::Relay(relay)), 40.0)
}

fn simulated(stage: &mut Stage, attack: Attack, clock_ppm: f64) -> Result<(), Invalid> {
    let (mut link, mut whole) = (Link::default(), Whole::default());
    (whole.gates, whole.channel) = (true, stage.channel);
    (link.core, link.layout) = (stage.config.core, stage.config.layout);
    (link.preamble, link.seed) = (stage.config.preamble.clone(), stage.rng.random());
    (link.receiver, link.attack, link.clock_ppm) =
        (link::ReceiverKind::Whole(whole), Some(attack), clock_ppm);
    link.taps[0] -= 16;
    let capture = Simulator::new(&link)?.capture(stage.rng.random_range(-10.0..5.0), 0);
    stage.replay(&capture.expect("the receiver is the whole one"));
    Ok(())
}

fn clipping(stage: &mut Stage) -> Result<(), Invalid> {
    for range_db in [44.0..52.0, 52.0..80.0] {
        let snr_db = stage.rng.random_range(range_db);
        let sent = stage.packet(snr_db).with_echoes(stage, 2, -20.0..0.0);
        stage.send(&sent);
    }
    Ok(())
}

fn gaps(stage: &mut Stage) -> Result<(), Invalid> {
    let first = stage.send_any();
    stage.lose_within(first.start..first.start + 500);
    stage.lose_within(first.rmarker..first.end + 100);
    let second = stage.send_any();
    stage.lose_within(second.start..second.end);
    stage.send_any();
    Ok(())
}

fn jammer(stage: &mut Stage) -> Result<(), Invalid> {
    stage.send_other_code()?;
    let span = stage.send_any();
    for _ in 0..3 {
        stage.jam_within(span.start..span.end);
    }
    stage.add_tone();
    stage.send_any();
    Ok(())
}

fn missing_sfd(stage: &mut Stage) -> Result<(), Invalid> {
    let sent = Sent { last_sample: stage.config.preamble.sync_samples(), ..stage.packet(10.0) };
    stage.send(&sent);
    let symbols = stage.config.preamble.sfd().symbols().len() as u64;
    stage.pause(127 * (symbols + 6));
    stage.send_any();
    Ok(())
}

fn cut_off(stage: &mut Stage) -> Result<(), Invalid> {
    stage.shape(None, 48, None, (64, 1))?;
    let last_sample = stage.config.preamble.sts_start_samples() + stage.rng.random_range(0..30_000);
    let sent = Sent { last_sample, ..stage.packet(0.0) };
    stage.send(&sent);
    let sent = stage.packet(20.0);
    stage.send(&sent);
    Ok(())
}

fn close(stage: &mut Stage) -> Result<(), Invalid> {
    stage.shape(None, 32, None, (16, 1))?;
    stage.pause_clocks = 0..130;
    for _ in 0..3 {
        stage.send_any();
    }
    Ok(())
}

fn limits(stage: &mut Stage) -> Result<(), Invalid> {
    stage.config.max_clock_ppm = stage.rng.random_range(10.0..25.0);
    stage.config.max_headroom_cm = Some(stage.rng.random_range(40.0..90.0));
    let sign = if stage.rng.random() { 1.0 } else { -1.0 };
    for clock_ppm in [sign * stage.rng.random_range(27.0..45.0), sign * 5.0] {
        let sent = Sent { clock_ppm, ..stage.packet(10.0) };
        stage.send(&sent);
    }
    Ok(())
}

fn windows(stage: &mut Stage) -> Result<(), Invalid> {
    let preamble_clocks = stage.config.preamble.rmarker_samples() as u64 / 8;
    stage.timeout_clocks = (preamble_clocks + stage.rng.random_range(500..1500)) as u32;
    stage.actions = vec![(Script::APART_CLOCKS, Action::ListenOnce)];
    stage.pause(stage.timeout_clocks.into());
    stage.skip_v();
    for _ in 0..2 {
        stage.actions.push((stage.clock(), Action::ListenOnce));
        stage.pause_clocks = 100..400;
        stage.send_any();
        stage.pause(3300);
    }
    Ok(())
}

fn stop(stage: &mut Stage) -> Result<(), Invalid> {
    // The core works 2,816 clocks behind the stream. This packet uses up its V without reaching it.
    let unchecked = stage.send_any();
    let clock = unchecked.rmarker - 500 + stage.rng.random_range(0..3200);
    stage.pause(1000);
    stage.actions.extend([(clock, Action::Stop), (stage.clock(), Action::Listen)]);

    let first = stage.send_any();
    let clock = first.rmarker + stage.rng.random_range(3100..4800);
    stage.actions.extend([(clock, Action::Stop), (clock + 200, Action::Listen)]);
    stage.pause(3200);

    let second = stage.send_any();
    let clock = stage.rng.random_range(second.start..second.end);
    let (key, v) = (Key::new(stage.rng.random()), stage.rng.random());
    stage.actions.extend([(clock, Action::Load(key, v)), (second.end + 200, Action::Listen)]);
    stage.rekey(key, v);
    stage.pause(400);
    stage.send_any();
    Ok(())
}

fn illegal(stage: &mut Stage) -> Result<(), Invalid> {
    stage.shape(None, 32, None, (16, 1))?;
    let faults: [fn(&mut Settings); 6] = [
        |settings| settings.threshold = 0,
        |settings| settings.code = 8,
        |settings| settings.channel = 0,
        |settings| settings.sfd_length = 3,
        |settings| settings.sfd_nonzero = 0,
        |settings| settings.sync_symbols = 31,
    ];
    stage.fault = *faults.choose(&mut stage.rng).expect("there are some");
    stage.send_any();
    Ok(())
}
