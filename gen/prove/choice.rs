//! Which properties are asked for, and the runs that they need.

use firstpath_model::CoreParams;
use firstpath_sim::formats::input::{Error, Result};

use super::catalog::{Needs, PROPERTIES, Property};
use super::engine::job::Job;
use super::{proofs, radio};

/// Every property's name. `sequential` and `secure_bus` apply to the cores that have that option, and
/// those from `horizon` on to a configuration with `[radio]`.
pub fn property_names() -> impl Iterator<Item = &'static str> {
    PROPERTIES.iter().map(|property| property.name)
}

pub fn chosen(core: &CoreParams, names: &[String]) -> Result<Vec<&'static Property>> {
    for name in names {
        match PROPERTIES.iter().find(|it| it.name.eq_ignore_ascii_case(name)) {
            Some(property) if property.applies_to(core) => {}
            Some(Property { name, needs: Needs::Radio, .. }) => {
                let remedy = "add a line `[radio]` to the configuration, or leave the property out";
                return Err(Error::new(format!("only a `[radio]` has `{name}` to prove"), remedy));
            }
            Some(Property { name, .. }) => {
                let remedy = format!("set `{name} = true` in `[core]`, or leave the property out");
                return Err(Error::new(format!("this core has no `{name}` to prove"), remedy));
            }
            None => {
                let names: Vec<_> = property_names().collect();
                let remedy = format!("choose from {}", names.join(", "));
                return Err(Error::new(format!("there is no property {name:?}"), remedy));
            }
        }
    }
    let is_chosen = |property: &&Property| match names {
        [] => property.applies_to(core),
        _ => names.iter().any(|name| name.eq_ignore_ascii_case(property.name)),
    };
    Ok(PROPERTIES.iter().filter(is_chosen).collect())
}

/// Each proof that the properties need, once for each lane. The quickest come first.
pub fn jobs(properties: &[&Property], core: &CoreParams, planted_faults: bool) -> Vec<Job> {
    let needed: Vec<_> =
        properties.iter().flat_map(|it| it.proofs_for(core)).map(|it| it.name).collect();
    let mut jobs = Vec::new();
    for &proof in
        radio::proofs::ALL.iter().chain(proofs::ALL).filter(|proof| needed.contains(&proof.name))
    {
        let lanes = if proof.for_each_lane { core.lanes } else { 1 };
        jobs.extend(planted_faults.then_some(Job { proof, lane: 0, plant: true }));
        jobs.extend((0..lanes).map(|lane| Job { proof, lane, plant: false }));
    }
    jobs
}
