//! `#[derive(Block)]`.

use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, ItemStruct, LitStr, Result, Visibility};

use crate::docs;

pub fn derive(item: ItemStruct) -> Result<TokenStream> {
    let (mut name, mut latency) = (item.ident.to_string().to_snake_case(), None);
    for attribute in item.attrs.iter().filter(|attribute| attribute.path().is_ident("block")) {
        attribute.parse_nested_meta(|option| {
            match option.path.require_ident()?.to_string().as_str() {
                "name" => name = option.value()?.parse::<LitStr>()?.value(),
                "latency" => latency = Some(option.value()?.parse::<Expr>()?),
                _ => return Err(option.error("a block takes `name` and `latency`")),
            }
            Ok(())
        })?;
    }

    // As in rust-hdl, a member that begins with `_` is the simulator's own, and no hardware.
    let members: Vec<_> = (item.fields.iter())
        .filter_map(|field| Some((field.ident.as_ref()?, field)))
        .filter(|(member, _)| !member.to_string().starts_with('_'))
        .collect();
    let is_port = |field: &syn::Field| matches!(field.vis, Visibility::Public(_));
    let ports: Vec<_> = members.iter().filter(|it| is_port(it.1)).map(|it| it.0).collect();
    let member_docs: Vec<_> = members.iter().map(|it| docs::text(&it.1.attrs)).collect();
    let members: Vec<_> = members.iter().map(|member| member.0).collect();

    let (block, purpose) = (&item.ident, docs::text(&item.attrs));
    let (generics, arguments, bounds) = item.generics.split_for_impl();
    let latency: Vec<_> = latency.into_iter().collect();
    Ok(quote! {
        #(impl #generics #block #arguments #bounds {
            pub const LATENCY_CLOCKS: u32 = #latency;
        })*

        impl #generics crate::lang::Block for #block #arguments #bounds {
            fn connect_all(&mut self) {}

            fn update_all(&mut self) {
                crate::lang::Logic::update(self);
                #(crate::lang::Block::update_all(&mut self.#members);)*
            }

            fn has_changed(&self) -> bool {
                #(crate::lang::Block::has_changed(&self.#members))||*
            }

            fn accept(&self, name: &str, probe: &mut dyn crate::lang::Probe) {
                #[allow(unused_imports)]
                use crate::lang::notes::{Note, WithoutLogic, give_constants};
                probe.visit_start_scope(name, self);
                Note::Name.give(probe, #name);
                Note::Purpose.give(probe, #purpose);
                #(Note::Latency.give(probe, &u32::to_string(&(#latency)));)*
                Self::REMARKS.iter().for_each(|remark| Note::Remark.give(probe, remark));
                give_constants(probe, Self::CONSTANTS);
                #(
                    Note::Member.give(probe, #member_docs);
                    crate::lang::Block::accept(&self.#members, stringify!(#members), probe);
                )*
                probe.visit_end_scope(name, self);
            }
        }

        impl #generics crate::lang::Ports for #block #arguments #bounds {
            fn pins(&mut self, port: &str) -> Option<&mut dyn crate::lang::Pins> {
                None #(.or(crate::lang::Member::find(&mut self.#ports, stringify!(#ports), port)))*
            }
        }

        impl #generics rust_hdl_core::prelude::LogicJoin for #block #arguments #bounds {}
    })
}
