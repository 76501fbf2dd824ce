//! The documents that the records make up.

use rayon::prelude::*;
use roomtwin_core::model::Warning;
use roomtwin_core::twin::Twin;
use serde::Serialize;

use super::records::{DeviceRecord, InterfaceRecord, OpeningRecord, RoomRecord, StoreyRecord, ZoneRecord};
use crate::number::rounded;
use crate::selection::Selection;

const FORMAT: &str = "roomtwin/1";

#[derive(Serialize)]
struct TwinDocument<'a> {
    format: &'static str,
    true_north: Option<[f64; 2]>,
    storeys: Vec<StoreyRecord<'a>>,
    rooms: Vec<RoomRecord<'a>>,
    openings: Vec<OpeningRecord<'a>>,
    devices: Vec<DeviceRecord<'a>>,
    interfaces: Vec<InterfaceRecord<'a>>,
    zones: Vec<ZoneRecord<'a>>,
    warnings: &'a [Warning],
}

#[derive(Serialize)]
struct RoomDocument<'a> {
    format: &'static str,
    #[serde(flatten)]
    room: RoomRecord<'a>,
    openings: Vec<OpeningRecord<'a>>,
    devices: Vec<DeviceRecord<'a>>,
}

pub fn write(selection: &Selection) -> Vec<u8> {
    let twin = selection.twin;
    let mut interfaces = Vec::new();
    for interface in &twin.interfaces {
        let [room, other] = interface.rooms;
        if selection.has_room(room) || selection.has_room(other) {
            interfaces.push(InterfaceRecord::new(twin, interface));
        }
    }
    let mut bytes = to_bytes(&TwinDocument {
        format: FORMAT,
        true_north: twin.project.true_north.map(|north| north.to_array().map(rounded)),
        storeys: twin.storeys.iter().map(StoreyRecord::new).collect(),
        rooms: selection.rooms().map(|room| RoomRecord::new(twin, room)).collect(),
        openings: selection.openings().map(|opening| OpeningRecord::new(twin, opening)).collect(),
        devices: selection.devices().map(|device| DeviceRecord::new(twin, device)).collect(),
        interfaces,
        zones: selection.zones().map(|zone| ZoneRecord::new(twin, zone)).collect(),
        warnings: &twin.warnings,
    });
    bytes.push(b'\n');
    bytes
}

/// Each of the twin's rooms with its openings and devices. A room's bytes change only when it does.
pub fn room_documents(twin: &Twin) -> Vec<Vec<u8>> {
    let bare =
        |room| RoomDocument { format: FORMAT, room: RoomRecord::new(twin, room), openings: vec![], devices: vec![] };
    let mut documents: Vec<RoomDocument> = twin.rooms.par_iter().map(bare).collect();
    for opening in &twin.openings {
        for &room in &opening.rooms {
            documents[room].openings.push(OpeningRecord::new(twin, opening));
        }
    }
    for device in &twin.devices {
        if let Some(room) = device.room {
            documents[room].devices.push(DeviceRecord::new(twin, device));
        }
    }
    let finish = |mut document: RoomDocument| {
        document.openings.sort_by_key(|opening| opening.names.id);
        document.devices.sort_by_key(|device| device.names.id);
        to_bytes(&document)
    };
    documents.into_par_iter().map(finish).collect()
}

fn to_bytes(document: &impl Serialize) -> Vec<u8> {
    // Only a map with keys that are not text can fail, and there is none.
    serde_json::to_vec(document).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::sample;

    fn document(twin: &Twin) -> Value {
        serde_json::from_slice(&write(&Selection::new(twin, None).unwrap())).unwrap()
    }

    #[test]
    fn a_room_is_written_with_what_lies_behind_each_face() {
        let expected = json!({
            "id": "room-1", "global_id": "room-1", "name": "1", "long_name": "Office", "storey": "storey-0",
            "role": "room", "origin": "modelled", "net_area": 18.0, "net_volume": null, "gross_volume": 60.0,
            "neighbours": ["room-2"], "opens_to": [], "looks": [], "covers": [],
            "solid": {
                "vertices": [[0., 0., 0.], [4., 0., 0.], [0., 5., 0.], [4., 5., 0.],
                             [0., 0., 3.], [4., 0., 3.], [0., 5., 3.], [4., 5., 3.]],
                "faces": [[[0, 1, 5, 4]], [[0, 2, 3, 1]], [[0, 4, 6, 2]], [[1, 3, 7, 5]], [[2, 6, 7, 3]], [[4, 5, 7, 6]]],
                "behind": ["outside", "outside", "outside", "room-2", "outside", "outside"],
                "elements": [[], [], [], ["wall"], [], []],
            },
        });
        let document = document(&sample::twin());
        assert_eq!(document["rooms"][0], expected);
        assert_eq!(document["format"], "roomtwin/1");
        assert_eq!(document["openings"][0]["rooms"], json!(["room-1", "room-2"]));
        assert_eq!(document["devices"][0]["room"], "room-2");
        assert_eq!(document["interfaces"][0]["elements"], json!(["wall"]));
    }

    #[test]
    fn a_room_document_holds_its_own_openings_and_devices() {
        let second: Value = serde_json::from_slice(&room_documents(&sample::twin())[1]).unwrap();
        let ids = |key: &str| second[key].as_array().unwrap().iter().map(|item| item["id"].clone()).collect::<Vec<_>>();
        assert_eq!((ids("openings"), ids("devices")), (vec![json!("door")], vec![json!("sensor")]));
    }

    #[test]
    fn a_room_document_ignores_other_rooms_rounding_noise_and_the_order_of_faces() {
        let mut changed = sample::twin();
        changed.rooms[2].solid = None;
        changed.rooms[0].faces.reverse();
        let solid = changed.rooms[0].solid.as_mut().unwrap();
        solid.faces.reverse();
        solid.faces[0][0].rotate_left(1);
        solid.vertices[0].x -= 1e-12;
        let (before, after) = (room_documents(&sample::twin()), room_documents(&changed));
        assert_eq!(before[..2], after[..2]);
        assert_ne!(before[2], after[2]);
    }
}
