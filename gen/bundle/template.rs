//! What the bundle's templates are filled with.

use firstpath_hdl::{Design, Top};

/// A design's files, each after those that it needs.
pub fn rtl_paths(design: &Design) -> impl Iterator<Item = String> {
    design.modules.iter().map(|module| format!("rtl/{}.v", module.name))
}

/// What a catalogue of IP says of a top.
pub fn description(top: Top) -> &'static str {
    match top {
        Top::Axi => "Secure first-path validation for IEEE 802.15.4z HRP UWB",
        Top::Rx => "Secure IEEE 802.15.4z HRP UWB receiver",
        _ => "Secure IEEE 802.15.4z HRP UWB ranging radio",
    }
}

/// `template` with each `@KEY@` replaced. A user's text reaches it only as `Config` checked it.
pub fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let pieces = template.split('@').enumerate().map(|(index, piece)| match index % 2 {
        0 => piece,
        _ => values.iter().find(|(key, _)| *key == piece).expect("a template's keys are given").1,
    });
    pieces.collect()
}

/// `template` with the prefix for each `@name@`, and in upper case for each `@NAME@`.
pub fn named(template: &str, name: &str) -> String {
    template.replace("@name@", name).replace("@NAME@", &name.to_uppercase())
}
