//! The site's place on earth and the map conversion, as the file states them.

use glam::DVec2;
use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use roomtwin_core::model::{Georeference, MapConversion, SiteLocation};

use super::step::{StepFile, text};
use super::units;
use crate::attributes::{ifc_map_conversion, ifc_projected_crs, ifc_site};

/// Degrees in each part of a compound angle: degrees, minutes, seconds and millionths of a second.
const ANGLE_PARTS: [f64; 4] = [1.0, 1.0 / 60.0, 1.0 / 3600.0, 1.0 / 3.6e9];

pub fn read(file: &StepFile) -> Georeference {
    let sites = file.read_all(IfcType::IfcSite, |site| site_location(file, &site));
    let maps =
        file.read(&file.ids(|class| class.is_subtype_of(IfcType::IfcMapConversion)), |map| map_conversion(file, &map));
    Georeference {
        length_unit: file.length_unit,
        world: Default::default(),
        site: sites.first().copied(),
        map: maps.into_iter().next(),
    }
}

fn site_location(file: &StepFile, site: &DecodedEntity) -> Option<SiteLocation> {
    let (latitude, longitude) =
        (degrees(site.get_list(ifc_site::REF_LATITUDE)?)?, degrees(site.get_list(ifc_site::REF_LONGITUDE)?)?);
    // Exporters write zeros when they know no place.
    if (latitude == 0.0 && longitude == 0.0) || latitude.abs() > 90.0 || longitude.abs() > 180.0 {
        return None;
    }
    let elevation = site.get_float(ifc_site::REF_ELEVATION).map(|height| height * file.metres_per_unit());
    Some(SiteLocation { latitude, longitude, elevation: elevation.filter(|height| height.is_finite()) })
}

/// All parts should have the same sign, but some exporters give it to the first alone.
fn degrees(parts: &[AttributeValue]) -> Option<f64> {
    let (mut size, mut sign) = (0.0, 1.0);
    for (part, unit) in parts.iter().zip(ANGLE_PARTS) {
        let part = part.as_float()?;
        size += part.abs() * unit;
        if part < 0.0 {
            sign = -1.0;
        }
    }
    Some(sign * size)
}

fn map_conversion(file: &StepFile, map: &DecodedEntity) -> Option<MapConversion> {
    use ifc_map_conversion::*;
    use ifc_projected_crs::*;
    let number = |attribute| map.get_float(attribute).filter(|number| number.is_finite());
    let system = file.referred(map, TARGET_CRS)?;
    let texts = [NAME, DESCRIPTION, GEODETIC_DATUM, VERTICAL_DATUM, MAP_PROJECTION, MAP_ZONE];
    Some(MapConversion {
        origin: [number(EASTINGS)?, number(NORTHINGS)?, number(ORTHOGONAL_HEIGHT)?],
        x_axis: number(X_AXIS_ABSCISSA).zip(number(X_AXIS_ORDINATE)).map(DVec2::from),
        scale: number(SCALE),
        system: texts.map(|attribute| text(&system, attribute)),
        unit: file.referred(&system, MAP_UNIT).and_then(|unit| units::metres_in(file, &unit)),
    })
}
