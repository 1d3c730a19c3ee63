//! The commands, the timetable, and what ends a packet.

use firstpath_model::radio::rx::Cause;

use super::super::attempt::Attempt;
use super::super::schedule::Schedule;
use super::super::window::Window;
use super::*;
use crate::lang::Ports;

/// The clocks, of the next `clocks`, on which `seen` holds.
fn when<B: Ports>(
    bench: &mut Bench<B>,
    clocks: u32,
    drive: impl Fn(&mut B, u32),
    seen: impl Fn(&B) -> bool,
) -> Vec<u32> {
    let step = |&clock: &u32| {
        let holds = seen(&bench.block);
        drive(&mut bench.block, clock);
        bench.clock();
        holds
    };
    (0..clocks).filter(step).collect()
}

#[test]
fn the_core_is_due_as_the_sts_leaves_the_delay_unless_the_plan_is_dropped() {
    let mut bench = Bench::new(Schedule::new());
    let due = 2816 - 40 - 1;
    let cases = [
        (true, 0, 9999, vec![due]),
        (true, 90, 9999, vec![90 + due]),
        (false, 0, 9999, vec![]),
        (true, 0, due - 1, vec![]),
    ];
    for (is_packet, found_again, stop, expected) in cases {
        let drive = |it: &mut Schedule, clock| {
            (it.found.next, it.stop.next) = (clock == 0 || clock == found_again, clock == stop);
            it.is_packet.next = is_packet;
        };
        assert_eq!(when(&mut bench, due + 100, drive, |it| it.due.val()), expected);
        assert!(!bench.block.planning.val());
    }
    bench.check_verilog();
}

fn legal_window() -> Bench<Window> {
    let mut bench = Bench::new(Window::new(&CoreParams::for_radio()));
    let it = &mut bench.block;
    (it.code.next, it.sync_symbols.next, it.sfd_length.next) = (9, 32, 4);
    (it.channel.next, it.sfd_nonzero.next) = (1, 0b1000);
    bench.clock();
    bench
}

#[test]
fn a_window_starts_the_core_once_for_a_packet_or_its_timeout() {
    const NEVER: u32 = 99;
    let mut bench = legal_window();
    // Once or not, the time-out, an SFD's wait, a stop, and the starts. Packets are due at 19 and 29.
    for (once, timeout, occupied, stop, starts) in [
        (false, 5, 0..0, NEVER, vec![20, 30]),
        (true, 0, 0..0, NEVER, vec![20]),
        (true, 1, 0..0, NEVER, vec![3]),
        (true, 5, 0..0, NEVER, vec![7]),
        (true, 5, 4..12, NEVER, vec![13]),
        (true, 5, 4..25, NEVER, vec![20]),
        (true, 5, 0..0, 6, vec![]),
        (false, 0, 0..0, 0, vec![]),
        (false, 0, 0..0, 29, vec![20]),
    ] {
        bench.block.timeout_clocks.next = timeout;
        let drive = |it: &mut Window, clock| {
            (it.listen.next, it.listen_once.next) = (clock == 0 && !once, clock == 0 && once);
            (it.due.next, it.occupied.next) =
                (clock == 19 || clock == 29, occupied.contains(&clock));
            it.stop.next = clock == stop || clock == 39;
            assert!(!it.start.val() || it.packet.val() == (clock == 20 || clock == 30));
        };
        assert_eq!(when(&mut bench, 40, drive, |it| it.start.val()), starts);
    }
    bench.check_verilog();
}

#[test]
fn a_stop_uses_up_the_v_of_a_window_or_of_a_heard_packet_once() {
    let mut bench = legal_window();
    // Once or not, a packet has been heard, the stop writes the counter, the stop, and the starts of
    // the core. A packet is due at 19.
    for (once, heard, written, stop, spends) in [
        (true, false, false, 5, vec![6]),
        (true, true, false, 19, vec![20]),
        (true, true, false, 20, vec![20]),
        (true, true, false, 21, vec![20]),
        (true, true, true, 5, vec![]),
        (false, false, false, 5, vec![]),
        (false, true, false, 5, vec![6]),
        (false, true, false, 21, vec![20, 22]),
    ] {
        let drive = |it: &mut Window, clock| {
            (it.listen.next, it.listen_once.next) = (clock == 0 && !once, clock == 0 && once);
            (it.due.next, it.expecting.next) = (clock == 19, heard);
            (it.stop.next, it.counter_written.next) = (clock >= stop, written);
            assert_eq!(it.start.val(), clock == 20 && stop > 19);
        };
        assert_eq!(when(&mut bench, 30, drive, |it| it.spend.val()), spends);
    }
    bench.check_verilog();
}

