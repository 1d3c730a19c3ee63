//! The receiver's C driver, against the model and on the Verilated top.

use std::fs;

use firstpath_hdl::registers::Map;
use firstpath_model::phy::{self, Arrival, Code, Iq, Preamble, Response, Transmitter};
use firstpath_model::radio::rx::{Cause, Event, Receiver, Settings, lanes};
use firstpath_model::receiver::Config;
use firstpath_model::sts::{self, Key};
use firstpath_model::threshold::Security;
use firstpath_model::{Complex, CoreParams, Prf, Sample, StsLayout};
use firstpath_sim::cosim::rx::registers;

use crate::common::repo;
use crate::{GCC, generated, shell};

const DRIVERS: &str = "out/driver/firstpath_driver.c out/driver/firstpath_rx_driver.c";

fn numbers(line: &str) -> Vec<i64> {
    line.split_whitespace().map(|number| number.parse().unwrap()).collect()
}

/// A channel, code, SYNC and SFD, and an STS.
fn config(core: &CoreParams, phy: (u32, u32, u32, &str), sts: (Prf, u32, u32)) -> Config {
    let (channel, code, sync_symbols, sfd) = phy;
    let preamble = Preamble::new(Code::new(code).unwrap(), sync_symbols, sfd.parse().unwrap());
    let key = Key::new(0x0102_0304_0506_0708_090a_0b0c_0d0e_0f10);
    let v = 0x1112_1314_1516_1718_191a_1b1c_1d1e_1f20;
    let mut config = Config::new(preamble.unwrap(), phy::carrier_hz(channel).unwrap(), key, v);
    (config.core, config.layout) = (*core, StsLayout::new(sts.0, sts.1, sts.2).unwrap());
    config
}

/// What `good` in settings_test.c says.
fn good_configs(core: &CoreParams) -> Vec<Config> {
    let limited = |phy, sts, (bits, ppm, rise_ns, headroom_cm): (i32, f64, f64, Option<f64>)| {
        let mut config = config(core, phy, sts);
        (config.rho, config.max_clock_ppm) = (0.5f64.powi(bits), ppm);
        config.rise_ns = rise_ns.max(core.radio.unwrap().rise_ns());
        config.max_headroom_cm = headroom_cm;
        config
    };
    let with_sfd = |sfd, cm| limited((5, 12, 100, sfd), (Prf::Bprf, 32, 3), (30, 20.0, 7.3, cm));
    vec![
        limited((9, 25, 64, "2"), (Prf::Hprf, 64, 1), (48, 40.0, 0.0, None)),
        limited((5, 9, 4096, "0"), (Prf::Bprf, 256, 4), (128, 122.0, 64.0, Some(0.1))),
        limited((9, 32, 32, "4"), (Prf::Hprf, 16, 2), (20, 1.0, 1.0, Some(150.0))),
        with_sfd("1", Some(4e8)),
        with_sfd("3", None),
        with_sfd("+0-0-", None),
    ]
}

#[test]
fn the_driver_writes_the_models_settings_and_refuses_the_rest() {
    for keys in [
        "[radio]",
        "lanes = 1\nclamp_bits = 1\n[radio]\nrise_ns = 37",
        "lanes = 7\nclamp_bits = 8\nenergy_rule = false\n[radio]\nrise_ns = 1",
        "lanes = 3\nclamp_bits = 2\n[radio]",
    ] {
        let (sandbox, core) = generated(&format!("[core]\ncancel_taps = 0\n{keys}"));
        let rise = format!("rise is {} ns", core.radio.unwrap().rise_ns());
        assert!(sandbox.read("out/datasheet.md").contains(&rise));
        let power_up = format!("TICKS[11:0] = {:#x};", core.radio.unwrap().rise_ticks());
        assert!(sandbox.read("out/driver/firstpath_rx.rdl").contains(&power_up));
        sandbox.write("test.c", include_str!("settings_test.c"));
        let build = format!(
            "{GCC} -fsanitize=undefined -fno-sanitize-recover -I out/driver test.c {DRIVERS}"
        );
        let output = shell(&sandbox, &format!("{build}; timeout 20 ./a.out")).ok().stdout;
        let lines: Vec<_> = output.lines().map(numbers).collect();

        // The driver's logarithms are rounded up, so once in a long while it is one stricter.
        let cases = (10..=17).flat_map(|log| (1..=128).map(move |bits| (1 << log, bits)));
        let excess = cases.zip(&lines[0]).map(|((pulses, bits), given)| {
            let security = Security::for_core(&core, 0.5f64.powi(bits), None).unwrap();
            let (limit, shift) = (core.clamp_limit() as u32, lanes::energy_shift(&core));
            given - i64::from(security.threshold(pulses, limit, shift).unwrap_or(0))
        });
        let excess: Vec<_> = excess.filter(|&excess| excess != 0).collect();
        assert!(excess.len() < 8 && excess.iter().all(|&it| it == 1), "{keys}: {excess:?}");

        assert_eq!((lines[0].len(), lines.len()), (1024, 7));
        for (config, memory) in good_configs(&core).iter().zip(&lines[1..]) {
            let words = registers::settings(&Settings::of(config).unwrap(), 0);
            let is_configured =
                |&(at, _): &(u32, u32)| at == Map::RX.address("LAYOUT") || at >= 0x80;
            for (address, word) in words.into_iter().filter(is_configured) {
                assert_eq!(
                    memory[address as usize / 4],
                    i64::from(word),
                    "{address:#x} of {config:?}"
                );
            }
        }
    }
}

