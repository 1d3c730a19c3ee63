//! Signals whose width is chosen at run time, in place of rust-hdl's `Signed` and `Bits`.
//!
//! An expression is exact `i64` arithmetic. An assignment must fit its target, or say `wrap`.
//! `val()` is always the settled value, so statements mean what Verilog's `assign` and `<=` mean.
//! There is one clock, and it is implicit: a register that is not assigned keeps its value.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use rust_hdl_core::prelude::{
    Atom, AtomKind, Block, Logic, PinConstraint, Probe, TypeDescriptor, TypeKind, VCDValue,
    VerilogLiteral,
};

use super::rising_edge;

/// The type names by which the printer tells signals apart.
pub const REGISTER: &str = "register";
pub const KEPT_REGISTER: &str = "kept register";
pub const ADDRESS: &str = "address";
pub const ON_DEMAND: &str = "on demand";
pub const ON_DEMAND_REGISTER: &str = "register on demand";

pub trait Role: Default + Clone {
    /// Of a field that runs against an interface in this role, and of one that is a register.
    type Back: Role;
    type Held: Role;
    const KIND: AtomKind;
    const REGISTERED: bool;
}

macro_rules! roles {
    ($($(#[$doc:meta])* $name:ident: $kind:ident, $registered:literal, $back:ident, $held:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Default)]
        pub struct $name;

        impl Role for $name {
            type Back = $back;
            type Held = $held;
            const KIND: AtomKind = AtomKind::$kind;
            const REGISTERED: bool = $registered;
        }
    )*};
}

roles! {
    In: InputParameter, false, Out, In;
    Out: OutputParameter, false, In, OutReg;
    /// An output that is itself a register.
    OutReg: OutputParameter, true, In, OutReg;
    Wire: LocalSignal, false, Wire, Wire;
    Reg: LocalSignal, true, Reg, Reg;
    /// A number is printed as a `localparam`. An `if` on one is decided when the Verilog is made.
    Const: Constant, false, Const, Const;
    /// In a circuit, where each signal keeps the role that it was made with.
    AnyRole: LocalSignal, false, AnyRole, AnyRole;
}

pub trait Value: Copy + Default + PartialEq + Into<i64> {
    fn wrap(value: i64, bits: u32, signed: bool) -> Self;
    fn kind(bits: u32, signed: bool) -> TypeKind;
}

impl Value for bool {
    fn wrap(value: i64, _: u32, _: bool) -> Self {
        value & 1 == 1
    }

    fn kind(_: u32, _: bool) -> TypeKind {
        TypeKind::Enum(Vec::new())
    }
}

impl Value for i64 {
    fn wrap(value: i64, bits: u32, signed: bool) -> Self {
        let top = value.wrapping_shl(64 - bits);
        if signed {
            top.wrapping_shr(64 - bits)
        } else {
            (top as u64).wrapping_shr(64 - bits) as i64
        }
    }

    fn kind(bits: u32, signed: bool) -> TypeKind {
        if signed { TypeKind::Signed(bits as usize) } else { TypeKind::Bits(bits as usize) }
    }
}

/// One bit wide and 0 at power-up, unless built otherwise.
#[derive(Clone)]
pub struct Signal<R, T> {
    pub next: T,
    value: T,
    bits: u32,
    signed: bool,
    kind: AtomKind,
    registered: bool,
    type_name: &'static str,
    changed: bool,
    role: PhantomData<R>,
}

pub type Flag<R> = Signal<R, bool>;
pub type Num<R> = Signal<R, i64>;

impl<R: Role, T: Value> Default for Signal<R, T> {
    fn default() -> Self {
        let zero = T::default();
        Self {
            next: zero,
            value: zero,
            bits: 1,
            signed: false,
            kind: R::KIND,
            registered: R::REGISTERED,
            type_name: if R::REGISTERED { REGISTER } else { "" },
            changed: false,
            role: PhantomData,
        }
    }
}

impl<R, T: Value> Signal<R, T> {
    pub fn val(&self) -> T {
        self.value
    }

    /// Sets a register's value at power-up.
    pub fn initially(self, value: T) -> Self {
        Self { next: value, value, ..self }
    }

    /// Stops synthesis from moving a register into a DSP slice.
    pub fn kept(self) -> Self {
        Self { type_name: KEPT_REGISTER, ..self }
    }

    /// Leaves it out of the Verilog if nothing reads it.
    pub(super) fn on_demand(self) -> Self {
        Self { type_name: if self.registered { ON_DEMAND_REGISTER } else { ON_DEMAND }, ..self }
    }

    /// Prints a constant in hex.
    pub fn address(self) -> Self {
        Self { type_name: ADDRESS, ..self }
    }

    /// A signal of the same width and sign, in another role.
    pub fn like<Other: Role>(&self) -> Signal<Other, T> {
        Signal { bits: self.bits, signed: self.signed, ..Signal::default() }
    }

    pub(super) fn with_any_role(self) -> Signal<AnyRole, T> {
        let Self { next, value, kind, registered, type_name, .. } = self;
        Signal { next, value, kind, registered, type_name, ..self.like() }
    }

    /// `count` separate signals like this one.
    pub fn times(self, count: u32) -> Vec<Self>
    where
        Self: Clone,
    {
        vec![self; count as usize]
    }

    /// `count` signals like this one, as one Verilog vector. A bus of none is left out.
    pub fn bus(self, count: u32) -> Bus<R, T>
    where
        Self: Clone,
    {
        Bus(self.times(count))
    }
}

pub fn flag<R: Role>() -> Flag<R> {
    Flag::default()
}

pub fn unsigned<R: Role>(bits: u32) -> Num<R> {
    Num { bits, ..Num::default() }
}

pub fn signed<R: Role>(bits: u32) -> Num<R> {
    Num { bits, signed: true, ..Num::default() }
}

pub fn constant(value: impl Into<i64>) -> Num<Const> {
    signed(64).initially(value.into())
}

/// A choice made when the core is generated.
pub fn option(chosen: bool) -> Flag<Const> {
    flag().initially(chosen)
}

/// Bits that an unsigned signal needs to hold `max`.
pub fn bits_for(max: u64) -> u32 {
    max.max(1).ilog2() + 1
}

/// A flag as 0 or 1, or a loop's index as a number. The name is one that `hdl_gen` knows.
pub fn unsigned_cast(value: impl Into<usize>) -> i64 {
    value.into() as i64
}

/// What `wrap` becomes: a name that `hdl_gen` records. The assignment itself drops the bits.
pub fn signed_cast(value: i64) -> i64 {
    value
}

/// Slices of a number, under the names that `hdl_gen` knows.
pub trait Slices {
    fn get_bit(self, index: usize) -> bool;
    fn get_bits<const N: usize>(self, lowest: usize) -> i64;
}

impl Slices for i64 {
    fn get_bit(self, index: usize) -> bool {
        self >> index & 1 == 1
    }

    fn get_bits<const N: usize>(self, lowest: usize) -> i64 {
        self >> lowest & ((1 << N) - 1)
    }
}

/// Lets a signal choose from a row: `self.row[self.choice.val().index()]`.
pub trait AsIndex {
    fn index(self) -> usize;
}

impl AsIndex for i64 {
    fn index(self) -> usize {
        self as usize
    }
}

impl<R: Role, T: Value> Logic for Signal<R, T> {
    fn update(&mut self) {}
}

impl<R: Role, T: Value> Block for Signal<R, T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        let before = self.value;
        if !self.registered || rising_edge() {
            self.value = T::wrap(self.next.into(), self.bits, self.signed);
        }
        self.next = self.value;
        self.changed = self.value != before;
    }

    fn has_changed(&self) -> bool {
        self.changed
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_atom(name, self);
    }
}

