//! Runs any block alone: in rust-hdl, where a test compares it with its model, and then as Verilog.

use std::fmt::Write;
use std::process::Command;

use super::print::{self, Module};
use super::{Direction, Port, Ports, clock, settle};

/// A block from power-up, and every clock of its ports so far.
pub struct Bench<B> {
    /// A test sets an input's `next`, which holds until it is set again, and reads an output's `val()`.
    pub block: B,
    ports: Vec<Port>,
    /// Printed before the first clock, while the registers hold their power-up values.
    modules: Vec<Module>,
    /// For each clock, every port's fields just before the edge.
    clocks: Vec<Vec<Vec<i64>>>,
}

impl<B: Ports> Bench<B> {
    pub fn new(mut block: B) -> Self {
        let modules = print::print("t", &block, &|_, _| None).unwrap();
        settle(&mut block);
        Self { ports: print::ports(&block), modules, block, clocks: Vec::new() }
    }

    /// One rising edge.
    pub fn clock(&mut self) {
        settle(&mut self.block);
        let fields = |port: &Port| self.block.pins(&port.name).expect("a listed port").get();
        self.clocks.push(self.ports.iter().map(fields).collect());
        clock(&mut self.block);
    }

    /// Gives the block one case a clock, and returns what `read` sees `latency_clocks` after each.
    /// `drive` gets `None` while the last ones drain.
    pub fn pipeline<Case, Output>(
        &mut self,
        latency_clocks: u32,
        cases: &[Case],
        mut drive: impl FnMut(&mut B, Option<&Case>),
        read: impl Fn(&B) -> Output,
    ) -> Vec<Output> {
        let drain = latency_clocks as usize - 1;
        let outputs = (0..cases.len() + drain).map(|index| {
            drive(&mut self.block, cases.get(index));
            self.clock();
            read(&self.block)
        });
        outputs.collect::<Vec<_>>().split_off(drain)
    }

    /// Panics unless the block's Verilog lints clean and gives the same outputs on every clock.
    pub fn check_verilog(mut self) {
        self.clock();
        assert_eq!(self.mismatches(str::to_owned), "");
    }

    /// The first clock and port at which Icarus differs, on the Verilog as `edit` leaves it.
    pub fn mismatches(&self, edit: impl Fn(&str) -> String) -> String {
        let modules = &self.modules;
        let folder = tempfile::tempdir().unwrap();
        let write =
            |name: &str, text: String| std::fs::write(folder.path().join(name), text).unwrap();
        let files: Vec<String> = modules.iter().map(|it| format!("{}.v", it.name)).collect();
        files.iter().zip(modules).for_each(|(file, module)| write(file, edit(&module.text)));
        write("bench.v", self.testbench(modules.last().unwrap()));
        write("clocks.txt", self.clocks.iter().map(|fields| self.row(fields)).collect());

        let run = |program: &str, options: &[&str], files: &[String]| {
            let mut command = Command::new(program);
            let output = command.args(options).args(files).current_dir(&folder).output();
            let output = output.expect(program);
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            String::from_utf8(output.stdout).unwrap()
        };
        run("verilator", &["--lint-only", "-Wall"], &files);
        run("iverilog", &["-g2005", "-o", "bench", "bench.v"], &files);
        let printed = run("vvp", &["-n", "bench"], &[]);
        printed.strip_suffix("done\n").expect("the bench ran to its end").into()
    }

    /// One clock, in binary, with the first port in the high bits.
    fn row(&self, ports: &[Vec<i64>]) -> String {
        let bits = self.ports.iter().zip(ports).flat_map(|(port, fields)| {
            let field =
                move |&value: &i64| (0..port.field_bits).rev().map(move |bit| value >> bit & 1);
            fields.iter().rev().flat_map(field)
        });
        bits.map(|bit| if bit == 1 { '1' } else { '0' }).chain(['\n']).collect()
    }

    fn testbench(&self, top: &Module) -> String {
        let (mut declarations, mut checks) = (String::new(), String::new());
        let (mut recorded, mut joined) = (Vec::new(), Vec::new());
        joined.extend(top.text.contains("input wire clk").then(|| ".clk(clk)".to_owned()));
        for Port { name, bits, direction, .. } in &self.ports {
            let _ = writeln!(declarations, "reg [{}:0] recorded_{name};", bits - 1);
            recorded.push(format!("recorded_{name}"));
            if *direction == Direction::In {
                joined.push(format!(".{name}(recorded_{name})"));
            } else {
                let _ = writeln!(
                    checks,
                    "if (!failed && block.{name} !== recorded_{name}) \
                     begin failed = 1; $display(\"clock %0d: {name}\", clock); end"
                );
            }
        }
        let (bits, clocks) =
            (self.ports.iter().map(|port| port.bits).sum::<u32>(), self.clocks.len());
        format!(
            "module bench;\n{declarations}reg clk = 0, failed = 0;\ninteger clock;\n\
             reg [{bits}-1:0] rows [0:{clocks}-1];\n{} block ({});\n\
             initial begin\n$readmemb(\"clocks.txt\", rows);\n\
             for (clock = 0; clock < {clocks}; clock = clock + 1) begin\n\
             {{{}}} = rows[clock];\n#1;\n{checks}clk = 1; #1 clk = 0;\nend\n\
             $display(\"done\");\nend\nendmodule\n",
            top.name,
            joined.join(", "),
            recorded.join(", "),
        )
    }
}
