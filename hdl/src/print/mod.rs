//! Prints a rust-hdl design as Verilog-2005 that computes exactly what the Rust does.
//!
//! rust-hdl's own printer leaves widths and signs to Verilog's context rules, which change the
//! arithmetic. Here [`scope`] gathers each block's signals, [`lower`] unrolls its code into
//! expressions of known range, [`bits`] prints each at an explicit width, and [`module`] lays out
//! the file. Anything that has no exact form is refused.

mod bits;
mod drivers;
mod expr;
mod layout;
mod lower;
mod module;
mod names;
mod scope;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use rust_hdl_core::prelude::Block;

pub use names::check_prefix;

use crate::{Error, Module};

/// What a top has that an inner module lacks.
#[derive(Default)]
pub struct TopStyle {
    pub clock: &'static str,
    /// Follows the block's purpose in the header comment.
    pub header: String,
    /// Verilog attributes, by port.
    pub attributes: BTreeMap<String, String>,
}

/// Every distinct module under `top`, each after those that it instantiates.
pub fn print(prefix: &str, top: &dyn Block, style: &TopStyle) -> Result<Vec<Module>, Error> {
    check_prefix(prefix)?;
    let mut modules = Vec::new();
    print_tree(prefix, &scope::gather(top), style, &mut modules)?;
    Ok(modules)
}

fn print_tree(
    prefix: &str,
    scope: &scope::Scope,
    style: &TopStyle,
    modules: &mut Vec<Module>,
) -> Result<(), Error> {
    let inner = TopStyle { clock: "clk", ..TopStyle::default() };
    for child in &scope.children {
        print_tree(prefix, child, &inner, modules)?;
    }
    let name = format!("{prefix}_{}", scope.name);
    let refuse = |cause| Error::Unprintable { module: name.clone(), cause };
    let text = module::print(prefix, scope, style).map_err(refuse)?;
    match modules.iter().find(|module| module.name == name) {
        None => modules.push(Module { name, text }),
        Some(twin) if twin.text == text => {}
        Some(_) => return Err(refuse("two different blocks have this name".into())),
    }
    Ok(())
}
