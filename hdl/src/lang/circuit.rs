//! A block that is built from data, such as a register file from its table.
//!
//! `hdl_gen` reads source code, so it cannot make signals whose names are known only at run time.
//! A circuit holds the same statements as values: it runs them in rust-hdl's simulator, and hands
//! them to the printer as rust-hdl's syntax tree.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};

use rust_hdl_core::ast::{
    Verilog, VerilogBlockOrConditional, VerilogConditional, VerilogExpression as Ast,
    VerilogOp as Op, VerilogStatement,
};

use super::notes::{Note, Title};
use super::signal::{AnyRole, Num, Role};
use super::{Block, Logic, Pins, Ports, Probe};

/// An expression. As in a block, a condition is a flag, and [`Term::bit`] makes one of a number.
#[derive(Clone)]
pub enum Term {
    Number(u64),
    Flag(bool),
    Signal(usize),
    Bit(Box<Term>, u32),
    Binary(Box<Term>, Op, Box<Term>),
}

impl From<u32> for Term {
    fn from(value: u32) -> Self {
        Self::Number(value.into())
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Self {
        term.clone()
    }
}

macro_rules! operators {
    ($($name:ident: $op:ident, |$a:ident, $b:ident| $value:expr;)*) => {
        impl Term {
            $(pub fn $name(&self, other: impl Into<Term>) -> Self {
                Self::Binary(self.clone().into(), Op::$op, other.into().into())
            })*
        }

        fn apply(op: &Op, a: i64, b: impl Fn() -> i64) -> i64 {
            match op {
                $(Op::$op => {
                    let ($a, $b) = (a, b);
                    $value.into()
                })*
                _ => unreachable!("no term has this operator"),
            }
        }
    };
}

operators! {
    and: LogicalAnd, |a, b| a != 0 && b() != 0;
    or: LogicalOr, |a, b| a != 0 || b() != 0;
    equals: Eq, |a, b| a == b();
    below: Lt, |a, b| a < b();
    masked: BitAnd, |a, b| a & b();
    merged: BitOr, |a, b| a | b();
    up: Shl, |a, b| a << b();
    down: Shr, |a, b| a >> b();
}

impl Term {
    pub fn bit(&self, index: u32) -> Self {
        Self::Bit(self.clone().into(), index)
    }

    /// `count` bits from `lowest` up, unsigned.
    pub fn bits(&self, lowest: u32, count: u32) -> Self {
        self.down(lowest).masked(Self::Number((1 << count) - 1))
    }
}

pub enum Statement {
    /// The value wraps to the signal's width.
    Assign(Term, Term),
    When(Term, Vec<Statement>),
    /// A comment on the next statement.
    Remark(String),
}

/// Its parent reaches a port as `circuit["name"]`, or joins it through `named(circuit)`.
#[derive(Default)]
pub struct Circuit {
    title: Title,
    /// Each signal's name and doc comment.
    labels: Vec<(String, String)>,
    signals: Vec<Num<AnyRole>>,
    places: HashMap<String, usize>,
    /// In order: the last assignment wins.
    pub statements: Vec<Statement>,
}

impl Circuit {
    pub fn new(title: Title) -> Self {
        Self { title, ..Self::default() }
    }

    /// Adds a port, a register, a wire or a constant.
    pub fn declare<R: Role>(&mut self, name: &str, doc: &str, signal: Num<R>) -> Term {
        self.places.insert(name.into(), self.signals.len());
        self.labels.push((name.into(), doc.into()));
        self.signals.push(signal.with_any_role());
        Term::Signal(self.signals.len() - 1)
    }

    fn ast(&self, term: &Term) -> Ast {
        match term {
            Term::Number(value) => Ast::Literal((*value).into()),
            Term::Flag(value) => Ast::Literal((*value).into()),
            Term::Signal(place) => Ast::Signal(self.labels[*place].0.clone()),
            Term::Bit(of, bit) => Ast::Index(self.ast(of).into(), self.ast(&(*bit).into()).into()),
            Term::Binary(a, op, b) => {
                Ast::Binary(self.ast(a).into(), op.clone(), self.ast(b).into())
            }
        }
    }

    fn described(&self, statements: &[Statement]) -> Vec<VerilogStatement> {
        let describe = |statement: &Statement| match statement {
            Statement::Assign(to, value) => {
                VerilogStatement::Assignment(self.ast(to), Ast::Signed(self.ast(value).into()))
            }
            Statement::When(test, then) => VerilogStatement::If(VerilogConditional {
                test: self.ast(test),
                then: self.described(then),
                otherwise: VerilogBlockOrConditional::None,
            }),
            Statement::Remark(text) => VerilogStatement::Comment(text.clone()),
        };
        statements.iter().map(describe).collect()
    }
}

fn value(term: &Term, signals: &[Num<AnyRole>]) -> i64 {
    match term {
        Term::Number(value) => *value as i64,
        Term::Flag(value) => (*value).into(),
        Term::Signal(place) => signals[*place].val(),
        Term::Bit(of, bit) => value(of, signals) >> bit & 1,
        Term::Binary(a, op, b) => apply(op, value(a, signals), || value(b, signals)),
    }
}

fn run(statements: &[Statement], signals: &mut [Num<AnyRole>]) {
    for statement in statements {
        match statement {
            Statement::Assign(Term::Signal(to), from) => signals[*to].next = value(from, signals),
            Statement::When(test, then) if value(test, signals) != 0 => run(then, signals),
            _ => {}
        }
    }
}

impl Logic for Circuit {
    fn update(&mut self) {
        run(&self.statements, &mut self.signals);
    }

    fn hdl(&self) -> Verilog {
        Verilog::Combinatorial(self.described(&self.statements))
    }
}

impl Block for Circuit {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.update();
        self.signals.update_all();
    }

    fn has_changed(&self) -> bool {
        self.signals.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        self.title.accept("", probe);
        for ((name, doc), signal) in self.labels.iter().zip(&self.signals) {
            Note::Member.give(probe, doc);
            signal.accept(name, probe);
        }
        probe.visit_end_scope(name, self);
    }
}

impl rust_hdl_core::prelude::LogicJoin for Circuit {}

impl Ports for Circuit {
    fn pins(&mut self, port: &str) -> Option<&mut dyn Pins> {
        Some(&mut self.signals[*self.places.get(port)?])
    }
}

impl Index<&str> for Circuit {
    type Output = Num<AnyRole>;

    fn index(&self, name: &str) -> &Self::Output {
        &self.signals[self.places[name]]
    }
}

impl IndexMut<&str> for Circuit {
    fn index_mut(&mut self, name: &str) -> &mut Self::Output {
        &mut self.signals[self.places[name]]
    }
}
