//! The two macros in which `firstpath-hdl`'s blocks are written. They work only in that crate.

mod block;
mod docs;
mod logic;

use proc_macro::TokenStream;

/// rust-hdl's `Block`, with the doc comments kept for the Verilog. Each `pub` member is a port.
///
/// `#[block(name = "...")]` names the module, which is otherwise the struct's name in snake case.
/// `#[block(latency = ...)]` states the latency, as `LATENCY_CLOCKS` and in the module's header.
#[proc_macro_derive(Block, attributes(block))]
pub fn derive_block(item: TokenStream) -> TokenStream {
    syn::parse(item).and_then(block::derive).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// rust-hdl's `hdl_gen` on an `impl Logic`, with `join!`, `wrap`, named constants and doc comments.
#[proc_macro_attribute]
pub fn logic(_: TokenStream, item: TokenStream) -> TokenStream {
    logic::expand(item.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}
