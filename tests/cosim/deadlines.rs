//! Clock counts on the hardware's own ports. docs/core.md quotes them.

use firstpath_hdl::Top;
use firstpath_model::CoreParams;
use firstpath_model::cycle::{Fault, KeyInputs};
use firstpath_sim::cosim::{self, Bench, Engine, Hardware, Kind};

use crate::support::{core, replay, short_layout};

/// The clocks for the settings, and from the last beat to the verdict.
fn measure(core: &CoreParams, top: Top) -> (usize, usize) {
    let vector = cosim::seeded(core, &short_layout(), Kind::Multipath, 1).unwrap();
    let report = cosim::check(&vector, &Hardware::emit("dut", core, top).unwrap(), Engine::RustHdl);
    let report = report.unwrap();
    assert_eq!(report.failures, [""; 0]);
    (report.settings_clocks.unwrap(), report.latency_clocks.unwrap())
}

#[test]
fn settings_are_ready_in_256_clocks_and_the_verdict_in_64() {
    let largest = core([16, 64, 4, 16, 8, 8], true);
    let sign = core([8, 0, 2, 8, 1, 1], false);
    let measured = [sign, CoreParams::default(), largest].map(|core| measure(&core, Top::Core));
    assert!(measured.iter().all(|&(settings, verdict)| settings <= 256 && verdict <= 64));
    assert_eq!(measured, [(0, 18), (97, 34), (130, 34)]);
}

#[test]
fn the_bus_takes_four_clocks_a_cancel_tap() {
    let measured = [(31, 1), (64, 1), (15, 2), (31, 2)]
        .map(|(taps, lanes)| measure(&core([8, taps, 2, 8, 6, lanes], true), Top::Axi));
    assert_eq!(measured, [(192, 36), (324, 36), (188, 36), (316, 36)]);
}

#[test]
fn packets_follow_each_other_at_the_minimum_spacing_and_no_closer() {
    let (core, layout) = (core([8, 3, 2, 8, 6, 1], true), short_layout());
    let mut vector = cosim::seeded(&core, &layout, Kind::Clean, 1).unwrap();
    vector.samples.resize(layout.samples_needed(255), Default::default());
    let true_tap = vector.lanes[0].settings.tap;
    for (tap, phase) in [(0, 0), (true_tap, 0), (255, 7)] {
        vector.lanes[0].settings.tap = tap;
        let mut bench = Bench::new(&core).unwrap();
        (bench.inputs.keys, bench.inputs.start_phase) =
            (KeyInputs::load(vector.key, vector.v), phase);
        bench.load_settings(&vector);
        bench.wait(|outputs| outputs.ready).unwrap();
        let start_clock = bench.trace().clocks();
        bench.run_packet(&vector.samples).unwrap();
        assert_eq!(bench.outputs().lanes[0].accept, tap == true_tap);

        let mut early = bench.clone();
        let wait = bench.wait(|outputs| outputs.ready).unwrap();
        assert_eq!(bench.trace().clocks() - start_clock, layout.pulses() + 132, "tap {tap}");
        (1..wait).for_each(|_| early.clock());
        // The same samples again are a replay, since the STS has moved on.
        for (mut bench, fault) in [(bench, Fault::None), (early, Fault::NotReady)] {
            bench.run_packet(&vector.samples).unwrap();
            assert_eq!((bench.outputs().fault, bench.outputs().lanes[0].accept), (fault, false));
            bench.clock();
            replay(&core, Top::Core, Engine::RustHdl, bench.trace());
        }
    }
}
