//! The sheet: plans one under another at 1:100, with titles, a north arrow and a scale bar.

use std::fmt::{self, Write};

use glam::{DVec2, dvec2};

use super::markup::{Escaped, Sheet, to_tenths};
use super::outline;
use super::plan::{INK, Plan, plans};
use crate::number::rounded;
use crate::selection::Selection;

/// Metres around the plans, and over each for its title.
const MARGIN: f64 = 1.2;
const HEADING: f64 = 1.2;
/// Metres under the last plan, for the scale bar and the north arrow.
const FOOTER: f64 = 1.6;
/// Metres. The scale bar and the north arrow fit side by side.
const LEAST_WIDTH: f64 = 8.0;
const LEFT: f64 = MARGIN * Sheet::UNITS_PER_METRE;
/// At 1:100, a millimetre of paper is ten centimetres of the building.
const UNITS_PER_MILLIMETRE: f64 = 10.0;
/// In the drawing's units: how far the scale bar is from the bottom edge.
const SCALE_FROM_BOTTOM: f64 = 110.0;
/// In the drawing's units: how far the middle of the north arrow is from the right margin and the bottom edge.
const NORTH_FROM_CORNER: DVec2 = dvec2(50.0, 125.0);

pub fn write(selection: &Selection) -> String {
    let mut out = String::new();
    // Writing to a string cannot fail.
    let _ = draw(&mut out, &plans(selection), selection.twin.project.north());
    out
}

fn draw(out: &mut String, plans: &[Plan], north: DVec2) -> fmt::Result {
    let (min, max) = outline::extent(plans.iter().flat_map(Plan::corners)).unwrap_or_default();
    let corner = dvec2(min.x - MARGIN, max.y + MARGIN + HEADING);
    let sheet = Sheet { corner: (corner * Sheet::UNITS_PER_METRE).round() / Sheet::UNITS_PER_METRE };
    let (mut storeys, mut height) = (String::new(), 0.0);
    for plan in plans {
        height = draw_storey(&mut storeys, plan, sheet, height)?;
    }
    let width = sheet.place(dvec2(max.x.max(min.x + LEAST_WIDTH) + MARGIN, min.y)).x.ceil();
    let height = (height + (MARGIN + FOOTER) * Sheet::UNITS_PER_METRE).round();
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}mm" height="{}mm" viewBox="0 0 {width} {height}" data-origin="{} {}" font-family="sans-serif" fill="{INK}">"#,
        width / UNITS_PER_MILLIMETRE,
        height / UNITS_PER_MILLIMETRE,
        rounded(sheet.corner.x),
        rounded(sheet.corner.y),
    )?;
    writeln!(out, r#"<rect class="paper" width="100%" height="100%" fill="white"/>"#)?;
    out.push_str(&storeys);
    draw_scale(out, dvec2(LEFT, height - SCALE_FROM_BOTTOM))?;
    draw_north(out, dvec2(width - LEFT, height) - NORTH_FROM_CORNER, north)?;
    writeln!(out, "</svg>")
}

/// Draws a plan and its title under a height on the sheet, and gives the height at which they end.
fn draw_storey(out: &mut String, plan: &Plan, sheet: Sheet, under: f64) -> Result<f64, fmt::Error> {
    let (min, max) = outline::extent(plan.corners()).unwrap_or_default();
    let top = sheet.place(max + DVec2::Y * (MARGIN + HEADING)).y.round();
    let baseline = sheet.place(max + DVec2::Y * (HEADING / 2.0)).y.round();
    let (id, title) = match plan.storey {
        Some(storey) => (format!(r#" id="{}""#, Escaped(&storey.id)), storey.name.as_deref().unwrap_or_default()),
        None => (String::new(), "No storey"),
    };
    let title = Escaped(title);
    writeln!(out, r#"<g class="storey"{id} transform="translate(0 {})">"#, under - top)?;
    writeln!(out, r#"<text class="title" x="{LEFT}" y="{baseline}" font-size="70" font-weight="bold">{title}</text>"#)?;
    plan.draw(out, sheet)?;
    writeln!(out, "</g>")?;
    Ok(under - top + sheet.place(min).y.ceil())
}

fn draw_scale(out: &mut String, DVec2 { x, y }: DVec2) -> fmt::Result {
    writeln!(
        out,
        r#"<g class="scale" transform="translate({x} {y})"><path d="M0 -20V0H500V-20M100 0v-12M200 0v-12M300 0v-12M400 0v-12" fill="none" stroke="{INK}" stroke-width="4"/><text x="525" font-size="36">5 m</text></g>"#
    )
}

fn draw_north(out: &mut String, DVec2 { x, y }: DVec2, north: DVec2) -> fmt::Result {
    let clockwise = to_tenths(north.x.atan2(north.y).to_degrees());
    writeln!(
        out,
        r#"<g class="north" transform="translate({x} {y}) rotate({clockwise})"><path d="M0 -45L24 45L0 26L-24 45Z"/><text y="-56" font-size="40" text-anchor="middle">N</text></g>"#
    )
}

#[cfg(test)]
mod tests {
    use roomtwin_core::twin::Twin;

    use crate::{Format, sample};

    #[test]
    fn each_room_is_a_path_with_its_id_on_its_own_storey() {
        let text = sample::text(&sample::twin(), Format::Svg);
        let (upstairs, ground) = text.split_once(r#"id="storey-0""#).unwrap();
        assert!(upstairs.contains(r#"id="room-101""#) && upstairs.contains(r#"id="window""#));
        let second = ground.lines().find(|line| line.contains(r#"id="room-2""#)).unwrap();
        assert!(["520 240", "920 240", "920 740", "520 740"].iter().all(|corner| second.contains(corner)), "{second}");
        assert!(text.contains(r#"data-origin="-1.2 7.4""#) && ground.contains(r#"id="sensor""#));
    }

    #[test]
    fn names_stay_text() {
        let mut twin = sample::twin();
        twin.rooms[0].space.identity.name = Some("<b>&\u{1}".into());
        twin.rooms[0].space.identity.id = "\" onload=\"".into();
        let text = sample::text(&twin, Format::Svg);
        assert!(text.contains("&lt;b&gt;&amp; ") && !text.contains("<b>") && !text.contains("\" onload"));
    }

    #[test]
    fn a_building_without_rooms_is_an_empty_sheet() {
        assert!(sample::text(&Twin::default(), Format::Svg).contains(r#"viewBox="0 0 1040 280""#));
    }
}
