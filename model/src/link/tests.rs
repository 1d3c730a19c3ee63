use super::air::{Air, Intruder};
use super::*;
use crate::{Complex, Prf, lane, sts};

const STRATEGIES: [Strategy; 6] = [
    Strategy::Adaptive { step: 2, history: 15 },
    Strategy::GhostPeak,
    Strategy::Cicada { period: 3 },
    Strategy::ForgedSync,
    Strategy::SlowClock { clock_ppm: 80.0 },
    Strategy::Silent,
];

fn short(prf: Prf, segments: u32) -> Link {
    Link { layout: StsLayout::new(prf, 16, segments).unwrap(), ..Link::default() }
}

fn accepted(link: &Link, snr_db: f64, trials: u64) -> usize {
    let mut simulator = Simulator::new(link).unwrap();
    (0..trials).filter(|&trial| simulator.trial(snr_db, trial).accepted()).count()
}

fn channels() -> [Channel; 4] {
    let taps: Vec<_> =
        (0..40).map(|n| Complex::from_polar(9.0 / f64::from(n + 1), n.into())).collect();
    [
        Channel::paper(),
        Channel::Paths(vec![Path::new(3.3, 0.0), Path::new(600.7, 6.0)]),
        Channel::Indoor { model: Indoor::Cm2, delay: 126.5 },
        Channel::Measured {
            responses: vec![Measurement::new(&taps, Some(1.4)).unwrap()],
            delay: 126,
        },
    ]
}

#[test]
fn rows_are_the_samples_of_the_whole_packet() {
    for (channel, prf) in channels().into_iter().zip([Prf::Hprf, Prf::Bprf].into_iter().cycle()) {
        let link =
            Link { channel, attack: Some(Attack::new(Strategy::GhostPeak)), ..short(prf, 2) };
        let intruder = Intruder::of(&link);
        let mut air = Air::draw(&link, intruder.as_ref(), 200.0, 0);
        assert_eq!(air.polarities, sts::polarities(&air.key, air.v, link.layout.pulses()));
        air.sent = air.polarities.iter().rev().map(|&s| s.into()).collect();
        let (packet, mut row) = (air.render_packet(0), Vec::new());
        for phase in [0, 5, prf.spacing_samples() - 1] {
            air.render_row(phase, &mut row);
            for (time, y) in air.row_times(phase).zip(&row) {
                let error = y - packet[link.preamble.sts_start_samples() + time];
                assert!(error.norm() < 1e-4, "{:?}: {error} at {time}", link.channel);
            }
        }
    }
}

#[test]
fn a_recording_repeats_its_trial_in_the_plain_lane() {
    let estimators =
        [Estimator::Exact, Estimator::Sync, Estimator::LeastSquares].into_iter().cycle();
    for (strategy, estimator) in STRATEGIES.into_iter().zip(estimators) {
        let mut link = Link { taps: vec![112, 128, 255], estimator, ..short(Prf::Hprf, 2) };
        (link.core.lanes, link.attack) = (3, Some(Attack::new(strategy)));
        let mut simulator = Simulator::new(&link).unwrap();
        let recording = simulator.record(-10.0, 7);
        assert_eq!(recording.trial, simulator.trial(-10.0, 7));
        let polarities = sts::polarities(&recording.key, recording.v, 4096);
        let samples = &recording.samples[recording.sts_start..];
        for (settings, verdict) in recording.settings.iter().zip(&recording.trial.verdicts) {
            let plain =
                lane::run_plain(&link.core, &link.layout, settings, &polarities, samples).unwrap();
            assert_eq!(
                (plain.metric as f64 / 31.0 / 64.0, plain.accept),
                (verdict.statistic, verdict.accept)
            );
        }
    }
}

