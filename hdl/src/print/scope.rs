//! The signals, children and code of each block, gathered by a rust-hdl probe.

use rust_hdl_core::prelude::{Atom, AtomKind, Block, Probe, TypeKind, Verilog, VerilogLiteral};

use crate::{signal, title};

/// One signal, or one field of a bus.
#[derive(Clone, Debug)]
pub struct Field {
    /// As the code spells it, with `$` for each `.` and index.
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
    pub registered: bool,
    pub kept: bool,
    pub fields: Vec<Field>,
}

impl Vector {
    pub fn name(&self) -> String {
        self.path.replace('$', "_")
    }

    pub fn bits(&self) -> u32 {
        self.fields.iter().map(|field| field.bits).sum()
    }
}

#[derive(Default)]
pub struct Scope {
    pub instance: String,
    pub name: String,
    pub purpose: String,
    pub attribute: Option<String>,
    pub vectors: Vec<Vector>,
    pub children: Vec<Scope>,
    pub code: Verilog,
}

impl Scope {
    pub fn ports(&self) -> impl Iterator<Item = &Vector> {
        self.vectors.iter().filter(|vector| vector.kind.is_parameter())
    }

    pub fn is_clocked(&self) -> bool {
        self.vectors.iter().any(|vector| vector.registered)
            || self.children.iter().any(Self::is_clocked)
            || matches!(&self.code, Verilog::Custom(text) if text.contains("posedge clk"))
    }
}

pub fn gather(top: &dyn Block) -> Scope {
    let mut probe = Gatherer { open: vec![Scope::default()], bus: None };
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
}

impl Gatherer {
    fn current(&mut self) -> &mut Scope {
        self.open.last_mut().expect("the outermost scope is never closed")
    }
}

impl Probe for Gatherer {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        self.open.push(Scope { instance: name.into(), code: node.hdl(), ..Scope::default() });
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        if let Some(text) = name.strip_prefix(title::NAME) {
            self.current().name = text.into();
        } else if let Some(text) = name.strip_prefix(title::PURPOSE) {
            self.current().purpose = text.into();
        } else if let Some(text) = name.strip_prefix(title::ATTRIBUTE) {
            self.current().attribute = Some(text.into());
        } else {
            self.bus = Some(name.into());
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
        let vectors = &mut self.current().vectors;
        match vectors.last_mut().filter(|vector| vector.path == path) {
            Some(bus) => bus.fields.push(field),
            None => vectors.push(Vector {
                path,
                kind: atom.kind(),
                registered: [signal::REGISTER, signal::KEPT_REGISTER].contains(&&*descriptor.name),
                kept: descriptor.name == signal::KEPT_REGISTER,
                fields: vec![field],
            }),
        }
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.bus = None;
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        if let Some(closed) = self.open.pop() {
            self.current().children.push(closed);
        }
    }
}
