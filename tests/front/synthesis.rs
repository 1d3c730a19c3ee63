//! The synthesis flow, on a design small enough to count by eye.

use firstpath_sim::tools::yosys;

const DEMO: [(&str, &str); 1] = [("a name; with $(trouble).v", include_str!("demo.v"))];

#[test]
fn cells_are_counted_and_traced_to_their_blocks() {
    let synthesis = yosys::synthesise("demo", &DEMO).unwrap();
    let counts = |it: &yosys::Resources| (it.lut, it.lut_memory, it.ff, it.carry, it.dsp);
    // One LUT a bit of the adder; a RAM32M, a shift register and the parity LUT; the product.
    assert_eq!(counts(&synthesis.total), (22, 5, 17, 4, 1));
    let blocks: Vec<_> = synthesis.blocks.iter().map(|(path, it)| (&**path, counts(it))).collect();
    let expected = [
        ("", (0, 0, 0, 0, 1)),
        ("store", (5, 5, 1, 0, 0)),
        ("store.mix", (1, 0, 0, 0, 0)),
        ("sum", (16, 0, 16, 4, 0)),
    ];
    assert_eq!(blocks, expected);

    let path = &synthesis.critical_path;
    let signals: Vec<&str> = path.iter().filter_map(|step| step.signal.as_deref()).collect();
    assert!(
        matches!(signals[..], ["clk", from, to]
        if from.starts_with("product[") && to.starts_with("sum.total[")),
        "{signals:?}"
    );
    // A path that skipped the carry cells would be under 2 ns.
    assert_eq!(path.iter().filter(|step| step.cell.starts_with("CARRY4")).count(), 4);
    assert!((2.5..3.5).contains(&synthesis.logic_delay_ns));
    assert!(std::fs::read_to_string(&synthesis.cell_models).unwrap().contains("module CARRY4"));
}

#[test]
fn a_top_cannot_carry_a_command() {
    let error = yosys::synthesise("demo; shell", &DEMO).unwrap_err();
    assert!(error.to_string().contains("cannot be given to Yosys"));
}

#[test]
fn broken_verilog_gives_the_tools_own_words() {
    let error = yosys::synthesise("demo", &[("demo.v", "module demo(")]).unwrap_err();
    assert!(error.to_string().contains("syntax error"), "{error}");
}
