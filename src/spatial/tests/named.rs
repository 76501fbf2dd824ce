//! The cases that are easy to get wrong.

use glam::{DAffine3, DVec2, dvec3};
use roomtwin_core::geometry::Mesh;
use roomtwin_core::model::Element;
use roomtwin_core::twin::Twin;

use super::cells::{Cells, cuboid, scene, surface};
use crate::Direction::{Above, Below, East, North, South, West};
use crate::Topology::{Contains, Disjoint, Equals, Overlaps, Touches, Within};
use crate::{Direction, SpatialIndex, Thing, Topology};

const A: Thing = Thing::Element(0);
const B: Thing = Thing::Element(1);

fn pair(a: Mesh, b: Mesh) -> SpatialIndex {
    scene([a, b], Twin::default())
}

fn topology(a: Mesh, b: Mesh) -> Topology {
    pair(a, b).topology(A, B).unwrap()
}

fn directions(shapes: &SpatialIndex) -> Vec<Direction> {
    [Above, Below, North, South, East, West].into_iter().filter(|&way| shapes.lies(A, way, B).unwrap()).collect()
}

fn cube() -> Mesh {
    cuboid([0.0; 3], [1.0; 3])
}

#[test]
fn a_body_in_the_hollow_of_a_u_is_apart_from_it_and_only_north_of_it() {
    let u = Cells::from([[0, 1, 0], [0, 0, 0], [1, 0, 0], [2, 0, 0], [2, 1, 0]]);
    let shapes = pair(cuboid([1.25, 1.4, 0.2], [1.7, 1.8, 0.8]), surface(&u, DAffine3::IDENTITY));
    assert_eq!(shapes.topology(A, B), Some(Disjoint));
    assert_eq!(shapes.distance(A, B), Some(0.25));
    assert_eq!(shapes.intersection_volume(A, B), Some(0.0));
    assert_eq!(directions(&shapes), [North]);
}

#[test]
fn exactly_coplanar_faces_give_each_relation() {
    for (min, max, expected) in [
        ([1.0, 0.0, 0.0], [2.0, 1.0, 1.0], Touches),
        ([1.0, 0.2, 0.2], [2.0, 0.4, 0.4], Touches),
        ([1.0, 1.0, 1.0], [2.0, 2.0, 2.0], Touches),
        ([0.5, 0.0, 0.0], [1.5, 1.0, 1.0], Overlaps),
        ([0.0, 0.0, 0.0], [0.5, 1.0, 1.0], Contains),
        ([0.0, 0.0, 0.0], [2.0, 1.0, 1.0], Within),
        ([0.0, 0.0, 0.0], [1.0, 1.0, 1.0], Equals),
        ([1.5, 0.0, 0.0], [2.0, 1.0, 1.0], Disjoint),
    ] {
        assert_eq!(topology(cube(), cuboid(min, max)), expected, "{min:?} to {max:?}");
    }
}

#[test]
fn the_tolerance_is_a_millimetre_either_way() {
    let shifted = |x: f64| topology(cube(), cuboid([x, 0.0, 0.0], [x + 1.0, 1.0, 1.0]));
    let relations = [1.0012, 1.0008, 0.9992, 0.9988, 0.0012, 0.0008].map(shifted);
    assert_eq!(relations, [Disjoint, Touches, Touches, Overlaps, Overlaps, Equals]);
}

#[test]
fn a_small_spike_through_a_large_contact_is_an_overlap() {
    let mut wall = cuboid([0.0, 0.0, 0.0], [20.0, 1.0, 3.0]);
    wall.append(&cuboid([7.0, 0.3, -0.005], [7.01, 0.31, 0.5]));
    assert_eq!(topology(wall, cuboid([-5.0, -5.0, -0.3], [25.0, 5.0, 0.0])), Overlaps);
}

