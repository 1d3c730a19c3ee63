//! Following a session's clock through drift, gaps, strays and relays.

use firstpath_model::SAMPLE_RATE_HZ;
use firstpath_model::receiver::{Config, Event, Receiver, Refusal};

use super::{dynamic, static_mode};
use crate::input::parse;
use crate::support::{render, scene};

/// A slot whose STS no test expects.
const STRAY: u64 = 1 << 30;

/// Plays one packet for each time, in slots of 2 ms, with the STS of the slot of that number. Gives
/// each one's slot, and a letter for its verdict.
fn follow(config: &Config, packets: &[(f64, u64)]) -> (Vec<u64>, String) {
    let ladder = config.ladder().unwrap().unwrap();
    let session = ladder.session();
    let mut receiver = Receiver::new(config.clone(), SAMPLE_RATE_HZ).unwrap();
    let (mut elapsed, mut slots, mut verdicts) = (0, Vec::new(), String::new());
    for (seed, &(time, number)) in (1..).zip(packets) {
        let mut scene = scene(6.0);
        (scene.config.preamble, scene.config.layout) = (config.preamble.clone(), config.layout);
        (scene.config.key, scene.config.v) = ladder.sts(session.slot(number));
        (scene.seed, scene.pause_samples) = (seed, 20_000.0);
        let (samples, start) = (render(&scene), (time * 2e-3 * SAMPLE_RATE_HZ) as u64);
        assert!(start == 0 || receiver.interrupt(start - elapsed).is_empty());
        elapsed = start + samples.len() as u64;
        let events = receiver.push(&samples).unwrap();
        let [Event::Packet(packet)] = &events[..] else { panic!("{} events", events.len()) };
        slots.push(session.number(packet.slot.unwrap()));
        verdicts.push(match packet.outcome {
            Ok(_) => 's',
            Err(Refusal::PublicSts) => 'p',
            Err(Refusal::RepeatedSts) => 'r',
            Err(Refusal::NoPathValidated) => '-',
            Err(other) => panic!("{other:?}"),
        });
        assert_eq!(packet.headroom_ns.is_some(), packet.outcome.is_ok());
        assert_eq!(packet.first_path().is_none(), verdicts.ends_with('-'));
    }
    (slots, verdicts)
}

fn config(more: &str) -> Config {
    parse(&dynamic(more)).unwrap().config
}

#[test]
fn slots_are_found_after_gaps_in_which_the_clock_drifts_by_many() {
    let numbers = [0, 1, 103, 20_001, 20_002, 1_000_003, 1_000_004];
    for ppm in [-39.0, 0.0, 39.0] {
        let packets = numbers.map(|number| (number as f64 / (1.0 + ppm * 1e-6), number));
        assert_eq!(follow(&config("rotation_rate = 0"), &packets), (numbers.into(), "s".repeat(7)));
    }
}

#[test]
fn a_block_may_end_in_part_of_a_slot() {
    let config = config("block_us = 51_500\nfirst = { block = 2, slot = 24 }");
    let packets = [(0.0, 74), (1.75, 75), (1.75 + 40.0 * 25.75 + 3.0, 75 + 40 * 25 + 3)];
    assert_eq!(follow(&config, &packets), (packets.map(|it| it.1).into(), "sss".into()));
}

#[test]
fn an_sts_counts_only_once_and_only_in_its_own_slot() {
    // Again in its slot, in a later one, unheard at first, from the future, and long after.
    let packets =
        [(0.0, 0), (0.3, 0), (1.0, 0), (3.0, 2), (4.0, 5), (6.0, 6), (900.0, 6), (901.0, 901)];
    let mut config = config("");
    let wanted = (vec![0, 0, 1, 3, 4, 6, 900, 901], "srrr-srs".into());
    assert_eq!(follow(&config, &packets), wanted);
    config.look_back = 8;
    assert_eq!(follow(&config, &packets), wanted);
}

#[test]
fn a_failed_packet_uses_up_its_slot_but_a_stray_between_slots_does_not() {
    let packets = [(0.0, 0), (1.0, STRAY), (1.2, 1), (2.6, STRAY), (3.0, 3)];
    assert_eq!(follow(&config(""), &packets).1, "s-r-s");
}

#[test]
fn a_relay_cannot_drag_the_clock_into_the_next_slot() {
    let packets = [(0.0, 0), (1.4, 1), (2.8, 2), (4.2, 3), (5.0, 5)];
    assert_eq!(follow(&config(""), &packets).1, "ssrrs");
}

#[test]
fn resync_finds_a_session_that_is_ahead() {
    let packets = [(0.0, 7), (1.0, 8), (2.0, 12), (3.0, 13)];
    let mut config = config("");
    assert_eq!(follow(&config, &packets).1, "----");
    config.resync = 7;
    assert_eq!(follow(&config, &packets), (vec![7, 8, 12, 13], "ssss".into()));
}

#[test]
fn the_sts_is_not_fresh_once_its_index_has_come_round() {
    let config = config("first = { block = 42_949_672, round = 3, slot = 20 }");
    assert_eq!(follow(&config, &[(0.0, (1 << 32) - 1), (1.0, 1 << 32)]).1, "sr");
}

#[test]
fn a_published_key_is_never_secure() {
    let packets = [(0.0, 3), (98.0, 101), (99.0, 102)];
    let found = follow(&parse(&static_mode("")).unwrap().config, &packets);
    assert_eq!(found, (vec![3, 101, 102], "ppp".into()));

    let published = dynamic("").replace(super::SESSION_KEY, "53746174696354535374617469635453");
    let declared = dynamic("").replace("[sts]", "[sts]\npublic = true");
    for text in [published, declared] {
        assert_eq!(follow(&parse(&text).unwrap().config, &[(0.0, 0)]).1, "p");
    }
}
