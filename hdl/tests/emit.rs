//! What holds for the Verilog of every core.

use std::collections::HashMap;

use firstpath_hdl::{Error, Top, emit};
use firstpath_model::CoreParams;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn any_core() -> impl Strategy<Value = CoreParams> {
    let taps = prop_oneof![0..=4_u32, 0..=64_u32];
    (4..=16_u32, taps, 0..=4_u32, 2..=16_u32, 1..=8_u32, any::<[bool; 3]>(), 1..=8_u32).prop_map(
        |keys| {
            let mut core = CoreParams::default();
            (core.sample_bits, core.cancel_taps, core.cancel_frac_bits) = (keys.0, keys.1, keys.2);
            (core.weight_bits, core.clamp_bits, core.lanes) = (keys.3, keys.4, keys.6);
            [core.energy_rule, core.sequential, core.secure_bus] = keys.5;
            core.energy_rule &= !core.is_sign();
            core
        },
    )
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_top_prints_and_the_tops_agree_on_shared_modules(core in any_core()) {
        let mut texts = HashMap::new();
        for module in Top::of(&core).flat_map(|top| emit("radio", &core, top).unwrap().modules) {
            prop_assert_eq!(module.text.matches("endmodule").count(), 1);
            prop_assert_eq!(&*texts.entry(module.name).or_insert(module.text.clone()), &module.text);
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 3, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

    #[test]
    fn so_do_a_radios(mut core in any_core(), adc_bits in 8..=16_u32, separate_iq: bool, adc in 1..=5_u32, dac in 1..=8_u32) {
        let radio = core.radio.insert(Default::default());
        (radio.adc_bits, radio.separate_iq) = (adc_bits, separate_iq && adc == 1);
        (radio.adc_oversampling, radio.dac_oversampling) = (adc, dac);
        let mut texts = HashMap::new();
        for module in Top::of(&core).flat_map(|top| emit("radio", &core, top).unwrap().modules) {
            prop_assert_eq!(&*texts.entry(module.name).or_insert(module.text.clone()), &module.text);
        }
    }
}

#[test]
fn a_tops_header_and_port_list_name_all_of_its_ports() {
    for &top in Top::ALL {
        let design = emit("radio", &CoreParams::default(), top).unwrap();
        let text = &design.modules.last().unwrap().text;
        let declared = text
            .lines()
            .filter(|line| line.starts_with("  input ") || line.starts_with("  output "));
        assert_eq!(declared.count(), design.ports.len() + 1, "{}", design.top);
        for port in &design.ports {
            assert!(!port.doc.is_empty(), "{}", port.name);
            assert!(text.contains(&format!("//   {} ", port.name)), "{}", port.name);
        }
    }
}

#[test]
fn a_name_that_is_not_an_identifier_is_refused() {
    for name in ["", "9lives", "a b", "x; $system(\"ls\")", "é"] {
        assert!(
            matches!(emit(name, &CoreParams::default(), Top::Sts), Err(Error::Invalid(_))),
            "{name}"
        );
    }
}