#[test]
fn a_body_deep_inside_another_is_at_no_distance_and_in_no_direction() {
    let shapes = pair(cube(), cuboid([-1.0; 3], [2.0; 3]));
    assert_eq!((shapes.topology(A, B), shapes.distance(A, B)), (Some(Within), Some(0.0)));
    assert_eq!(directions(&shapes), []);
}

#[test]
fn a_body_that_fills_a_cavity_only_touches() {
    let shell: Cells = (0..27).filter(|&i| i != 13).map(|i| [i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1]).collect();
    let hollow = || surface(&shell, DAffine3::IDENTITY);
    assert_eq!(topology(cube(), hollow()), Touches);
    assert_eq!(topology(cuboid([-1.0; 3], [2.0; 3]), hollow()), Contains);
}

#[test]
fn shells_that_overlap_are_one_body() {
    let mut layers = cuboid([0.0; 3], [0.6, 1.0, 1.0]);
    layers.append(&cuboid([0.4, 0.0, 0.0], [1.0; 3]));
    let shapes = pair(layers, cube());
    assert_eq!((shapes.topology(A, B), shapes.volume(A)), (Some(Equals), Some(1.0)));
}

#[test]
fn a_mesh_that_is_inside_out_in_whole_or_part_or_has_a_hairline_seam_is_still_a_solid() {
    let mut inside_out = cube();
    inside_out.triangles.iter_mut().for_each(|triangle| triangle.reverse());
    let mut one_turned = cube();
    one_turned.triangles[9].reverse();
    let mut seamed = cube();
    let [a, b, c] = seamed.triangles.swap_remove(0);
    seamed.vertices.push(seamed.vertices[a as usize].midpoint(seamed.vertices[b as usize]));
    seamed.triangles.extend([[a, 24, c], [24, b, c]]);
    seamed.vertices[c as usize].y += 2e-5;
    for mesh in [inside_out, one_turned, seamed] {
        let shapes = pair(mesh, cuboid([0.4; 3], [0.6; 3]));
        assert_eq!(shapes.topology(A, B), Some(Contains));
        assert!((shapes.volume(A).unwrap() - 1.0).abs() < 1e-4);
    }
}

#[test]
fn an_open_mesh_is_a_surface() {
    let mut lidless = cube();
    lidless.triangles.truncate(10);
    let shapes = pair(lidless.clone(), cuboid([0.4; 3], [0.6; 3]));
    assert_eq!((shapes.topology(A, B), shapes.distance(A, B)), (Some(Disjoint), Some(0.4)));
    assert_eq!((shapes.volume(A), shapes.union_volume(A, B)), (None, None));
    assert_eq!(topology(lidless.clone(), cuboid([-1.0; 3], [2.0; 3])), Within);
    assert_eq!(topology(lidless, cuboid([0.5; 3], [2.0; 3])), Overlaps);
}

#[test]
fn the_room_next_door_in_a_turned_building_is_east_and_not_north() {
    for degrees in [-30.0, -5.0, 0.0, 1.0, 20.0_f64] {
        let mut twin = Twin::default();
        twin.project.true_north = Some(DVec2::from_angle(degrees.to_radians()).perp());
        assert_eq!(directions(&scene([cuboid([1.0, 0.0, 0.0], [2.0, 1.0, 1.0]), cube()], twin)), [East], "{degrees}");
    }
}

#[test]
fn a_thing_without_a_shape_gives_no_answer() {
    let twin = Twin { elements: vec![Element::default(); 2], ..Twin::default() };
    let shapes = SpatialIndex::new(&twin, &[Some(cube().into()), None]);
    for missing in [B, Thing::Room(0), Thing::Zone(0)] {
        assert_eq!((shapes.distance(A, missing), shapes.union_volume(missing, A)), (None, None));
        assert_eq!((shapes.farther_than(A, missing, 1.0), shapes.lies(missing, Above, A)), (None, None));
        assert_eq!(shapes.topology(missing, missing), None);
    }
    assert_eq!(shapes.closer_than(A, A, f64::NAN), None);
    assert_eq!(shapes.room_at(dvec3(0.5, 0.5, 0.5)), None);
}
