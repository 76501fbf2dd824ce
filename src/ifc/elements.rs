//! Elements, with the shapes that the rooms need.

use std::sync::Arc;

use glam::DVec3;
use ifc_lite_core::{DecodedEntity, IfcType};
use rayon::prelude::*;
use roomtwin_core::geometry::tolerances::FINEST_DETAIL;
use roomtwin_core::model::{Element, ElementKind};
use rustc_hash::FxHashMap;

use super::classes::{is_element, kind_of, predefined_type, specific_class};
use super::error::MeshError;
use super::identity::identity;
use super::mesher::{Arcs, Mesher, for_each_product};
use super::proxies;
use super::reader::Reader;
use super::relations::Relations;
use super::shapes::Shape;
use super::step::text;
use crate::attributes::{ifc_element, ifc_root};

impl Reader<'_> {
    pub fn read_elements(&mut self) {
        let records = self.records(is_element);
        self.elements = records.iter().enumerate().map(|(position, record)| (record.id, position)).collect();
        let mut type_ids: Vec<u32> = self.relations.type_object.values().copied().collect();
        type_ids.sort_unstable();
        type_ids.dedup();
        let types: FxHashMap<u32, DecodedEntity> =
            self.file.read(&type_ids, |record| Some((record.id, record))).into_iter().collect();
        let type_of = |record: &DecodedEntity| types.get(self.relations.type_object.get(&record.id)?);
        self.model.elements = records.par_iter().map(|record| self.element(record, type_of(record))).collect();
        self.read_proxies();
        self.give_parts_the_kind_of_their_whole();
        self.read_voids();
        self.read_holes();
        self.read_bodies();
        self.read_bodies_of_parts();
        self.read_device_properties(&types);
    }

    fn element(&self, record: &DecodedEntity, type_object: Option<&DecodedEntity>) -> Element {
        let class = specific_class(&record.ifc_type, type_object.map(|object| &object.ifc_type));
        let predefined = match predefined_type(record) {
            own @ (None | Some("USERDEFINED")) => type_object.and_then(predefined_type).or(own),
            own => own,
        };
        let parent = self.relations.whole.get(&record.id).copied().or(self.relations.host_of_filling(record.id));
        Element {
            identity: identity(record),
            kind: kind_of(&class, predefined),
            specific_class: class.name().to_owned(),
            predefined_type: predefined.map(str::to_owned),
            type_name: type_object.and_then(|object| text(object, ifc_root::NAME)),
            tag: text(record, ifc_element::TAG),
            storey: self.enclosing(record.id, &self.storeys),
            declared_space: self.enclosing(record.id, &self.spaces),
            parent: parent.and_then(|id| self.elements.get(&id).copied()),
            ..Element::default()
        }
    }

    fn give_parts_the_kind_of_their_whole(&mut self) {
        use ElementKind::*;
        let own_kinds: Vec<ElementKind> = self.model.elements.iter().map(|element| element.kind).collect();
        for element in &mut self.model.elements {
            if !matches!(element.kind, Other | Slab | Covering) {
                continue;
            }
            for id in self.relations.wholes(element.identity.entity) {
                if let Some(&whole) = self.elements.get(&id)
                    && matches!(own_kinds[whole], Wall | CurtainWall | Slab | Roof)
                {
                    element.kind = own_kinds[whole];
                    break;
                }
            }
        }
    }

    /// Meshes the opening of each door and window that has one to itself.
    fn read_voids(&mut self) {
        let mut fillings: FxHashMap<u32, usize> = FxHashMap::default();
        for &opening in self.relations.opening.values() {
            *fillings.entry(opening).or_default() += 1;
        }
        let (mut elements, mut openings) = (Vec::new(), Vec::new());
        for element in &mut self.model.elements {
            if matches!(element.kind, ElementKind::Door | ElementKind::Window)
                && let Some(&opening) = self.relations.opening.get(&element.identity.entity)
                && fillings[&opening] == 1
            {
                elements.push(element);
                openings.push(opening);
            }
        }
        let voids = for_each_product(self.file, &openings, |mesher, opening| mesher.body(opening));
        for (element, void) in elements.into_iter().zip(voids) {
            match void {
                Ok(void) => element.void = void.map(Arc::new),
                Err(cause) => self.findings.broken_shape(&element.identity, &format_args!("its opening: {cause}")),
            }
        }
    }

    fn read_bodies(&mut self) {
        let kinds: Vec<ElementKind> = self.model.elements.iter().map(|element| element.kind).collect();
        let elements: Vec<&mut Element> = self.model.elements.iter_mut().filter(|e| rooms_need_body(e)).collect();
        let ids: Vec<u32> = elements.iter().map(|element| element.identity.entity).collect();
        let shapes = for_each_product(self.file, &ids, |mesher, product| {
            let (stand_in, arcs) = match kinds[self.elements[&product.id]] {
                ElementKind::Device => (mesher.stated_box(product), Arcs::Coarse),
                ElementKind::Wall => (mesher.untrimmed(product), Arcs::Fine),
                ElementKind::Slab | ElementKind::Roof => (None, Arcs::Fine),
                _ => (None, Arcs::Coarse),
            };
            if stand_in.is_some() {
                return Ok((Shape { mesh: stand_in, flaws: Vec::new() }, None));
            }
            let shape = mesher.shape(product, arcs)?;
            let position = if shape.mesh.is_none() { own_position(mesher, product, &self.relations)? } else { None };
            Ok((shape, position))
        });
        for (element, shape) in elements.into_iter().zip(shapes) {
            element.position = shape.as_ref().ok().and_then(|(_, position)| *position);
            element.mesh = self.findings.shape(&element.identity, shape.map(|(shape, _)| shape)).map(Arc::new);
        }
    }

    /// A proxy that is a part of another element is left to its whole.
    fn read_proxies(&mut self) {
        let is_free_proxy = |element: &&mut Element| element.is_proxy() && element.parent.is_none();
        let proxies: Vec<&mut Element> = self.model.elements.iter_mut().filter(is_free_proxy).collect();
        let ids: Vec<u32> = proxies.iter().map(|proxy| proxy.identity.entity).collect();
        let type_names: FxHashMap<u32, Option<&str>> =
            proxies.iter().map(|proxy| (proxy.identity.entity, proxy.type_name.as_deref())).collect();
        let found = for_each_product(self.file, &ids, |mesher, proxy| {
            let Some(kind) = proxies::kind_by_name(proxy, type_names[&proxy.id]) else {
                return Ok((ElementKind::Other, mesher.body_if_simple(proxy)));
            };
            let body = mesher.body(proxy)?;
            let fits = body.as_ref().map_or(kind == ElementKind::Device, |body| proxies::fits(kind, body));
            Ok((if fits { kind } else { ElementKind::Other }, body))
        });
        drop(type_names);
        // A broken one is reported when its true body is built.
        for (proxy, found) in proxies.into_iter().zip(found) {
            let (kind, body) = found.unwrap_or_default();
            (proxy.kind, proxy.mesh) = (kind, body.map(Arc::new));
        }
    }

    /// A door, window or device that has no body of its own gets that of its parts.
    fn read_bodies_of_parts(&mut self) {
        use ElementKind::*;
        let elements = &self.model.elements;
        let (mut wholes, mut parts) = (Vec::new(), Vec::new());
        for part in elements {
            let Some(parent) = part.parent else { continue };
            let whole = &elements[parent];
            if matches!(whole.kind, Door | Window | Device) && whole.mesh.is_none() && whole.void.is_none() {
                wholes.push(parent);
                parts.push(part.identity.entity);
            }
        }
        let bodies = for_each_product(self.file, &parts, |mesher, part| mesher.body(part));
        for (whole, body) in wholes.into_iter().zip(bodies) {
            if let Ok(Some(body)) = body {
                Arc::make_mut(self.model.elements[whole].mesh.get_or_insert_default()).append(&body);
            }
        }
    }
}

/// A thing that was never placed has the origin of its storey or of the project, which says nothing of its room.
fn own_position(
    mesher: &mut Mesher,
    product: &DecodedEntity,
    relations: &Relations,
) -> Result<Option<DVec3>, MeshError> {
    let position = mesher.position(product)?;
    for place in relations.ancestors(product.id) {
        if let Some(place) = mesher.record(place)
            && matches!(place.ifc_type, IfcType::IfcBuildingStorey | IfcType::IfcBuilding | IfcType::IfcSite)
            && mesher.position(&place).is_ok_and(|origin| origin.distance(position) < FINEST_DETAIL)
        {
            return Ok(None);
        }
    }
    if position.length() >= FINEST_DETAIL { Ok(Some(position)) } else { Ok(None) }
}

/// Meshing is most of the time that a file takes, so furniture, pipes, mullions and rafters wait until later.
fn rooms_need_body(element: &Element) -> bool {
    match element.kind {
        ElementKind::Door | ElementKind::Window => element.void.is_none(),
        ElementKind::Conduit | ElementKind::Other => false,
        _ => ![IfcType::IfcMember.name(), IfcType::IfcBeam.name()].contains(&element.specific_class.as_str()),
    }
}
