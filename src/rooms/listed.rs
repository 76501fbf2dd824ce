//! Gives found rooms the numbers and names of a room list.

use glam::DVec3;
use roomtwin_core::geometry::{Mesh, Scene, Solid};
use roomtwin_core::model::{Element, Origin, Warning, folded};
use roomtwin_core::twin::{OpeningKind, Room, RoomRow, Twin};
use rustc_hash::{FxHashMap, FxHashSet};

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
    let mut warnings = RowWarnings { file_name, list: Vec::new() };
    for (index, row) in rows_of_rooms(twin, rows, &mut warnings) {
        rename(&mut twin.rooms[index], row);
    }
    twin.warnings.extend(warnings.shortened());
}

struct RowWarnings<'a> {
    file_name: &'a str,
    list: Vec<Warning>,
}

impl RowWarnings<'_> {
    fn add(&mut self, row: &RoomRow, room: Option<&Room>, text: &str) {
        let mut ids = Vec::new();
        if let Some(room) = room {
            ids.push(room.space.identity.id.clone());
        }
        self.list.push(Warning::new("room-list-row", ids, format!("{}: line {}: {text}", self.file_name, row.line)));
    }

    fn shortened(mut self) -> Vec<Warning> {
        if self.list.len() > MAX_WARNINGS {
            let message = format!("{}: {} more warnings are not shown", self.file_name, self.list.len() - MAX_WARNINGS);
            self.list.truncate(MAX_WARNINGS);
            self.list.push(Warning::new("room-list-row", Vec::new(), message));
        }
        self.list
    }
}

/// For each room that is picked, the first valid row that picks it.
fn rows_of_rooms<'a>(twin: &Twin, rows: &'a [RoomRow], warnings: &mut RowWarnings) -> FxHashMap<usize, &'a RoomRow> {
    let meshes: Vec<Option<Mesh>> = twin.rooms.iter().map(|room| room.solid.as_ref().map(Solid::to_mesh)).collect();
    let picker = Picker::new(twin, &meshes);
    let in_use = numbers_in_use(twin);
    let mut listed_numbers = FxHashSet::default();
    let mut chosen = FxHashMap::default();
    for row in rows {
        let Picked { room, other } = match pick_and_check(twin, &picker, &chosen, row) {
            Ok(picked) => picked,
            Err(fault) => {
                warnings.add(row, None, &format!("{fault}; the row is skipped"));
                continue;
            }
        };
        chosen.insert(room, row);
        let own = &twin.rooms[room];
        if let Some(other) = other {
            let (used, other) = (&own.space.identity, &twin.rooms[other].space.identity);
            warnings.add(row, Some(own), &format!("its cells pick both {used}, which is used, and {other}"));
        }
        if let Some(number) = &row.number {
            let is_in_use = in_use.get(&folded(number)).is_some_and(|&other| other != room);
            let is_listed_twice = !listed_numbers.insert(folded(number));
            if is_in_use || is_listed_twice {
                warnings.add(row, Some(own), &format!("another room has the number {number:?} too"));
            }
        }
    }
    chosen
}

fn rename(room: &mut Room, row: &RoomRow) {
    if let Some(number) = &row.number {
        let before = room.space.identity.name.replace(number.clone());
        if room.unlisted_number.is_none() {
            room.unlisted_number = before;
        }
    }
    if let Some(name) = &row.name {
        room.space.long_name = Some(name.clone());
    }
}

/// The real numbers that rooms already have, from the model or from another list.
fn numbers_in_use(twin: &Twin) -> FxHashMap<String, usize> {
    let mut numbers = FxHashMap::default();
    for (index, room) in twin.rooms.iter().enumerate() {
        let is_real = room.space.origin == Origin::Modelled || room.unlisted_number.is_some();
        if is_real && let Some(number) = &room.space.identity.name {
            numbers.insert(folded(number), index);
        }
    }
    numbers
}

struct Picked {
    room: usize,
    /// Another room, which the row picks by a cell that counts less.
    other: Option<usize>,
}

