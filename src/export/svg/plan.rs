//! The plan of one storey.

use std::fmt::{self, Write};

use glam::DVec2;
use roomtwin_core::geometry::Rectangle;
use roomtwin_core::model::Identity;
use roomtwin_core::twin::{OpeningKind, Room};

use super::markup::{Escaped, Sheet};
use super::outline::{self, Rings};
use crate::scene::room_label;
use crate::selection::Selection;

pub const INK: &str = "#26323f";
/// A letter's width, as a share of the font's size.
const LETTER: f64 = 0.68;
const NUMBER_SIZE: f64 = 50.0;
const NAME_SIZE: f64 = 30.0;
const SMALLEST_NAME: f64 = 15.0;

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
    let storeys = twin.storeys.iter().rev().map(|storey| Some(&storey.identity));
    let mut plans: Vec<Plan> = storeys.chain([None]).map(|storey| Plan { storey, ..Plan::default() }).collect();
    let place_of = |storey: Option<usize>| twin.storeys.len() - storey.map_or(0, |storey| storey + 1);
    // An opening or device goes with the highest of its rooms, since a stairwell belongs to the storey at its foot.
    let place = |element: usize, rooms: &[usize]| {
        let chosen = rooms.iter().filter(|&&room| selection.has_room(room));
        let storey = chosen.filter_map(|&room| twin.rooms[room].space.storey).max();
        (place_of(storey.or(twin.elements[element].storey)), &twin.elements[element].identity)
    };
    for room in selection.rooms().filter(|room| room.solid.is_some()) {
        plans[place_of(room.space.storey)].rooms.push((room, outline::shadow(room.solid.iter())));
    }
    for opening in selection.openings() {
        let (plan, identity) = place(opening.element, &opening.rooms);
        let list = if opening.kind == OpeningKind::Door { &mut plans[plan].doors } else { &mut plans[plan].windows };
        list.extend(opening.rectangle.map(|corners| (identity, corners)));
    }
    for device in selection.devices() {
        let (plan, identity) = place(device.element, device.room.as_slice());
        plans[plan].devices.extend(device.rectangle.map(|corners| (identity, corners)));
    }
    plans.retain(|plan| !plan.rooms.is_empty());
    // Where rooms lie over each other, as a gallery does in a hall, the smaller must show.
    let area = |room: &Room| room.net_area.unwrap_or_default();
    plans.iter_mut().for_each(|plan| plan.rooms.sort_by(|(a, _), (b, _)| area(b).total_cmp(&area(a))));
    plans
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
        self.rooms.iter().try_for_each(|(room, rings)| draw_label(out, sheet, room, rings))?;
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

/// Writes the number, and the long name if it fits. In a tall and narrow room they run upward.
fn draw_label(out: &mut String, sheet: Sheet, room: &Room, rings: &Rings) -> fmt::Result {
    let Some(spot) = outline::label_spot(rings) else { return Ok(()) };
    let number = room.space.identity.name.as_deref().unwrap_or_default();
    let name = room.space.long_name.as_deref().filter(|name| *name != number).unwrap_or_default();
    let sizes = |free: DVec2| {
        let free = free * Sheet::UNITS_PER_METRE * 0.8;
        let fit = |text: &str, most: f64| most.min(free.x / (LETTER * text.chars().count() as f64));
        (fit(number, NUMBER_SIZE.min(free.y * 0.55)).floor(), fit(name, NAME_SIZE.min(free.y * 0.32)).floor())
    };
    let (level, upright) = (sizes(spot.room), sizes(DVec2::new(spot.room.y, spot.room.x)));
    let is_turned = upright.0 + upright.1 > 1.4 * (level.0 + level.1);
    let ((number_size, name_size), turn) = if is_turned { (upright, " rotate(-90)") } else { (level, "") };
    let DVec2 { x, y } = sheet.place(spot.point);
    let has_name = !name.is_empty() && name_size >= SMALLEST_NAME;
    let baseline = if has_name { 0.0 } else { (number_size * 0.35).round() };
    write!(out, r#"<g transform="translate({x} {y}){turn}">"#)?;
    write!(out, r#"<text y="{baseline}" font-size="{number_size}">{}</text>"#, Escaped(number))?;
    if has_name {
        let baseline = (name_size * 1.3).round();
        write!(out, r##"<text y="{baseline}" font-size="{name_size}" fill="#5b6b7b">{}</text>"##, Escaped(name))?;
    }
    writeln!(out, "</g>")
}
