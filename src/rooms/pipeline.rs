//! The steps from a model to its twin.

use rayon::prelude::*;
use roomtwin_core::geometry::{Mesh, Scene, Solid};
use roomtwin_core::model::{Model, Space};
use roomtwin_core::panic::{self, Panic};
use roomtwin_core::solid_steps::BandSteps;
use roomtwin_core::twin::{Neighbour, OpeningKind, Relation, Role, Room, Twin};

use crate::advice::{self, Unresolved};
use crate::devices::DeviceFinder;
use crate::dimensions::LEAST_PASSAGE;
use crate::neighbours::{self, Contact};
use crate::net_space::NetSpace;
use crate::scenes::Scenes;
use crate::solids::{self, DivideBlock};
use crate::{cross_checks, doorways, faces, openings, outlooks, proxies, roles, storeys, zones};

/// Works out a building's rooms from geometry alone. It never fails: what is wrong with the model becomes warnings.
pub fn build(model: Model) -> Twin {
    build_with(model, solids::divide)
}

/// `divide` is an argument so that a test can make it fail.
pub(crate) fn build_with(mut model: Model, divide: DivideBlock) -> Twin {
    let net_spaces: Vec<Option<NetSpace>> = model.spaces.par_iter().map(measure).collect();
    let mut roles = roles::find(&model, &net_spaces);
    proxies::settle(&mut model.elements, &net_spaces, &roles.roles);
    storeys::correct(&mut model, &net_spaces);
    let Model { project, storeys, spaces, elements, zones, systems, flows, mut warnings, .. } = model;
    warnings.append(&mut roles.warnings);

    let scenes = Scenes::new(&net_spaces, &roles.roles, &elements);
    let (mut contacts, solids) = rayon::join(|| neighbours::find(&scenes), || solids::make(&scenes, divide));
    let meshes: Vec<Option<Mesh>> = solids.par_iter().map(|room| room.solid.as_ref().map(Solid::to_mesh)).collect();
    let solid_scene = Scene::new(meshes.iter().map(Option::as_ref));
    let openings = openings::find(&scenes, &solid_scene);
    let devices = DeviceFinder { scenes: &scenes, solids: &solid_scene, roles: &roles, spaces: &net_spaces }.find();
    let doorways = doorways::find(&scenes);

    let mut unresolved = Vec::new();
    for (room, solid) in solids.iter().enumerate() {
        if solid.is_fallback {
            unresolved.push(Unresolved { room, panic: solid.panic.clone() });
        }
    }
    let parts = (spaces, solids, &net_spaces, roles.roles, roles.covers).into_par_iter();
    let rooms = parts.map(|(space, made, net_space, role, covers)| {
        let mut room = Room { space, role, covers, prisms: made.prisms, ..Room::default() };
        if let Some(net_space) = net_space {
            room.net_area = Some(net_space.outline.area());
            room.net_volume = Some(net_space.volume);
        }
        if let Some(solid) = made.solid {
            for (face, behind) in solid.faces.iter().zip(made.behind) {
                room.faces.push(faces::describe(&scenes, &solid_scene, &solid, face, behind));
            }
            room.solid = Some(solid);
        }
        room
    });
    let mut rooms: Vec<Room> = rooms.collect();
    outlooks::find(&mut rooms, &scenes, &solid_scene, project.north());
    neighbours::add_by_solids(&mut contacts, &scenes, &rooms, &roles.overlapping);
    crate::stated_neighbours::apply(&mut contacts, &rooms);
    let zones = zones.into_par_iter().map(|group| zones::of_model(group, &rooms, &scenes)).collect();

    let interfaces = Vec::new();
    let mut twin =
        Twin { project, storeys, rooms, elements, interfaces, openings, devices, zones, systems, flows, warnings };
    link_neighbours(&mut twin, contacts);
    link_openings(&mut twin);
    for [room, other] in doorways {
        twin.rooms[room].opens_to.push(other);
        twin.rooms[other].opens_to.push(room);
    }
    for room in &mut twin.rooms {
        finish_lists(room);
    }
    let advice = advice::for_modellers(&twin, &unresolved);
    twin.warnings.extend(advice);
    let doubts = cross_checks::warnings(&twin, &net_spaces);
    twin.warnings.extend(doubts);
    twin
}

/// Divides the building again, and gives each band that one of the `chosen` rooms is in, from the lowest.
pub fn solid_steps(twin: &Twin, chosen: &[usize]) -> Result<Vec<BandSteps>, Panic> {
    let net_spaces: Vec<Option<NetSpace>> = twin.rooms.par_iter().map(|room| measure(&room.space)).collect();
    let roles: Vec<Role> = twin.rooms.iter().map(|room| room.role).collect();
    let scenes = Scenes::new(&net_spaces, &roles, &twin.elements);
    panic::catch(|| solids::steps(&scenes, chosen))
}

fn measure(space: &Space) -> Option<NetSpace> {
    NetSpace::new(space.mesh.as_deref()?)
}

fn link_neighbours(twin: &mut Twin, contacts: Vec<Contact>) {
    for Contact { interface, open_area } in contacts {
        let [first, second] = interface.rooms;
        let back = if interface.relation == Relation::Above { Relation::Below } else { Relation::Beside };
        for (index, other, relation) in [(first, second, interface.relation), (second, first, back)] {
            let room = &mut twin.rooms[index];
            room.neighbours.push(Neighbour { room: other, relation });
            room.adjacent_elements.extend(&interface.elements);
            if relation == Relation::Beside && open_area >= LEAST_PASSAGE {
                room.opens_to.push(other);
            }
        }
        twin.interfaces.push(interface);
    }
}

fn link_openings(twin: &mut Twin) {
    for opening in &twin.openings {
        for &index in &opening.rooms {
            let room = &mut twin.rooms[index];
            room.adjacent_elements.push(opening.element);
            if opening.kind == OpeningKind::Door {
                room.opens_to.extend(opening.rooms.iter().filter(|&&other| other != index));
            }
        }
    }
}

/// Adds the elements that its faces stand for, and leaves each list sorted.
fn finish_lists(room: &mut Room) {
    for face in &room.faces {
        room.adjacent_elements.extend(&face.elements);
    }
    room.neighbours.sort_unstable();
    for list in [&mut room.adjacent_elements, &mut room.opens_to] {
        list.sort_unstable();
        list.dedup();
    }
}