fn pick_and_check(
    twin: &Twin,
    picker: &Picker,
    chosen: &FxHashMap<usize, &RoomRow>,
    row: &RoomRow,
) -> Result<Picked, Fault> {
    let picked = picker.pick(row)?;
    if let Some(earlier) = chosen.get(&picked.room) {
        return Err(Fault::Repeated(earlier.line));
    }
    let space = &twin.rooms[picked.room].space;
    let changes_number = row.number.is_some() && row.number != space.identity.name;
    let changes_name = row.name.is_some() && row.name != space.long_name;
    if space.origin == Origin::Modelled && (changes_number || changes_name) {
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
        let mut renumbered = FxHashMap::default();
        for (index, room) in twin.rooms.iter().enumerate() {
            if let Some(number) = &room.unlisted_number {
                renumbered.insert(folded(number), index);
            }
        }
        let mut devices = Index::default();
        for device in &twin.devices {
            add_names(&mut devices, &twin.elements[device.element], device.room);
        }
        Self {
            solids: Scene::new(meshes.iter().map(Option::as_ref)),
            names: RoomNames::new(&twin.rooms),
            renumbered,
            doors: index_of_doors(twin),
            devices,
        }
    }

    /// A place counts before a number, since made-up numbers can shift.
    fn pick(&self, row: &RoomRow) -> Result<Picked, Fault> {
        let mut by_cell = Vec::new();
        if let Some(point) = row.point {
            by_cell.push(self.solids.holding(point).first().copied().ok_or(Fault::NoRoomAt(point)));
        }
        if let Some(name) = &row.device {
            by_cell.push(look_up(&self.devices, "device", name));
        }
        if let Some(name) = &row.door {
            by_cell.push(look_up(&self.doors, "door", name));
        }
        if let Some(name) = &row.room {
            by_cell.push(self.room_called(name));
        }
        if by_cell.is_empty() {
            return Err(Fault::Unknown("room", String::new()));
        }
        let room = by_cell.remove(0)?;
        let other = by_cell.into_iter().flatten().find(|&other| other != room);
        Ok(Picked { room, other })
    }

    fn room_called(&self, name: &str) -> Result<usize, Fault> {
        match (self.renumbered.get(&folded(name)), self.names.rooms_called(name)) {
            (Some(&room), _) | (None, &[room]) => Ok(room),
            (None, []) => Err(Fault::Unknown("room", name.to_owned())),
            (None, _) => Err(Fault::Several("room", name.to_owned())),
        }
    }
}

/// A door is named after the office, and not after the corridor: the room with fewer doors, or else the smaller one.
fn index_of_doors(twin: &Twin) -> Index {
    let doors: Vec<_> = twin.openings.iter().filter(|opening| opening.kind == OpeningKind::Door).collect();
    let mut door_counts = vec![0; twin.rooms.len()];
    for door in &doors {
        for &room in &door.rooms {
            door_counts[room] += 1;
        }
    }
    let rank = |&room: &usize| (door_counts[room], twin.rooms[room].net_area.unwrap_or(0.0).round() as u64);
    let mut index = Index::default();
    for door in doors {
        let room = door.rooms.iter().copied().min_by_key(rank);
        add_names(&mut index, &twin.elements[door.element], room);
    }
    index
}

fn add_names(index: &mut Index, element: &Element, room: Option<usize>) {
    let identity = &element.identity;
    let labels = identity.name.iter().chain(&element.tag).map(|label| folded(label));
    for name in labels.chain([identity.id.clone(), identity.global_id.clone()]) {
        let rooms = index.entry(name).or_default();
        // Two that differ are enough to show that the name is ambiguous.
        if rooms.len() < 2 && !rooms.contains(&room) {
            rooms.push(room);
        }
    }
}

fn look_up(index: &Index, noun: &'static str, name: &str) -> Result<usize, Fault> {
    let Some(rooms) = index.get(name).or_else(|| index.get(&folded(name))) else {
        return Err(Fault::Unknown(noun, name.to_owned()));
    };
    match rooms[..] {
        [Some(room)] => Ok(room),
        [None] => Err(Fault::InNoRoom(noun, name.to_owned())),
        _ => Err(Fault::Several(noun, name.to_owned())),
    }
}
