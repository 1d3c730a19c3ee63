use firstpath_model::phy::{Code, Preamble, Sfd};
use firstpath_model::radio::tx::{self, Packet, Refusal};
use firstpath_model::sts::Key;
use firstpath_model::{Prf, StsLayout};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::code::CodeReader;
use super::*;
use crate::lang::bench::Bench;
use crate::lang::{Pins, Ports};

const KEY: u128 = 0x4a5572bc_90798c8e_518d2449_092f1b55;
/// The counter wraps in the first packet.
const V: u128 = 0x68debd3a_599939dd_57fdbb0e_fffffffd;
const TURN_CLOCKS: u64 = 1 << NOW_BITS;

fn preamble(code: u32, sync_symbols: u32, sfd: &str) -> Preamble {
    Preamble::new(Code::new(code).unwrap(), sync_symbols, sfd.parse::<Sfd>().unwrap()).unwrap()
}

fn model(preamble: Preamble, prf: Prf, segments: u32) -> tx::Transmitter {
    let layout = StsLayout::new(prf, 16, segments).unwrap();
    tx::Transmitter::new(preamble, layout, Key::new(KEY), V).unwrap()
}

fn short_model() -> tx::Transmitter {
    model(preamble(25, 16, "1"), Prf::Hprf, 1)
}

/// Sets those of `model`'s ports that `block` has.
fn configure(block: &mut impl Ports, model: &tx::Transmitter) {
    for (port, value) in model.ports() {
        block.pins(port).into_iter().for_each(|pins| pins.set(&[value]));
    }
}

#[test]
fn the_reader_has_every_element_of_every_code() {
    let mut bench = Bench::new(CodeReader::new());
    for index in 9..=32 {
        let code = Code::new(index).unwrap();
        bench.block.code.next = index.into();
        let places = Vec::from_iter(0..code.elements().len() as i64);
        let drive = |it: &mut CodeReader, at: Option<&i64>| it.element.next = *at.unwrap_or(&0);
        let read = |it: &CodeReader| i8::from(it.nonzero.val()) - 2 * i8::from(it.negative.val());
        let seen = bench.pipeline(CodeReader::LATENCY_CLOCKS, &places, drive, read);
        assert_eq!(seen, code.elements(), "code {index}");
    }
    bench.check_verilog();
}

#[test]
fn the_shaper_gives_the_models_samples_for_every_pair_of_pulses() {
    let pulses = vec![1, 1, -1, -1, 0, 1, 0, 0, -1, 1];
    let mut bench = Bench::new(Shaper::new(1));
    let drive = |it: &mut Shaper, pulse: Option<&i8>| {
        let pulse = *pulse.unwrap_or(&0);
        (it.pulse.next, it.negative.next) = (pulse != 0, pulse <= 0);
    };
    let read = |it: &Shaper| Vec::from_iter(it.samples.iter().map(|part| part.val() as i16));
    let seen = bench.pipeline(Shaper::LATENCY_CLOCKS, &[&pulses[..], &[0]].concat(), drive, read);
    let samples = Packet::new(0, 0, pulses).samples();
    assert_eq!(seen.concat(), Vec::from_iter(samples.iter().flat_map(|it| [it.re, it.im])));
    bench.check_verilog();
}

#[test]
fn the_framer_gives_the_preamble_and_marks_its_end() {
    let mut bench = Bench::new(Framer::new());
    for preamble in [preamble(9, 16, "0"), preamble(32, 17, "4"), preamble(24, 16, "-0+0")] {
        let beats = preamble.rmarker_samples() / 8;
        let mut model = model(preamble, Prf::Hprf, 1);
        configure(&mut bench.block, &model);
        let drive = |it: &mut Framer, run: Option<&()>| it.run.next = run.is_some();
        let read = |it: &Framer| {
            let pulse = i8::from(it.pulse.val()) * (1 - 2 * i8::from(it.negative.val()));
            (pulse, it.rmarker.val(), it.in_sts.val())
        };
        let seen = bench.pipeline(Framer::LATENCY_CLOCKS, &vec![(); beats + 140], drive, read);
        let pulses = Vec::from_iter(seen.iter().map(|it| it.0));
        assert_eq!(pulses[..beats], model.send(0, None).unwrap().pulses[..beats]);
        assert!(pulses[beats..].iter().all(|&pulse| pulse == 0));
        assert_eq!(seen.iter().position(|it| it.1), Some(beats - 2));
        assert_eq!(seen.iter().position(|it| it.2), Some(beats + 126));
    }
    bench.check_verilog();
}

