//! Wavefront OBJ: triangles in the project's coordinates, with Z up.

use std::fmt::Write;

use roomtwin_core::geometry::{Mesh, Solid};

use super::number::rounded_point;
use super::scene::Layer;

pub fn write(layers: &[Layer]) -> String {
    let mut text = String::from("# roomtwin: metres, Z up\n");
    let mut written = 0;
    for layer in layers {
        for item in &layer.items {
            let (label, id) = (on_one_line(&item.label), on_one_line(&item.identity.id).replace([' ', '#'], "_"));
            let _ = writeln!(text, "# {label}\no {id}\ng {}", layer.name);
            let mesh = item.mesh();
            append(&mut text, &mesh, written);
            written += mesh.vertices.len();
        }
    }
    text
}

/// One solid as a whole OBJ file.
pub fn room_obj(solid: &Solid) -> String {
    let mut text = String::new();
    append(&mut text, &solid.to_mesh(), 0);
    text
}

fn append(text: &mut String, mesh: &Mesh, vertices_before: usize) {
    for &vertex in &mesh.vertices {
        let [x, y, z] = rounded_point(vertex).to_array();
        let _ = writeln!(text, "v {x} {y} {z}");
    }
    for corners in &mesh.triangles {
        let [a, b, c] = corners.map(|index| vertices_before + index as usize + 1);
        let _ = writeln!(text, "f {a} {b} {c}");
    }
}

/// A backslash would join the next line to this one.
fn on_one_line(text: &str) -> String {
    text.replace(|character: char| character.is_control() || character.is_whitespace() || character == '\\', " ")
}

#[cfg(test)]
mod tests {
    use glam::DVec3;
    use roomtwin_core::geometry::Mesh;

    use crate::{Format, sample};

    #[test]
    fn the_rooms_read_back_with_their_volume_whatever_they_are_called() {
        let mut twin = sample::twin();
        twin.rooms[0].space.long_name = Some("x\nv 9 9 9\\".into());
        let text = sample::text(&twin, Format::Obj);
        let mut mesh = Mesh::default();
        for line in text.lines().take_while(|line| *line != "g openings") {
            let numbers = || <[f64; 3]>::try_from(Vec::from_iter(line[2..].split(' ').flat_map(str::parse))).unwrap();
            match &line[..1] {
                "v" => mesh.vertices.push(DVec3::from(numbers())),
                "f" => mesh.triangles.push(numbers().map(|number| number as u32 - 1)),
                _ => {}
            }
        }
        assert_eq!(mesh.volume(), 180.0);
        assert!(text.contains("# 101 Office\no room-101\ng rooms\n") && text.contains("o sensor\ng devices\n"));
    }
}
