//! The elements of the file.
//!
//! The building is turned so that +Y is true north, since many tools ignore `CADModelAzimuth`.

use std::fmt::{Arguments, Write};

use glam::{DQuat, DVec2, DVec3};
use roomtwin_core::geometry::Bounds;
use roomtwin_core::geometry::plan::ring_area;
use roomtwin_core::model::{Identity, Origin, global_id};
use roomtwin_core::twin::{OpeningKind, Room, Twin};

use super::weld::welded;
use crate::boundaries::{Beyond, Boundaries, Boundary, Facing};
use crate::number::{KILOMETRE, rounded, rounded_point, whole_kilometres};
use crate::selection::Selection;
use crate::svg::Escaped;

/// m. A floor that is further under the ground is a basement's.
const BASEMENT_DEPTH: f64 = 1.0;

struct Writer<'a> {
    twin: &'a Twin,
    text: String,
    /// The point of the model that becomes the origin.
    origin: DVec3,
    turn: DQuat,
}

pub fn write(selection: &Selection) -> String {
    let twin = selection.twin;
    let boundaries = Boundaries::new(selection);
    let solids = twin.rooms.iter().filter_map(|room| room.solid.as_ref());
    let middle = Bounds::of(solids.map(|solid| solid.bounds().centre())).centre();
    // Simulations fail at map coordinates, so a building that is far out is moved by whole kilometres.
    let is_far = middle.is_finite() && middle.truncate().length() > KILOMETRE;
    let plan_origin = if is_far { whole_kilometres(middle) } else { DVec3::ZERO };
    // Simulations take the wind at a surface's height over zero.
    let origin = plan_origin.with_z(boundaries.ground);
    let turn = DQuat::from_rotation_z(twin.project.north().angle_to(DVec2::Y));
    let mut out = Writer { twin, text: String::new(), origin, turn };

    out.line(format_args!(r#"<?xml version="1.0" encoding="UTF-8"?>"#));
    out.line(format_args!(
        "<gbXML xmlns=\"http://www.gbxml.org/schema\" version=\"6.01\" temperatureUnit=\"C\" lengthUnit=\"Meters\" \
         areaUnit=\"SquareMeters\" volumeUnit=\"CubicMeters\" useSIUnitsForResults=\"true\">"
    ));
    out.line(format_args!(r#"<Campus id="campus">"#));
    out.description(selection, &boundaries);
    out.location();
    let surfaces = welded(&boundaries.all);
    let zones = out.building(selection, &surfaces);
    for (index, (boundary, corners)) in surfaces.iter().enumerate() {
        out.surface(index + 1, boundary, corners, boundaries.ground);
    }
    out.line(format_args!("</Campus>"));
    for zone in zones {
        out.line(format_args!(r#"<Zone id="{}">"#, xml_id("zone", zone)));
        out.names(zone);
        out.line(format_args!("</Zone>"));
    }
    out.line(format_args!("</gbXML>"));
    out.text
}

/// An id in XML holds only a few signs, and simulations ignore its letter case, which a GlobalId depends on.
fn xml_id(kind: &str, identity: &Identity) -> String {
    format!("{kind}-{}", global_id(&identity.id, 0).to_lowercase().replace('$', "-"))
}

impl<'a> Writer<'a> {
    fn line(&mut self, line: Arguments) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{line}");
    }

    fn element(&mut self, tag: &str, text: &str) {
        self.line(format_args!("<{tag}>{}</{tag}>", Escaped(text)));
    }

    fn number(&mut self, tag: &str, value: f64) {
        self.line(format_args!("<{tag}>{}</{tag}>", rounded(value)));
    }

    fn names(&mut self, identity: &Identity) {
        self.element("Name", identity.name.as_deref().unwrap_or(&identity.id));
        if !identity.global_id.is_empty() {
            self.element("CADObjectId", &identity.global_id);
        }
    }

    /// Says how to get back to the model's coordinates, and what is left out.
    fn description(&mut self, selection: &Selection, boundaries: &Boundaries) {
        let DVec3 { x, y, z } = rounded_point(self.origin);
        let degrees = rounded(self.twin.project.north().angle_to(DVec2::Y).to_degrees());
        let mut text = format!(
            "The origin is at ({x}, {y}, {z}) of the model, which is turned counter-clockwise by {degrees} degrees."
        );
        let mut rooms: Vec<&str> = Vec::new();
        for room in selection.rooms() {
            if room.net_volume.is_none() && room.solid.is_none() {
                rooms.push(&room.space.identity.id);
            }
        }
        let mut openings: Vec<&str> = Vec::new();
        for &index in &boundaries.unplaced {
            openings.push(&self.twin.elements[self.twin.openings[index].element].identity.id);
        }
        for (what, ids) in [("Rooms without a shape", rooms), ("Doors and windows that lie in no surface", openings)] {
            if !ids.is_empty() {
                text += &format!(" {what} are left out: {}.", ids.join(", "));
            }
        }
        self.element("Description", &text);
    }

    fn location(&mut self) {
        self.line(format_args!("<Location>"));
        // The schema demands it.
        self.element("ZipcodeOrPostalCode", "");
        if let Some(site) = self.twin.project.georeference.site {
            self.number("Latitude", site.latitude);
            self.number("Longitude", site.longitude);
            if let Some(elevation) = site.elevation {
                self.number("Elevation", elevation);
            }
        }
        self.number("CADModelAzimuth", 0.0);
        self.line(format_args!("</Location>"));
    }

    /// Gives the zones to write.
    fn building(&mut self, selection: &Selection<'a>, surfaces: &[(&Boundary, Vec<DVec3>)]) -> Vec<&'a Identity> {
        let twin = self.twin;
        let mut shells: Vec<Vec<Vec<DVec3>>> = vec![Vec::new(); twin.rooms.len()];
        for (boundary, corners) in surfaces {
            if let Beyond::Room(other) = boundary.beyond {
                shells[other].push(corners.iter().rev().copied().collect());
            }
            shells[boundary.room].push(corners.clone());
        }
        // A space is in one zone only, so the smallest takes it.
        let mut zones: Vec<_> = selection.zones().collect();
        zones.sort_by_key(|zone| zone.rooms.len());
        let mut zone_of: Vec<Option<&Identity>> = vec![None; twin.rooms.len()];
        for zone in &zones {
            for &room in &zone.rooms {
                zone_of[room].get_or_insert(&zone.identity);
            }
        }

        self.line(format_args!(r#"<Building id="building" buildingType="Unknown">"#));
        if let Some(name) = twin.project.buildings.first().and_then(|building| building.name.as_deref()) {
            self.element("Name", name);
        }
        self.number("Area", selection.rooms().map(floor_area).sum());
        for (index, storey) in twin.storeys.iter().enumerate() {
            let rooms = selection.rooms().filter(|room| room.space.storey == Some(index));
            let lowest = rooms.filter_map(|room| Some(room.solid.as_ref()?.bounds().min.z)).reduce(f64::min);
            let Some(lowest) = lowest else { continue };
            self.line(format_args!(r#"<BuildingStorey id="{}">"#, xml_id("storey", &storey.identity)));
            self.element("Name", storey.identity.name.as_deref().unwrap_or(&storey.identity.id));
            self.number("Level", storey.elevation.unwrap_or(lowest) - self.origin.z);
            self.line(format_args!("</BuildingStorey>"));
        }
        for (index, room) in twin.rooms.iter().enumerate() {
            if !shells[index].is_empty() {
                self.space(room, zone_of[index], &shells[index]);
            }
        }
        self.line(format_args!("</Building>"));
        zones.into_iter().map(|zone| &zone.identity).collect()
    }

    fn space(&mut self, room: &Room, zone: Option<&Identity>, shell: &[Vec<DVec3>]) {
        let identity = &room.space.identity;
        let mut links = String::new();
        if let Some(zone) = zone {
            links += &format!(r#" zoneIdRef="{}""#, xml_id("zone", zone));
        }
        if let Some(storey) = room.space.storey {
            links += &format!(r#" buildingStoreyIdRef="{}""#, xml_id("storey", &self.twin.storeys[storey].identity));
        }
        self.line(format_args!(r#"<Space id="{}"{links}>"#, xml_id("space", identity)));
        let label: Vec<&str> = identity.name.iter().chain(&room.space.long_name).map(String::as_str).collect();
        let name = if label.is_empty() { None } else { Some(label.join(" ")) };
        self.names(&Identity { name, ..identity.clone() });
        if room.space.origin == Origin::Found {
            self.element("Description", Origin::FOUND_OBJECT_TYPE);
        }
        self.number("Area", floor_area(room));
        self.number("Volume", room.solid.as_ref().map_or(0.0, |solid| solid.volume()));
        self.line(format_args!(r#"<ShellGeometry id="{}"><ClosedShell>"#, xml_id("shell", identity)));
        for corners in shell {
            self.poly_loop(corners.iter().copied());
        }
        self.line(format_args!("</ClosedShell></ShellGeometry>\n</Space>"));
    }

    fn surface(&mut self, number: usize, boundary: &Boundary, corners: &[DVec3], ground: f64) {
        let (kind, is_exposed) = (surface_type(boundary, ground), boundary.beyond == Beyond::Air);
        self.line(format_args!(r#"<Surface id="surface-{number}" surfaceType="{kind}" exposedToSun="{is_exposed}">"#));
        let other = if let Beyond::Room(other) = boundary.beyond { Some(other) } else { None };
        for room in [boundary.room].into_iter().chain(other) {
            let id = xml_id("space", &self.twin.rooms[room].space.identity);
            self.line(format_args!(r#"<AdjacentSpaceId spaceIdRef="{id}"/>"#));
        }
        self.geometry(boundary, corners);
        for (serial, (opening, corners)) in (1..).zip(&boundary.openings) {
            let opening = &self.twin.openings[*opening];
            let kind = match (opening.kind, boundary.facing) {
                (OpeningKind::Door, _) => "NonSlidingDoor",
                (OpeningKind::Window, Facing::Up) => "FixedSkylight",
                (OpeningKind::Window, _) => "FixedWindow",
            };
            self.line(format_args!(r#"<Opening id="opening-{number}-{serial}" openingType="{kind}">"#));
            self.names(&self.twin.elements[opening.element].identity);
            self.geometry(boundary, &corners.map(|corner| boundary.plane.raise(corner)));
            self.line(format_args!("</Opening>"));
        }
        for &element in boundary.elements {
            self.element("CADObjectId", &self.twin.elements[element].identity.global_id);
        }
        self.line(format_args!("</Surface>"));
    }

    /// The polygon, and for tools that read no polygons the rectangle with its height and area.
    fn geometry(&mut self, boundary: &Boundary, corners: &[DVec3]) {
        let ring: Vec<DVec2> = corners.iter().map(|&corner| boundary.plane.flatten(corner)).collect();
        let normal = rounded_point(self.turn * boundary.plane.normal);
        let height = Bounds::of(ring.iter().map(|corner| corner.extend(0.0))).size().y;
        self.line(format_args!("<RectangularGeometry>"));
        self.number("Azimuth", normal.x.atan2(normal.y).to_degrees().rem_euclid(360.0));
        self.number("Tilt", normal.z.clamp(-1.0, 1.0).acos().to_degrees());
        self.number("Width", ring_area(&ring) / height);
        self.number("Height", height);
        self.line(format_args!("</RectangularGeometry>\n<PlanarGeometry>"));
        self.poly_loop(corners.iter().copied());
        self.line(format_args!("</PlanarGeometry>"));
    }

    fn poly_loop(&mut self, corners: impl Iterator<Item = DVec3>) {
        self.line(format_args!("<PolyLoop>"));
        for corner in corners {
            let DVec3 { x, y, z } = rounded_point(self.turn * (corner - self.origin));
            self.line(format_args!(
                "<CartesianPoint><Coordinate>{x}</Coordinate><Coordinate>{y}</Coordinate><Coordinate>{z}</Coordinate>\
                 </CartesianPoint>"
            ));
        }
        self.line(format_args!("</PolyLoop>"));
    }
}

fn floor_area(room: &Room) -> f64 {
    room.solid.as_ref().map_or(0.0, crate::boundaries::floor_area)
}

fn surface_type(boundary: &Boundary, ground: f64) -> &'static str {
    match (boundary.beyond, boundary.facing) {
        _ if boundary.is_open => "Air",
        (Beyond::Room(_) | Beyond::Indoors, Facing::Down) => "InteriorFloor",
        (Beyond::Room(_) | Beyond::Indoors, Facing::Sideways) => "InteriorWall",
        (Beyond::Room(_) | Beyond::Indoors, Facing::Up) => "Ceiling",
        (Beyond::Air, Facing::Down) => "RaisedFloor",
        (Beyond::Air, Facing::Sideways) => "ExteriorWall",
        (Beyond::Air, Facing::Up) => "Roof",
        (Beyond::Ground, Facing::Down) if boundary.plane.origin.z < ground - BASEMENT_DEPTH => "UndergroundSlab",
        (Beyond::Ground, Facing::Down) => "SlabOnGrade",
        (Beyond::Ground, Facing::Sideways) => "UndergroundWall",
        (Beyond::Ground, Facing::Up) => "UndergroundCeiling",
    }
}