#[test]
fn the_schedule_is_due_and_late_on_the_models_clocks() {
    let (mut bench, mut random) = (Bench::new(Schedule::new()), Random::seed_from_u64(1));
    for case in 0..300 {
        let preamble = preamble(random.random_range(9..=32), random.random_range(16..=4096), "3");
        let mut model = model(preamble, Prf::Bprf, 1);
        model = model.with_delay(random.random_range(0..1 << DELAY_TICKS_BITS)).unwrap();
        configure(&mut bench.block, &model);
        let now = [random.random_range(0..TURN_CLOCKS), TURN_CLOCKS - 9][case % 2];
        let earliest = model.send(now, None).unwrap().rmarker_ticks as i64;
        let edges = [-513, -512, -511, 0, 1, 512, 513, (1 << 39) - 512, (1 << 39) - 511];
        let at_ticks = (earliest + edges[case % edges.len()]) & ((1 << TICKS_BITS) - 1);
        bench.block.at_ticks.next = at_ticks;

        // The block sees the settings a clock after the send.
        let clocks = Vec::from_iter((1..12).map(|later| ((now + later) % TURN_CLOCKS) as i64));
        let drive = |it: &mut Schedule, now: Option<&i64>| it.now.next = *now.unwrap_or(&0);
        let seen = bench.pipeline(1, &clocks, drive, |it| (it.due.val(), it.late.val()));
        let seen = &seen[Schedule::LATENCY_CLOCKS as usize - 1..];
        let sent = model.send(now, Some(at_ticks as u64));
        assert_eq!(seen[0].1, sent.is_err(), "case {case}");
        let wait = sent.ok().map(|it| it.first_clock - now - tx::Transmitter::LEAD_CLOCKS);
        let due = seen.iter().position(|it| it.0).map(|clocks| clocks as u64);
        assert_eq!(due, wait.filter(|&clocks| clocks < 3), "case {case}");
    }
    bench.check_verilog();
}

/// A transmitter whose time is about to wrap, and all that has left it.
struct Rig {
    bench: Bench<Transmitter>,
    now: u64,
    pulses: Vec<(u64, i8)>,
}

impl Rig {
    fn new() -> Self {
        let now = TURN_CLOCKS - 1000;
        Self { bench: Bench::new(Transmitter::new(1)), now, pulses: Vec::new() }
    }

    fn keyed() -> Self {
        let mut rig = Self::new();
        rig.bench.block.key.set(&KEY.to_le_bytes().map(i64::from));
        rig.bench.block.v.set(&V.to_le_bytes().map(i64::from));
        for level in [1, 0] {
            rig.bench.block.key_load.set(&[level; 16]);
            rig.bench.block.v_load.set(&[level; 16]);
            rig.clock();
        }
        rig
    }

    fn clock(&mut self) {
        self.bench.block.now.next = (self.now % TURN_CLOCKS) as i64;
        self.bench.clock();
        self.now += 1;
        let pulse = self.bench.block.chips_plus.val() - self.bench.block.chips_minus.val();
        self.pulses.extend((pulse != 0).then_some((self.now, pulse as i8)));
    }

    fn pulse(&mut self, port: &str) {
        self.bench.block.pins(port).unwrap().set(&[1]);
        self.clock();
        self.bench.block.pins(port).unwrap().set(&[0]);
    }

    fn until(&mut self, reached: fn(&Transmitter) -> bool) {
        let start = self.now;
        while !reached(&self.bench.block) {
            assert!(self.now < start + 20_000, "it never came");
            self.clock();
        }
    }

