//! The plan of one storey.

use std::fmt::{self, Write};

use glam::DVec2;
use roomtwin_core::geometry::Rectangle;
use roomtwin_core::model::Identity;
use roomtwin_core::twin::{OpeningKind, Room};

use super::label;
use super::markup::{Escaped, Sheet};
use super::outline::{self, Rings};
use crate::scene::room_label;
use crate::selection::Selection;

pub const INK: &str = "#26323f";

#[derive(Default)]
pub struct Plan<'a> {
    pub storey: Option<&'a Identity>,
    rooms: Vec<(&'a Room, Rings)>,
    doors: Vec<(&'a Identity, Rectangle)>,
    windows: Vec<(&'a Identity, Rectangle)>,
    devices: Vec<(&'a Identity, Rectangle)>,
}

/// One plan for each storey with a chosen room, from the highest down, then one for the rooms of no storey.
pub fn plans<'a>(selection: &Selection<'a>) -> Vec<Plan<'a>> {
    let twin = selection.twin;
    // The first is for no storey. The order is reversed at the end.
    let mut plans = vec![Plan::default()];
    for storey in &twin.storeys {
        plans.push(Plan { storey: Some(&storey.identity), ..Plan::default() });
    }
    for room in selection.rooms() {
        if room.solid.is_some() {
            plans[place_of(room.space.storey)].rooms.push((room, outline::shadow(room.solid.iter())));
        }
    }
    for opening in selection.openings() {
        let Some(corners) = opening.rectangle else { continue };
        let plan = &mut plans[place_of(storey_of(selection, opening.element, &opening.rooms))];
        let list = if opening.kind == OpeningKind::Door { &mut plan.doors } else { &mut plan.windows };
        list.push((&twin.elements[opening.element].identity, corners));
    }
    for device in selection.devices() {
        let Some(corners) = device.rectangle else { continue };
        let plan = &mut plans[place_of(storey_of(selection, device.element, device.room.as_slice()))];
        plan.devices.push((&twin.elements[device.element].identity, corners));
    }
    plans.retain(|plan| !plan.rooms.is_empty());
    plans.reverse();
    for plan in &mut plans {
        // Where rooms lie over each other, as a gallery does in a hall, the smaller must show.
        plan.rooms.sort_by(|(a, _), (b, _)| b.net_area.unwrap_or_default().total_cmp(&a.net_area.unwrap_or_default()));
    }
    plans
}

fn place_of(storey: Option<usize>) -> usize {
    storey.map_or(0, |storey| storey + 1)
}

/// An opening or device goes with the highest of its rooms, since a stairwell belongs to the storey at its foot.
fn storey_of(selection: &Selection, element: usize, rooms: &[usize]) -> Option<usize> {
    let mut highest = None;
    for &room in rooms {
        if selection.has_room(room) {
            highest = highest.max(selection.twin.rooms[room].space.storey);
        }
    }
    highest.or(selection.twin.elements[element].storey)
}

impl Plan<'_> {
    pub fn corners(&self) -> impl Iterator<Item = DVec2> {
        self.rooms.iter().flat_map(|(_, rings)| rings.iter().flatten().copied())
    }

    pub fn draw(&self, out: &mut String, sheet: Sheet) -> fmt::Result {
        writeln!(out, r##"<g class="rooms" fill="#eef2f6" fill-rule="evenodd" stroke="{INK}" stroke-width="5">"##)?;
        for (room, rings) in &self.rooms {
            let (id, title) = (Escaped(&room.space.identity.id), room_label(room));
            writeln!(out, r#"<path id="{id}" d="{}"><title>{}</title></path>"#, sheet.path(rings), Escaped(&title))?;
        }
        let envelope = sheet.path(&outline::shadow(self.rooms.iter().flat_map(|(room, _)| &room.solid)));
        writeln!(
            out,
            "</g>\n<path class=\"envelope\" d=\"{envelope}\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"12\"/>"
        )?;
        writeln!(out, r#"<g class="openings" fill="none" stroke-width="16">"#)?;
        draw_rectangles(out, sheet, r##"class="windows" stroke="#56b4e9""##, &self.windows)?;
        draw_rectangles(out, sheet, r##"class="doors" stroke="#e69f00""##, &self.doors)?;
        writeln!(out, "</g>")?;
        let style = r##"class="devices" fill="#009e73" fill-opacity="0.2" stroke="#009e73" stroke-width="9" stroke-linejoin="round""##;
        draw_rectangles(out, sheet, style, &self.devices)?;
        writeln!(out, r#"<g class="labels" text-anchor="middle" pointer-events="none">"#)?;
        for (room, rings) in &self.rooms {
            label::draw(out, sheet, room, rings)?;
        }
        writeln!(out, "</g>")
    }
}

fn draw_rectangles(out: &mut String, sheet: Sheet, style: &str, things: &[(&Identity, Rectangle)]) -> fmt::Result {
    writeln!(out, "<g {style}>")?;
    for (identity, corners) in things {
        let (id, name) = (Escaped(&identity.id), Escaped(identity.name.as_deref().unwrap_or_default()));
        let data = sheet.path(&[corners.iter().map(|corner| corner.truncate()).collect()]);
        writeln!(out, r#"<path id="{id}" d="{data}"><title>{name}</title></path>"#)?;
    }
    writeln!(out, "</g>")
}
