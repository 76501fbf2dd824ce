//! What an `IfcBuildingElementProxy` without a telling type is, as far as its name and its shape agree on it.

use ifc_lite_core::DecodedEntity;
use roomtwin_core::geometry::{Mesh, OrientedBox};
use roomtwin_core::model::{ElementKind, folded};

use super::step::text;
use crate::attributes::{ifc_object, ifc_root};

/// Words in English, German, French, Spanish, Italian, Dutch and the Nordic languages. Since some of those join their
/// words, one may also be the end of a longer word.
const DEVICES: [&str; 24] = [
    "sensor",
    "sensore",
    "thermostat",
    "termostat",
    "termostato",
    "thermostaat",
    "detector",
    "detektor",
    "détecteur",
    "capteur",
    "sonde",
    "fühler",
    "melder",
    "actuator",
    "aktor",
    "controller",
    "regler",
    "diffuser",
    "luminaire",
    "leuchte",
    "radiator",
    "radiateur",
    "heizkörper",
    "convector",
];
const WALLS: [&str; 12] =
    ["wall", "walls", "partition", "wand", "mur", "cloison", "muro", "parete", "muur", "vegg", "vägg", "væg"];
const SLABS: [&str; 9] = ["slab", "floor", "decke", "bodenplatte", "dalle", "losa", "solaio", "vloer", "dekke"];
const ROOFS: [&str; 7] = ["roof", "dach", "toit", "toiture", "cubierta", "tetto", "dak"];
/// Shorter words end too many others.
const SHORTEST_ENDING: usize = 4;

/// m. A wall is higher and longer than this, and a slab or roof is wider.
const LEAST_WIDTH: f64 = 1.0;
/// m. No wall or slab is thicker.
const GREATEST_THICKNESS: f64 = 1.6;
/// m. A sensor or terminal is smaller, and so is all but the largest plant.
const LARGEST_DEVICE: f64 = 6.0;

/// The kind that a proxy's name, object type or type name suggests. A "wall sensor" is a device.
pub fn kind_by_name(proxy: &DecodedEntity, type_name: Option<&str>) -> Option<ElementKind> {
    let names = [text(proxy, ifc_root::NAME), text(proxy, ifc_object::OBJECT_TYPE), type_name.map(str::to_owned)];
    let names = folded(&names.into_iter().flatten().collect::<Vec<_>>().join(":"));
    let is_one_of = |word: &str, known: &[&str]| {
        known.iter().any(|&known| word == known || (known.len() >= SHORTEST_ENDING && word.ends_with(known)))
    };
    let is_gap = |character: char| !character.is_alphabetic();
    if names.split(is_gap).any(|word| is_one_of(word, &DEVICES)) {
        return Some(ElementKind::Device);
    }
    // A "wall cabinet" is no wall, so only the last word of a name, before its sizes, counts.
    let is_end = |character: char| character.is_numeric() || ":-(,".contains(character);
    for part in names.split(is_end) {
        let Some(word) = part.split(is_gap).rfind(|word| !word.is_empty()) else { continue };
        for (known, kind) in [(&WALLS[..], ElementKind::Wall), (&SLABS, ElementKind::Slab), (&ROOFS, ElementKind::Roof)]
        {
            if is_one_of(word, known) {
                return Some(kind);
            }
        }
    }
    None
}

/// Whether a body can be what its name says.
pub fn fits(kind: ElementKind, body: &Mesh) -> bool {
    let OrientedBox { axes, extents: [thickness, width, length], .. } = OrientedBox::around(body);
    let is_plate = width >= LEAST_WIDTH && thickness <= GREATEST_THICKNESS && thickness < width / 2.0;
    let is_upright = axes[0].z.abs() < 0.5;
    match kind {
        ElementKind::Wall => is_plate && is_upright,
        ElementKind::Slab => is_plate && !is_upright,
        // A roof of several slopes is no plate.
        ElementKind::Roof => width >= LEAST_WIDTH && (!is_plate || !is_upright),
        _ => length <= LARGEST_DEVICE,
    }
}
