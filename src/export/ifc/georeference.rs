//! The source's place on earth, written as it was stated.

use roomtwin_core::ifc_file::{IfcFile, optional};
use roomtwin_core::model::{MapConversion, SiteLocation};
use roomtwin_core::part21::{List, Real, Ref, Text};

const MILLIONTHS_PER_SECOND: i64 = 1_000_000;
const SECONDS_PER_DEGREE: i64 = 3600;

/// A site's `RefLatitude`, `RefLongitude` and `RefElevation`.
pub fn site_attributes(out: &IfcFile, site: Option<SiteLocation>) -> String {
    let Some(site) = site else { return "$,$,$".to_owned() };
    let elevation = optional(site.elevation.map(|metres| out.length(metres)));
    format!("{},{},{elevation}", compound_angle(site.latitude), compound_angle(site.longitude))
}

/// Degrees, minutes, seconds and millionths of a second, all with one sign.
fn compound_angle(degrees: f64) -> List<[i64; 4]> {
    let millionths = (degrees * SECONDS_PER_DEGREE as f64 * MILLIONTHS_PER_SECOND as f64).round() as i64;
    let seconds = millionths / MILLIONTHS_PER_SECOND;
    List([seconds / SECONDS_PER_DEGREE, seconds / 60 % 60, seconds % 60, millionths % MILLIONTHS_PER_SECOND])
}

pub fn write_map_conversion(out: &mut IfcFile, context: Ref, map: &MapConversion) {
    let unit = optional(map.unit.map(|metres| out.length_unit(metres)));
    let [name, rest @ ..] = &map.system;
    let rest = rest.each_ref().map(|text| optional(text.as_deref().map(Text))).join(",");
    let system = out.add(format_args!("IFCPROJECTEDCRS({},{rest},{unit})", Text(name.as_deref().unwrap_or_default())));
    let [east, north, height] = map.origin.map(Real);
    let x = optional(map.x_axis.map(|axis| Real(axis.x)));
    let y = optional(map.x_axis.map(|axis| Real(axis.y)));
    let scale = optional(map.scale.map(Real));
    out.add(format_args!("IFCMAPCONVERSION({context},{system},{east},{north},{height},{x},{y},{scale})"));
}