impl<R: Role, T: Value> Atom for Signal<R, T> {
    fn bits(&self) -> usize {
        self.bits as usize
    }

    // The printer checks drivers itself, on every path through the code.
    fn connected(&self) -> bool {
        true
    }

    fn changed(&self) -> bool {
        self.changed
    }

    fn kind(&self) -> AtomKind {
        self.kind
    }

    fn descriptor(&self) -> TypeDescriptor {
        TypeDescriptor { name: self.type_name.into(), kind: T::kind(self.bits, self.signed) }
    }

    fn vcd(&self) -> VCDValue {
        VCDValue::String(self.value.into().to_string())
    }

    fn id(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    fn verilog(&self) -> VerilogLiteral {
        (self.value.into() as u64).into()
    }

    fn constraints(&self) -> Vec<PinConstraint> {
        Vec::new()
    }
}

/// Equal fields that print as one vector, with field 0 in the low bits.
#[derive(Clone, Default)]
pub struct Bus<R, T: Value = i64>(Vec<Signal<R, T>>);

impl<R, T: Value> Bus<R, T> {
    /// Unsigned fields as one number.
    pub fn to_bits(&self) -> i64 {
        self.iter().rev().fold(0, |upper, field| upper << field.bits | field.value.into())
    }
}

impl<R> Bus<R, bool> {
    pub fn any(&self) -> bool {
        self.iter().any(Signal::val)
    }

    pub fn all(&self) -> bool {
        self.iter().all(Signal::val)
    }
}

impl<R, T: Value> Deref for Bus<R, T> {
    type Target = [Signal<R, T>];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<R, T: Value> DerefMut for Bus<R, T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<R: Role, T: Value> Logic for Bus<R, T> {
    fn update(&mut self) {}
}

impl<R: Role, T: Value> Block for Bus<R, T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.0.update_all();
    }

    fn has_changed(&self) -> bool {
        self.0.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_namespace(name, self);
        self.0.accept(name, probe);
        probe.visit_end_namespace(name, self);
    }
}

/// A block that only some cores have. Its parent's code loops over the none or one that there are.
pub fn only_if<B>(present: bool, build: impl FnOnce() -> B) -> Vec<B> {
    present.then(build).into_iter().collect()
}
