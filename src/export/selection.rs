//! The part of a twin that is written: all of it, or one storey.

use std::ops::Range;

use roomtwin_core::geometry::{Bounds, Rectangle};
use roomtwin_core::twin::{Device, Opening, Room, Twin, Zone};

use super::ExportError;

const MILLIMETRES_PER_METRE: f64 = 1000.0;

pub struct Selection<'a> {
    pub twin: &'a Twin,
    filter: Filter,
    /// One flag for each of the twin's rooms.
    chosen: Vec<bool>,
}

enum Filter {
    Everything,
    /// Several buildings on one site may each have a storey of the name.
    Storeys(Vec<usize>),
    Heights(Range<f64>),
}

impl<'a> Selection<'a> {
    pub fn new(twin: &'a Twin, storey: Option<&str>) -> Result<Self, ExportError> {
        let filter = match storey {
            Some(text) => Filter::parse(twin, text)?,
            None => Filter::Everything,
        };
        let chosen: Vec<bool> = twin.rooms.iter().map(|room| filter.takes(room.space.storey, || floor(room))).collect();
        if matches!(filter, Filter::Heights(_)) && !chosen.contains(&true) {
            return Err(ExportError::NoRoomAtHeights(storey.unwrap_or_default().to_owned()));
        }
        Ok(Self { twin, filter, chosen })
    }

    pub fn has_room(&self, room: usize) -> bool {
        self.chosen[room]
    }

    pub fn rooms(&self) -> impl Iterator<Item = &'a Room> {
        self.twin.rooms.iter().zip(&self.chosen).filter_map(|(room, chosen)| chosen.then_some(room))
    }

    pub fn openings(&self) -> impl Iterator<Item = &'a Opening> {
        self.twin.openings.iter().filter(|opening| self.has(opening.element, &opening.rooms, opening.rectangle))
    }

    pub fn devices(&self) -> impl Iterator<Item = &'a Device> {
        self.twin.devices.iter().filter(|device| self.has(device.element, device.room.as_slice(), device.rectangle))
    }

    /// Each zone with a chosen room, whole.
    pub fn zones(&self) -> impl Iterator<Item = &'a Zone> {
        let everything = matches!(self.filter, Filter::Everything);
        self.twin.zones.iter().filter(move |zone| everything || zone.rooms.iter().any(|&room| self.chosen[room]))
    }

    /// Whether an element belongs, by its own storey or the height of its middle.
    pub fn has_element(&self, element: usize, bounds: impl FnOnce() -> Option<Bounds>) -> bool {
        let elements = &self.twin.elements;
        let storey = elements[element].storey.or_else(|| elements[elements[element].parent?].storey);
        self.filter.takes(storey, || Some(bounds()?.centre().z))
    }

    /// Openings and devices go with their rooms, if they have any.
    fn has(&self, element: usize, rooms: &[usize], rectangle: Option<Rectangle>) -> bool {
        if rooms.is_empty() {
            self.has_element(element, || rectangle.map(Bounds::of))
        } else {
            rooms.iter().any(|&room| self.chosen[room])
        }
    }
}

/// The height of the floor as modelled, which is the one that people know.
fn floor(room: &Room) -> Option<f64> {
    let bounds = match &room.space.mesh {
        Some(mesh) => mesh.bounds(),
        None => room.solid.as_ref()?.bounds(),
    };
    // A floor at 2.9999 m is at 3 m.
    Some((bounds.min.z * MILLIMETRES_PER_METRE).round() / MILLIMETRES_PER_METRE)
}

impl Filter {
    fn parse(twin: &Twin, text: &str) -> Result<Self, ExportError> {
        let (mut exact, mut in_any_case, mut names) = (Vec::new(), Vec::new(), Vec::new());
        for (index, storey) in twin.storeys.iter().enumerate() {
            let name = storey.identity.name.as_deref().unwrap_or_default();
            if name == text || storey.identity.id == text {
                exact.push(index);
            } else if name.trim().to_lowercase() == text.trim().to_lowercase() {
                in_any_case.push(index);
            }
            names.push(format!("{name:?}"));
        }
        if !exact.is_empty() {
            return Ok(Self::Storeys(exact));
        }
        if !in_any_case.is_empty() {
            return Ok(Self::Storeys(in_any_case));
        }
        if let Some(range) = heights(text) {
            return Ok(Self::Heights(range));
        }
        let known = if names.is_empty() { "the model has none".to_owned() } else { names.join(", ") };
        Err(ExportError::UnknownStorey { wanted: text.to_owned(), known })
    }

    fn takes(&self, storey: Option<usize>, height: impl FnOnce() -> Option<f64>) -> bool {
        match self {
            Self::Everything => true,
            Self::Storeys(storeys) => storey.is_some_and(|storey| storeys.contains(&storey)),
            Self::Heights(range) => height().is_some_and(|height| range.contains(&height)),
        }
    }
}

/// Reads `2.5..6`, `..0` or `9..`.
fn heights(text: &str) -> Option<Range<f64>> {
    let (low, high) = text.split_once("..")?;
    let end = |text: &str, open: f64| if text.trim().is_empty() { Some(open) } else { text.trim().parse().ok() };
    Some(end(low, f64::NEG_INFINITY)?..end(high, f64::INFINITY)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample;

    fn numbers(storey: &str) -> Result<Vec<String>, ExportError> {
        let twin = sample::twin();
        Ok(Selection::new(&twin, Some(storey))?.rooms().filter_map(|room| room.space.identity.name.clone()).collect())
    }

    #[test]
    fn a_storey_is_found_by_name_id_or_heights() {
        for text in ["Upstairs", " upstairs", "storey-1", "3..6", "2.5..", " 0.1 .. 3.1 "] {
            assert_eq!(numbers(text).unwrap(), ["101"], "{text}");
        }
        for text in ["Ground", "0..3", "..3", "-1..0.5"] {
            assert_eq!(numbers(text).unwrap(), ["1", "2"], "{text}");
        }
    }

    #[test]
    fn an_unknown_storey_is_refused_with_the_known_ones() {
        let message = numbers("Attic").unwrap_err().to_string();
        assert!(message.contains(r#""Attic""#) && message.contains(r#""Ground", "Upstairs""#), "{message}");
        assert_eq!(numbers("6..3"), Err(ExportError::NoRoomAtHeights("6..3".into())));
    }

    #[test]
    fn openings_and_devices_go_with_their_rooms() {
        let twin = sample::twin();
        let counts = |storey| {
            let selection = Selection::new(&twin, Some(storey)).unwrap();
            (selection.openings().count(), selection.devices().count(), selection.zones().count())
        };
        assert_eq!((counts("Ground"), counts("Upstairs")), ((1, 1, 1), (1, 0, 0)));
    }
}
