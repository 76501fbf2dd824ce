//! Every operator against counting cells, on random non-convex bodies that are turned and moved far away.

use std::collections::HashSet;

use fastrand::Rng;
use glam::{DAffine3, DQuat, DVec3, EulerRot, dvec3};
use parry3d_f64::math::Pose;
use parry3d_f64::shape::Cuboid;
use roomtwin_core::geometry::PlacedMesh;
use roomtwin_core::model::Element;
use roomtwin_core::twin::Twin;

use super::cells::{self, Cells, scene, surface};
use crate::{Direction, SpatialIndex, Thing};

const A: Thing = Thing::Element(0);
const B: Thing = Thing::Element(1);

/// A random walk, which now and then jumps, so that a body may have several pieces.
fn wander(random: &mut Rng, mut cell: [i32; 3], steps: usize) -> Cells {
    let mut step = |_| {
        cell[random.usize(..3)] += [-1, 1, -1, 1, -1, 1, 2][random.usize(..7)];
        cell
    };
    (0..steps).map(&mut step).collect()
}

fn random_pair(random: &mut Rng) -> (Cells, Cells) {
    let a = wander(random, [0; 3], 12);
    let start = [0; 3].map(|_| random.i32(-2..=2));
    let b = match random.u8(..8) {
        0 => a.clone(),
        1 => a.iter().copied().take(random.usize(1..4)).collect(),
        2 => &a | &wander(random, start, 4),
        3 => &wander(random, [0; 3], 40) - &a,
        _ => wander(random, start, 10),
    };
    (a, b)
}

/// Calls a check with two sets of cells and their shapes. North is the cells' y axis.
fn for_random_pairs(mut check: impl FnMut(u64, &Cells, &Cells, &SpatialIndex)) {
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let (a, b) = random_pair(&mut random);
        let turn = DQuat::from_rotation_z(if seed % 3 == 0 { 0.0 } else { random.f64() * 7.0 });
        let place = DAffine3::from_rotation_translation(turn, dvec3(5e5, 5e6, 300.0) * (seed % 2) as f64);
        let mut twin = Twin::default();
        twin.project.true_north = Some((turn * DVec3::Y).truncate());
        check(seed, &a, &b, &scene([surface(&a, place), surface(&b, place)], twin));
    }
}

#[test]
fn distances_agree_with_counting_and_are_symmetric() {
    for_random_pairs(|seed, a, b, shapes| {
        let (expected, found) = (cells::distance(a, b), shapes.distance(A, B).unwrap());
        assert!((found - expected).abs() < 2e-6, "seed {seed}: {found} for {expected}");
        assert_eq!(shapes.distance(B, A), Some(found));
        for limit in [0.0, 0.5, 1.0, 1.5, 2.0] {
            assert_eq!(shapes.closer_than(A, B, limit), Some(expected < limit), "seed {seed}, {limit}");
            assert_eq!(shapes.farther_than(B, A, limit), Some(expected > limit), "seed {seed}, {limit}");
            assert!(expected > limit || shapes.near(A, limit).contains(&B), "seed {seed}, {limit}");
        }
        assert_eq!(shapes.connected_elements().len(), usize::from(expected == 0.0), "seed {seed}");
    });
}

#[test]
fn topology_agrees_with_counting_both_ways_round() {
    let mut seen = HashSet::new();
    for_random_pairs(|seed, a, b, shapes| {
        assert_eq!(shapes.topology(A, B), Some(cells::topology(a, b)), "seed {seed}");
        assert_eq!(shapes.topology(B, A), Some(cells::topology(b, a)), "seed {seed}");
        seen.insert(cells::topology(a, b));
    });
    assert_eq!(seen.len(), 6);
}

#[test]
fn directions_agree_with_counting_and_have_their_opposites() {
    use Direction::{Above, Below, East, North, South, West};
    let mut seen = HashSet::new();
    for_random_pairs(|seed, a, b, shapes| {
        for (axis, (forth, back)) in [(East, West), (North, South), (Above, Below)].into_iter().enumerate() {
            for (one, other, expected) in [(A, B, cells::lies(a, axis, b)), (B, A, cells::lies(b, axis, a))] {
                assert_eq!(shapes.lies(one, forth, other), Some(expected), "seed {seed}, {forth:?}");
                assert_eq!(shapes.lies(other, back, one), Some(expected), "seed {seed}, {back:?}");
                seen.insert((forth, expected));
            }
        }
    });
    assert_eq!(seen.len(), 6);
}

