//! The Verilog that a suite's proofs read.

use std::collections::BTreeSet;
use std::path::Path;

use firstpath_hdl::{Design, Top};
use firstpath_sim::cosim;
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::input::Result;

use super::proof::Suite;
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
    pub fn read(config: &Config, suite: &Suite, folder: Option<&Path>) -> Result<Self> {
        let Suite { outer, inner, models_rams, .. } = *suite;
        let emit = |top: &Top| Ok((top.name(), design::emit(config, *top)?));
        let tops = outer.iter().chain(inner).map(emit).collect::<Result<Vec<_>>>()?;
        let names: Vec<_> = outer.iter().map(|top| top.name()).collect();
        let rtl = match folder {
            Some(folder) => {
                let suffix = format!("_{}", names[0]);
                let (top, sources) = cosim::read_rtl(folder, &suffix, config.core())?;
                let files: Vec<&str> = sources.iter().map(|source| &*source.text).collect();
                Rtl::new(top.strip_suffix(&suffix).unwrap_or(&top), &names, &files, models_rams)?
            }
            None => {
                let (mut seen, modules) =
                    (BTreeSet::new(), tops.iter().flat_map(|it| &it.1.modules));
                let files = modules.filter(|it| seen.insert(&it.name)).map(|it| &*it.text);
                Rtl::new(config.name(), &names, &files.collect::<Vec<_>>(), models_rams)?
            }
        };
        Ok(Self { obstacle: structure::obstacle(suite, &rtl, &tops), tops, rtl })
    }
}
