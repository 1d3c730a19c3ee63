//! The body of a module's one `always` block.

use std::collections::HashSet;

use super::bits::{Bits, Printer};
use super::drivers::assigns;
use super::expr::Span;
use super::layout::{nested, remark};
use super::lower::Statement;

pub struct Clocked<'a> {
    pub printer: &'a mut Printer,
    pub is_register: &'a dyn Fn(Span) -> bool,
    /// A remark in a loop is printed once.
    pub said: HashSet<&'a str>,
}

impl<'a> Clocked<'a> {
    /// The statements that assign registers, in their own order: with `<=` too, the last one wins.
    pub fn lines(&mut self, code: &'a [Statement]) -> Vec<String> {
        let mut lines = Vec::new();
        // The last line, if it only moves bits. The same register's next field can join it.
        let mut moved: Option<(Span, Bits)> = None;
        for (index, statement) in code.iter().enumerate() {
            let subject = match statement {
                Statement::Remark(_) => code.get(index + 1),
                other => Some(other),
            };
            if !subject.is_some_and(|subject| assigns(subject, self.is_register)) {
                continue;
            }
            match (statement, moved.take()) {
                (Statement::Remark(text), _) => {
                    lines.extend(remark(text).filter(|_| !self.said.contains(text.as_str())));
                    self.said.insert(text);
                }
                (Statement::Assign(target, value), before) => {
                    self.printer.context = self.printer.nets[target.net].name.clone();
                    let (mut target, mut value) =
                        (*target, self.printer.bits(value, 0, target.bits));
                    if let Some((low, below)) = before.filter(|_| value.is_wiring())
                        && (low.net, low.lowest + low.bits) == (target.net, target.lowest)
                    {
                        lines.pop();
                        (target, value) =
                            (Span { bits: low.bits + target.bits, ..low }, below.below(value));
                    }
                    let name = self.printer.nets.name(target);
                    lines.push(format!("{name} <= {};", self.printer.text(&value)));
                    moved = value.is_wiring().then_some((target, value));
                }
                (Statement::If(test, yes, no), _) => {
                    self.printer.context = "condition".into();
                    let head = format!("if ({})", self.printer.print(test, 1));
                    let chained = matches!(no.as_slice(), [Statement::If(..)]);
                    let (yes, mut no) = (self.lines(yes), self.lines(no));
                    lines.extend(nested(head, yes, !no.is_empty()));
                    if !no.is_empty() {
                        lines.pop();
                        if chained {
                            no[0].insert_str(0, "end else ");
                        } else {
                            no = nested("end else".into(), no, true);
                        }
                        lines.extend(no);
                    }
                }
            }
        }
        lines
    }
}
