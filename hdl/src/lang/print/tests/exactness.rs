//! Random expressions give the same values in Icarus as in exact arithmetic, and lint clean.

use std::fmt::Write;
use std::process::Command;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rust_hdl_core::ast::{
    VerilogExpression as Ast, VerilogOp as Op, VerilogOpUnary as Unary, VerilogStatement,
};

use super::verilog;
use crate::prelude::*;

const INPUTS: usize = 6;
const EXPRESSIONS: usize = 300;
const VECTORS: usize = 40;
/// Printed by name. The first three also serve as shift counts.
const CONSTANTS: [i64; 6] = [0, 3, 9, 1000, -37, -4096];

/// Bits, and whether they are signed.
type Shape = (u32, bool);

/// Drives `y[i]` from expression i, as `hdl_gen` would record it.
#[derive(Block)]
struct Sample {
    x: Vec<Num<In>>,
    y: Vec<Num<Out>>,
    k: Vec<Num<Const>>,
    _expressions: Vec<Ast>,
}

impl Sample {
    fn new(inputs: &[Shape], outputs: &[(Shape, Ast)]) -> Self {
        fn of<R: Role>((bits, is_signed): Shape) -> Num<R> {
            if is_signed { signed(bits) } else { unsigned(bits) }
        }
        Self {
            x: inputs.iter().copied().map(of).collect(),
            y: outputs.iter().map(|output| of(output.0)).collect(),
            k: CONSTANTS.map(constant).into(),
            _expressions: outputs.iter().map(|output| output.1.clone()).collect(),
        }
    }
}

impl Logic for Sample {
    fn update(&mut self) {
        let x: Vec<i64> = self.x.iter().map(Num::val).collect();
        for (y, expression) in self.y.iter_mut().zip(&self._expressions) {
            y.next = evaluate(expression, &x);
        }
    }

    fn hdl(&self) -> Verilog {
        let assign = |(index, expression): (usize, &Ast)| {
            VerilogStatement::Assignment(
                Ast::Signal(format!("y[{index}]$next")),
                Ast::Signed(expression.clone().into()),
            )
        };
        Verilog::Combinatorial(self._expressions.iter().enumerate().map(assign).collect())
    }
}

/// What the same Rust would compute. Overflow panics, so the printer must have refused it.
fn evaluate(expression: &Ast, x: &[i64]) -> i64 {
    match expression {
        Ast::Signal(name) => {
            let row = if name.starts_with('k') { &CONSTANTS } else { x };
            row[name[2..3].parse::<usize>().unwrap()]
        }
        Ast::Literal(literal) => literal.as_usize() as i64,
        Ast::Unsigned(flag) => evaluate(flag, x),
        Ast::Unary(Unary::Neg, a) => -evaluate(a, x),
        Ast::Unary(_, a) if is_flag(a) => 1 - evaluate(a, x),
        Ast::Unary(_, a) => !evaluate(a, x),
        Ast::Index(a, bit) => evaluate(a, x).get_bit(evaluate(bit, x).index()).into(),
        Ast::Slice(a, bits, lowest) => evaluate(a, x) >> evaluate(lowest, x) & ((1 << bits) - 1),
        Ast::Binary(a, op, b) => {
            let (a, b) = (evaluate(a, x), evaluate(b, x));
            match op {
                Op::Add => a + b,
                Op::Sub => a - b,
                Op::Mul => a * b,
                Op::BitAnd | Op::LogicalAnd => a & b,
                Op::BitOr | Op::LogicalOr => a | b,
                Op::BitXor => a ^ b,
                Op::Shl => a * (1 << b),
                Op::Shr => a >> b,
                Op::Eq => (a == b).into(),
                Op::Ne => (a != b).into(),
                Op::Lt => (a < b).into(),
                Op::Le => (a <= b).into(),
                Op::Gt => (a > b).into(),
                Op::Ge => (a >= b).into(),
            }
        }
        other => panic!("not generated: {other:?}"),
    }
}

fn is_flag(expression: &Ast) -> bool {
    use Op::{Eq, Ge, Gt, Le, LogicalAnd, LogicalOr, Lt, Ne};
    match expression {
        Ast::Binary(_, op, _) => matches!(op, Eq | Ne | Lt | Le | Gt | Ge | LogicalAnd | LogicalOr),
        Ast::Unary(Unary::Not, a) => is_flag(a),
        other => matches!(other, Ast::Index(..)),
    }
}

fn binary((a, op, b): (Ast, Op, Ast)) -> Ast {
    Ast::Binary(a.into(), op, b.into())
}

fn literal(values: std::ops::Range<u32>) -> impl Strategy<Value = Ast> + Clone {
    values.prop_map(|value| Ast::Literal(value.into()))
}

fn named(count: usize) -> impl Strategy<Value = Ast> + Clone {
    (0..count).prop_map(|index| Ast::Signal(format!("k[{index}]")))
}