    /// The cause and the timestamp. Nothing may leave once the last pulse has passed the shaper.
    fn result(&mut self) -> (i64, u64) {
        self.until(|it| it.done.val());
        (0..3).for_each(|_| self.clock());
        assert!(self.bench.block.samples.iter().all(|part| part.val() == 0));
        (self.bench.block.cause.val(), self.bench.block.rmarker_ticks.val() as u64)
    }
}

#[test]
fn packets_leave_when_the_model_says_whatever_is_written_meanwhile() {
    assert_eq!(u64::from(Transmitter::LEAD_CLOCKS), tx::Transmitter::LEAD_CLOCKS);
    let (mut rig, mut v) = (Rig::keyed(), V);
    let cases = [
        (short_model().with_delay(0xf_ffff).unwrap(), Some(777)),
        (model(preamble(12, 16, "0"), Prf::Bprf, 2), None),
        (short_model(), Some(-512)),
        (short_model(), Some(-511)),
    ];
    for (mut model, later_ticks) in cases {
        model.load(Key::new(KEY), v);
        configure(&mut rig.bench.block, &model);
        rig.until(|it| it.ready.val());
        let earliest = model.clone().send(rig.now, None).unwrap().rmarker_ticks;
        let at_ticks = later_ticks.map(|later| earliest.wrapping_add_signed(later));
        rig.bench.block.scheduled.next = at_ticks.is_some();
        rig.bench.block.at_ticks.next = at_ticks.unwrap_or(0) as i64;
        let expected = model.send(rig.now, at_ticks);
        rig.pulse("send");
        for port in model.ports().map(|it| it.0).into_iter().chain(["scheduled", "at_ticks"]) {
            let pins = rig.bench.block.pins(port).unwrap();
            pins.set(&[!pins.get()[0]]);
        }

        let (result, sent) = (rig.result(), std::mem::take(&mut rig.pulses));
        match expected {
            Ok(Packet { first_clock, rmarker_ticks, pulses, .. }) => {
                assert_eq!(result, (0, rmarker_ticks));
                assert!((first_clock..).zip(pulses).filter(|it| it.1 != 0).eq(sent));
            }
            Err(refusal) => assert_eq!((result, sent), ((refusal as i64, 0), vec![])),
        }
        v = model.v();
        assert_eq!(rig.bench.block.counter.val(), i64::from(v as u32));
    }
    rig.bench.check_verilog();
}

#[test]
fn every_fault_gives_its_cause_and_no_timestamp_and_uses_up_the_sts() {
    let mut unkeyed = Rig::new();
    configure(&mut unkeyed.bench.block, &short_model());
    unkeyed.pulse("send");
    assert_eq!((unkeyed.result(), unkeyed.pulses), ((Refusal::NotReady as i64, 0), vec![]));

    let mut rig = Rig::keyed();
    let illegal = [("code", 8), ("code", 33), ("sync_symbols", 15), ("length_code", 5)];
    let illegal =
        illegal.into_iter().chain([("sfd_length", 3), ("sfd_length", 33), ("sfd_nonzero", 0)]);
    let before = illegal.map(|it| (it, Refusal::IllegalSetting));
    for ((port, value), refusal) in before.chain([(("inhibit", 1), Refusal::Inhibited)]) {
        configure(&mut rig.bench.block, &short_model());
        rig.bench.block.pins(port).unwrap().set(&[value]);
        rig.until(|it| it.ready.val());
        let counter = rig.bench.block.counter.val();
        rig.pulse("send");
        rig.bench.block.inhibit.next = false;
        assert_eq!((rig.result(), rig.pulses.len()), ((refusal as i64, 0), 0), "{port}");
        assert_ne!(rig.bench.block.counter.val(), counter);
    }

    let during = [("send", Refusal::SecondSend), ("inhibit", Refusal::Inhibited)];
    let aborts = ["halt", "rst", "key_wipe"].map(|port| (port, Refusal::Aborted));
    for (port, refusal) in during.into_iter().chain(aborts) {
        rig.until(|it| it.ready.val());
        let counter = rig.bench.block.counter.val();
        rig.pulse("send");
        (0..2100).for_each(|_| rig.clock());
        rig.pulse(port);
        let ended = rig.now;
        assert_eq!(rig.result(), (refusal as i64, 0), "{port}");
        assert!((ended..ended + 2).contains(&rig.pulses.last().unwrap().0), "{port}");
        let packets = if port == "send" { 2 } else { 1 };
        assert_eq!(rig.bench.block.counter.val(), counter + 16 * packets, "{port}");
    }
    assert!(!rig.bench.block.keyed.val());
    rig.bench.check_verilog();
}

