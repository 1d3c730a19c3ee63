//! The gates that Yosys makes of the whole radio, which it has been known to map wrongly.

use firstpath_hdl::Top;
use firstpath_model::link::exchange::{Leg, ModelRadio, Session};
use firstpath_model::phy::Preamble;
use firstpath_sim::cosim::radio::RadioHost;
use firstpath_sim::cosim::{Engine, Hardware};
use firstpath_sim::formats::config::Config;

use crate::common::repo;
use crate::support::{TOLERANCE_M, short_setup};

/// The cache shares its synthesis with `tests/front/pins.rs`.
#[test]
#[ignore = "ci"]
fn the_whole_radio_sends_and_receives_as_its_model_does() {
    const DISTANCE_M: f64 = 7.77;
    let example = Config::read(&repo("examples/radio.toml")).unwrap();
    let hardware = Hardware::emit(example.name(), example.core(), Top::Radio).unwrap();
    let mut setup = short_setup(DISTANCE_M);
    let (code, sfd) = (setup.config.preamble.code().clone(), setup.config.preamble.sfd().clone());
    setup.config.preamble = Preamble::new(code, 32, sfd).unwrap();
    setup.config.core = *example.core();

    // The netlist is slow, so only A runs on it. That end sends two packets, and receives one.
    let mut engines = [Engine::Netlist, Engine::Verilator].into_iter();
    let in_gates =
        |end| RadioHost::new(hardware.start(engines.next().unwrap())?, &setup.config, end, true);
    let seen = Session::new(&setup, in_gates).unwrap().exchange(None).unwrap();
    let modelled = |end| ModelRadio::new(&setup.config, end);
    let expected = Session::new(&setup, modelled).unwrap().exchange(None).unwrap();

    let facts = |leg: &Leg| {
        let it = &leg.heard.report;
        let stamp = (it.cause, it.rmarker_ticks, it.strongest_ticks, it.headroom_ticks);
        (leg.sent, stamp, it.clock_offset, it.carrier_offset, it.snr, it.taps.clone())
    };
    let [seen_legs, expected_legs] =
        [&seen, &expected].map(|it| Vec::from_iter(it.legs.iter().map(facts)));
    assert_eq!(seen_legs, expected_legs);
    assert!((seen.range.unwrap().distance_m - DISTANCE_M).abs() < TOLERANCE_M);
}
