//! Meshes a file's elements, cutting all of an element's openings at once.

use std::sync::Arc;

use glam::DVec3;
use ifc_lite_core::DecodedEntity;
use ifc_lite_geometry::{Mesh as Item, orient_mesh_outward};
use roomtwin_core::geometry::Mesh;
use roomtwin_core::model::{Element, Warning};
use rustc_hash::FxHashMap;

use super::cut;
use crate::IfcError;
use crate::classes::is_element;
use crate::error::MeshError;
use crate::findings::Findings;
use crate::identity::identity;
use crate::mesher::{FAR, Mesher, checked, for_each_product, joined};
use crate::relations::Relations;
use crate::step::StepFile;

/// The library's own cutting takes open meshes too, but its time grows with the square of the openings or worse.
const MANY_OPENINGS: usize = 12;

/// The bodies of one file's elements.
#[derive(Debug, Default)]
pub struct FileBodies {
    /// By the element's record number.
    pub meshes: FxHashMap<u32, Arc<Mesh>>,
    pub warnings: Vec<Warning>,
}

/// From an element's record number to those of its openings.
type Voids = FxHashMap<u32, Vec<u32>>;

/// Takes many times longer than reading the model. An element that fails is a warning, and has no body.
pub fn read_bodies(name: &str, bytes: &[u8]) -> Result<FileBodies, IfcError> {
    let file = StepFile::open(bytes).map_err(|fault| IfcError { file: name.to_owned(), fault })?;
    let elements = file.ids(is_element);
    let voids = voids(&file, &elements);
    let bodies = for_each_product(&file, &elements, |mesher, element| true_body(mesher, element, &voids));
    let (mut meshes, mut findings) = (FxHashMap::default(), Findings::new(name, &file));
    for (id, body) in elements.into_iter().zip(bodies) {
        match body {
            Ok(body) => meshes.extend(body.map(|mesh| (id, Arc::new(mesh)))),
            Err(cause) => file.get(id).iter().for_each(|element| findings.broken_shape(&identity(element), &cause)),
        }
    }
    Ok(FileBodies { meshes, warnings: findings.into_warnings() })
}

/// The body of each of a building's elements, given the bodies of its files in the order of the project's list.
pub fn element_bodies(elements: &[Element], files: &[&FileBodies]) -> Vec<Option<Arc<Mesh>>> {
    let body = |element: &Element| files.get(element.identity.file)?.meshes.get(&element.identity.entity).cloned();
    elements.iter().map(body).collect()
}

/// An opening in a whole, such as a wall of layers, is cut from each of its parts.
pub(super) fn voids(file: &StepFile, elements: &[u32]) -> Voids {
    let relations = Relations::read(file);
    let mut own = Voids::default();
    for (&opening, &host) in &relations.host {
        own.entry(host).or_default().push(opening);
    }
    let openings_of = |&element: &u32| {
        let hosts = std::iter::once(element).chain(relations.wholes(element));
        let mut openings: Vec<u32> = hosts.filter_map(|host| own.get(&host)).flatten().copied().collect();
        openings.sort_unstable();
        openings.dedup();
        (!openings.is_empty()).then_some((element, openings))
    };
    elements.iter().filter_map(openings_of).collect()
}

fn true_body(mesher: &mut Mesher, element: &DecodedEntity, voids: &Voids) -> Result<Option<Mesh>, MeshError> {
    const REPRESENTATION: usize = 6;
    if element.get_ref(REPRESENTATION).is_none() {
        return Ok(None);
    }
    let position = mesher.position(element)?;
    mesher.choose_representations(element);
    let mut uncut = items(mesher, element, DVec3::ZERO, None)?;
    let mut body = joined(&uncut)?;
    let Some(centre) = body.as_ref().map(|mesh| mesh.bounds().centre()) else { return Ok(None) };
    if centre.distance(position) > FAR {
        uncut = items(mesher, element, centre, None)?;
        body = joined(&uncut)?;
    }
    let Some(openings) = voids.get(&element.id) else { return Ok(body) };
    match (openings.len() >= MANY_OPENINGS).then(|| cut_many(mesher, &uncut, openings)).flatten() {
        Some(rest) => checked(rest),
        None => joined(&items(mesher, element, centre, Some(voids))?),
    }
}

/// Item by item, since solids that touch each other cannot be turned outward as one mesh.
fn items(
    mesher: &mut Mesher,
    element: &DecodedEntity,
    near: DVec3,
    voids: Option<&Voids>,
) -> Result<Vec<Item>, MeshError> {
    let mut items = mesher.around(near, |Mesher { router, decoder }| {
        let items = match voids {
            Some(voids) => router.process_element_with_submeshes_and_voids(element, decoder, voids),
            None => router.process_element_with_submeshes(element, decoder),
        };
        Ok(items?.sub_meshes.into_iter().map(|item| item.mesh).collect())
    })?;
    for item in &mut items {
        orient_mesh_outward(item);
    }
    Ok(items)
}

fn cut_many(mesher: &mut Mesher, items: &[Item], openings: &[u32]) -> Option<Mesh> {
    let solids = items.chunks(1).filter_map(|item| joined(item).transpose()).collect::<Result<Vec<_>, _>>().ok()?;
    let mut cutters = Vec::new();
    for &opening in openings {
        let opening = mesher.decoder.decode_by_id(opening).ok()?;
        cutters.extend(mesher.body(&opening).ok()?);
    }
    (!cutters.is_empty()).then(|| cut::without(&solids, &cutters))?
}
