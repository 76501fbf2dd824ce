//! Properties that hold on random buildings, however they are placed and whatever their unit.

use fastrand::Rng;
use glam::{DVec2, DVec3};
use roomtwin_core::geometry::plan::{self, Line, Ring};
use roomtwin_core::geometry::{clip, sides};
use roomtwin_core::twin::Twin;
use roomtwin_demo::{IfcBody, IfcWriter};
use roomtwin_export as export;
use roomtwin_export::Format;

use super::check::*;

const BUILDINGS: u64 = 12;
const STOREY: f64 = 3.2;
const OUTER_WALL: f64 = 0.35;

/// A box of storeys that each have their own plan, and the volume of its envelope.
pub fn building(seed: u64) -> (IfcWriter, f64) {
    let mut random = Rng::with_seed(seed);
    let size = DVec2::new(10.0 + 14.0 * random.f64(), 8.0 + 8.0 * random.f64());
    let storeys = random.u32(1..=3);
    let mut ifc = IfcWriter::default();
    for storey in 0..storeys {
        let low = STOREY * f64::from(storey);
        ifc.storey(&storey.to_string(), low);
        ifc.add("IfcSlab", "Slab", IfcBody::cuboid([0.0, 0.0, low + STOREY - 0.25], [size.x, size.y, low + STOREY]));
        divide(&mut ifc, &mut random, rectangle([0.0, 0.0], size.into()).map(DVec2::from).to_vec(), low);
    }
    let height = STOREY * f64::from(storeys);
    walls_round(&mut ifc, [0.0, 0.0], size.into(), OUTER_WALL, height);
    (ifc, (size + 2.0 * OUTER_WALL).element_product() * height)
}

/// Splits a convex cell by walls, a few of them slanted, until it is the size of a room.
fn divide(ifc: &mut IfcWriter, random: &mut Rng, cell: Ring, low: f64) {
    let bounds = plan::Shape::from(cell.clone()).bounds();
    let (size, centre) = (bounds.size().truncate(), bounds.centre().truncate());
    let across = if size.x > size.y { DVec2::X } else { DVec2::Y };
    let slant = if random.u8(0..4) == 0 { (random.f64() - 0.5) * 0.6 } else { 0.0 };
    let axis = Line {
        point: centre + across * size * (random.f64() - 0.5) * 0.3,
        normal: DVec2::from_angle(slant).rotate(across),
    };
    let half = [0.05, 0.0575, 0.075, 0.12, 0.2][random.usize(0..5)];
    let parts = [1.0, -1.0].map(|side| clip(&cell, |point| side * axis.offset(point) - half));
    let is_roomy = |part: &Ring| {
        plan::Shape::from(part.clone()).mean_width() > 1.2 && sides(part).all(|(from, to)| from.distance(to) > 0.3)
    };
    if parts.iter().all(is_roomy) {
        let wall = clip(&clip(&cell, |point| half - axis.offset(point)), |point| half + axis.offset(point));
        ifc.add("IfcWall", "Wall", IfcBody::prism(&wall, low, low + STOREY - 0.25));
        parts.into_iter().for_each(|part| divide(ifc, random, part, low));
    } else {
        ifc.space("Room", IfcBody::prism(&cell, low, low + 2.4 + 0.5 * random.f64()));
    }
}

fn placements(ifc: &IfcWriter, seed: u64) -> [IfcWriter; 4] {
    let rotation = Rng::with_seed(seed).f64() * 360.0;
    let far = DVec3::new(3.0e6, 4.0e6, 400.0);
    [
        IfcWriter { rotation, ..ifc.clone() },
        IfcWriter { mirror: true, unit: Some(0.001), ..ifc.clone() },
        IfcWriter { offset: far, unit: Some(0.3048), ..ifc.clone() },
        IfcWriter { rotation, mirror: true, offset: far, unit: Some(0.001), ..ifc.clone() },
    ]
}

fn volumes(twin: &Twin) -> Vec<f64> {
    twin.rooms.iter().map(|room| room.solid.as_ref().unwrap().volume()).collect()
}

#[test]
fn solids_fill_the_envelope_and_neighbours_stay_wherever_the_building_is() {
    for seed in 0..std::env::var("SEEDS").map_or(BUILDINGS, |count| count.parse().unwrap()) {
        let (ifc, envelope) = building(seed);
        let neighbours = |twin: &Twin| twin.rooms.iter().map(|room| room.neighbours.clone()).collect::<Vec<_>>();
        let first = read(&[&ifc]);
        for twin in placements(&ifc, seed).iter().map(|placed| read(&[placed])).chain([first.clone()]) {
            assert_closed_and_apart(&twin);
            let total: f64 = volumes(&twin).iter().sum();
            assert!((total - envelope).abs() < 0.05, "seed {seed}: {total} m³ of {envelope}");
            assert_eq!(neighbours(&twin), neighbours(&first), "seed {seed}");
            assert_eq!(warnings(&twin), [""; 0], "seed {seed}");
        }
    }
}

/// Spaces thrown together: turned, sloped, overlapping, and often a hair's breadth apart.
fn heap(seed: u64) -> IfcWriter {
    let mut random = Rng::with_seed(seed);
    let mut ifc = ground_floor();
    let hair = [0.0, 0.0005, 0.003, 0.05][random.usize(0..4)];
    for _ in 0..10 {
        let mut step = |steps: u8| f64::from(random.u8(0..steps)) + hair * random.f64();
        let (corner, size) = (DVec2::new(step(5), step(5)) * 2.0, 1.8 + DVec2::new(step(3), step(3)) * 2.0);
        let (low, height) = (step(4) * 1.5, 2.6 + step(2) * 3.0);
        let turn = DVec2::from_angle(if step(4) >= 3.0 { step(9) / 7.0 } else { step(1) / 9.0 });
        let rise = if step(3) >= 2.0 { DVec2::new(step(3), step(2)) / 4.0 } else { DVec2::ZERO };
        let outline = rectangle([0.0; 2], size.into()).map(|point| corner + turn.rotate(point.into()));
        let ceiling = |x, y| low + height + rise.dot(DVec2::new(x, y) - corner + 6.0 * turn.y.abs());
        ifc.space("Room", IfcBody::between(&outline, |_, _| low, ceiling));
    }
    ifc
}

#[test]
fn solids_are_closed_and_apart_however_badly_spaces_are_drawn() {
    // With the last three, rounding puts two prisms of one room in the same sliver.
    for seed in (0..2 * BUILDINGS).chain([38, 363, 588]) {
        println!("seed {seed}");
        let twin = read(&[&heap(seed)]);
        assert!(!warnings(&twin).contains(&"unresolved-room"));
        assert_closed_and_apart(&twin);
    }
}

#[test]
fn one_thread_and_several_give_the_same_bytes() {
    for seed in 0..BUILDINGS / 3 {
        let [ifc, ..] = placements(&building(seed).0, seed);
        let [one, several] = [1, 4].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| export::write(&read(&[&ifc]), Format::Json, &export::Options::default()).unwrap())
        });
        assert!(one == several, "seed {seed}");
    }
}
