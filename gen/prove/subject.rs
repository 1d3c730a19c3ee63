//! The Verilog that some proofs share: the AXI top's, or that of a `[radio]`'s tops.

use std::collections::BTreeSet;
use std::path::Path;

use firstpath_hdl::{Design, Top};
use firstpath_sim::cosim;
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::input::Result;

use super::rtl::Rtl;
use super::structure;
use crate::design;

pub struct Subject {
    /// The tops as they are generated, outermost first.
    pub tops: Vec<(&'static str, Design)>,
    pub rtl: Rtl,
    /// Why no proof can speak for it.
    pub obstacle: Option<String>,
}

impl Subject {
    /// From `folder`, or else as it is generated.
    pub fn read(config: &Config, is_radio: bool, folder: Option<&Path>) -> Result<Self> {
        let (outer, inner): (&[Top], &[Top]) = match is_radio {
            true => (&[Top::Rx, Top::Radio], &[Top::Tx]),
            false => (&[Top::Axi], &[Top::Core, Top::Sts]),
        };
        let emit = |top: &Top| Ok((top.name(), design::emit(config, *top)?));
        let tops = outer.iter().chain(inner).map(emit).collect::<Result<Vec<_>>>()?;
        let names: Vec<_> = outer.iter().map(|top| top.name()).collect();
        let rtl = match folder {
            Some(folder) => {
                let suffix = format!("_{}", names[0]);
                let (top, sources) = cosim::read_rtl(folder, &suffix, config.core())?;
                let files: Vec<&str> = sources.iter().map(|source| &*source.text).collect();
                Rtl::new(top.strip_suffix(&suffix).unwrap_or(&top), &names, &files)?
            }
            None => {
                let (mut seen, modules) =
                    (BTreeSet::new(), tops.iter().flat_map(|it| &it.1.modules));
                let files = modules.filter(|it| seen.insert(&it.name)).map(|it| &*it.text);
                Rtl::new(config.name(), &names, &files.collect::<Vec<_>>())?
            }
        };
        Ok(Self { obstacle: structure::obstacle(&rtl, &tops), tops, rtl })
    }
}
