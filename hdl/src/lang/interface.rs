//! Signals that belong together, declared once and joined whole.
//!
//! An interface is a member of a block, and each of its fields is a signal of that block. In the
//! Verilog a field is `MEMBER_FIELD`, or just `FIELD` if the member has the interface's usual name.

use rust_hdl_core::prelude::LogicJoin;

use super::circuit::Circuit;
use super::join::Drives;
use super::notes::Note;
use super::signal::{Bus, Num, Role};
use super::{Block, Logic, Member, Pins, Ports, Probe};

/// A field's role, given the interface's: the same, the other way, or the same but a register
/// where it is an output.
pub type Fore<R> = R;
pub type Back<R> = <R as Role>::Back;
pub type Held<R> = <R as Role>::Held;

pub type Flags<R> = Bus<R, bool>;

/// The name under which a probe meets a field. What comes before a dot is not in the Verilog.
pub fn field_path(member: &str, usual_name: &str, field: &str) -> String {
    format!("{member}{}{field}", if member == usual_name { '.' } else { '$' })
}

/// The field of `member` that the Verilog calls `port`.
pub fn field_of<'a>(member: &str, usual_name: &str, port: &'a str) -> Option<&'a str> {
    if member == usual_name { Some(port) } else { port.strip_prefix(member)?.strip_prefix('_') }
}

/// `Name(arguments of new) as "usual name" { field: Kind<Way> = shape, ... }`. A field's doc
/// comment is its line in a top's header.
macro_rules! interface {
    ($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) as $usual:literal {$(
        $(#[doc = $line:literal])* $field:ident: $kind:ident<$way:ident> = $shape:expr,
    )*}) => {
        $(#[$doc])*
        #[derive(Default)]
        pub struct $name<R: Role> {$(
            pub $field: $kind<crate::lang::interface::$way<R>>,
        )*}

        impl<R: Role> $name<R> {
            pub fn new($($argument: $type),*) -> Self {
                Self { $($field: $shape),* }
            }
        }

        const _: () = {
            use crate::lang::interface::{field_of, field_path};
            use crate::lang::join::Drives;
            use crate::lang::{Block, Member, Pins, Probe, notes::Note};

            impl<R: Role> rust_hdl_core::prelude::LogicJoin for $name<R> {}

            impl<R: Role, To: Role> Drives<$name<To>> for $name<R> {
                fn drive(&mut self, to: &mut $name<To>) {
                    $(interface!(@drive $way self.$field, to.$field);)*
                }
            }

            impl<R: Role> Logic for $name<R> {
                fn update(&mut self) {}
            }

            impl<R: Role> Block for $name<R> {
                fn connect_all(&mut self) {}

                fn update_all(&mut self) {
                    $(self.$field.update_all();)*
                }

                fn has_changed(&self) -> bool {
                    $(self.$field.has_changed())||*
                }

                fn accept(&self, member: &str, probe: &mut dyn Probe) {$(
                    Note::Member.give(probe, concat!($($line),*).trim());
                    self.$field.accept(&field_path(member, $usual, stringify!($field)), probe);
                )*}
            }

            impl<R: Role> Member for $name<R> {
                fn find(&mut self, member: &str, port: &str) -> Option<&mut dyn Pins> {
                    match field_of(member, $usual, port)? {
                        $(stringify!($field) => Some(&mut self.$field),)*
                        _ => None,
                    }
                }
            }
        };
    };
    (@drive Back $from:expr, $to:expr) => {
        $to.drive(&mut $from)
    };
    (@drive $way:ident $from:expr, $to:expr) => {
        $from.drive(&mut $to)
    };
}

pub(crate) use interface;

/// An interface whose fields come from a table. Joined to a block, it drives each input that has a
/// field's name. A field that nothing reads, in a block or below it, is left out of the Verilog.
#[derive(Default)]
pub struct Settings<R: Role>(Vec<(String, &'static str, Num<R>)>);

const USUAL_NAME: &str = "settings";

impl<R: Role> FromIterator<(String, &'static str, Num<R>)> for Settings<R> {
    /// From each field's name, doc comment and shape.
    fn from_iter<I: IntoIterator<Item = (String, &'static str, Num<R>)>>(fields: I) -> Self {
        Self(fields.into_iter().collect())
    }
}

impl<R: Role> LogicJoin for Settings<R> {}

impl<R: Role, To: Ports> Drives<To> for Settings<R> {
    fn drive(&mut self, to: &mut To) {
        for (name, _, field) in &self.0 {
            to.pins(name).into_iter().for_each(|pins| pins.set(&[field.val()]));
        }
    }
}

impl<R: Role> Drives<Settings<R>> for Circuit {
    fn drive(&mut self, to: &mut Settings<R>) {
        to.0.iter_mut().for_each(|(name, _, field)| field.next = self[name.as_str()].val());
    }
}

impl<R: Role> Logic for Settings<R> {
    fn update(&mut self) {}
}

impl<R: Role> Block for Settings<R> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.0.iter_mut().for_each(|field| field.2.update_all());
    }

    fn has_changed(&self) -> bool {
        self.0.iter().any(|field| field.2.has_changed())
    }

    fn accept(&self, member: &str, probe: &mut dyn Probe) {
        for (name, doc, field) in &self.0 {
            Note::Member.give(probe, doc);
            field.clone().on_demand().accept(&field_path(member, USUAL_NAME, name), probe);
        }
    }
}

impl<R: Role> Ports for Settings<R> {
    fn pins(&mut self, port: &str) -> Option<&mut dyn Pins> {
        Some(&mut self.0.iter_mut().find(|field| field.0 == port)?.2)
    }
}

impl<R: Role> Member for Settings<R> {
    fn find(&mut self, member: &str, port: &str) -> Option<&mut dyn Pins> {
        self.pins(field_of(member, USUAL_NAME, port)?)
    }
}

impl<R: Role> std::ops::Index<&str> for Settings<R> {
    type Output = Num<R>;

    fn index(&self, name: &str) -> &Num<R> {
        &self.0.iter().find(|field| field.0 == name).expect("the table has this setting").2
    }
}

impl<R: Role> std::ops::IndexMut<&str> for Settings<R> {
    fn index_mut(&mut self, name: &str) -> &mut Num<R> {
        &mut self.0.iter_mut().find(|field| field.0 == name).expect("the table has this setting").2
    }
}
