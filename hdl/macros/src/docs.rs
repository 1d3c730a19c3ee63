//! Doc comments as plain text.

use syn::{Attribute, Expr, ExprLit, Lit};

/// One line for each paragraph. A line of a fenced block stays whole, and begins with a space.
pub fn text(attributes: &[Attribute]) -> String {
    let (mut text, mut fenced) = (String::new(), false);
    for line in attributes.iter().filter_map(line) {
        if line.trim().starts_with("```") {
            fenced = !fenced;
            text = format!("{}\n\n", text.trim_end());
        } else if fenced {
            text += &format!("{line}\n");
        } else if line.is_empty() {
            text = format!("{}\n\n", text.trim_end());
        } else {
            let starts_line = text.is_empty() || text.ends_with('\n');
            text += if starts_line { line.trim_start() } else { &line };
        }
    }
    text.trim_end().replace('`', "")
}

fn line(attribute: &Attribute) -> Option<String> {
    let pair = attribute.meta.require_name_value().ok().filter(|pair| pair.path.is_ident("doc"))?;
    match &pair.value {
        Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => Some(line.value()),
        _ => None,
    }
}
