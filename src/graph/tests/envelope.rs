//! The areas of outer wall, window, roof and ground.

use roomtwin_demo::{IfcBody, IfcWriter};

use crate::sample::Sample;

/// A basement and a ground floor of 4 by 5 metres, and an upper floor that juts out 2 metres to the east.
fn tower(rotation: f64) -> Sample {
    let mut ifc = IfcWriter { rotation, ..IfcWriter::default() };
    for (number, floor, east) in [("B", -3.0, 4.0), ("G", 0.0, 4.0), ("U", 3.0, 6.0)] {
        ifc.storey(number, floor);
        ifc.space(number, IfcBody::cuboid([0.0, 0.0, floor], [east, 5.0, floor + 3.0]));
    }
    ifc.add("IfcWindow", "Window", IfcBody::along([1.0, 0.0], [3.0, 0.0], 0.05, 1.0, 2.5));
    Sample::of_file(&ifc.to_ifc())
}

#[test]
fn each_face_to_the_outdoors_counts_once() {
    let sample = tower(0.0);
    sample.check(
        "SELECT ?n ?roof ?ground ?exposed { [] rt:number ?n ; rt:roofArea ?roof ; rt:groundArea ?ground ; rt:exposedFloorArea ?exposed }",
        &["B,0,74,0", "G,0,0,0", "U,30,0,10"],
    );
    sample.check(
        "SELECT ?n ?way ?wall ?window { [] rt:number ?n ; rt:facade [ rt:direction ?way ; rt:wallArea ?wall ; rt:windowArea ?window ]
           FILTER (?way IN ('south', 'east')) }",
        &["G,south,12,3", "G,east,15,0", "U,south,18,0", "U,east,15,0"],
    );
}

#[test]
fn a_facade_turns_with_its_building() {
    tower(80.0).check("SELECT ?way { [] rt:direction ?way ; rt:windowArea ?area FILTER (?area > 0) }", &["east"]);
}
