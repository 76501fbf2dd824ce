//! Meshes products, in metres and project coordinates. A product that fails costs only itself.

use glam::{DMat4, DVec3, Vec3};
use ifc_lite_core::{DecodedEntity, EntityDecoder};
use ifc_lite_geometry::GeometryRouter;
use rayon::prelude::*;
use roomtwin_core::geometry::Mesh;
use roomtwin_core::panic;

use super::step::StepFile;
use crate::error::MeshError;

/// Beyond any map projection.
const MAX_COORDINATE: f64 = 1e8;
const MAX_EXTENT: f64 = 1e4;
/// So far from its placement, single precision is coarser than a tenth of a millimetre.
pub const FAR: f64 = 2000.0;
/// The decoder keeps every record that it has read, so it is emptied now and then.
const MAX_CACHED_RECORDS: usize = 20_000;

/// One thread's meshing state.
pub struct Mesher<'a> {
    pub router: GeometryRouter,
    pub decoder: EntityDecoder<'a>,
}

/// Runs `work` on each product in parallel. A panic becomes an error.
pub fn for_each_product<T: Send>(
    file: &StepFile,
    products: &[u32],
    work: impl Fn(&mut Mesher, &DecodedEntity) -> Result<T, MeshError> + Sync,
) -> Vec<Result<T, MeshError>> {
    let mapped_items = GeometryRouter::new_mapped_item_cache();
    let new_mesher = || {
        let mut router = GeometryRouter::with_scale_and_local_frame(file.metres_per_unit(), true);
        router.enable_shared_mapped_item_cache(mapped_items.clone());
        Mesher { router, decoder: file.decoder() }
    };
    let run = |mesher: &mut Mesher<'_>, id: u32| {
        if mesher.decoder.cache_size() > MAX_CACHED_RECORDS {
            mesher.decoder.clear_cache();
        }
        let product = file.decode(&mesher.decoder, id).ok_or(MeshError::BrokenRecord)?;
        work(mesher, &product)
    };
    let guarded = products.par_iter().with_min_len(8).map_init(new_mesher, |mesher, &id| {
        panic::catch(|| run(mesher, id)).unwrap_or_else(|_| {
            *mesher = new_mesher();
            Err(MeshError::LibraryPanic)
        })
    });
    guarded.collect()
}

impl Mesher<'_> {
    /// The origin of a product's placement.
    pub fn position(&mut self, product: &DecodedEntity) -> Result<DVec3, MeshError> {
        let matrix = self
            .router
            .resolve_scaled_placement_strict(product, &mut self.decoder)
            .map_err(MeshError::BrokenPlacement)?;
        let position = DVec3::from_slice(&matrix[12..15]);
        if is_on_earth(position) { Ok(position) } else { Err(MeshError::FarPlacement) }
    }

    /// A product's body without its openings cut, if it has one.
    pub fn body(&mut self, product: &DecodedEntity) -> Result<Option<Mesh>, MeshError> {
        if product.get_ref(6).is_none() {
            return Ok(None);
        }
        let position = self.position(product)?;
        self.choose_representations(product);
        let mesh = |mesher: &mut Self| mesher.router.process_element_parts(product, &mut mesher.decoder);
        let body = joined(&mesh(self)?)?;
        match body.as_ref().map(|body| body.bounds().centre()).filter(|centre| centre.distance(position) > FAR) {
            Some(centre) => match self.far_extrusions(product) {
                None => joined(&self.around(centre, mesh)?),
                exact => Ok(exact),
            },
            None => Ok(body),
        }
    }

    /// A mesh in metres, moved from a product's own axes to the project's.
    pub fn placed(&mut self, product: &DecodedEntity, mut mesh: Mesh) -> Option<Mesh> {
        let placement = self.router.resolve_scaled_placement_strict(product, &mut self.decoder).ok()?;
        let placement = DMat4::from_cols_array(&placement);
        mesh.vertices.iter_mut().for_each(|vertex| *vertex = placement.transform_point3(*vertex));
        checked(mesh).ok()?
    }

    /// The library works in single precision, so the world is moved to put a place at its origin.
    pub fn around(
        &mut self,
        place: DVec3,
        mesh: impl FnOnce(&mut Self) -> ifc_lite_geometry::Result<Vec<ifc_lite_geometry::Mesh>>,
    ) -> Result<Vec<ifc_lite_geometry::Mesh>, MeshError> {
        self.router.set_rtc_offset(place.round().into());
        let parts = mesh(self);
        self.router.set_rtc_offset(DVec3::ZERO.into());
        let mut parts = parts?;
        parts.iter_mut().for_each(|part| part.origin = (DVec3::from(part.origin) + place.round()).into());
        Ok(parts)
    }
}

/// The library's meshes as one of ours, unless they are empty.
pub fn joined(parts: &[ifc_lite_geometry::Mesh]) -> Result<Option<Mesh>, MeshError> {
    let mut mesh = Mesh::default();
    for part in parts {
        let (origin, first) = (DVec3::from(part.origin), mesh.vertices.len() as u32);
        if part.indices.iter().any(|&index| index as usize >= part.positions.len() / 3) {
            return Err(MeshError::MissingPoint);
        }
        mesh.vertices.extend(part.positions.chunks_exact(3).map(|xyz| origin + Vec3::from_slice(xyz).as_dvec3()));
        mesh.triangles.extend(part.indices.chunks_exact(3).map(|three| [0, 1, 2].map(|i| three[i] + first)));
    }
    checked(mesh)
}

/// The mesh, unless it is empty or cannot be a part of a building.
pub fn checked(mesh: Mesh) -> Result<Option<Mesh>, MeshError> {
    if !mesh.vertices.iter().copied().all(is_on_earth) || mesh.bounds().size().max_element() > MAX_EXTENT {
        return Err(MeshError::BadCoordinates);
    }
    Ok(Some(mesh).filter(|mesh| !mesh.triangles.is_empty()))
}

fn is_on_earth(point: DVec3) -> bool {
    point.abs().cmplt(DVec3::splat(MAX_COORDINATE)).all()
}
