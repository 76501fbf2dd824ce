//! What is remembered of a building's rooms and devices from one export to the next.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;
use roomtwin_core::model::{Identity, Origin};
use roomtwin_core::twin::{Device, Role, Room, Twin};
use serde::{Deserialize, Serialize};

use super::footprint::{Footprint, to_millimetres};

/// Stored as JSON. A newer format is refused.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Known {
    pub(super) format: Format,
    /// By id.
    pub(super) things: BTreeMap<String, Thing>,
}

impl Known {
    /// The GlobalIds that a room or device had in earlier exports.
    pub fn former_global_ids(&self, id: &str) -> &[String] {
        self.things.get(id).map_or(&[], |thing| &thing.former_global_ids)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub(super) struct Format;

impl From<Format> for u32 {
    fn from(_: Format) -> Self {
        1
    }
}

#[derive(Debug, thiserror::Error)]
#[error("format {0} is not format {ours}, which this version reads", ours = u32::from(Format))]
pub(super) struct UnknownFormat(u32);

impl TryFrom<u32> for Format {
    type Error = UnknownFormat;

    fn try_from(number: u32) -> Result<Self, UnknownFormat> {
        if number == u32::from(Self) { Ok(Self) } else { Err(UnknownFormat(number)) }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Thing {
    /// The id that the file alone gives it: its GlobalId, with a suffix if that was taken.
    pub file_id: String,
    /// Another thing in its file has the same GlobalId, which therefore says little.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub shares_global_id: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub former_global_ids: Vec<String>,
    /// How many different exports in a row have lacked it.
    #[serde(default)]
    pub absences: u32,
    pub traits: Traits,
}

/// What a thing is recognised by.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Traits {
    Room(RoomTraits),
    Device(DeviceTraits),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct RoomTraits {
    pub number: Option<String>,
    pub long_name: Option<String>,
    pub storey: Option<String>,
    pub is_area: bool,
    /// We found it between the walls, and made up its number and its GlobalId.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_found: bool,
    pub footprint: Option<Footprint>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct DeviceTraits {
    pub class: String,
    pub name: Option<String>,
    pub tag: Option<String>,
    pub centre: Option<DVec3>,
    /// Its file repeats the rooms of another, and so may repeat its devices too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_copy: bool,
}

impl Traits {
    pub fn is_found(&self) -> bool {
        matches!(self, Self::Room(room) if room.is_found)
    }

    /// Whether two rooms have any of their place in common.
    pub fn overlaps(&self, other: &Self) -> bool {
        let (Self::Room(one), Self::Room(other)) = (self, other) else { return false };
        let (Some(one), Some(other)) = (&one.footprint, &other.footprint) else { return false };
        one.shares(other)[0] > 0.0
    }

    /// An area, or a device that may be a copy. While two exports lie in the folder, one of them has only such things.
    pub fn is_secondary(&self) -> bool {
        match self {
            Self::Room(room) => room.is_area,
            Self::Device(device) => device.is_copy,
        }
    }
}

impl Thing {
    pub fn of_room(room: &Room, twin: &Twin) -> Self {
        let space = &room.space;
        let traits = RoomTraits {
            number: space.identity.name.clone(),
            long_name: space.long_name.clone(),
            storey: space.storey.and_then(|storey| twin.storeys[storey].identity.name.clone()),
            is_area: room.role == Role::Area,
            is_found: space.origin == Origin::Found && space.identity.ifc_class.is_empty(),
            footprint: space.mesh.as_deref().and_then(Footprint::of),
        };
        Self::new(&space.identity, Traits::Room(traits))
    }

    pub fn of_device(device: &Device, twin: &Twin, copied_files: &BTreeSet<usize>) -> Self {
        let element = &twin.elements[device.element];
        let centre = device.rectangle.map(|corners| to_millimetres(corners.iter().sum::<DVec3>() / 4.0));
        let traits = DeviceTraits {
            class: element.specific_class.clone(),
            name: element.identity.name.clone(),
            tag: element.tag.clone(),
            centre: centre.filter(|centre| centre.is_finite()),
            is_copy: copied_files.contains(&element.identity.file),
        };
        Self::new(&element.identity, Traits::Device(traits))
    }

    fn new(identity: &Identity, traits: Traits) -> Self {
        Self {
            file_id: identity.id.clone(),
            shares_global_id: false,
            former_global_ids: Vec::new(),
            absences: 0,
            traits,
        }
    }

    /// No other thing has it, and we did not make it up.
    pub fn has_reliable_global_id(&self) -> bool {
        !self.shares_global_id && !self.traits.is_found()
    }

    /// For messages: `room "101"`.
    pub fn label(&self) -> String {
        let (noun, name) = match &self.traits {
            Traits::Room(room) => ("room", room.number.as_ref().or(room.long_name.as_ref())),
            Traits::Device(device) => ("device", device.name.as_ref().or(device.tag.as_ref())),
        };
        format!("{noun} {:?}", name.unwrap_or(&self.file_id))
    }
}
