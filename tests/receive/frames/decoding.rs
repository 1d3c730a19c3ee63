//! Whole frames through echoes, clock offsets and recorders.

use firstpath_model::phy::{Fcs, Mode, PacketType, Payload};
use firstpath_model::receiver::{Event, Receiver, Refusal, Schedule};
use firstpath_model::{StsLayout, sts};
use firstpath_sim::recordings::Sent;

use super::{fault, fill, framed, is_decoded, only_packet};
use crate::support::{assert_stamped, packets, paths, receive, render};

#[test]
fn every_mode_and_packet_type_decodes_through_an_echo_at_8_db_and_35_ppm() {
    // Among them, echoes that fall on the next chip, the next burst and the next symbol.
    let echoes = [(2.0, 0.0), (16.0, 0.0), (21.5, 10.0), (32.0, -1.0), (64.0, 3.0), (131.3, -3.0)];
    for (index, &mode) in Mode::ALL.iter().enumerate() {
        for sp in PacketType::ALL {
            for turn in 0..2 {
                let mut scene = framed(mode, sp, [20, 127][turn], 8.0);
                let echo = echoes[(index + sp.index() as usize + 3 * turn) % echoes.len()];
                scene.response = paths(&[(0.0, 0.0), echo]);
                (scene.clock_ppm, scene.packets) = ([35.0, -35.0][turn], 2);
                let found = packets(&scene);
                let decoded = found.iter().filter(|packet| is_decoded(&scene, packet)).count();
                assert_eq!(
                    decoded,
                    if sp.has_payload() { 2 } else { 0 },
                    "{mode:?} {sp:?} {echo:?}"
                );
                if sp.has_sts() {
                    assert_stamped(&scene, &found, 1.5);
                } else {
                    let outcomes: Vec<_> = found.iter().map(|it| (it.outcome, it.v)).collect();
                    assert_eq!(outcomes, [(Err(Refusal::NoSts), scene.config.v); 2]);
                }
            }
        }
    }
}

#[test]
fn the_fastest_modes_decode_through_many_echoes_of_like_size() {
    let echoes = Vec::from_iter((0..24).map(|n| (f64::from(n) * 5.3, -0.3 * f64::from(n))));
    for mode in [Mode::Hprf27m2, Mode::Hprf31m2] {
        let mut scene = framed(mode, PacketType::Sp0, 500, 8.0);
        scene.response = paths(&echoes);
        assert!(is_decoded(&scene, &only_packet(&scene, &render(&scene))), "{mode:?}");
    }
}

#[test]
fn every_length_round_a_block_s_edge_decodes_with_either_fcs() {
    for (fcs, octets) in
        [Fcs::Crc16, Fcs::Crc32].into_iter().cycle().zip([2, 4, 3, 7, 41, 42, 82, 83, 165, 1024])
    {
        let mut scene = framed(Mode::Hprf27m2, PacketType::Sp0, 20, 8.0);
        scene.config.format.fcs = fcs;
        fill(&mut scene, octets);
        scene.payload.ranging = octets % 2 == 1;
        let packet = only_packet(&scene, &render(&scene));
        assert!(is_decoded(&scene, &packet), "{octets}");
        assert_eq!(packet.frame.unwrap().ranging, scene.payload.ranging);
    }
}

#[test]
fn an_empty_psdu_has_no_fcs_to_hold() {
    for &mode in Mode::ALL {
        let mut scene = framed(mode, PacketType::Sp2, 20, 8.0);
        (scene.payload, scene.config.format.psdu_octets) = (Payload::default(), Some(0));
        let packet = only_packet(&scene, &render(&scene));
        assert!(packet.outcome.is_ok() && fault(&packet).is_some(), "{mode:?}");
        assert_eq!(packet.frame.unwrap().psdu, Some(Vec::new()));
    }
}

/// The preamble's estimate of the carrier is too rough for a frame or an STS of a millisecond.
#[test]
fn the_phase_is_followed_through_a_long_payload_and_a_long_sts() {
    for (sp, octets, segments) in [(PacketType::Sp2, 1023, 1), (PacketType::Sp1, 20, 4)] {
        let mut scene = framed(Mode::Hprf6m81, sp, octets, 0.0);
        scene.config.layout = StsLayout::new(scene.config.layout.prf(), 128, segments).unwrap();
        let mut samples = render(&scene);
        // From RMARKER on, the carrier is 3 kHz higher.
        let rmarker = scene.rmarker(0, 0.0) as usize;
        firstpath_model::receiver::retune(&mut samples[rmarker..], 0, 3e3 / scene.rate_hz);
        let packet = only_packet(&scene, &samples);
        assert!(is_decoded(&scene, &packet) && packet.outcome.is_ok(), "{sp:?}");
    }
}

#[test]
fn frames_decode_at_other_rates_under_a_spur_however_the_samples_are_pushed() {
    for (rate_hz, mode, sp) in [
        (499.2e6, Mode::Bprf, PacketType::Sp1),
        (737.28e6, Mode::Hprf31m2, PacketType::Sp2),
        (2e9, Mode::Hprf6m81, PacketType::Sp2),
    ] {
        let mut scene = framed(mode, sp, 60, 10.0);
        (scene.rate_hz, scene.clock_ppm, scene.packets) = (rate_hz, 5.0, 2);
        let mut samples = render(&scene);
        let mut spur = vec![2.0.into(); samples.len()];
        firstpath_model::receiver::retune(&mut spur, 0, 0.0731);
        samples.iter_mut().zip(spur).for_each(|(sample, spur)| *sample += spur);
        let found = receive(&scene.config, rate_hz, &samples);
        assert_stamped(&scene, &found, 1.5);
        assert!(found.iter().all(|packet| is_decoded(&scene, packet)), "{rate_hz}");

        let mut receiver = Receiver::new(scene.config.clone(), rate_hz).unwrap();
        let mut events: Vec<_> =
            samples.chunks(997).flat_map(|it| receiver.push(it).unwrap()).collect();
        events.extend(receiver.flush());
        assert!(events == Vec::from_iter(found.into_iter().map(|it| Event::Packet(Box::new(it)))));
    }
}

#[test]
fn frames_with_no_sts_are_told_from_packets_with_one() {
    for &mode in Mode::ALL {
        for sp in [PacketType::Sp1, PacketType::Sp2, PacketType::Sp3] {
            let mut scene = framed(mode, sp, 20, 15.0);
            scene.response = paths(&[(0.0, 0.0), (8.0, -1.0), (20.0, -2.0)]);
            let key = scene.config.key;
            scene.config.schedule = Schedule::List(vec![(key, 0), (key, 1 << 64), (key, 2 << 64)]);
            let sent =
                [(PacketType::Sp0, key), (sp, key), (PacketType::Sp0, key), (sp, sts::Key::new(1))];
            for (index, (sp, key)) in sent.into_iter().enumerate() {
                let mut sent = Sent::new(5e3 + 130e3 * index as f64, key, 0);
                (sent.sp, sent.payload) = (sp, scene.payload.clone());
                scene.schedule.push(sent);
            }
            let found = packets(&scene);
            let seen =
                Vec::from_iter(found.iter().map(|it| (it.outcome.err(), is_decoded(&scene, it))));
            let (frame, framed) = ((Some(Refusal::NoSts), true), sp.has_payload());
            let wanted = [frame, (None, framed), frame, (Some(Refusal::NoPathValidated), framed)];
            assert_eq!(seen, wanted, "{mode:?} {sp:?}");
        }
    }
}
