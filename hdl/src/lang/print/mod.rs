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
mod nets;
mod scope;
mod statements;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use firstpath_model::Invalid;

use super::{Block, Port};
use scope::Scope;
pub use scope::without_interface;

/// Why there is no Verilog.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The name or the `[core]` is not legal.
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// A defect in a block's description, never in the user's input.
    #[error("`{module}` has no exact Verilog: {cause}")]
    Unprintable {
        /// The block's module.
        module: String,
        /// What is wrong with it.
        cause: String,
    },
}

/// One Verilog module.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Module {
    /// Its name, prefix included.
    pub name: String,
    /// The text of the file `NAME.v`.
    pub text: String,
}

/// What a top has that an inner module lacks.
pub struct TopStyle {
    pub clock: &'static str,
    /// Follows the block's purpose in the header comment, and explains the ports.
    pub header: String,
    /// Verilog attributes, by port.
    pub attributes: BTreeMap<String, String>,
}

/// The style of the module with this name and these ports, if it is a top.
pub type Styles<'a> = &'a dyn Fn(&str, &[Port]) -> Option<TopStyle>;

/// Every port of `block` but the clock.
pub fn ports(block: &dyn Block) -> Vec<Port> {
    let mut scope = scope::gather(block);
    if scope.ports().any(|port| port.on_demand) {
        module::prune(&mut scope);
    }
    scope.port_list()
}

/// Every distinct module under `top`, each after those that it instantiates.
pub fn print(prefix: &str, top: &dyn Block, styles: Styles) -> Result<Vec<Module>, Error> {
    names::check_prefix(prefix)?;
    let (mut modules, mut scope) = (Vec::new(), scope::gather(top));
    module::prune(&mut scope);
    print_tree(prefix, &mut scope, styles, &mut modules)?;
    Ok(modules)
}

fn print_tree(
    prefix: &str,
    scope: &mut Scope,
    styles: Styles,
    modules: &mut Vec<Module>,
) -> Result<(), Error> {
    for child in &mut scope.children {
        print_tree(prefix, child, styles, modules)?;
    }
    scope.style = styles(&scope.name, &scope.port_list());
    let name = format!("{prefix}_{}", scope.name);
    let refuse = |cause| Error::Unprintable { module: name.clone(), cause };
    let text = module::print(prefix, scope).map_err(refuse)?;
    match modules.iter().find(|module| module.name == name) {
        None => modules.push(Module { name, text }),
        Some(twin) if twin.text == text => {}
        Some(_) => return Err(refuse("two different blocks have this name".into())),
    }
    Ok(())
}
