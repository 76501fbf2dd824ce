//! The steps from a model to its twin.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::body::Body;
use super::neighbours::Contact;
use super::site::Site;
use super::{
    Neighbour, OpeningKind, Relation, Role, Room, Twin, advice, devices, faces, neighbours, openings, roles, solids,
    storeys, zones,
};
use crate::geometry::{Mesh, Scene, Solid};
use crate::model::Model;

/// Square metres of open side that let people through.
const LEAST_PASSAGE: f64 = 1.0;

/// Works out a building's rooms from geometry alone. It never fails: what is wrong with the model becomes warnings.
pub fn build(mut model: Model) -> Twin {
    let bodies: Vec<Option<Body>> = model.spaces.par_iter().map(|space| Body::new(space.mesh.as_deref()?)).collect();
    let roles = roles::find(&model, &bodies);
    storeys::correct(&mut model, &bodies);
    let Model { project, storeys, spaces, elements, zones, systems, flows, mut warnings } = model;
    warnings.extend(roles.warnings);

    let real = bodies.iter().zip(&roles.roles).map(|(body, &role)| body.as_ref().filter(|_| role == Role::Room));
    let site = Site::new(real.collect(), &elements);
    let (mut contacts, made) = rayon::join(|| neighbours::find(&site), || solids::make(&site));
    let meshes: Vec<Option<Mesh>> = made.par_iter().map(|made| made.solid.as_ref().map(Solid::to_mesh)).collect();
    let scene = Scene::new(meshes.iter().map(Option::as_ref));
    let openings = openings::find(&site, &scene);
    let devices = devices::find(&site, &scene, &roles.roles);

    let unresolved: Vec<usize> = (0..made.len()).filter(|&room| made[room].is_makeshift).collect();
    let parts = (spaces, made, &bodies, roles.roles, roles.covers).into_par_iter();
    let rooms = parts.map(|(space, made, body, role, covers)| {
        let (net_area, net_volume) = body.as_ref().map(|body| (body.outline.area(), body.volume)).unzip();
        let mut room = Room { space, role, net_area, net_volume, covers, prisms: made.prisms, ..Room::default() };
        if let Some(solid) = &made.solid {
            let describe = |(face, behind)| faces::describe(&site, &scene, solid, face, behind);
            room.faces = solid.faces.iter().zip(made.behind).map(describe).collect();
            room.looks = faces::looks(solid, &room.faces, project.north());
        }
        Room { solid: made.solid, ..room }
    });
    let rooms: Vec<Room> = rooms.collect();
    let facing: FxHashSet<[usize; 2]> = contacts.iter().map(|contact| contact.interface.rooms).collect();
    let mut unseen: BTreeSet<[usize; 2]> = roles.overlapping.into_iter().collect();
    let is_unseen = |&[a, b]: &[usize; 2]| !facing.contains(&[a, b]) && !facing.contains(&[b, a]);
    unseen.extend(neighbours::touching(&rooms).filter(is_unseen).filter(|&pair| neighbours::are_stacked(&site, pair)));
    contacts.extend(unseen.into_iter().filter(is_unseen).flat_map(|pair| neighbours::by_solids(&rooms, pair)));
    let zones = zones.into_par_iter().map(|group| zones::zone(group.identity, &group.members, &rooms)).collect();

    let interfaces = Vec::new();
    let mut twin =
        Twin { project, storeys, rooms, elements, interfaces, openings, devices, zones, systems, flows, warnings };
    link_rooms(&mut twin, contacts);
    let advice = advice::for_modellers(&twin, &unresolved);
    twin.warnings.extend(advice);
    twin
}

/// Tells each room its neighbours, where it leads and what bounds it.
fn link_rooms(twin: &mut Twin, contacts: Vec<Contact>) {
    for Contact { interface, open_area } in contacts {
        let [first, second] = interface.rooms;
        let back = if interface.relation == Relation::Above { Relation::Below } else { Relation::Beside };
        for (at, room, relation) in [(first, second, interface.relation), (second, first, back)] {
            twin.rooms[at].neighbours.push(Neighbour { room, relation });
            twin.rooms[at].adjacent_elements.extend(&interface.elements);
            twin.rooms[at]
                .opens_to
                .extend(Some(room).filter(|_| open_area >= LEAST_PASSAGE && relation == Relation::Beside));
        }
        twin.interfaces.push(interface);
    }
    for opening in &twin.openings {
        for &at in &opening.rooms {
            twin.rooms[at].adjacent_elements.push(opening.element);
            twin.rooms[at]
                .opens_to
                .extend(opening.rooms.iter().filter(|&&room| room != at && opening.kind == OpeningKind::Door));
        }
    }
    for room in &mut twin.rooms {
        room.adjacent_elements.extend(room.faces.iter().flat_map(|face| &face.elements));
        room.neighbours.sort_unstable();
        for list in [&mut room.adjacent_elements, &mut room.opens_to] {
            list.sort_unstable();
            list.dedup();
        }
    }
}