#[test]
fn a_send_on_the_clock_of_a_wipe_is_refused_and_shows_no_earlier_stamp() {
    let mut rig = Rig::keyed();
    configure(&mut rig.bench.block, &short_model());
    rig.until(|it| it.ready.val());
    rig.pulse("send");
    assert_eq!(rig.result().0, 0);
    rig.pulses.clear();

    rig.until(|it| it.ready.val());
    rig.bench.block.key_wipe.next = true;
    rig.pulse("send");
    rig.bench.block.key_wipe.next = false;
    assert_eq!((rig.result(), rig.pulses), ((Refusal::NotReady as i64, 0), vec![]));
}

/// A receiver or a transmitter, as the duplexer sees it. Its counter shows a change late.
#[derive(Default)]
struct Side {
    counter: i64,
    shown: [i64; 5],
    /// The clocks left of its turn. It takes its V when 20 are.
    active: u32,
}

impl Side {
    /// The V that it takes on this clock, if any.
    fn clock(&mut self, load: &Bus<OutReg, bool>, v: &Bus<OutReg>) -> Option<i64> {
        let taken = (self.active == 20).then_some(self.counter);
        self.counter += i64::from(taken.is_some());
        self.active = self.active.saturating_sub(1);
        if load[0].val() {
            self.counter = (0..4).map(|byte| v[byte].val() << (8 * byte)).sum();
        }
        self.shown.rotate_right(1);
        self.shown[0] = self.counter;
        taken
    }
}

#[test]
fn under_any_commands_the_two_directions_never_overlap_or_share_a_v() {
    let (mut bench, mut random) = (Bench::new(Duplex::new()), Random::seed_from_u64(2));
    let (mut rx, mut tx, mut used) = (Side::default(), Side::default(), [vec![], vec![]]);
    let mut inhibited = false;
    for _ in 0..20_000 {
        let it = &mut bench.block;
        for command in [&mut it.listen, &mut it.listen_once, &mut it.send] {
            command.next = random.random_ratio(1, 150);
        }
        (it.stop.next, it.rst.next) = (random.random_ratio(1, 300), random.random_ratio(1, 999));
        (it.rx_listening.next, it.tx_busy.next) = (rx.active > 0, tx.active > 0);
        (it.rx_counter.next, it.tx_counter.next) = (rx.shown[4], tx.shown[1]);
        bench.clock();

        let it = &bench.block;
        if it.rx_listen.val() || it.rx_listen_once.val() {
            rx.active = random.random_range(20..60);
        } else if it.stop.val() || it.rx_v_load.any() {
            rx.active = 0;
        }
        if it.tx_send.val() {
            (tx.active, inhibited) = (20, it.tx_inhibit.val());
        }
        assert!(rx.active == 0 || tx.active == 0 || inhibited);
        used[0].extend(rx.clock(&it.rx_v_load, &it.shared_v));
        used[1].extend(tx.clock(&it.tx_v_load, &it.shared_v).filter(|_| !inhibited));
    }
    assert!(used.iter().all(|side| side.len() > 40), "{used:?}");
    let mut all = used.concat();
    all.sort_unstable();
    assert_eq!(all, Vec::from_iter(0..all.len() as i64), "each V is used once, and none skipped");
    bench.check_verilog();
}
