//! The radio's C driver, compiled: against two Verilated radios, a faulty one, and exact arithmetic.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use firstpath_hdl::registers::Map;
use firstpath_model::link::exchange::{Air, Threat};
use firstpath_model::radio::TICKS_PER_CLOCK;
use firstpath_model::radio::host::TICKS_PER_NS;
use firstpath_model::ranging::{MAX_TIMESTAMP, Timestamps};
use firstpath_sim::cosim::radio::Gates;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{Run, Sandbox};
use crate::support::{TOLERANCE_M, generated, short_setup, verilated_radio};

/// Under `target/`, as a static is never dropped.
static PROGRAM: LazyLock<String> = LazyLock::new(|| {
    let (sandbox, program) = (generated(), format!("{}/radio_driver", env!("CARGO_TARGET_TMPDIR")));
    sandbox.write("driver_test.c", include_str!("driver_test.c"));
    let script = "gcc -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror -O2 -c out/driver/*.c
                  gcc -std=c99 -Wall -Werror -fsanitize=undefined -fno-sanitize-recover \
                      -I out/driver driver_test.c out/driver/*.c -o \"$0\"";
    Run::of(Command::new("sh").args(["-ec", script, &program]).current_dir(sandbox.path(""))).ok();
    program
});

/// How long one radio runs before its driver is called again.
const SLICE_CLOCKS: u64 = 256;

/// Two radios whose converters never stop, and the air between them.
struct Pair<'a> {
    radios: [Gates<'a>; 2],
    air: Air<'a>,
    /// It runs alone to its packet's end, so that the other can then hear all of it.
    sender: Option<usize>,
    packets: u32,
}

impl Pair<'_> {
    /// With beats for that many clocks, and for one more access.
    fn radio(&mut self, end: usize, clocks: u64) -> &mut firstpath_sim::cosim::live::Device {
        let radio = &mut self.radios[end];
        let clocks = radio.clock() + radio.device.queued() as u64..radio.clock() + clocks + 32;
        if !clocks.is_empty() {
            self.air.beats(end, clocks).into_iter().for_each(|beat| radio.device.feed(Some(beat)));
        }
        &mut radio.device
    }

    fn write(&mut self, end: usize, address: u32, word: u32) {
        let sends = Map::RADIO.word(&[("TX_CONTROL_SEND_AT", 1), ("TX_CONTROL_SEND_NOW", 1)]);
        if address == Map::RADIO.address("TX_CONTROL") && word & sends != 0 {
            self.radios[end].record();
            self.sender = Some(end);
        }
        self.radio(end, 0).write(address, word).unwrap();
    }

    /// Lets time pass for one end, and says which. The first response is lost.
    fn wait(&mut self) -> usize {
        let seconds =
            |end: usize| self.air.seconds_at(end, self.radios[end].clock() * TICKS_PER_CLOCK);
        let end = self.sender.unwrap_or(usize::from(seconds(1) < seconds(0)));
        self.radio(end, SLICE_CLOCKS).run(SLICE_CLOCKS).unwrap();
        if self.sender.is_some() && !self.radio(end, 32).is_high("transmitting").unwrap() {
            let packet = self.radios[end].sent().unwrap().unwrap();
            self.air.carry(end, &packet, self.packets == 1);
            (self.sender, self.packets) = (None, self.packets + 1);
        }
        end
    }
}

#[test]
fn it_ranges_between_two_verilated_radios_after_a_loss() {
    let mut setup = short_setup(7.77);
    (setup.clock_ppm, setup.antenna_delay_ticks) = (-38.0, [[9984, 19_968]; 2]);
    // So that in place of the lost response, A hears its own poll.
    (setup.threat, setup.advance_m) = (Some(Threat::Replay { gain_db: -6.0 }), 6.0);
    let radios =
        setup.ends().map(|end| Gates::timed(verilated_radio(), &setup.config, end).unwrap());
    let mut pair = Pair { radios, air: Air::new(&setup).unwrap(), sender: None, packets: 0 };

    let mut command = Command::new(&*PROGRAM);
    let mut child =
        command.arg("radios").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut answers, mut said, mut ranges) = (child.stdin.take().unwrap(), Vec::new(), Vec::new());
    for line in BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap) {
        let (verb, rest) = line.split_once(' ').unwrap_or((&line, ""));
        let numbers: Vec<u32> = rest.split(' ').flat_map(str::parse).collect();
        match (verb, &numbers[..]) {
            ("write", &[end, address, word]) => pair.write(end as usize, address, word),
            ("read", &[end, address]) => {
                let word = pair.radio(end as usize, 0).read(address).unwrap();
                writeln!(answers, "{word}").unwrap();
            }
            ("wait", _) => writeln!(answers, "{}", pair.wait()).unwrap(),
            ("range", &[distance_mm, at_most_mm]) => ranges.push([distance_mm, at_most_mm]),
            _ => said.push(rest.to_owned()),
        }
    }
    assert!(child.wait().unwrap().success());
    assert_eq!(
        said.join(", "),
        "open ok, open ok, \
         distance not_secure, after 1: no_path_validated, distance not_secure, after 2: timeout, \
         distance ok, after 3: secure, distance ok, after 3: secure, \
         again number_used, alone not_secure, timeout"
    );
    assert_eq!((&ranges[..2], ranges[2]), (&[[i32::MAX as u32; 2]; 2][..], ranges[3]));
    let [distance_m, at_most_m] = ranges[2].map(|mm| f64::from(mm) / 1e3);
    assert!((distance_m - 7.77).abs() < TOLERANCE_M, "{distance_m}");
    assert!((7.77..9.27).contains(&at_most_m), "{at_most_m}");
}

#[test]
fn every_wait_ends_and_no_fault_gives_a_half_or_frees_a_v() {
    let said = Run::of(Command::new(&*PROGRAM).arg("faults")).ok().stdout;
    assert_eq!(
        said.replace("say ", "").replace('\n', ", "),
        "nothing wrong_core, unopened number_used, slow out_of_range, open ok, stopped disturbed, \
         mute disturbed, retried number_used, sound ok, own other_half, stale other_half, \
         stalled disturbed, other_v disturbed, relaid disturbed, last ok, beyond key_spent, "
    );
}

#[test]
fn its_integers_give_the_librarys_distance_and_never_less_at_most() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let (mut lines, mut expected) = (String::new(), Vec::new());
    for case in 0..3000 {
        let flight = random.random_range(-400.0..[500.0, 2e5, 6e6][case % 3]);
        let [reply_b, reply_a] = [(); 2].map(|()| 2f64.powf(random.random_range(23.0..35.5)));
        let rate = 1.0 + random.random_range(-44e-6..44e-6);
        let (round, end) = (2.0 * flight + reply_b, 2.0 * flight + reply_b + reply_a);
        let [a, b] = [[0.0, round, end], [0.0, reply_b * rate, end * rate]].map(|times| {
            let start: u64 = random.random();
            times.map(|time| start.wrapping_add(time as u64) & MAX_TIMESTAMP)
        });
        // Some halves are nonsense, which must overflow nothing.
        let b = if case % 10 == 0 { b.map(|_| random.random::<u64>() & MAX_TIMESTAMP) } else { b };
        let headroom: [u16; 3] = [(); 3].map(|()| random.random::<u16>() >> (case % 9));
        let numbers = a.into_iter().chain(b).chain(headroom.map(u64::from));
        lines.extend(numbers.map(|number| format!("{number} ")));

        let timestamps = Timestamps::new([a[0], b[0], b[1], a[1], a[2], b[2]], 40).unwrap();
        let exchange = timestamps.exchange();
        let at_most_m =
            exchange.at_most_m(headroom.map(|it| f64::from(it) / TICKS_PER_NS)).unwrap();
        let slack_ppm = 4096e6 / (exchange.round_a + exchange.reply_a) as f64;
        let is_sound = timestamps.doubt(40.0 + slack_ppm).unwrap().is_none();
        expected.push(is_sound.then_some([exchange.distance_m() * 1e3, at_most_m * 1e3]));
    }
    let sandbox = Sandbox::new();
    let input = File::open(sandbox.write("halves.txt", lines)).unwrap();
    let run = Run::of(Command::new(&*PROGRAM).arg("distances").stdin(input)).ok();
    assert_eq!(run.stdout.lines().count(), expected.len());
    assert!(expected.iter().flatten().count() > 2000);
    for (line, expected) in run.stdout.lines().zip(expected) {
        let given: Vec<f64> = line.split(' ').flat_map(str::parse).collect();
        let Some([distance_mm, at_most_mm]) = expected else {
            assert_eq!(given, [f64::from(i32::MAX); 2]);
            continue;
        };
        assert!((given[0] - distance_mm).abs() < 0.53, "{line}: {distance_mm}");
        assert!((0.0..2.1).contains(&(given[1] - at_most_mm)), "{line}: {at_most_mm}");
    }
}
