//! `#[logic]`: rewrites our few additions as what `hdl_gen` knows, so that the one function that
//! results is both simulated and printed.

use std::collections::BTreeSet;

use proc_macro2::{Group, Ident, Literal, TokenStream, TokenTree};
use quote::quote;
use syn::buffer::Cursor;
use syn::parse::{ParseStream, Parser};
use syn::{
    Attribute, Error, Expr, ImplItem, ItemImpl, Result, Token, parenthesized, parse_quote_spanned,
};

use crate::docs;

pub fn expand(item: TokenStream) -> Result<TokenStream> {
    let mut found = Found::default();
    let mut item: ItemImpl = syn::parse2(found.rewrite(item, false)?)?;
    for member in &mut item.items {
        if let ImplItem::Fn(update) = member {
            // With the function's own span, so that `self` means the same inside a macro.
            update.attrs.push(parse_quote_spanned!(update.sig.ident.span()=> #[hdl_gen]));
        }
    }
    let (block, (generics, _, bounds)) = (&item.self_ty, item.generics.split_for_impl());
    let Found { constants, remarks } = found;
    let constants: Vec<_> = constants.into_iter().collect();
    Ok(quote! {
        #item

        impl #generics #block #bounds {
            const CONSTANTS: &[(&str, i64)] = &[#((stringify!(#constants), #constants as i64)),*];
            const REMARKS: &[&str] = &[#(#remarks),*];
        }
    })
}

/// What `hdl_gen` would not record.
#[derive(Default)]
struct Found {
    constants: BTreeSet<Ident>,
    remarks: Vec<String>,
}

impl Found {
    fn rewrite(&mut self, tokens: TokenStream, in_braces: bool) -> Result<TokenStream> {
        let parser = |input: ParseStream| {
            let (mut output, mut in_path) = (TokenStream::new(), false);
            while !input.is_empty() {
                let is_path = input.peek(Token![::]);
                output.extend(self.next(input, in_braces && !in_path)?);
                in_path = is_path;
            }
            Ok(output)
        };
        parser.parse2(tokens)
    }

    fn next(&mut self, input: ParseStream, in_code: bool) -> Result<TokenStream> {
        if input.peek(Token![..=]) {
            return Err(input.error("`hdl_gen` drops the last turn of `a..=b`; write `a..b + 1`"));
        }
        if input.peek(Token![::]) {
            let separator: Token![::] = input.parse()?;
            return Ok(quote!(#separator));
        }
        if input.peek(Token![#]) {
            let index = Literal::usize_unsuffixed(self.remarks.len());
            self.remarks.push(docs::text(&Attribute::parse_outer(input)?));
            return Ok(quote!(comment!(#index);));
        }
        if is_word(input.cursor(), "join") && input.peek2(Token![!]) {
            let arguments;
            let _: (Ident, Token![!]) = (input.parse()?, input.parse()?);
            parenthesized!(arguments in input);
            let _: Token![;] = input.parse()?;
            return join(&arguments);
        }
        let token = match input.parse()? {
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), self.rewrite(group.stream(), true)?);
                inner.set_span(group.span());
                inner.into()
            }
            TokenTree::Ident(word) if word == "wrap" => {
                Ident::new("signed_cast", word.span()).into()
            }
            TokenTree::Ident(word) if in_code && is_constant(&word) => {
                self.constants.insert(word.clone());
                word.into()
            }
            other => other,
        };
        Ok(TokenStream::from(token))
    }
}

fn is_word(cursor: Cursor, word: &str) -> bool {
    cursor.ident().is_some_and(|(found, _)| found == word)
}

fn is_constant(word: &Ident) -> bool {
    let word = word.to_string();
    word.starts_with(char::is_uppercase) && !word.contains(char::is_lowercase)
}

/// `FROM => TO: name, to_name = from_name, ...`, as one of rust-hdl's joins for each name. With no
/// names, the two ends are joined whole.
fn join(input: ParseStream) -> Result<TokenStream> {
    let (from, _, to): (Expr, Token![=>], Expr) = (input.parse()?, input.parse()?, input.parse()?);
    if input.parse::<Option<Token![:]>>()?.is_none() {
        return Ok(quote!(Wires::join(&mut #to, &mut #from);));
    }
    let pair = |input: ParseStream| {
        let to: Ident = input.parse()?;
        let renamed = input.parse::<Option<Token![=]>>()?.is_some();
        Ok((if renamed { input.parse()? } else { to.clone() }, to))
    };
    let joins = input.parse_terminated(pair, Token![,])?.into_iter().map(|(source, target)| {
        let (source, target) = (member(&from, &source)?, member(&to, &target)?);
        Ok(quote!(Wires::join(&mut #target, &mut #source);))
    });
    joins.collect()
}

/// The member `name` of a block, of `share(block, k)`, or of `named(circuit)`.
fn member(end: &Expr, name: &Ident) -> Result<TokenStream> {
    let Expr::Call(call) = end else { return Ok(quote!(#end.#name)) };
    let (function, text) = (&call.func, name.to_string());
    match (quote!(#function).to_string().as_str(), &Vec::from_iter(&call.args)[..]) {
        ("share", [block, index]) => Ok(quote!(#block.#name.share(#index))),
        ("named", [circuit]) => Ok(quote!(#circuit[#text])),
        _ => Err(Error::new_spanned(call, "join a block, `share(block, k)` or `named(circuit)`")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inclusive_range_is_refused() {
        let block =
            |range| quote!(impl Logic for A { fn update(&mut self) { for i in #range {} } });
        assert!(expand(block(quote!(0..4))).is_ok());
        assert!(expand(block(quote!(0..=3))).unwrap_err().to_string().contains("last turn"));
    }
}
