//! The steps of the solids as one sheet: a row for each band, from the lowest, and a plan for each step.

use std::fmt::{self, Write};

use glam::{DVec2, DVec3, dvec2};
use roomtwin_core::geometry::Bounds;
use roomtwin_core::geometry::plan::{Overlay, Shape};
use roomtwin_core::geometry::tolerances::FINEST_DETAIL;
use roomtwin_core::solid_steps::{BandSteps, RoomSteps};
use roomtwin_core::twin::Twin;

use super::markup::{Escaped, Sheet};

/// Metres that are shown round the chosen rooms: enough for their walls and the start of their neighbours.
const SURROUNDINGS: f64 = 2.0;
/// Pixels, of one plan's width and of the heading over it.
const PLAN_WIDTH: f64 = 480.0;
const HEADING: f64 = 30.0;
/// Pixels between two plans.
const GAP: f64 = 16.0;
/// Degrees of hue from one room to the next. The golden angle keeps any few rooms far apart.
const HUE_STEP: usize = 137;
/// The claims are paler than the other steps, so that what is contested stands out.
const OPACITY: f64 = 0.5;
const CLAIM_OPACITY: f64 = 0.15;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Outlines,
    Grown,
    Claims,
    Result,
}

/// Each step with its class in the file, and its heading.
const STEPS: [(Step, &str, &str); 4] = [
    (Step::Outlines, "outlines", "outlines as modelled"),
    (Step::Grown, "grown", "grown outlines"),
    (Step::Claims, "claims", "claims (red: contested, dashed: spare)"),
    (Step::Result, "result", "result"),
];

struct Drawing<'a> {
    twin: &'a Twin,
    chosen: &'a [usize],
    /// The part of the plan that is shown.
    view: Bounds,
    sheet: Sheet,
}

/// Shows the `chosen` rooms in colour, and those round them in grey.
pub fn write_steps(twin: &Twin, bands: &[BandSteps], chosen: &[usize]) -> String {
    let mut view = Bounds::EMPTY;
    for room in bands.iter().flat_map(|band| &band.rooms) {
        if chosen.contains(&room.room) {
            view = view.union(room.outline.bounds()).union(room.result.bounds());
        }
    }
    if !view.meets(&view) {
        view = Bounds::of([DVec3::ZERO]);
    }
    let view = view.grown(DVec3::splat(SURROUNDINGS));
    let drawing = Drawing { twin, chosen, view, sheet: Sheet { corner: dvec2(view.min.x, view.max.y) } };
    let mut out = String::new();
    // Writing to a string cannot fail.
    let _ = drawing.draw(&mut out, bands);
    out
}

impl Drawing<'_> {
    fn draw(&self, out: &mut String, bands: &[BandSteps]) -> fmt::Result {
        let size = self.sheet.place(dvec2(self.view.max.x, self.view.min.y));
        let plan_height = (PLAN_WIDTH * size.y / size.x).ceil();
        let cell = dvec2(PLAN_WIDTH + GAP, plan_height + HEADING + GAP);
        let DVec2 { x: width, y: height } = cell * dvec2(STEPS.len() as f64, bands.len() as f64) + GAP;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" data-origin="{} {}" font-family="sans-serif" font-size="14">"#,
            self.sheet.corner.x, self.sheet.corner.y,
        )?;
        writeln!(out, r#"<style>path {{ vector-effect: non-scaling-stroke }}</style>"#)?;
        writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        for (row, band @ BandSteps { low, high, .. }) in bands.iter().enumerate() {
            writeln!(out, r#"<g class="band" data-low="{low}" data-high="{high}">"#)?;
            for (column, (step, class, heading)) in STEPS.into_iter().enumerate() {
                let DVec2 { x, y } = cell * dvec2(column as f64, row as f64) + GAP;
                writeln!(out, r#"<text x="{x}" y="{}">{low:.2} to {high:.2} m: {heading}</text>"#, y + HEADING / 2.0)?;
                writeln!(
                    out,
                    r#"<svg class="{class}" x="{x}" y="{}" width="{PLAN_WIDTH}" height="{plan_height}" viewBox="0 0 {} {}">"#,
                    y + HEADING,
                    size.x,
                    size.y,
                )?;
                self.draw_plan(out, band, step)?;
                writeln!(out, "</svg>")?;
            }
            writeln!(out, "</g>")?;
        }
        writeln!(out, "</svg>")
    }

    fn draw_plan(&self, out: &mut String, band: &BandSteps, step: Step) -> fmt::Result {
        let rooms: Vec<&RoomSteps> = band.rooms.iter().filter(|room| self.is_in_view(room)).collect();
        for room in &rooms {
            let shape = match step {
                Step::Outlines => &room.outline,
                Step::Grown | Step::Claims => &room.grown,
                Step::Result => &room.result,
            };
            let colour = self.colour(room.room);
            let opacity = if step == Step::Claims { CLAIM_OPACITY } else { OPACITY };
            self.draw_shape(out, room, shape, &format!(r#"fill="{colour}" fill-opacity="{opacity}" stroke="black""#))?;
            if step == Step::Claims {
                self.draw_shape(
                    out,
                    room,
                    &room.spare,
                    &format!(r#"fill="none" stroke="{colour}" stroke-dasharray="4""#),
                )?;
            }
        }
        match step {
            Step::Outlines => self.draw_numbers(out, &rooms),
            Step::Claims => {
                let contested = Overlay::new(rooms.iter().map(|room| &room.grown), FINEST_DETAIL).covered_by(2);
                writeln!(
                    out,
                    r#"<path class="contested" d="{}" fill="red" stroke="red"/>"#,
                    self.sheet.path(&contested.rings)
                )
            }
            Step::Grown | Step::Result => Ok(()),
        }
    }

    fn draw_shape(&self, out: &mut String, room: &RoomSteps, shape: &Shape, paint: &str) -> fmt::Result {
        if shape.is_empty() {
            return Ok(());
        }
        let (path, name) = (self.sheet.path(&shape.rings), self.twin.rooms[room.room].space.identity.to_string());
        writeln!(out, r#"<path d="{path}" {paint}><title>{}</title></path>"#, Escaped(&name))
    }

    fn draw_numbers(&self, out: &mut String, rooms: &[&RoomSteps]) -> fmt::Result {
        const PIXELS: f64 = 10.0;
        let font_size = (PIXELS * self.view.size().x * Sheet::UNITS_PER_METRE / PLAN_WIDTH).ceil();
        for room in rooms {
            if !room.outline.is_empty()
                && let Some(number) = &self.twin.rooms[room.room].space.identity.name
            {
                let DVec2 { x, y } = self.sheet.place(room.outline.inner_point());
                let number = Escaped(number);
                writeln!(out, r#"<text x="{x}" y="{y}" font-size="{font_size}" text-anchor="middle">{number}</text>"#)?;
            }
        }
        Ok(())
    }

    fn is_in_view(&self, room: &RoomSteps) -> bool {
        [&room.outline, &room.grown, &room.spare, &room.result].iter().any(|shape| shape.bounds().meets(&self.view))
    }

    fn colour(&self, room: usize) -> String {
        if self.chosen.contains(&room) { format!("hsl({}, 70%, 55%)", room * HUE_STEP % 360) } else { "silver".into() }
    }
}
