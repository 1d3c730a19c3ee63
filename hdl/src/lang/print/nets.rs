//! A module's names, and which of their bits its text has read.

use std::ops::Index;

use super::expr::{Span, width_of};
use super::scope::Vector;

/// Marks a constant's name until its width is known.
const UNSIZED: char = '\u{1}';

pub struct Net {
    pub name: String,
    read: Vec<bool>,
    /// A constant that has been used as a bit position or a count.
    is_integer: bool,
}

impl Net {
    pub fn bits(&self) -> u32 {
        self.read.len() as u32
    }

    pub fn is_read(&self) -> bool {
        self.is_integer || self.read.contains(&true)
    }
}

#[derive(Default)]
pub struct Nets(Vec<Net>);

impl Index<usize> for Nets {
    type Output = Net;

    fn index(&self, net: usize) -> &Net {
        &self.0[net]
    }
}

impl Nets {
    pub fn add(&mut self, name: String, bits: u32) -> usize {
        self.0.push(Net { name, read: vec![false; bits as usize], is_integer: false });
        self.0.len() - 1
    }

    pub fn add_constant(&mut self, name: &str) -> usize {
        self.add(format!("{UNSIZED}{}", name.to_uppercase()), i64::BITS)
    }

    /// The name of `span`, which does not count as reading it.
    pub fn name(&self, Span { net, lowest, bits }: Span) -> String {
        let name = &self[net].name;
        match bits {
            _ if bits == self[net].bits() => name.clone(),
            1 => format!("{name}[{lowest}]"),
            _ => format!("{name}[{}:{lowest}]", lowest + bits - 1),
        }
    }

    pub fn read(&mut self, span: Span) -> String {
        self.0[span.net].read[span.lowest as usize..][..span.bits as usize].fill(true);
        self.name(span)
    }

    pub fn read_as_integer(&mut self, constant: usize) -> String {
        self.0[constant].is_integer = true;
        self[constant].name.clone()
    }

    /// Each run of a net's bits that nothing has read.
    pub fn unread(&self, net: usize) -> Vec<String> {
        let (mut lowest, mut names) = (0, Vec::new());
        for run in self[net].read.chunk_by(|a, b| a == b) {
            if !run[0] {
                names.push(self.name(Span { net, lowest, bits: run.len() as u32 }));
            }
            lowest += run.len() as u32;
        }
        names
    }

    /// A constant's declaration. It is as wide as its widest use, which then needs no slice, so
    /// this also tidies `lines`.
    pub fn localparam<'a>(
        &self,
        net: usize,
        constant: &Vector,
        lines: impl Iterator<Item = &'a mut String>,
    ) -> String {
        let (marked, value) = (&self[net].name, i128::from(constant.fields[0].value));
        let name = marked.trim_start_matches(UNSIZED);
        let widest_use = self[net].read.iter().rposition(|&read| read).map_or(0, |top| top + 1);
        let bits = width_of(value, value).max(widest_use as u32);
        let is_integer = self[net].is_integer;
        let whole = self.name(Span { net, lowest: 0, bits });
        for line in lines.filter(|line| !is_integer && line.contains(UNSIZED)) {
            *line = line.replace(&whole, name);
        }
        let (sign, size) = (if value < 0 { "-" } else { "" }, value.abs());
        match (is_integer, constant.is_address) {
            (true, _) => format!("localparam integer {name} = {value};"),
            (_, true) => format!("localparam [{}:0] {name} = {sign}{bits}'h{size:x};", bits - 1),
            _ => format!("localparam [{}:0] {name} = {sign}{bits}'d{size};", bits - 1),
        }
    }
}

/// `text` with each constant's name unmarked.
pub fn unmarked(text: &str) -> String {
    text.replace(UNSIZED, "")
}
