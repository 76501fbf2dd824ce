//! Ways on foot, with their lengths worked out on paper.

use roomtwin_demo::{IfcBody, IfcWriter, Part};

use crate::sample::Sample;

fn room(ifc: &mut IfcWriter, number: &str, [west, east]: [f64; 2], floor: f64) {
    ifc.space(number, IfcBody::cuboid([west, 0.0, floor], [east, 4.0, floor + 2.8]));
}

/// Rooms A and B, whose middles are 4.2 m apart, and the wall between them.
fn pair() -> (IfcWriter, Part) {
    let mut ifc = IfcWriter::default();
    ifc.storey("Ground", 0.0);
    room(&mut ifc, "A", [0.0, 4.0], 0.0);
    room(&mut ifc, "B", [4.2, 8.2], 0.0);
    let wall = ifc.wall([4.1, 0.0], [4.1, 4.0], 0.2, 0.0, 2.8);
    (ifc, wall)
}

/// `expected` is the route, and its length to within 25 cm, as the rooms reach into their walls.
#[track_caller]
fn check(ifc: &IfcWriter, [a, b]: [&str; 2], expected: Option<(&str, f64)>) {
    let query = format!(
        "SELECT (rt:route(?a, ?b) AS ?way) (rt:walkingDistance(?b, ?a) AS ?m) {{ ?a rt:number '{a}' . ?b rt:number '{b}' }}"
    );
    let answer = Sample::of_file(&ifc.to_ifc()).ask(&query).unwrap();
    let (way, metres) = answer.lines().nth(1).unwrap().split_once(',').unwrap();
    match expected {
        Some(expected) => {
            assert!(way == expected.0 && (metres.parse::<f64>().unwrap() - expected.1).abs() < 0.25, "{answer}")
        }
        None => assert_eq!((way, metres), ("", "")),
    }
}

#[test]
fn a_door_or_an_opening_lets_one_through_and_a_wall_window_or_hatch_does_not() {
    let through_corner = Some(("A > B", 2.0 * 2.1_f64.hypot(1.5)));
    let (plain, wall) = pair();
    check(&plain, ["A", "B"], None);
    let mut ifc = plain.clone();
    ifc.door(wall, [4.1, 0.05], [4.1, 0.95], 0.0, 2.1);
    check(&ifc, ["A", "B"], through_corner);
    let mut ifc = plain.clone();
    ifc.window(wall, [4.1, 0.05], [4.1, 0.95], 0.0, 2.1);
    check(&ifc, ["A", "B"], None);
    for (sill, expected) in [(0.0, through_corner), (0.9, None)] {
        let mut ifc = plain.clone();
        ifc.opening(wall, IfcBody::cuboid([3.9, 0.05, sill], [4.3, 0.95, 2.1]));
        check(&ifc, ["A", "B"], expected);
    }
}

#[test]
fn a_way_passes_open_sides_and_goes_round_corners() {
    let mut ifc = IfcWriter::default();
    ifc.storey("Ground", 0.0);
    // A corridor like an L, with a room of 1 m² at each end. The way turns at (9, 1).
    let corridor = [[1.0, 0.0], [10.0, 0.0], [10.0, 9.0], [9.0, 9.0], [9.0, 1.0], [1.0, 1.0]].map(glam::DVec2::from);
    ifc.space("C", IfcBody::prism(&corridor, 0.0, 2.8));
    ifc.space("A", IfcBody::cuboid([0.0, 0.0, 0.0], [1.0, 1.0, 2.8]));
    ifc.space("B", IfcBody::cuboid([9.0, 9.0, 0.0], [10.0, 10.0, 2.8]));
    check(&ifc, ["A", "B"], Some(("A > C > B", 2.0 * (0.5 + 8.0_f64.hypot(0.5)))));
}

#[test]
fn a_stair_leads_to_the_exit_and_a_balcony_door_is_none() {
    let mut ifc = IfcWriter::default();
    for (number, floor) in [("G", 0.0), ("U", 3.0)] {
        ifc.storey(number, floor);
        room(&mut ifc, number, [0.0, 12.0], floor);
        let wall = ifc.wall([-0.1, 0.0], [-0.1, 4.0], 0.2, floor, floor + 2.8);
        let door = ifc.door(wall, [-0.1, 1.5], [-0.1, 2.5], floor, floor + 2.1);
        ifc[door].name = format!("Door {number}");
    }
    check(&ifc, ["U", "G"], None);
    let outline = [[6.0, 1.5], [11.0, 1.5], [11.0, 2.5], [6.0, 2.5]].map(glam::DVec2::from);
    let tread = |x: f64, _: f64| 0.6 * (x - 6.0);
    ifc.add("IfcStair", "Stair", IfcBody::between(&outline, |x, y| tread(x, y) - 0.1, tread));
    let down = 5.0 + 5.0_f64.hypot(3.0);
    check(&ifc, ["U", "G"], Some(("U > G", down)));
    Sample::of_file(&ifc.to_ifc()).check(
        "SELECT ?n ?name (ROUND(rt:exitDistance(?r)) AS ?m) (rt:routeStep(?r, ?door, ?g) AS ?step)
         { ?g rt:number 'G' . ?r rt:number ?n BIND (rt:nearestExit(?r) AS ?door) ?door rdfs:label ?name }",
        &["G,Door G,6,1", "U,Door G,17,2"],
    );
}