#[test]
fn an_illegal_setting_is_refused_once_and_nothing_listens() {
    let mut bench = legal_window();
    let legal = [[9, 1, 32, 4, 0], [32, 15, 8191, 32, 4]];
    let illegal = [
        [8, 1, 32, 4, 0],
        [33, 1, 32, 4, 0],
        [9, 0, 32, 4, 0],
        [9, 1, 31, 4, 0],
        [9, 1, 32, 3, 0],
        [9, 1, 32, 33, 0],
        [9, 1, 32, 4, 5],
    ];
    for settings in legal.iter().chain(&illegal) {
        let drive = |it: &mut Window, clock| {
            [
                it.code.next,
                it.channel.next,
                it.sync_symbols.next,
                it.sfd_length.next,
                it.length_code.next,
            ] = *settings;
            (it.stop.next, it.listen.next) = (clock == 0, clock == 1);
        };
        let refusals = when(&mut bench, 9, drive, |it| it.refuse.val()).len();
        let expected = if legal.contains(settings) { (0, true) } else { (1, false) };
        assert_eq!((refusals, bench.block.listening.val()), expected, "{settings:?}");
    }
    bench.check_verilog();
}

#[test]
fn an_attempt_ends_at_its_first_fault_or_at_the_verdict() {
    /// One segment of 16 units.
    const END: u32 = 2048 + 72;
    /// Two of 32, and their gap.
    const LONG_END: u32 = 2 * 4096 + 128 + 72;
    type Fault = fn(&mut Attempt, u32);
    // Each fault is given the beats since the start, which wrap to before it.
    let cases: [(Fault, u32, Cause); 13] = [
        (|it, beat| it.spoiled.next = beat >= END, END, Cause::NoPathValidated),
        (
            |it, _| (it.length_code.next, it.extra_segments.next) = (1, 1),
            LONG_END,
            Cause::NoPathValidated,
        ),
        (|it, beat| it.spoiled.next = beat == END - 1, END - 1, Cause::SamplesLost),
        (|it, _| (it.spoiled.next, it.clock_offset.next) = (true, -100), 0, Cause::SamplesLost),
        (|it, _| (it.spoiled.next, it.clock_offset.next) = (true, 101), 0, Cause::ClockOffset),
        (|it, _| (it.threshold.next, it.clock_offset.next) = (0, -101), 0, Cause::ClockOffset),
        (|it, _| it.threshold.next = 0, 0, Cause::IllegalSetting),
        (|it, _| it.threshold.next += 1, 0, Cause::IllegalSetting),
        (|it, _| it.ready.next = false, 0, Cause::NotReady),
        (|it, beat| it.stopping.next = beat == 7, 7, Cause::Aborted),
        (
            |it, beat| (it.spoiled.next, it.replanning.next) = (beat == 3, beat == 6),
            3,
            Cause::Aborted,
        ),
        (|it, _| it.packet.next = false, 0, Cause::Timeout),
        (
            |it, beat| (it.start.next, it.packet.next, it.refuse.next) = (false, false, beat == 0),
            0,
            Cause::IllegalSetting,
        ),
    ];
    let core = CoreParams::for_radio();
    let mut bench = Bench::new(Attempt::new(&core));
    for (fault, last_beat, cause) in cases {
        let drive = |it: &mut Attempt, clock: u32| {
            let beat = clock.wrapping_sub(2);
            (it.start.next, it.packet.next, it.ready.next) = (beat == 0, beat == 0, true);
            (it.clock_offset.next, it.clock_limit.next, it.spoiled.next) = (100, 100, false);
            (it.length_code.next, it.extra_segments.next) = (0, 0);
            (it.threshold.next, it.next_counter.next) = (core.max_threshold().into(), clock.into());
            it.stamped.next = beat == last_beat + 9;
            fault(it, beat);
        };
        assert_eq!(when(&mut bench, last_beat + 12, drive, |it| it.ended.val()), [last_beat + 3]);
        let it = &bench.block;
        assert_eq!((it.cause.val(), it.counter.val(), it.busy.val()), (cause as i64, 2, false));
    }
    bench.check_verilog();
}
