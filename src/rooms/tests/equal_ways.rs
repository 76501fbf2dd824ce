//! One building, written in many ways that all mean the same, gives one twin.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use glam::{DVec2, DVec3};
use roomtwin_core::twin::Twin;
use roomtwin_demo::{IfcBody, IfcWriter};

use super::check::*;
use super::generated::building;

const BUILDINGS: u64 = 4;
const WAYS: u64 = 5;

/// A random building whose rooms have numbers, with a sensor in each. The sensors come last.
fn furnished(seed: u64) -> IfcWriter {
    let (mut ifc, _) = building(seed);
    let mut places = Vec::new();
    for (number, space) in ifc.products.iter_mut().filter(|product| product.class == "IfcSpace").enumerate() {
        space.name = format!("Büro's {number}");
        let corners = space.shape.as_ref().unwrap().faces().concat().concat();
        places.push((corners.iter().sum::<DVec3>() / corners.len() as f64, space.storey));
    }
    for (number, (place, storey)) in places.into_iter().enumerate() {
        let body = IfcBody::cuboid((place - 0.05).into(), (place + 0.05).into());
        let sensor = ifc.add("IfcSensor", &format!("Sensor {number}"), body);
        ifc[sensor].storey = storey;
    }
    ifc
}

/// The files of a building, with a random choice for each thing that must not matter.
fn written(plain: &IfcWriter, random: &mut Rng) -> Vec<String> {
    let mut ifc = plain.clone();
    ifc.unit = [None, Some(0.001), Some(0.3048)][random.usize(0..3)];
    ifc.mirror = random.bool();
    ifc.rotation = random.f64() * 360.0;
    ifc.offset = DVec3::new(random.f64(), random.f64(), 0.0) * [10.0, 4e6][random.usize(0..2)];
    ifc.true_north = Some(DVec2::from_angle(ifc.rotation.to_radians()).perp());
    for shape in ifc.products.iter_mut().filter_map(|product| product.shape.as_mut()) {
        match random.u8(0..3) {
            0 => *shape = IfcBody::Faces(shape.faces()),
            1 => *shape = shape.clone().inside_out(),
            _ => {}
        }
    }
    let files = if random.bool() { split(ifc, random) } else { vec![ifc.to_ifc()] };
    files.iter().map(|text| retyped(text, random)).collect()
}

/// The sensors go into a file with its own unit and origin, and both files say where on the map they are.
fn split(mut ifc: IfcWriter, random: &mut Rng) -> Vec<String> {
    let first_sensor = ifc.products.iter().position(|product| product.class == "IfcSensor").unwrap();
    let products = ifc.products.split_off(first_sensor);
    let shift = DVec3::new(random.f64(), random.f64(), random.f64()) * 30.0;
    let services = IfcWriter { products, seed: 9, unit: None, offset: ifc.offset - shift, ..ifc.clone() };
    let on_map = |ifc: &IfcWriter, shift: DVec3| {
        let DVec3 { x, y, z } = DVec3::new(4e5, 5e6, 50.0) + shift;
        let records = format!(
            "#900001=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\n#900002=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#900001);\n\
             #900003=IFCMAPCONVERSION($,#900002,{x:?},{y:?},{z:?},$,$,$);"
        );
        with_records(&ifc.to_ifc(), &records)
    };
    let mut files = vec![on_map(&ifc, DVec3::ZERO), on_map(&services, shift)];
    random.shuffle(&mut files);
    files
}

/// The same records in another order, with other numbers, and folded at some column.
fn retyped(text: &str, random: &mut Rng) -> String {
    let (header, rest) = text.split_once("DATA;\n").unwrap();
    let (data, trailer) = rest.rsplit_once("ENDSEC;").unwrap();
    let mut records: Vec<&str> = data.lines().collect();
    random.shuffle(&mut records);
    let data = records.join("\n").replace('#', ["#", "#7", "#5000000000"][random.usize(0..3)]);
    let text = format!("{header}DATA;\n{data}\nENDSEC;{trailer}");
    if random.bool() {
        return text;
    }
    let line = text.replace('\n', "");
    let lines: Vec<&str> =
        line.as_bytes().chunks(random.usize(7..90)).map(|line| str::from_utf8(line).unwrap()).collect();
    lines.join(["\n", "\r\n"][random.usize(0..2)])
}

/// What a user would ask of a room, by names alone.
#[derive(Debug, PartialEq)]
struct Answers {
    storey: Option<String>,
    neighbours: BTreeSet<String>,
    devices: BTreeSet<String>,
    outlooks: usize,
    centimetres_high: i64,
}

/// With each room's net volume and that of its solid.
fn answers(twin: &Twin) -> BTreeMap<String, (Answers, [f64; 2])> {
    let mut all = BTreeMap::new();
    for (index, room) in twin.rooms.iter().enumerate() {
        let (name, solid) = (room.space.identity.name.clone().unwrap(), room.solid.as_ref().unwrap());
        let devices = twin.devices.iter().filter(|device| device.room == Some(index));
        let answers = Answers {
            storey: twin.storeys[room.space.storey.unwrap()].identity.name.clone(),
            neighbours: neighbours(twin, &name).into_iter().map(str::to_owned).collect(),
            devices: devices.filter_map(|device| twin.elements[device.element].identity.name.clone()).collect(),
            outlooks: room.looks.len(),
            centimetres_high: (solid.bounds().size().z * 100.0).round() as i64,
        };
        all.insert(name, (answers, [room.net_volume.unwrap(), solid.volume()]));
    }
    all
}

#[test]
fn unit_origin_turn_mirror_bodies_order_folding_and_files_do_not_matter() {
    for seed in 0..std::env::var("SEEDS").map_or(BUILDINGS, |count| count.parse().unwrap()) {
        let plain = furnished(seed);
        let expected = answers(&read(&[&plain]));
        for way in 0..WAYS {
            let files = written(&plain, &mut Rng::with_seed(seed * WAYS + way));
            let twin = read_texts(&files);
            let expected_warnings = if files.len() > 1 { &["origins-differ"][..] } else { &[] };
            assert_eq!(warnings(&twin), expected_warnings, "seed {seed}, way {way}");
            assert_eq!(twin.storeys.len(), plain.storeys.len(), "seed {seed}, way {way}");
            let found = answers(&twin);
            assert!(found.keys().eq(expected.keys()), "seed {seed}, way {way}");
            for ((found, [net, gross]), (expected, [its_net, its_gross])) in found.values().zip(expected.values()) {
                assert_eq!(found, expected, "seed {seed}, way {way}");
                // Where walls cross, either of two rooms may get the crossing.
                assert!((net - its_net).abs() < 0.002 && (gross - its_gross).abs() < 0.6, "seed {seed}, way {way}");
            }
        }
    }
}