fn expression() -> impl Strategy<Value = Ast> {
    let input = (0..INPUTS).prop_map(|index| Ast::Signal(format!("x[{index}]")));
    let leaf = prop_oneof![6 => input, 1 => literal(0..4), 1 => literal(0..5000), 1 => named(CONSTANTS.len())];
    leaf.prop_recursive(4, 40, 2, |number| {
        let any_of = |ops: &[Op]| prop::sample::select(ops.to_vec());
        let three_bits = number.clone().prop_map(|a| Ast::Slice(a.into(), 3, Ast::Literal(0.into()).into()));
        let count = prop_oneof![literal(0..20), named(3), three_bits];
        let comparisons = any_of(&[Op::Eq, Op::Ne, Op::Lt, Op::Le, Op::Gt, Op::Ge]);
        let flag = prop_oneof![
            (number.clone(), comparisons, number.clone()).prop_map(binary),
            (number.clone(), count.clone()).prop_map(|(a, bit)| Ast::Index(a.into(), bit.into())),
        ];
        let flag = prop_oneof![
            flag.clone(),
            flag.clone().prop_map(|a| Ast::Unary(Unary::Not, a.into())),
            (flag.clone(), any_of(&[Op::LogicalAnd, Op::LogicalOr]), flag).prop_map(binary),
        ];
        let arithmetic = any_of(&[Op::Add, Op::Sub, Op::Mul, Op::BitAnd, Op::BitOr, Op::BitXor]);
        prop_oneof![
            6 => (number.clone(), arithmetic, number.clone()).prop_map(binary),
            3 => (number.clone(), any_of(&[Op::Shl, Op::Shr]), count.clone()).prop_map(binary),
            1 => number.clone().prop_map(|a| Ast::Unary(Unary::Not, a.into())),
            1 => number.clone().prop_map(|a| Ast::Unary(Unary::Neg, a.into())),
            1 => (number, 1..12_usize, count).prop_map(|(a, bits, at)| Ast::Slice(a.into(), bits, at.into())),
            2 => flag.prop_map(|a| Ast::Unsigned(a.into())),
        ]
    })
}

/// A value that wraps to an extreme of any width, or to anything.
fn stimulus() -> impl Strategy<Value = i64> {
    prop_oneof![
        Just(0),
        Just(-1),
        (0..16_u32).prop_map(|bit| 1_i64 << bit),
        (0..16_u32).prop_map(|bit| !(-1_i64 << bit)),
        any::<i64>()
    ]
}

fn run(folder: &tempfile::TempDir, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output().expect(program);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}

/// The outputs on which Icarus, running `text`, differs from `sample` itself.
fn mismatches(sample: &mut Sample, text: &str, vectors: &[Vec<i64>]) -> String {
    let mut bench = String::from("module bench;\n");
    for (index, x) in sample.x.iter().enumerate() {
        let _ = writeln!(bench, "reg [{}:0] x_{index};", x.bits() - 1);
    }
    let ports: Vec<_> = (0..sample.x.len()).map(|index| format!(".x_{index}(x_{index})")).collect();
    let _ = writeln!(bench, "t_sample dut ({});\ninitial begin", ports.join(", "));
    for vector in vectors {
        for (index, (x, &value)) in sample.x.iter_mut().zip(vector).enumerate() {
            x.next = value;
            let _ = writeln!(bench, "x_{index} = 64'h{value:x};");
        }
        crate::lang::settle(sample);
        bench += "#1;\n";
        for (index, y) in sample.y.iter().enumerate() {
            let expected = format!("{}'h{:x}", y.bits(), y.val() & ((1 << y.bits()) - 1));
            let _ = writeln!(bench, "if (dut.y_{index} !== {expected}) $display(\"y_{index}\");");
        }
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t_sample.v"), text).unwrap();
    std::fs::write(folder.path().join("bench.v"), bench + "end\nendmodule\n").unwrap();
    // Verilator folds further than the printer, and finds some random comparisons always true.
    run(
        &folder,
        "verilator",
        &["--lint-only", "-Wall", "-Wno-CMPCONST", "-Wno-UNSIGNED", "t_sample.v"],
    );
    run(&folder, "iverilog", &["-g2005", "-o", "bench", "t_sample.v", "bench.v"]);
    run(&folder, "vvp", &["-n", "bench"])
}

proptest! {
    #![proptest_config(Config { cases: 6, rng_seed: RngSeed::Fixed(1), max_shrink_iters: 0, failure_persistence: None, ..Config::default() })]

    #[test]
    fn printed_expressions_are_exact(
        inputs in prop::collection::vec((1..=16_u32, any::<bool>()), INPUTS),
        outputs in prop::collection::vec(((1..=40_u32, any::<bool>()), expression()), EXPRESSIONS),
        vectors in prop::collection::vec(prop::collection::vec(stimulus(), INPUTS), VECTORS),
    ) {
        let mut outputs = outputs;
        outputs.retain(|output| verilog(&Sample::new(&inputs, std::slice::from_ref(output))).is_ok());
        assert!(outputs.len() > EXPRESSIONS * 3 / 4, "only {} were printable", outputs.len());

        let mut sample = Sample::new(&inputs, &outputs);
        let text = verilog(&sample).unwrap();
        assert_eq!(mismatches(&mut sample, &text, &vectors), "", "{text}");
    }
}

#[test]
fn a_shift_that_loses_its_sign_is_caught() {
    let shift = binary((Ast::Signal("x[0]".into()), Op::Shr, Ast::Signal("x[1]".into())));
    let mut sample = Sample::new(&[(8, true), (2, false)], &[((8, true), shift)]);
    let text = verilog(&sample).unwrap();
    assert_eq!(mismatches(&mut sample, &text, &[vec![-128, 1]]), "");
    assert_eq!(mismatches(&mut sample, &text.replace(">>>", ">>"), &[vec![-128, 1]]), "y_0\n");
}
