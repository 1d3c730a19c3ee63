//! A top's ports, for its header and for driving it from outside.

use rust_hdl_core::prelude::{Atom, AtomKind, Block};

use crate::signal::{Bus, Role, Signal, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
}

/// One port of a top: a row of equal fields, with field 0 in the low bits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    pub name: String,
    pub direction: Direction,
    pub bits: u32,
    pub field_bits: u32,
    pub doc: String,
}

/// A signal or a bus, whatever its type.
pub trait Pins {
    fn describe(&self, name: &str, doc: &str) -> Port;
    fn set(&mut self, fields: &[i64]);
    fn get(&self) -> Vec<i64>;
}

impl<R: Role, T: Value> Pins for Signal<R, T> {
    fn describe(&self, name: &str, doc: &str) -> Port {
        let direction =
            if R::KIND == AtomKind::InputParameter { Direction::In } else { Direction::Out };
        let bits = self.bits() as u32;
        Port { name: name.into(), direction, bits, field_bits: bits, doc: doc.into() }
    }

    fn set(&mut self, fields: &[i64]) {
        self.next = T::wrap(fields.first().copied().unwrap_or(0), 64, true);
    }

    fn get(&self) -> Vec<i64> {
        vec![self.val().into()]
    }
}

impl<R: Role, T: Value> Pins for Bus<R, T> {
    fn describe(&self, name: &str, doc: &str) -> Port {
        let field = self[0].describe(name, doc);
        Port { bits: field.bits * self.len() as u32, ..field }
    }

    fn set(&mut self, fields: &[i64]) {
        for (signal, field) in self.iter_mut().zip(fields.chunks(1)) {
            signal.set(field);
        }
    }

    fn get(&self) -> Vec<i64> {
        self.iter().map(|signal| signal.val().into()).collect()
    }
}

/// A block that can be a top.
pub trait TopBlock: Block {
    fn ports(&self) -> Vec<Port>;
    /// The port at `index` of [`Self::ports`].
    fn pins(&mut self, index: usize) -> &mut dyn Pins;
}

/// Lists a top's ports, each with its line in the header and the datasheet.
macro_rules! top_ports {
    ($top:ty { $($port:ident: $doc:literal,)* }) => {
        impl $crate::ports::TopBlock for $top {
            fn ports(&self) -> Vec<$crate::ports::Port> {
                vec![$($crate::ports::Pins::describe(&self.$port, stringify!($port), $doc)),*]
            }

            fn pins(&mut self, index: usize) -> &mut dyn $crate::ports::Pins {
                let all = [$(&mut self.$port as &mut dyn $crate::ports::Pins),*];
                all.into_iter().nth(index).expect("the index is that of a port")
            }
        }
    };
}

pub(crate) use top_ports;
