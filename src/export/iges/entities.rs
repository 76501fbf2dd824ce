//! Rooms as B-rep solids and rectangles as patches, each layer on a level of its own.

use glam::DVec3;
use roomtwin_core::geometry::Rectangle;

use super::file::{File, Kind, Pointer, Standing, Values};
use crate::ExportError;
use crate::brep::{self, Lump, Shell, ShellFace};
use crate::number::rounded_point;
use crate::scene::{Form, Layer};

const LINE: Kind = (110, 0);
const POINT: Kind = (116, 0);
const DIRECTION: Kind = (123, 0);
const TRANSFORM: Kind = (124, 0);
const SPLINE_SURFACE: Kind = (128, 0);
const SOLID: Kind = (186, 0);
const PLANE: Kind = (190, 1);
const LEVEL_NAME: Kind = (406, 3);
const NAME: Kind = (406, 15);
const VERTEX_LIST: Kind = (502, 1);
const EDGE_LIST: Kind = (504, 1);
const LOOP: Kind = (508, 1);
const FACE: Kind = (510, 1);
const SHELL: Kind = (514, 1);

/// Whether a shell or face is used the way it faces.
const FORWARD: usize = 1;
const REVERSED: usize = 0;

pub fn write(layers: &[Layer]) -> Result<String, ExportError> {
    let (mut file, origin) = (File::default(), brep::local_origin(layers));
    // Each row of the matrix has a row of the rotation, and the shift along its axis.
    let mut rows = Values::default();
    for (axis, shift) in DVec3::AXES.into_iter().zip(origin.to_array()) {
        rows = rows.reals(axis.extend(shift).to_array());
    }
    let transform = file.add(TRANSFORM, Standing::Free, rows);
    for (layer, level) in layers.iter().zip(1..) {
        file.add(LEVEL_NAME, Standing::Free, values([2, level]).text(layer.name));
        for item in &layer.items {
            let mut shapes = Vec::new();
            match item.form {
                Form::Solid(room) => {
                    for lump in brep::lumps(room, origin) {
                        shapes.push((SOLID, solid(&mut file, &lump)));
                    }
                }
                Form::Rectangle(corners) => shapes.push((SPLINE_SURFACE, patch(corners.map(|corner| corner - origin)))),
                Form::Body(_) => {}
            }
            for (kind, shape) in shapes {
                let name = part(&mut file, NAME, values([1]).text(&item.full_name()));
                // After an entity's own values come its associations, none, and its properties.
                file.add(kind, Standing::Shown { level, transform }, shape.with([0, 1, name]));
            }
        }
    }
    file.finish().ok_or(ExportError::TooLarge("IGES"))
}

fn solid(file: &mut File, lump: &Lump) -> Values {
    let mut solid = values([shell(file, &lump.outer), FORWARD, lump.voids.len()]);
    for void in &lump.voids {
        solid = solid.with([shell(file, void), REVERSED]);
    }
    solid
}

fn shell(file: &mut File, shell: &Shell) -> Pointer {
    let vertices = part(file, VERTEX_LIST, values([shell.vertices.len()]).reals(coordinates(&shell.vertices)));
    let mut edges = values([shell.edges.len()]);
    for &[from, to] in &shell.edges {
        let line = part(file, LINE, points(&[shell.vertices[from], shell.vertices[to]]));
        edges = edges.with([line, vertices, from + 1, vertices, to + 1]);
    }
    let edges = part(file, EDGE_LIST, edges);
    let mut faces = values([shell.faces.len()]);
    for shell_face in &shell.faces {
        faces = faces.with([face(file, shell_face, edges), FORWARD]);
    }
    part(file, SHELL, faces)
}

fn face(file: &mut File, face: &ShellFace, edges: Pointer) -> Pointer {
    let origin = part(file, POINT, points(&[face.point]).with([0]));
    let z = file.add(DIRECTION, Standing::Definition, points(&[face.normal]));
    let x = file.add(DIRECTION, Standing::Definition, points(&[face.normal.any_orthonormal_vector()]));
    let plane = part(file, PLANE, values([origin, z, x]));
    // The last value says that the first loop is the outer one.
    let mut bounded = values([plane, face.loops.len(), 1]);
    for ring in &face.loops {
        let mut sides = values([ring.len()]);
        for &(edge, is_forward) in ring {
            // The first zero says that it is an edge, and the last that it has no curve in the plane's coordinates.
            sides = sides.with([0, edges, edge + 1, usize::from(is_forward), 0]);
        }
        bounded = bounded.with([part(file, LOOP, sides)]);
    }
    part(file, FACE, bounded)
}

/// An open polynomial surface of degree one both ways: its knots, weights, corners and range.
fn patch([a, b, c, d]: Rectangle) -> Values {
    let knots = values([1, 1, 1, 1, 0, 0, 1, 0, 0]).reals([0.0, 0.0, 1.0, 1.0].repeat(2));
    knots.reals([1.0; 4]).reals(coordinates(&[a, b, d, c].map(rounded_point))).reals([0.0, 1.0, 0.0, 1.0])
}

fn part(file: &mut File, kind: Kind, values: Values) -> Pointer {
    file.add(kind, Standing::Dependent, values)
}

fn values<const N: usize>(numbers: [usize; N]) -> Values {
    Values::default().with(numbers)
}

fn points(points: &[DVec3]) -> Values {
    Values::default().reals(coordinates(points))
}

fn coordinates(points: &[DVec3]) -> impl Iterator<Item = f64> {
    points.iter().flat_map(DVec3::to_array)
}

#[cfg(test)]
mod tests {
    use crate::{Format, sample};

    #[test]
    fn every_line_is_a_card_even_with_a_long_and_foreign_name() {
        let mut twin = sample::twin();
        twin.rooms[0].space.long_name = Some("Büro;\n".repeat(30));
        let text = sample::text(&twin, Format::Iges);
        assert!(text.is_ascii() && text.lines().all(|line| line.len() == 80));
        let section = |letter| text.lines().filter(move |line| &line[72..73] == letter);
        let counts = format!("D{:7}P{:7}", section("D").count(), section("P").count());
        assert!(text.lines().last().unwrap().contains(&counts));
        let parameters: String = section("P").map(|line| &line[..64]).collect();
        assert!(parameters.contains(&format!("191H1 {} [room-1];", "B_ro;_".repeat(30))));
        assert_eq!(section("D").step_by(2).filter(|line| line.starts_with("     186")).count(), 3);
    }

    #[test]
    fn directions_are_flagged_as_definitions() {
        let text = sample::text(&sample::twin(), Format::Iges);
        let entries = text.lines().filter(|line| &line[72..73] == "D").step_by(2);
        let flags: Vec<&str> = entries.filter(|line| line.starts_with("     123")).map(|line| &line[64..72]).collect();
        assert_eq!(flags, ["00010200"; 2 * 3 * 6]);
    }
}
