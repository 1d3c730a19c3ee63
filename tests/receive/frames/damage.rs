//! Frames that are damaged or cut off, and headers that lie.

use firstpath_model::phy::{FrameFault, Iq, Mode, PacketType};
use firstpath_model::receiver::{Event, Receiver, Refusal};
use firstpath_model::sts;
use firstpath_sim::recordings::Scene;

use super::{end_of, fault, fill, framed, is_decoded, jam, only_packet};
use crate::support::{packets, receive, render};

const FRAMED: [PacketType; 3] = [PacketType::Sp0, PacketType::Sp1, PacketType::Sp2];

/// Where the header ends. With K = 7 that is 6 symbols into the payload.
fn header_end(scene: &Scene) -> usize {
    let mut empty = scene.clone();
    empty.payload.psdu.clear();
    if empty.config.format.sp == PacketType::Sp2 {
        empty.config.format.sp = PacketType::Sp0;
    }
    end_of(&empty)
}

#[test]
fn a_short_burst_of_noise_is_corrected_and_a_long_one_is_reported() {
    for &mode in Mode::ALL {
        let scene = framed(mode, PacketType::Sp0, 100, 10.0);
        let (start, symbol) = (header_end(&scene), (end_of(&scene) - header_end(&scene)) / 900);
        let has_blocks = !matches!(mode, Mode::Hprf7m80 | Mode::Hprf31m2);
        let jammed = |symbols: usize| {
            let mut samples = render(&scene);
            jam(&mut samples[start + 100 * symbol..][..symbols * symbol]);
            only_packet(&scene, &samples).frame.unwrap()
        };
        if has_blocks {
            let frame = jammed(14);
            assert!(frame.fcs_ok && frame.corrected_symbols > 0, "{mode:?} {frame:?}");
        }
        let (frame, wanted) =
            (jammed(80), if has_blocks { FrameFault::Uncorrectable } else { FrameFault::BadFcs });
        assert_eq!(
            (frame.fcs_ok, frame.fault, frame.octets),
            (false, Some(wanted), Some(100)),
            "{mode:?}"
        );
    }
}

#[test]
fn a_wrong_fcs_is_reported_with_the_octets() {
    let mut scene = framed(Mode::Bprf, PacketType::Sp1, 20, 10.0);
    scene.payload.psdu[3] ^= 1;
    let packet = only_packet(&scene, &render(&scene));
    assert!(packet.outcome.is_ok());
    assert_eq!(fault(&packet), Some(FrameFault::BadFcs));
    assert_eq!(packet.frame.unwrap().psdu, Some(scene.payload.psdu));
}

/// Silence decodes to zeros, which pass the header's checks, Reed-Solomon and the 16-bit FCS.
#[test]
fn silence_is_never_taken_for_a_header_or_a_payload() {
    for &mode in Mode::ALL {
        for snr_db in [10.0, 300.0] {
            let scene = framed(mode, PacketType::Sp0, 40, snr_db);
            let (header, rmarker) = (header_end(&scene), scene.rmarker(0, 0.0) as usize);
            for (silent_from, wanted) in
                [(rmarker, FrameFault::BadHeader), (header, FrameFault::CutOff)]
            {
                let mut samples = render(&scene);
                samples[silent_from..].fill(Iq::ZERO);
                let packet = only_packet(&scene, &samples);
                assert_eq!(fault(&packet), Some(wanted), "{mode:?}");
                assert_eq!(packet.frame.unwrap().psdu, None);
            }
        }
    }
}

