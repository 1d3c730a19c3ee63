//! An STS that follows the payload.

use firstpath_model::SAMPLE_RATE_HZ;
use firstpath_model::phy::{Mode, PacketType};
use firstpath_model::receiver::{Packet, Receiver, Refusal};

use super::{end_of, fill, framed, is_decoded, jam, only_packet};
use crate::support::{assert_stamped, packets, paths, render};

#[test]
fn the_header_picks_the_gap_and_only_the_shortest_is_secure() {
    for gap_index in 0..4 {
        let mut scene = framed(Mode::Hprf27m2, PacketType::Sp2, 20, 8.0);
        scene.config.format.sts_gaps = Some([22, 3, 66, 127]);
        scene.payload.gap_index = gap_index;
        let packet = only_packet(&scene, &render(&scene));
        assert!((packet.first_path().unwrap().position - scene.rmarker(0, 2.4)).abs() < 0.5);
        assert_eq!(packet.outcome.err(), (gap_index != 1).then_some(Refusal::LengthNotAgreed));
        scene.config.format.sts_gaps = Some([66; 4]);
        assert_stamped(&scene, &packets(&scene), 0.5);
    }
}

#[test]
fn the_wait_for_the_sts_counts_in_the_headroom() {
    for clock_ppm in [-35.0, 0.0, 35.0] {
        let mut scene = framed(Mode::Bprf, PacketType::Sp2, 127, 10.0);
        scene.clock_ppm = clock_ppm;
        let mut plain = scene.clone();
        plain.config.format.sp = PacketType::Sp3;
        let waited_ns = (end_of(&scene) - end_of(&plain)) as f64 / SAMPLE_RATE_HZ * 1e9;
        let [own, without] = [&scene, &plain].map(|it| packets(it)[0].headroom_ns.unwrap());
        let drift_ns = waited_ns * (40.0 - clock_ppm) * 1e-6;
        assert!((own - without - drift_ns).abs() < 1.0, "{own} and {without} at {clock_ppm} ppm");

        let [worst, without] = [&scene, &plain].map(|it| it.config.headroom().unwrap().total_ns());
        assert!((worst - without - waited_ns * 80e-6).abs() < 0.1, "{worst} and {without}");
        let receiver = Receiver::new(scene.config, SAMPLE_RATE_HZ).unwrap();
        assert!(own < worst + receiver.look_ahead_ns());
    }
}

/// The lanes' samples show the place, gain and carrier that they were read with.
#[test]
fn nothing_is_learnt_from_the_sts() {
    for octets in [2, 60] {
        let mut scene = framed(Mode::Hprf31m2, PacketType::Sp2, octets, 10.0);
        scene.response = paths(&[(0.0, -6.0), (235.0, 0.0), (500.0, -3.0)]);
        let mut samples = render(&scene);
        let honest = only_packet(&scene, &samples);
        assert!(honest.outcome.is_ok() && is_decoded(&scene, &honest));

        // All of the STS but its first 64 samples is drowned.
        let kept = end_of(&scene) - 16 * 1024 + 64;
        jam(&mut samples[kept..]);
        let attacked = only_packet(&scene, &samples);
        let told = |it: &Packet| {
            Vec::from_iter(it.candidates.iter().map(|it| (it.position, it.settings.clone())))
        };
        assert_eq!(attacked.outcome, Err(Refusal::NoPathValidated));
        assert_eq!((told(&attacked), &attacked.frame), (told(&honest), &honest.frame));
        assert_eq!(attacked.samples[..56], honest.samples[..56]);
    }
}

/// The STS vouches for its own time. Only the header ties RMARKER to that.
#[test]
fn a_longer_forged_header_is_never_secure() {
    let mut honest = framed(Mode::Hprf31m2, PacketType::Sp2, 20, 10.0);
    let mut forger = honest.clone();
    fill(&mut forger, 21);
    let early = end_of(&forger) - end_of(&honest);
    forger.start_samples -= early as f64;
    let (mut samples, sts) = (render(&honest), end_of(&honest) - 16 * 1024 - 100);
    samples[..sts].copy_from_slice(&render(&forger)[..sts]);

    honest.config.format.psdu_octets = None;
    let fooled = only_packet(&honest, &samples);
    assert_eq!((fooled.outcome, fooled.headroom_ns), (Err(Refusal::LengthNotAgreed), None));
    let fooled = fooled.first_path().unwrap().position;
    assert!((honest.rmarker(0, 2.4) - fooled - early as f64).abs() < 0.5);
    honest.config.format.psdu_octets = Some(20);
    assert_eq!(only_packet(&honest, &samples).outcome, Err(Refusal::Header));
    assert_stamped(&honest, &packets(&honest), 0.5);
}

#[test]
fn the_sts_is_found_when_only_the_header_can_be_read() {
    let mut scene = framed(Mode::Bprf, PacketType::Sp2, 20, -12.0);
    scene.config.layout =
        firstpath_model::StsLayout::new(scene.config.layout.prf(), 64, 1).unwrap();
    scene.packets = 4;
    let found = packets(&scene);
    assert_stamped(&scene, &found, 1.5);
    assert!(!found.iter().any(|packet| is_decoded(&scene, packet)));
}