#[test]
fn volumes_agree_with_counting() {
    for_random_pairs(|seed, a, b, shapes| {
        let found = [
            shapes.volume(A),
            shapes.union_volume(A, B),
            shapes.intersection_volume(B, A),
            shapes.difference_volume(A, B),
            shapes.difference_volume(B, A),
        ];
        for (found, expected) in found.into_iter().zip([a.clone(), a | b, a & b, a - b, b - a]) {
            let is_right = found.is_some_and(|found| (found - expected.len() as f64).abs() < 1e-5);
            assert!(is_right, "seed {seed}: {found:?} for {}", expected.len());
        }
    });
}

#[test]
fn distances_between_bodies_at_any_angle_agree_with_trying_every_pair_of_cubes() {
    let cube = Cuboid::new(DVec3::splat(0.5));
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let [a, b] = [0.0, 5.0].map(|reach| {
            let [x, y, z, yaw, pitch, roll] = [0; 6].map(|_| random.f64());
            let turn = DQuat::from_euler(EulerRot::ZYX, yaw * 7.0, pitch * 7.0, roll * 7.0);
            let place = DAffine3::from_rotation_translation(turn, dvec3(x, y, z) * reach);
            let cells = wander(&mut random, [0; 3], 8);
            let pose = |&cell: &[i32; 3]| {
                Pose::from_parts(place.transform_point3(DVec3::from(cell.map(f64::from)) + 0.5), turn)
            };
            (surface(&cells, place), cells.iter().map(pose).collect::<Vec<_>>())
        });
        let gap = |one, other| {
            parry3d_f64::query::details::distance_support_map_support_map(&Pose::inv_mul(one, other), &cube, &cube)
        };
        let expected = a.1.iter().flat_map(|one| b.1.iter().map(move |other| gap(one, other))).fold(f64::MAX, f64::min);
        let shapes = scene([a.0, b.0], Twin::default());
        let found = shapes.distance(A, B).unwrap();
        assert!((found - expected).abs() < 1e-5, "seed {seed}: {found} for {expected}");
        assert_eq!(shapes.intersection_volume(A, B).unwrap() > 0.0, expected == 0.0, "seed {seed}");
    }
}

#[test]
fn shapes_that_are_placed_meet_where_their_cells_do() {
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let (a, b) = random_pair(&mut random);
        let mut random_place = || {
            let turn = DQuat::from_euler(EulerRot::XYZ, random.f64() * 7.0, random.f64() * 7.0, random.f64() * 7.0);
            DAffine3::from_rotation_translation(turn, dvec3(random.f64(), random.f64(), random.f64()) * 100.0)
        };
        let place = random_place();
        let bodies = [&a, &b].map(|cells| {
            let placement = random_place();
            let shape = surface(cells, placement.inverse() * place).into();
            Some(PlacedMesh { shape, placement: Some(placement.into()) })
        });
        let shapes = SpatialIndex::new(&Twin { elements: vec![Element::default(); 2], ..Twin::default() }, &bodies);
        assert!((shapes.distance(A, B).unwrap() - cells::distance(&a, &b)).abs() < 2e-6, "seed {seed}");
        assert_eq!(shapes.connected_elements().len(), usize::from(cells::distance(&a, &b) == 0.0), "seed {seed}");
    }
}

#[test]
fn a_body_deep_inside_another_is_connected_to_it_unless_that_is_open() {
    let (inner, mut outer) = (cells::cuboid([1.0; 3], [2.0; 3]), cells::cuboid([0.0; 3], [3.0; 3]));
    assert_eq!(scene([inner.clone(), outer.clone()], Twin::default()).connected_elements(), [[0, 1]]);
    outer.triangles.swap_remove(0);
    assert!(scene([inner, outer], Twin::default()).connected_elements().is_empty());
}