#[test]
fn a_recording_that_ends_or_breaks_in_a_frame_cuts_it_off() {
    for mode in [Mode::Bprf, Mode::Hprf31m2] {
        for sp in FRAMED {
            let scene = framed(mode, sp, 60, 10.0);
            let (samples, header) = (render(&scene), header_end(&scene));
            for (end, octets) in [(header - 600, None), (header + 3000, Some(60))] {
                let ended = only_packet(&scene, &samples[..end]);
                let mut receiver = Receiver::new(scene.config.clone(), scene.rate_hz).unwrap();
                assert_eq!(receiver.push(&samples[..end]).unwrap(), []);
                let [Event::Packet(broken)] = &receiver.interrupt(100)[..] else {
                    panic!("{sp:?}")
                };
                for (packet, reason) in [(&ended, Refusal::CutOff), (broken, Refusal::SamplesLost)]
                {
                    let refusal = [Some(Refusal::NoSts), None, Some(reason)][sp.index() as usize];
                    assert_eq!(
                        (packet.outcome.err(), fault(packet)),
                        (refusal, Some(FrameFault::CutOff))
                    );
                    assert_eq!(packet.frame.as_ref().unwrap().octets, octets);
                }
            }
            assert!(is_decoded(&scene, &only_packet(&scene, &samples[..end_of(&scene) + 4])));
        }
    }
}

#[test]
fn a_header_that_claims_the_longest_payload_does_not_hide_the_next_packets() {
    for &mode in Mode::ALL {
        for sp in FRAMED {
            let mut liar = framed(mode, sp, 20, 8.0);
            let mut honest = liar.clone();
            let longest = liar.config.format.max_octets(liar.config.preamble.code());
            fill(&mut liar, longest);
            // An agreed length would spare the receiver the wait.
            liar.config.format.psdu_octets = None;
            if sp.has_sts() {
                honest.config.v = sts::advance(liar.config.v, liar.config.layout.blocks());
            }
            (honest.packets, honest.start_samples) = (2, 0.0);
            let mut samples = render(&liar);
            samples.truncate(header_end(&liar) + 500);
            samples.extend(render(&honest));

            let found = receive(&liar.config, liar.rate_hz, &samples);
            let [first, rest @ ..] = &found[..] else { panic!("{mode:?} {sp:?}") };
            assert_eq!(fault(first), Some(FrameFault::CutOff));
            assert_eq!(first.frame.as_ref().unwrap().octets, Some(longest));
            let refusal = [Some(Refusal::NoSts), None, Some(Refusal::Header)][sp.index() as usize];
            assert_eq!(first.outcome.err(), refusal);
            let wanted =
                [Some(Refusal::NoSts), None, Some(Refusal::LengthNotAgreed)][sp.index() as usize];
            let whole = |it: &&_| is_decoded(&honest, it) && it.outcome.err() == wanted;
            assert_eq!([rest.len(), rest.iter().filter(whole).count()], [2, 2], "{mode:?} {sp:?}");
        }
    }
}

#[test]
fn an_sts_that_a_header_puts_on_the_next_preamble_does_not_hide_it() {
    let mut liar = framed(Mode::Hprf6m81, PacketType::Sp2, 20, 8.0);
    liar.config.layout = firstpath_model::StsLayout::default();
    let mut honest = liar.clone();
    honest.config.v = sts::advance(liar.config.v, liar.config.layout.blocks());
    let mut samples = render(&liar);
    samples.truncate(end_of(&liar) - 65_536);
    let cut = samples.len() + 20_000;
    samples.extend(render(&honest));
    let found = receive(&liar.config, liar.rate_hz, &samples);
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| it.outcome.err())),
        [Some(Refusal::Header), None]
    );

    // Both are reported if the recording ends in the second one's SYNC.
    let mut receiver = Receiver::new(liar.config, liar.rate_hz).unwrap();
    assert_eq!(receiver.push(&samples[..cut]).unwrap(), []);
    assert_eq!(receiver.flush().len(), 2);
}

/// The search runs through every payload, and the shortest preamble is the easiest to mimic.
#[test]
fn a_loud_payload_is_not_taken_for_the_next_packet() {
    for &mode in Mode::ALL {
        let mut scene = framed(mode, PacketType::Sp2, 127, 40.0);
        let code = scene.config.preamble.code().index();
        scene.config.preamble = crate::support::preamble(code, 16, "1");
        scene.packets = 3;
        let found = packets(&scene);
        let whole = found.iter().filter(|it| is_decoded(&scene, it) && it.outcome.is_ok());
        assert_eq!([found.len(), whole.count()], [3, 3], "{mode:?}");
    }
}