/// A packet from a clock 25 ppm slow, over a weak first path and an echo.
fn recording(config: &Config) -> Vec<Sample> {
    let Config { preamble, layout, .. } = config;
    let paths = [(0.0, Complex::new(900.0, -1200.0)), (17.4, Complex::new(-4000.0, 1000.0))];
    let arrival = Arrival::at(800.3).with_clock(-25.0, config.carrier_hz);
    let sender = Transmitter { preamble, layout, arrival, response: &Response::from_paths(paths) };
    let mut waveform = vec![Iq::ZERO; Transmitter::packet_samples(preamble, layout) + 3200];
    sender.send(&sts::polarities(&config.key, config.v, layout.pulses()), &mut waveform);
    let mut state = 1_u32;
    let mut noisy = |part: f32| {
        state = state.wrapping_mul(22_695_477).wrapping_add(1);
        part as i16 + (state >> 23) as i16 - 256
    };
    waveform.iter().map(|it| Sample::new(noisy(it.re), noisy(it.im))).collect()
}

#[test]
#[ignore = "slow"]
fn the_guides_code_gets_a_timestamp_from_the_verilated_receiver() {
    let (sandbox, core) =
        generated("core = { lanes = 3, cancel_taps = 2, secure_bus = true }\nradio.adc_bits = 14");
    let mut config = config(&core, (5, 9, 64, "2"), (Prf::Bprf, 64, 1));
    // The pulse's, and an RFSoC's filter at each end.
    config.rise_ns = 37.0;
    let samples = recording(&config);
    let bytes = samples.iter().flat_map(|it| [it.re, it.im]).flat_map(i16::to_le_bytes);
    sandbox.write("samples.bin", bytes.collect::<Vec<_>>());

    let page = fs::read_to_string(repo("docs/integration.md")).unwrap();
    let example = page.split("```c\n").find(|block| block.contains("bool first_timestamp("));
    sandbox.write("example.c", example.unwrap().split_once("```").unwrap().0);
    sandbox.write("driver_test.cpp", include_str!("driver_test.cpp"));
    let script = format!(
        "{GCC} -c -I out/driver example.c {DRIVERS}
         verilator --cc --exe --build --top-module firstpath_rx -o driver_test \
             -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0' \
             -F out/firstpath_rx.f driver_test.cpp \"$PWD\"/*.o >&2
         obj_dir/driver_test"
    );
    let output = shell(&sandbox, &script).ok().stdout;
    let [exact, converted, estimate] = &output.lines().map(numbers).collect::<Vec<_>>()[..] else {
        panic!("{output}")
    };

    let mut model = Receiver::new(core, Settings::of(&config).unwrap());
    model.listen();
    let mut stream = samples.as_chunks().0.iter().map(Some).chain([None; 4000]);
    let Some(Event::Packet(report)) = stream.find_map(|beat| model.clock(beat)) else { panic!() };
    assert!(report.cause == Cause::Secure && report.rmarker_ticks < report.strongest_ticks);
    let accepts =
        |lane: usize| report.lanes[lane].as_ref().is_some_and(|it| it.result.unwrap().accept);
    let expected = [
        report.rmarker_ticks as i64,
        report.strongest_ticks as i64,
        report.headroom_ticks.into(),
        report.gain_step.into(),
        (0..3).map(|lane| i64::from(accepts(lane)) << lane).sum(),
        report.lane as i64,
        report.noise_level.into(),
    ];
    assert_eq!(exact[..], expected);

    let headroom_mm = f64::from(report.headroom_ticks) / 64.0 / 998.4e6 * 299_792_458e3;
    let natural = [headroom_mm, 100.0 * report.snr_db(), 1e3 * report.clock_ppm(), report.cfo_hz()];
    assert!(converted.iter().zip(natural).all(|(&c, it)| (c as f64 - it).abs() <= 1.0), "{output}");
    assert!((converted[2] + 25_000).abs() < 300, "{converted:?}");

    let positions = report.lanes.iter().map(|lane| lane.as_ref().map_or(0, |it| it.position_ticks));
    let taps = report.taps.iter().flat_map(|tap| [tap.re, tap.im]);
    assert_eq!(*estimate, positions.chain(taps).map(i64::from).collect::<Vec<_>>());
}
