//! Faults planted in the Verilog's text, to test the proofs.

use firstpath_sim::formats::input::{Error, Result};

use super::rtl::Rtl;

/// A change to one expression, which the proof must refute.
pub struct PlantedFault {
    pub what: &'static str,
    /// Without the prefix.
    pub module: &'static str,
    /// Words to find one after another. The expression follows the last.
    pub after: &'static [&'static str],
    /// The new expression, with `{}` for the old. It adds no signal and changes no width.
    pub replace: &'static str,
}

pub const fn fault(
    what: &'static str,
    module: &'static str,
    after: &'static [&'static str],
    replace: &'static str,
) -> PlantedFault {
    PlantedFault { what, module, after, replace }
}

impl PlantedFault {
    /// The same design with this fault in it.
    pub fn plant(&self, rtl: &Rtl) -> Result<Rtl> {
        let Some((start, end)) = self.place(rtl) else {
            return Err(Error::new(
                format!("the Verilog has no place for the fault in which {}", self.what),
                "plant faults in Verilog as firstpath generates it",
            ));
        };
        let mut planted = rtl.clone();
        let expression = self.replace.replace("{}", &format!("({})", &rtl.text[start..end]));
        planted.text.replace_range(start..end, &expression);
        Ok(planted)
    }

    fn place(&self, rtl: &Rtl) -> Option<(usize, usize)> {
        let mut start = rtl.text.find(&format!("module {}_{} (", rtl.prefix, self.module))?;
        let text = &rtl.text[..start + rtl.text[start..].find("endmodule")?];
        for words in self.after {
            start += text[start..].find(words)? + words.len();
        }
        let mut depth = 0;
        let length = text[start..].find(|symbol| {
            depth += i32::from(symbol == '(') - i32::from(symbol == ')');
            depth < 0 || symbol == ';'
        })?;
        Some((start, start + length))
    }
}