#[test]
fn every_estimator_finds_the_channel_with_the_error_that_theory_gives() {
    let exact = Simulator::new(&Link::default()).unwrap().estimate(0.0, 3);
    let (noise, total) = (0.839, 1011.0 * 1.7 / 8.0);
    for (estimator, expected) in [
        (Estimator::Sync, noise / (64.0 * 81.0)),
        (Estimator::LeastSquares, noise / 8192.0),
        (Estimator::Correlation, total / 8192.0),
    ] {
        let link =
            Link { estimator, receiver: ReceiverKind::Float { beta: None }, ..Link::default() };
        let found = Simulator::new(&link).unwrap().estimate(0.0, 3);
        let error = found.iter().zip(&exact).map(|(a, b)| (a - b).norm_sqr()).sum::<f64>() / 256.0;
        assert!((0.6..1.5).contains(&(error / expected)), "{estimator:?}: {error} for {expected}");
    }
}

#[test]
fn every_code_gives_a_sync_estimate_that_detects() {
    for code in Code::all() {
        for prf in [Prf::Hprf, Prf::Bprf] {
            let preamble = Preamble::new(code.clone(), 16, Sfd::standard(0).unwrap()).unwrap();
            let link = Link { preamble, estimator: Estimator::Sync, ..short(prf, 1) };
            assert_eq!(accepted(&link, -5.0, 3), 3, "code {}", code.index());
        }
    }
}

#[test]
fn each_receiver_detects_a_path_in_each_channel_and_nothing_before_it() {
    let float = ReceiverKind::Float { beta: Some(0.5) };
    for receiver in [ReceiverKind::Lane, float, ReceiverKind::CirThreshold] {
        for channel in channels() {
            let (first, early) = (channel.first_tap(), channel.first_delay() as u32 - 1);
            let link = Link { channel, receiver, estimator: Estimator::Sync, ..Link::default() };
            assert!(
                accepted(&Link { taps: vec![first], ..link.clone() }, 0.0, 20) >= 19,
                "{link:?}"
            );
            assert_eq!(accepted(&Link { taps: vec![early], ..link }, 0.0, 20), 0);
        }
    }
}

#[test]
fn offsets_that_the_receiver_leaves_cost_detection() {
    assert_eq!(accepted(&Link { cfo_hz: 200.0, clock_ppm: 1.0, ..Link::default() }, -18.0, 10), 10);
    assert_eq!(accepted(&Link { cfo_hz: 15_000.0, ..Link::default() }, -18.0, 10), 0);
    assert_eq!(accepted(&Link { clock_ppm: -200.0, ..Link::default() }, -18.0, 10), 0);
}

/// Relays the polarity of its slot if it has heard that, and keeps how far ahead it could see.
struct Spy(isize);

impl Attacker for Spy {
    fn send(&mut self, slot: usize, heard: &[i8]) -> f32 {
        self.0 = self.0.max(heard.len() as isize - 1 - slot as isize);
        heard.get(slot).map_or(0.0, |&s| s.into())
    }
}

#[test]
fn an_attacker_hears_a_pulse_only_once_it_has_arrived() {
    for (delay, newest, wins) in [(110.0, -1, false), (125.9, -1, false), (126.0, 0, true)] {
        let attack =
            Attack { delay: Some(delay), overshadow: true, ..Attack::new(Strategy::ForgedSync) };
        let link =
            Link { attack: Some(attack), taps: vec![delay as u32 + 2], ..short(Prf::Bprf, 2) };
        let link = Link { channel: Channel::Paths(vec![Path::new(126.0, 0.0)]), ..link };
        let mut spy = Spy(isize::MIN);
        let trial = Simulator::new(&link).unwrap().trial_against(10.0, 0, &mut spy);
        assert_eq!((spy.0, trial.accepted()), (newest, wins), "at {delay}");
    }
}

#[test]
fn trials_differ_by_seed_snr_and_number() {
    let statistic = |seed, snr_db, trial| {
        let link = Link { seed, ..Link::default() };
        Simulator::new(&link).unwrap().record(snr_db, trial).samples[60_000..60_016].to_vec()
    };
    assert_eq!(statistic(1, 0.0, 2), statistic(1, -0.0, 2));
    for other in
        [statistic(2, 0.0, 2), statistic(1, 1e-9, 2), statistic(1, 0.0, 1), statistic(2, 0.0, 1)]
    {
        assert_ne!(statistic(1, 0.0, 2), other);
    }
}
