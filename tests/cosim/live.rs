//! A top that is driven while it runs.

use firstpath_hdl::{Top, registers};
use firstpath_sim::cosim::{Engine, Hardware};

use crate::support::{SMALL, core, generated, plant};

fn address(name: &str) -> u32 {
    registers::GLOBAL.iter().find(|register| register.name == name).unwrap().offset
}

#[test]
#[ignore = "slow"]
fn every_engine_answers_the_bus_on_the_same_clocks() {
    let hardware = Hardware::emit("live", &core([4, 0, 0, 2, 1, 1], false), Top::Axi).unwrap();
    let histories = [Engine::RustHdl, Engine::Icarus, Engine::Verilator].map(|engine| {
        let mut device = hardware.start(engine).unwrap();
        device.watch("s_axi_rdata");
        device.reset().unwrap();
        assert_eq!(device.read(address("ID")).unwrap(), registers::ID_VALUE);
        device.write(address("LAYOUT"), 1).unwrap();
        device.run(3000).unwrap();
        assert_eq!(device.read(address("LAYOUT")).unwrap(), 1);
        let refused = device.write(address("ID"), 0).unwrap_err();
        assert!(refused.to_string().contains("refused"), "{refused}");
        device.changes("s_axi_rdata").unwrap()
    });
    assert_eq!(histories[0].len(), 3);
    assert!(histories.iter().all(|history| *history == histories[0]), "{histories:?}");
}

#[test]
fn verilog_that_prints_is_ignored_and_verilog_that_finishes_is_an_error() {
    let sandbox = generated(SMALL);
    let meddler = "initial begin $write(\"hello\"); #400 $finish; end\nendmodule";
    plant(&sandbox, "axi", "endmodule", meddler);
    let core = firstpath_sim::formats::config::Config::read(&sandbox.path("core.toml")).unwrap();
    let hardware = Hardware::read(&sandbox.path("out"), core.core(), Top::Axi).unwrap();
    let mut device = hardware.start(Engine::Icarus).unwrap();
    device.reset().unwrap();
    assert_eq!(device.read(address("ID")).unwrap(), registers::ID_VALUE);
    let error = device.run(5000).unwrap_err();
    assert!(error.to_string().contains("stopped before its last clock"), "{error}");
}
