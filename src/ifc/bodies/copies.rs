//! Finds the elements that have the very same shape, so that it is meshed and kept only once.

use glam::{DAffine3, DMat3};
use ifc_lite_core::{DecodedEntity, IfcType};
use rustc_hash::FxHashMap;

use super::read::{Voids, bounds_rooms};
use crate::attributes::ifc_representation;
use crate::mesher::{Mesher, for_each_product};
use crate::step::{StepFile, references};

/// How far the axes of a placement may be from unit vectors at right angles.
const RIGID: f64 = 1e-9;

/// All that an element's mesh depends on, beside its placement.
#[derive(PartialEq, Eq, Hash)]
struct ShapeKey {
    /// Each item's record, and the bits of its transform.
    items: Vec<(u32, [u64; 12])>,
    bounds_rooms: bool,
}

/// For each element whose shape an earlier one has: that element, and the way from its place to this one's.
pub fn find(file: &StepFile, elements: &[u32], voids: &Voids) -> FxHashMap<u32, (u32, DAffine3)> {
    let uncut: Vec<u32> = elements.iter().copied().filter(|element| !voids.contains_key(element)).collect();
    let keys = for_each_product(file, &uncut, |mesher, element| Ok(key_and_placement(mesher, element)));
    let (mut firsts, mut copies) = (FxHashMap::default(), FxHashMap::default());
    for (element, found) in uncut.into_iter().zip(keys) {
        let Ok(Some((key, placement))) = found else { continue };
        let (first, first_placement) = *firsts.entry(key).or_insert((element, placement));
        if first != element {
            copies.insert(element, (first, placement * first_placement.inverse()));
        }
    }
    copies
}

/// Only for an element with one body, which is made of mapped items.
fn key_and_placement(mesher: &mut Mesher, element: &DecodedEntity) -> Option<(ShapeKey, DAffine3)> {
    let bodies = mesher.bodies(element);
    let [body] = &bodies.first()?[..] else { return None };
    for item in references(body, ifc_representation::ITEMS) {
        if mesher.file.class_of(item) != Some(IfcType::IfcMappedItem) {
            return None;
        }
    }
    let placement = mesher.placement(element).ok()?;
    let axes = placement.matrix3;
    if !(axes * axes.transpose()).abs_diff_eq(DMat3::IDENTITY, RIGID) {
        return None;
    }
    let mut items = Vec::new();
    for leaf in mesher.leaves(std::slice::from_ref(body)) {
        items.push((leaf.id, leaf.transform.to_cols_array().map(f64::to_bits)));
    }
    (!items.is_empty()).then(|| (ShapeKey { items, bounds_rooms: bounds_rooms(element) }, placement))
}
