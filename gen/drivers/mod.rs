//! The C drivers, and the register maps as C headers, SystemRDL files and manuals.

mod header;
mod manual;
mod map;
mod rdl;

use firstpath_hdl::registers::Map;
use firstpath_model::CoreParams;

/// Paths and texts, with `@name@` and `@NAME@` still in them.
pub fn files(core: &CoreParams) -> Vec<(String, String)> {
    let mut files = vec![
        ("driver/@name@_regs.h".into(), header::register_header(core)),
        ("driver/@name@_driver.h".into(), include_str!("core_driver.h").into()),
        ("driver/@name@_driver.c".into(), include_str!("core_driver.c").into()),
        ("driver/@name@.rdl".into(), rdl::address_map(core)),
        ("registers.md".into(), manual::page()),
    ];
    let Some(radio) = core.radio else { return files };
    for map in Map::ALL {
        let top = map.top();
        files.extend([
            (format!("driver/@name@_{top}_regs.h"), header::map_header(map, core)),
            (format!("driver/@name@_{top}.rdl"), rdl::map(map, core)),
            (format!("{top}_registers.md"), manual::map_page(map)),
        ]);
    }
    let drivers = [
        ("rx_driver.h", include_str!("rx_driver.h")),
        ("rx_driver.c", include_str!("rx_driver.c")),
        ("radio_driver.h", include_str!("radio_driver.h")),
        ("radio_driver.c", include_str!("radio_driver.c")),
        ("internal.h", include_str!("internal.h")),
    ];
    for (file, text) in drivers {
        let text = text.replace("@RISE_PS@", &radio.rise_ps.to_string());
        let text = text.replace("@RISE_TICKS@", &radio.rise_ticks().to_string());
        files.push((format!("driver/@name@_{file}"), text));
    }
    files
}
