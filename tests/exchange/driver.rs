//! The radio's C driver, compiled: against two Verilated radios, faulty ones, and exact arithmetic.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use firstpath_hdl::registers::Map;
use firstpath_model::link::exchange::{Air, Setup, Threat};
use firstpath_model::radio::TICKS_PER_CLOCK;
use firstpath_model::radio::host::TICKS_PER_NS;
use firstpath_model::ranging::{LIGHT_M_PER_S, MAX_TIMESTAMP, TICKS_PER_S, Timestamps};
use firstpath_model::sts::{self, Key};
use firstpath_sim::cosim::radio::RadioHost;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{Run, Sandbox, repo};
use crate::support::{TOLERANCE_M, generated, short_setup, verilated_radio};

/// The folder of the two programs. It is under `target/`, as a static is never dropped.
static PROGRAMS: LazyLock<&str> = LazyLock::new(|| {
    let (sandbox, folder) = (generated(), env!("CARGO_TARGET_TMPDIR"));
    sandbox.write("driver_test.c", include_str!("driver_test.c"));
    sandbox.write("faults_test.c", include_str!("faults_test.c"));
    sandbox.write("fake_radio.h", include_str!("fake_radio.h"));
    let page = fs::read_to_string(repo("docs/ranging.md")).unwrap();
    let example = page.split("```c\n").nth(1).unwrap().split_once("```").unwrap().0;
    sandbox.write("example.c", example);
    let script =
        "CC='gcc -std=c99 -Wall -Werror -fsanitize=undefined -fno-sanitize-recover -I out/driver'
                  $CC -c out/driver/*.c
                  $CC driver_test.c *.o -o \"$0/driver_test\"
                  $CC faults_test.c example.c *.o -o \"$0/faults_test\"";
    Run::of(Command::new("sh").args(["-ec", script, folder]).current_dir(sandbox.path(""))).ok();
    folder
});

fn program(name: &str, argument: &str) -> Command {
    let mut command = Command::new(format!("{}/{name}", *PROGRAMS));
    command.arg(argument);
    command
}

/// How long one radio runs before its driver is called again.
const SLICE_CLOCKS: u64 = 256;

/// Two radios whose converters never stop, and the air between them.
struct Pair<'a> {
    radios: [RadioHost<'a>; 2],
    air: Air<'a>,
    /// It runs alone to its packet's end, so that the other can then hear all of it.
    sender: Option<usize>,
    /// The packet that does not arrive, if any.
    lost: Option<usize>,
    /// Each packet's pulses.
    packets: Vec<Vec<i8>>,
}

impl Pair<'_> {
    /// With beats for that many clocks, and for one more access.
    fn radio(&mut self, end: usize, clocks: u64) -> &mut firstpath_sim::cosim::live::Device {
        let radio = &mut self.radios[end];
        let clocks = radio.clock() + radio.device.queued() as u64..radio.clock() + clocks + 32;
        if !clocks.is_empty() {
            let (beats, words) =
                ((clocks.end - clocks.start) as usize, self.air.words(end, clocks));
            words.chunks(words.len() / beats).for_each(|beat| radio.device.feed(Some(beat)));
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

    /// Lets time pass for one end, and says which.
    fn wait(&mut self) -> usize {
        let seconds =
            |end: usize| self.air.seconds_at(end, self.radios[end].clock() * TICKS_PER_CLOCK);
        let end = self.sender.unwrap_or(usize::from(seconds(1) < seconds(0)));
        assert!(self.radios[end].device.clocks() < 200_000, "the scene does not end");
        self.radio(end, SLICE_CLOCKS).run(SLICE_CLOCKS).unwrap();
        if self.sender.is_some() && !self.radio(end, 32).is_high("transmitting").unwrap() {
            let packet = self.radios[end].sent().unwrap().unwrap();
            self.air.carry(end, &packet, self.lost == Some(self.packets.len()));
            self.packets.push(packet.pulses);
            self.sender = None;
        }
        end
    }
}

/// What a scene of driver_test.c said, each distance and "at most" in mm, and each packet's pulses.
fn play(
    scene: &str,
    mut setup: Setup,
    lost: Option<usize>,
) -> (String, Vec<[u32; 2]>, Vec<Vec<i8>>) {
    (setup.clock_ppm, setup.antenna_delay_ticks) = (-38.0, [[9984, 19_968]; 2]);
    let radios =
        setup.ends().map(|end| RadioHost::timed(verilated_radio(), &setup.config, end).unwrap());
    let air = Air::new(&setup).unwrap();
    let mut pair = Pair { radios, air, sender: None, lost, packets: Vec::new() };

    let mut command = program("driver_test", scene);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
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
    (said.join(", "), ranges, pair.packets)
}

#[test]
#[ignore = "ci"]
fn it_ranges_between_two_verilated_radios_after_a_loss() {
    let mut setup = short_setup(7.77);
    // So that in place of the lost response, A hears its own poll.
    (setup.threat, setup.advance_m) = (Some(Threat::Replay { gain_db: -6.0 }), 6.0);
    let (said, ranges, _) = play("radios", setup, Some(1));
    assert_eq!(
        said,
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
#[ignore = "ci"]
fn two_sessions_on_a_verilated_radio_each_have_their_own_key_v_and_settings() {
    let setup = short_setup(9.9);
    let pulses = setup.config.layout.pulses();
    let (said, ranges, packets) = play("door", setup, None);
    assert_eq!(
        said,
        "distance ok, cut into disturbed, after 0: no_result, again number_used, distance ok, \
         after a send number_used, configured disturbed, wiped no_key, keyed 0, open ok, \
         older no_key, newer in_progress, other radio in_progress"
    );
    // The second fob's rise is 10 ns longer.
    for (range, least_m) in ranges.iter().zip([10.1, 13.1]) {
        let [distance_m, at_most_m] = range.map(|mm| f64::from(mm) / 1e3);
        assert!((distance_m - 9.9).abs() < TOLERANCE_M, "{ranges:?}");
        assert!((least_m..least_m + 0.5).contains(&at_most_m), "{ranges:?}");
    }
    assert_eq!(packets.len(), 7);
    for (index, packet) in (0..).zip(packets) {
        let fob = u128::from(index >= 3);
        let key = Key::new(u128::MAX / 15 * (fob + 1));
        let sent: Vec<i8> = packet.into_iter().filter(|&pulse| pulse != 0).collect();
        let expected = sts::polarities(&key, (fob << 120) + 16 * index, pulses);
        assert!(sent.ends_with(&expected), "packet {index}");
    }
}

#[test]
fn no_fault_of_a_radio_a_bus_or_a_half_gives_a_distance_or_frees_a_v() {
    assert_eq!(Run::of(&mut program("faults_test", "faults")).ok().stdout, "done\n");
}

/// The distance and "at most" in mm, for each A's timestamps, B's, the headrooms and the drift.
fn distances(cases: &[Vec<u64>]) -> Vec<[f64; 2]> {
    let numbers: String = cases.iter().flatten().map(|number| format!("{number} ")).collect();
    let sandbox = Sandbox::new();
    let input = File::open(sandbox.write("halves.txt", numbers)).unwrap();
    let said = Run::of(program("faults_test", "distances").stdin(input)).ok().stdout;
    let given: Vec<f64> = said.split_whitespace().map(|it| it.parse().unwrap()).collect();
    assert_eq!(given.len(), 2 * cases.len());
    given.as_chunks().0.to_vec()
}

#[test]
fn at_most_holds_while_a_crystal_drifts() {
    let flight_s = 3.0 / LIGHT_M_PER_S;
    // B's clock gains speed at this rate, and a relay has used all of each packet's headroom.
    let case = |ppb_per_s: f64, [reply_b, reply_a]: [f64; 2], stated: u64| {
        let at_a = |s: f64| (s * TICKS_PER_S).round() as u64;
        let at_b = |s: f64| at_a(1.0 + s * (1.0 + 20e-6) + ppb_per_s * 1e-9 * s * s / 2.0);
        let (response_s, final_s) = (flight_s + reply_b, 2.0 * flight_s + reply_b + reply_a);
        let a = [0, at_a(response_s + flight_s) - 237, at_a(final_s)];
        let b = [at_b(flight_s) - 237, at_b(response_s), at_b(final_s + flight_s) - 237];
        [&a[..], &b, &[237; 3], &[stated]].concat()
    };
    let cases = [
        case(-100.0, [0.5; 2], 1),
        case(-100.0, [0.5; 2], 100),
        case(-100.0, [0.5; 2], 0),
        case(-1000.0, [0.02, 0.5], 0),
        case(-30_000.0, [0.05, 0.01], 30_000),
    ];
    let at_most_mm: Vec<f64> = distances(&cases).iter().map(|range| range[1]).collect();
    // The drift takes off 1,874 mm, and the default adds ten times that. A tick is 4.7 mm.
    for (given, expected) in at_most_mm.iter().zip([1145.0, 3000.0, 19_863.0, 3000.0, 3000.0]) {
        assert!((given - expected).abs() < 5.0, "{at_most_mm:?}");
    }
}

#[test]
fn its_integers_give_the_librarys_distance_and_never_less_at_most() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let (mut cases, mut expected) = (Vec::new(), Vec::new());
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
        let headroom = [(); 3].map(|()| (random.random::<u16>() >> (case % 9)).max(175));
        let ppb_per_s = [1, 1000, 1000, 1_000_000][case % 4];
        cases.push([&a[..], &b, &headroom.map(u64::from), &[ppb_per_s]].concat());

        let timestamps = Timestamps::new([a[0], b[0], b[1], a[1], a[2], b[2]], 40).unwrap();
        let exchange = timestamps.exchange();
        let headroom_ns = headroom.map(|it| f64::from(it) / TICKS_PER_NS);
        let at_most_m = exchange.at_most_with_drift_m(headroom_ns, ppb_per_s as f64 / 1e3).unwrap();
        let slack_ppm = 4096e6 / (exchange.round_a + exchange.reply_a) as f64;
        let is_sound = timestamps.doubt(40.0 + slack_ppm).unwrap().is_none();
        // The driver's rounds have their headrooms in them, and are rounded up to 2^16 ticks.
        let more_ticks2 = 131_072.0 * (exchange.round_a + exchange.round_b + 131_072) as f64;
        let more_s = ppb_per_s as f64 * 1e-9 * more_ticks2 / TICKS_PER_S.powi(2) / 4.0;
        let [least_mm, most_mm] = [0.0, more_s].map(|s| (at_most_m + s * LIGHT_M_PER_S) * 1e3);
        let is_sound = is_sound && least_mm >= 0.0;
        expected.push(is_sound.then_some((exchange.distance_m() * 1e3, least_mm..most_mm + 2.1)));
    }
    assert!(expected.iter().flatten().count() > 2000);
    for (given, expected) in distances(&cases).into_iter().zip(expected) {
        let Some((distance_mm, at_most_mm)) = expected else {
            assert_eq!(given, [f64::from(i32::MAX); 2]);
            continue;
        };
        assert!((given[0] - distance_mm).abs() < 0.53, "{given:?}: {distance_mm}");
        assert!(at_most_mm.contains(&given[1]), "{given:?}: {at_most_mm:?}");
    }
}
