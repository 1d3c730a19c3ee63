//! The radio's board self-test.

use firstpath_hdl::Top;
use firstpath_model::CoreParams;
use firstpath_sim::cosim::live::Device;
use firstpath_sim::cosim::{Engine, Hardware};

use crate::support::generated;

/// Finished, the first path stamped, and the forged one rejected.
const PASSED: [i64; 4] = [1, 1, 1, 0];

fn leds(board: &mut Device) -> Vec<i64> {
    let start = board.clocks();
    while board.get("led").unwrap()[0] == 0 {
        assert!(board.clocks() < start + 30_000, "it never finished");
        board.run(256).unwrap();
    }
    board.get("led").unwrap()
}

fn board(core: &CoreParams, engine: Engine) -> Device {
    Hardware::emit("firstpath", core, Top::RadioSelfTest).unwrap().start(engine).unwrap()
}

#[test]
#[ignore = "slow"]
fn it_passes_at_power_up() {
    assert_eq!(leds(&mut board(&CoreParams::for_radio(), Engine::RustHdl)), PASSED);
}

#[test]
#[ignore = "slow"]
fn its_verilog_passes_again_after_the_button_and_fails_if_the_forger_has_the_key() {
    let (sandbox, core) = (generated(), CoreParams::for_radio());
    let start = || {
        let hardware = Hardware::read(&sandbox.path("out"), &core, Top::RadioSelfTest).unwrap();
        hardware.start(Engine::Verilator).unwrap()
    };
    let mut board = start();
    assert_eq!(leds(&mut board), PASSED);
    for clocks in [10_000, 0] {
        board.set("rst", &[1]);
        board.run(8).unwrap();
        assert_eq!(board.get("led").unwrap(), [0; 4]);
        board.set("rst", &[0]);
        board.run(clocks).unwrap();
    }
    assert_eq!(leds(&mut board), PASSED);

    let path = "out/rtl/firstpath_radio_selftest.v";
    let good = sandbox.read(path);
    assert!(good.contains("KEY_1, 8'd14}"));
    sandbox.write(path, good.replace("KEY_1, 8'd14}", "KEY_1, KEY_0}"));
    assert_eq!(leds(&mut start()), [1, 1, 0, 1]);
}

#[test]
#[ignore = "slow"]
fn it_passes_on_other_cores() {
    let [mut sign, mut narrow] = [CoreParams::for_radio(); 2];
    (sign.clamp_bits, sign.energy_rule, sign.sequential, sign.lanes) = (1, false, false, 1);
    (narrow.sample_bits, narrow.lanes) = (6, 2);
    narrow.radio.iter_mut().for_each(|radio| radio.adc_bits = 8);
    let [mut board_like, mut slowest] = [CoreParams::for_radio(); 2];
    board_like.radio.iter_mut().for_each(|it| (it.adc_oversampling, it.dac_oversampling) = (3, 8));
    slowest.radio.iter_mut().for_each(|it| (it.adc_oversampling, it.dac_oversampling) = (2, 2));
    for core in [sign, narrow, board_like, slowest] {
        assert_eq!(leds(&mut board(&core, Engine::RustHdl)), PASSED, "{core:?}");
    }
}
