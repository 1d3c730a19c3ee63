//! The signals, children and code of each block, gathered by a rust-hdl probe.

use rust_hdl_core::prelude::{Atom, AtomKind, Block, Probe, TypeKind, Verilog, VerilogLiteral};

use super::TopStyle;
use crate::lang::notes::Note;
use crate::lang::{Direction, Port, signal};

/// One signal, or one field of a bus.
#[derive(Clone, Debug)]
pub struct Field {
    /// As the code spells it, with `$` for each `.` and index, but a dot after the usual name of an
    /// interface.
    pub path: String,
    pub bits: u32,
    pub signed: bool,
    pub is_flag: bool,
    /// A constant's value, or a register's at power-up.
    pub value: i64,
}

/// One Verilog name.
#[derive(Clone, Debug)]
pub struct Vector {
    pub path: String,
    pub kind: AtomKind,
    pub on_demand: bool,
    pub registered: bool,
    pub kept: bool,
    pub is_address: bool,
    pub doc: String,
    pub fields: Vec<Field>,
}

impl Vector {
    pub fn name(&self) -> String {
        without_interface(&self.path).replace('$', "_")
    }

    pub fn bits(&self) -> u32 {
        self.fields.iter().map(|field| field.bits).sum()
    }
}

/// The part of a path that the Verilog has.
pub fn without_interface(path: &str) -> &str {
    path.split_once('.').map_or(path, |(_, field)| field)
}

#[derive(Default)]
pub struct Scope {
    pub instance: String,
    /// What the parent says of this instance.
    pub doc: String,
    pub name: String,
    pub purpose: String,
    pub latency_clocks: Option<String>,
    pub attribute: Option<String>,
    pub style: Option<TopStyle>,
    pub remarks: Vec<String>,
    pub vectors: Vec<Vector>,
    pub children: Vec<Scope>,
    pub code: Verilog,
}

impl Scope {
    pub fn ports(&self) -> impl Iterator<Item = &Vector> {
        self.vectors.iter().filter(|vector| vector.kind.is_parameter())
    }

    pub fn port_list(&self) -> Vec<Port> {
        let port = |vector: &Vector| Port {
            name: vector.name(),
            direction: match vector.kind {
                AtomKind::InputParameter => Direction::In,
                _ => Direction::Out,
            },
            bits: vector.bits(),
            field_bits: vector.fields[0].bits,
            doc: vector.doc.clone(),
        };
        self.ports().map(port).collect()
    }

    pub fn clock(&self) -> &'static str {
        self.style.as_ref().map_or("clk", |style| style.clock)
    }

    pub fn is_clocked(&self) -> bool {
        self.vectors.iter().any(|vector| vector.registered)
            || self.children.iter().any(Self::is_clocked)
            || matches!(&self.code, Verilog::Custom(text) if text.contains("posedge clk"))
    }
}

pub fn gather(top: &dyn Block) -> Scope {
    let mut probe = Gatherer { open: vec![Scope::default()], bus: None, docs: vec![String::new()] };
    top.accept("top", &mut probe);
    probe.current().children.pop().unwrap_or_default()
}

/// A literal's value and width. Its fields are private, so this reads its printed form.
pub fn parse_literal(literal: &VerilogLiteral) -> Option<(i128, u32)> {
    let text = format!("{literal:x}");
    let (bits, digits) = text.split_once("'h")?;
    Some((i128::from_str_radix(digits, 16).ok()?, bits.parse().ok()?))
}

struct Gatherer {
    open: Vec<Scope>,
    bus: Option<String>,
    /// For each open scope, the doc comment of the member being visited.
    docs: Vec<String>,
}

impl Gatherer {
    fn current(&mut self) -> &mut Scope {
        self.open.last_mut().expect("the outermost scope is never closed")
    }
}

impl Probe for Gatherer {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        let doc = self.docs.last().cloned().unwrap_or_default();
        self.open.push(Scope { instance: name.into(), doc, code: node.hdl(), ..Scope::default() });
        self.docs.push(String::new());
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        let Some((note, text)) = Note::read(name) else {
            self.bus = Some(name.into());
            return;
        };
        let text = text.to_owned();
        match note {
            Note::Name => self.current().name = text,
            Note::Purpose => self.current().purpose = text,
            Note::Latency => self.current().latency_clocks = Some(text),
            Note::Attribute => self.current().attribute = Some(text),
            Note::Remark => self.current().remarks.push(text),
            Note::Member => self.docs[self.open.len() - 1] = text,
        }
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let descriptor = atom.descriptor();
        let field = Field {
            path: name.into(),
            bits: atom.bits() as u32,
            signed: matches!(descriptor.kind, TypeKind::Signed(_)),
            is_flag: matches!(descriptor.kind, TypeKind::Enum(_)),
            value: parse_literal(&atom.verilog()).map_or(0, |(value, _)| value as i64),
        };
        let path = self.bus.clone().unwrap_or_else(|| name.into());
        let doc = self.docs.last().cloned().unwrap_or_default();
        let vectors = &mut self.current().vectors;
        match vectors.last_mut().filter(|vector| vector.path == path) {
            Some(bus) => bus.fields.push(field),
            None => vectors.push(Vector {
                path,
                kind: atom.kind(),
                on_demand: descriptor.name.ends_with(signal::ON_DEMAND),
                registered: descriptor.name.contains(signal::REGISTER),
                kept: descriptor.name == signal::KEPT_REGISTER,
                is_address: descriptor.name == signal::ADDRESS,
                doc,
                fields: vec![field],
            }),
        }
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.bus = None;
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.docs.pop();
        if let Some(closed) = self.open.pop() {
            self.current().children.push(closed);
        }
    }
}
