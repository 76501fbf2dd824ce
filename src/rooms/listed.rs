//! Gives found rooms the numbers and names of a room list.

use glam::DVec3;
use roomtwin_core::geometry::{Mesh, Scene, Solid};
use roomtwin_core::model::{Element, Origin, Warning, folded};
use roomtwin_core::twin::{OpeningKind, Room, RoomRow, Twin};
use rustc_hash::FxHashMap;

use crate::RoomNames;
use crate::net_space::NetSpace;

/// More would bury the other warnings.
const MAX_WARNINGS: usize = 100;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("no {0} is called {1:?}")]
    Unknown(&'static str, String),
    #[error("several {0}s are called {1:?}, so give its GlobalId")]
    Several(&'static str, String),
    #[error("the {0} {1:?} is in no room")]
    InNoRoom(&'static str, String),
    #[error("no room is at the point ({:.2} {:.2} {:.2})", .0.x, .0.y, .0.z)]
    NoRoomAt(DVec3),
    #[error("line {0} has already named its room")]
    Repeated(usize),
    #[error("its room is modelled as {0}, and keeps the model's number and name")]
    Modelled(String),
}

/// A point well inside a room, by which a row can pick it.
pub fn point_in(room: &Room) -> Option<DVec3> {
    Some(NetSpace::new(room.space.mesh.as_deref()?)?.middle())
}

/// A row that picks no room is a warning, and the other rows hold.
pub fn apply_room_list(twin: &mut Twin, file_name: &str, rows: &[RoomRow]) {
    let mut warnings = Vec::new();
    let mut warn = |row: &RoomRow, room: Option<&Room>, text: String| {
        let ids = room.iter().map(|room| room.space.identity.id.clone()).collect();
        warnings.push(Warning::new("room-list-row", ids, format!("{file_name}: line {}: {text}", row.line)));
    };
    let mut chosen: FxHashMap<usize, &RoomRow> = FxHashMap::default();
    {
        let meshes: Vec<Option<Mesh>> = twin.rooms.iter().map(|it| it.solid.as_ref().map(Solid::to_mesh)).collect();
        let picker = Picker::new(twin, &meshes);
        let in_use = numbers_in_use(twin);
        let mut lines_of_numbers = FxHashMap::default();
        for row in rows {
            let (room, other) = match picker.pick(row).and_then(|picked| checked(twin, &chosen, row, picked)) {
                Ok(picked) => picked,
                Err(fault) => {
                    warn(row, None, format!("{fault}; the row is skipped"));
                    continue;
                }
            };
            chosen.insert(room, row);
            let own = &twin.rooms[room];
            if let Some(other) = other {
                let (used, other) = (&own.space.identity, &twin.rooms[other].space.identity);
                warn(row, Some(own), format!("its cells pick both {used}, which is used, and {other}"));
            }
            if let Some(number) = &row.number {
                let is_in_use = in_use.get(&folded(number)).is_some_and(|&other| other != room);
                if lines_of_numbers.insert(folded(number), row.line).is_some() || is_in_use {
                    warn(row, Some(own), format!("another room has the number {number:?} too"));
                }
            }
        }
    }
    for (index, row) in chosen {
        let room = &mut twin.rooms[index];
        if let Some(number) = &row.number {
            let before = room.space.identity.name.replace(number.clone());
            room.unlisted_number = room.unlisted_number.take().or(before);
        }
        room.space.long_name = row.name.clone().or(room.space.long_name.take());
    }
    if warnings.len() > MAX_WARNINGS {
        let message = format!("{file_name}: {} more warnings are not shown", warnings.len() - MAX_WARNINGS);
        warnings.truncate(MAX_WARNINGS);
        warnings.push(Warning::new("room-list-row", Vec::new(), message));
    }
    twin.warnings.append(&mut warnings);
}

/// The real numbers that rooms already have, from the model or from another list.
fn numbers_in_use(twin: &Twin) -> FxHashMap<String, usize> {
    let rooms = twin.rooms.iter().enumerate();
    let real = rooms.filter(|(_, room)| room.space.origin == Origin::Modelled || room.unlisted_number.is_some());
    real.filter_map(|(index, room)| Some((folded(room.space.identity.name.as_deref()?), index))).collect()
}

/// A room, and another that the row picks by a cell which counts less.
type Picked = (usize, Option<usize>);

fn checked(twin: &Twin, chosen: &FxHashMap<usize, &RoomRow>, row: &RoomRow, picked: Picked) -> Result<Picked, Fault> {
    if let Some(earlier) = chosen.get(&picked.0) {
        return Err(Fault::Repeated(earlier.line));
    }
    let space = &twin.rooms[picked.0].space;
    let differs = |listed: &Option<String>, own: &Option<String>| listed.is_some() && listed != own;
    if space.origin == Origin::Modelled
        && (differs(&row.number, &space.identity.name) || differs(&row.name, &space.long_name))
    {
        return Err(Fault::Modelled(space.identity.to_string()));
    }
    Ok(picked)
}

/// The rooms of the things that go by each name.
type Index = FxHashMap<String, Vec<Option<usize>>>;

struct Picker<'a> {
    solids: Scene<'a>,
    names: RoomNames,
    /// By the numbers that another list has replaced.
    renumbered: FxHashMap<String, usize>,
    doors: Index,
    devices: Index,
}

impl<'a> Picker<'a> {
    fn new(twin: &Twin, meshes: &'a [Option<Mesh>]) -> Self {
        let doors = || twin.openings.iter().filter(|opening| opening.kind == OpeningKind::Door);
        let mut door_counts = vec![0; twin.rooms.len()];
        for &room in doors().flat_map(|door| &door.rooms) {
            door_counts[room] += 1;
        }
        // A door is named after the office, and not after the corridor.
        let rank = |&room: &usize| (door_counts[room], twin.rooms[room].net_area.unwrap_or(0.0).round() as u64);
        let doors = doors().map(|door| (&twin.elements[door.element], door.rooms.iter().copied().min_by_key(rank)));
        let rooms = twin.rooms.iter().enumerate();
        Self {
            solids: Scene::new(meshes.iter().map(Option::as_ref)),
            names: RoomNames::new(&twin.rooms),
            renumbered: rooms.filter_map(|(at, room)| Some((folded(room.unlisted_number.as_deref()?), at))).collect(),
            doors: index(doors),
            devices: index(twin.devices.iter().map(|device| (&twin.elements[device.element], device.room))),
        }
    }

    /// A place counts before a number, since made-up numbers can shift.
    fn pick(&self, row: &RoomRow) -> Result<Picked, Fault> {
        let ways = [
            row.point.map(|point| self.solids.holding(point).first().copied().ok_or(Fault::NoRoomAt(point))),
            row.device.as_deref().map(|name| look_up(&self.devices, "device", name)),
            row.door.as_deref().map(|name| look_up(&self.doors, "door", name)),
            row.room.as_deref().map(|name| self.room_called(name)),
        ];
        let mut ways = ways.into_iter().flatten();
        let room = ways.next().unwrap_or(Err(Fault::Unknown("room", String::new())))?;
        Ok((room, ways.flatten().find(|&other| other != room)))
    }

    fn room_called(&self, name: &str) -> Result<usize, Fault> {
        match (self.renumbered.get(&folded(name)), self.names.rooms_called(name)) {
            (Some(&room), _) | (None, &[room]) => Ok(room),
            (None, []) => Err(Fault::Unknown("room", name.to_owned())),
            (None, _) => Err(Fault::Several("room", name.to_owned())),
        }
    }
}

fn index<'a>(things: impl Iterator<Item = (&'a Element, Option<usize>)>) -> Index {
    let mut index = Index::default();
    for (element, room) in things {
        let identity = &element.identity;
        let labels = identity.name.iter().chain(&element.tag).map(|label| folded(label));
        for name in labels.chain([identity.id.clone(), identity.global_id.clone()]) {
            let rooms = index.entry(name).or_default();
            // Two that differ are enough to show a doubt.
            if rooms.len() < 2 && !rooms.contains(&room) {
                rooms.push(room);
            }
        }
    }
    index
}

fn look_up(index: &Index, noun: &'static str, name: &str) -> Result<usize, Fault> {
    match index.get(name).or_else(|| index.get(&folded(name))).map(Vec::as_slice) {
        Some(&[room]) => room.ok_or_else(|| Fault::InNoRoom(noun, name.to_owned())),
        Some(_) => Err(Fault::Several(noun, name.to_owned())),
        None => Err(Fault::Unknown(noun, name.to_owned())),
    }
}
