//! Vivado's name for a Xilinx part, from that name in any case or from an ordering code.

/// `lower` is in lower case, and has no empty field between its hyphens.
pub(super) fn vivado_name(lower: &str) -> String {
    let fields: Vec<&str> = lower.split('-').collect();
    let is_7_series = lower.get(2..3) == Some("7");
    let name = match fields[..] {
        [device, rest] => Ordered::parse(device, rest).and_then(|it| it.name(is_7_series)),
        // As board manuals write it, such as XC7Z020-CLG484-1.
        [device, package, speed] if is_7_series && is_package(package) => {
            Some(format!("{device}{package}-{speed}"))
        }
        _ => None,
    };
    // Vivado writes a part in lower case, apart from the letters of its speed grade.
    let name = name.unwrap_or_else(|| lower.into());
    let fields = name.split('-').map(|field| match field.as_bytes() {
        [b'0'..=b'9', ..] => field.to_ascii_uppercase(),
        _ => field.into(),
    });
    fields.collect::<Vec<_>>().join("-")
}

/// What is printed on an order, such as XC7A100T-1CSG324C or XCZU28DR-L2FFVG1517I.
struct Ordered<'a> {
    device: &'a str,
    speed: &'a str,
    /// `l` for low power, or `g` for faster transceivers.
    variant: &'a str,
    package: &'a str,
    temperature: &'a str,
}

impl<'a> Ordered<'a> {
    fn parse(device: &'a str, rest: &'a str) -> Option<Self> {
        let (before, rest) = rest.split_at(usize::from(rest.starts_with(['l', 'g'])));
        let (speed, rest) = rest.split_at_checked(1).filter(|it| "1234".contains(it.0))?;
        // Data sheets put the L after the digit. No package begins with one.
        let (after, rest) = rest.split_at(usize::from(rest.starts_with('l')));
        let variant = if before.is_empty() { after } else { before };
        let graded = rest.ends_with(['c', 'e', 'i', 'q', 'm']);
        let (package, temperature) = rest.split_at(rest.len() - usize::from(graded));
        is_package(package).then_some(Self { device, speed, variant, package, temperature })
    }

    fn name(&self, is_7_series: bool) -> Option<String> {
        let Self { device, speed, variant, package, temperature } = *self;
        if !is_7_series {
            // Here the temperature range is part of the name, and cannot be guessed.
            let name = format!("{device}-{package}-{speed}{variant}-{temperature}");
            return (!temperature.is_empty()).then_some(name);
        }
        let is_commercial = device.starts_with("xc");
        Some(match (variant, temperature) {
            ("l", "i") if device[2..].starts_with("7s") => format!("{device}{package}-{speed}il"),
            ("l", "i") if is_commercial => format!("{device}i{package}-{speed}l"),
            (_, "c" | "e" | "i") if is_commercial => format!("{device}{package}-{speed}{variant}"),
            _ => format!("{device}{package}-{speed}{variant}{temperature}"),
        })
    }
}

/// Two to four letters, and then the count of pins.
fn is_package(text: &str) -> bool {
    let pins = text.trim_start_matches(|c: char| c.is_ascii_lowercase());
    (2..=4).contains(&(text.len() - pins.len()))
        && (3..=4).contains(&pins.len())
        && pins.bytes().all(|digit| digit.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::vivado_name;

    #[test]
    fn an_ordering_code_becomes_vivados_name_which_stays_as_it_is() {
        for (code, name) in [
            ("XC7A100T-1CSG324C", "xc7a100tcsg324-1"),
            ("XC7A100T-2FGG484I", "xc7a100tfgg484-2"),
            ("XC7A100T-1CSG324", "xc7a100tcsg324-1"),
            ("XC7A35T-L1CSG324I", "xc7a35ticsg324-1L"),
            ("XC7A35T-1LCSG324I", "xc7a35ticsg324-1L"),
            ("XC7A200T-L2FBG484E", "xc7a200tfbg484-2L"),
            ("XC7K325T-2FFG900C", "xc7k325tffg900-2"),
            ("XC7S50-1CSGA324C", "xc7s50csga324-1"),
            ("XC7S50-L1CSGA324I", "xc7s50csga324-1IL"),
            ("XA7A35T-1CSG324Q", "xa7a35tcsg324-1Q"),
            ("XC7Z020-1CLG400C", "xc7z020clg400-1"),
            ("XC7Z020-CLG484-1", "xc7z020clg484-1"),
            ("XCZU48DR-2FFVG1517E", "xczu48dr-ffvg1517-2-e"),
            ("XCZU28DR-L2FFVG1517I", "xczu28dr-ffvg1517-2L-i"),
            ("XCVU9P-L2FLGA2104E", "xcvu9p-flga2104-2L-e"),
        ] {
            assert_eq!(vivado_name(&code.to_lowercase()), name);
            assert_eq!(vivado_name(&name.to_lowercase()), name);
        }
    }

    #[test]
    fn what_is_not_understood_is_passed_on() {
        for name in ["x", "x-l", "x-1", "xc7a100t", "xc7a100t-csg324", "xczu9eg-2FFVB1156"] {
            assert_eq!(vivado_name(&name.to_lowercase()), name);
        }
    }
}
