//! Meshes a file's elements, cutting all of an element's openings at once.

use std::sync::Arc;

use glam::DVec3;
use ifc_lite_core::DecodedEntity;
use ifc_lite_geometry::orient_mesh_outward;
use rustc_hash::FxHashMap;

use crate::geometry::Mesh;
use crate::ifc::IfcError;
use crate::ifc::classes::is_element;
use crate::ifc::findings::Findings;
use crate::ifc::mesher::{Mesher, for_each_product, joined};
use crate::ifc::reader::identity;
use crate::ifc::relations::Relations;
use crate::ifc::step::StepFile;
use crate::model::{Element, Warning};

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

fn true_body(mesher: &mut Mesher, element: &DecodedEntity, voids: &Voids) -> Result<Option<Mesh>, String> {
    const REPRESENTATION: usize = 6;
    if element.get_ref(REPRESENTATION).is_none() {
        return Ok(None);
    }
    mesher.position(element)?;
    // The library cuts in single precision, so the world is moved to put the element at its origin.
    let has_openings = voids.contains_key(&element.id);
    let uncut = if has_openings { mesher.body(element)? } else { None };
    let centre = uncut.map_or(DVec3::ZERO, |mesh| mesh.bounds().centre().round());
    mesher.router.set_rtc_offset(centre.into());
    // Item by item, since solids that touch each other cannot be turned outward as one mesh.
    let Mesher { router, decoder } = mesher;
    let items = if has_openings {
        router.process_element_with_submeshes_and_voids(element, decoder, voids)
    } else {
        router.process_element_with_submeshes(element, decoder)
    };
    router.set_rtc_offset(DVec3::ZERO.into());
    let items = items.map_err(|error| error.to_string())?.sub_meshes;
    let mut parts: Vec<_> = items.into_iter().map(|item| item.mesh).collect();
    for part in &mut parts {
        orient_mesh_outward(part);
        part.origin = (DVec3::from(part.origin) + centre).into();
    }
    joined(&parts)
}
