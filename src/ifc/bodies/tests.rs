use std::sync::Arc;

use glam::dvec3;
use roomtwin_core::geometry::Mesh;
use roomtwin_demo::{IfcBody, IfcWriter};

use crate::{element_bodies, read_bodies, read_file};

fn bodies(text: &str) -> Vec<Option<Arc<Mesh>>> {
    let model = read_file("test.ifc", text.as_bytes()).unwrap();
    let placed = element_bodies(&model.elements, &[&read_bodies("test.ifc", text.as_bytes()).unwrap()]);
    placed.iter().map(|body| body.as_ref().map(|body| body.to_mesh())).collect()
}

/// Cuts boxes, given as x and z from and to, through a wall of 10 by 0.2 by 3 m, and compares what is left.
fn check(openings: &[[f64; 4]], cut_area: f64) {
    let mut ifc = IfcWriter::default();
    let wall = ifc.wall([0.0, 0.0], [10.0, 0.0], 0.2, 0.0, 3.0);
    for &[left, right, low, high] in openings {
        ifc.opening(wall, IfcBody::cuboid([left, -0.1, low], [right, 0.1, high]));
    }
    let mut far = ifc.clone();
    (far.unit, far.rotation, far.offset) = (Some(0.001), 33.0, dvec3(5e5, 5e6, 0.0));
    for ifc in [ifc, far] {
        let volume = bodies(&ifc.to_ifc())[0].as_ref().unwrap().volume();
        assert!((volume - (30.0 - cut_area) * 0.2).abs() < 1e-3, "{volume} at {} degrees", ifc.rotation);
    }
}

#[test]
fn openings_that_stand_apart_are_all_cut() {
    check(&[[1.0, 2.0, 0.0, 2.0], [3.0, 4.0, 1.0, 2.0], [5.0, 7.0, 1.0, 2.0]], 5.0);
}

#[test]
fn openings_that_touch_along_a_side_or_at_a_corner_are_all_cut() {
    check(&[[1.0, 2.0, 0.0, 2.0], [2.0, 3.0, 1.0, 2.0], [3.0, 4.0, 2.0, 2.5]], 3.5);
}

#[test]
fn openings_that_overlap_or_repeat_are_cut_once() {
    check(&[[1.0, 3.0, 0.5, 1.5], [2.0, 4.0, 1.0, 2.0], [2.0, 4.0, 1.0, 2.0], [1.2, 1.4, 0.7, 0.9]], 3.5);
}

#[test]
fn many_openings_that_touch_and_overlap_are_all_cut() {
    let row = (0..8).map(f64::from).flat_map(|x| [[x + 0.5, x + 1.0, 0.0, 1.0], [x + 0.75, x + 1.5, 0.5, 1.0]]);
    check(&row.collect::<Vec<_>>(), 8.0 * 0.75);
}

#[test]
fn an_opening_in_a_wall_of_layers_is_cut_from_each_layer() {
    let mut ifc = IfcWriter::default();
    let wall = ifc.add("IfcWall", "Wall", None);
    for y in [0.0, 0.1] {
        let layer = ifc.add("IfcBuildingElementPart", "Layer", IfcBody::cuboid([0.0, y, 0.0], [4.0, y + 0.1, 3.0]));
        ifc.join(wall, layer);
    }
    ifc.opening(wall, IfcBody::cuboid([1.0, 0.0, 1.0], [3.0, 0.2, 2.0]));
    let litres = |body: &Option<Arc<Mesh>>| body.as_ref().map(|mesh| (mesh.volume() * 1000.0).round());
    assert_eq!(bodies(&ifc.to_ifc()).iter().map(litres).collect::<Vec<_>>(), [None, Some(1000.0), Some(1000.0)]);
}

#[test]
fn a_broken_element_is_a_warning_and_costs_no_other_its_body() {
    let mut ifc = IfcWriter::default();
    ifc.add("IfcFurniture", "Lost desk", IfcBody::cuboid([1e12, 0.0, 0.0], [1e12 + 1.0, 1.0, 1.0]));
    ifc.add("IfcFurniture", "Desk", IfcBody::cuboid([0.0; 3], [1.0; 3]));
    let text = ifc.to_ifc();
    assert_eq!(bodies(&text).iter().map(Option::is_some).collect::<Vec<_>>(), [false, true]);
    let warnings = read_bodies("test.ifc", text.as_bytes()).unwrap().warnings;
    assert!(matches!(&warnings[..], [only] if only.message.contains("Lost desk")), "{warnings:?}");
}

#[test]
fn a_round_opening_is_cut_from_a_body_with_stray_faces() {
    let circle = |radius: f64, x: f64| {
        Vec::from_iter(
            (0..40).map(|step| glam::dvec2(x, 0.0) + glam::DVec2::from_angle(f64::from(step) * 0.157) * radius),
        )
    };
    let mut faces = IfcBody::prism(&circle(3.0, 0.0), 0.0, 0.2).faces();
    // A third face on one edge.
    let [from, to] = [faces[1][0][0], faces[1][0][1]];
    faces.push(vec![vec![from, to, dvec3(9.0, 0.0, 0.2)]]);
    faces.push(vec![vec![from, to, dvec3(9.0, 0.0, 2.0)]]);
    let mut ifc = IfcWriter::default();
    let slab = ifc.add("IfcSlab", "Disc", IfcBody::Faces(faces));
    ifc.opening(slab, IfcBody::prism(&circle(0.5, 1.0), -1.0, 1.0));
    let found = read_bodies("test.ifc", ifc.to_ifc().as_bytes()).unwrap();
    let volume = found.meshes.values().next().unwrap().volume();
    assert!((volume - 3.1286 * (9.0 - 0.25) * 0.2).abs() < 0.01 && found.warnings.is_empty(), "{volume}");
}

#[test]
fn a_mapped_shape_is_kept_once_and_each_user_has_it_in_its_own_place() {
    let text = "ISO-10303-21;\nDATA;
#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCDIRECTION((0.,0.,1.));#4=IFCDIRECTION((0.,1.,0.));
#5=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,1.);#6=IFCEXTRUDEDAREASOLID(#5,#2,#3,1.);
#7=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(#6));#8=IFCREPRESENTATIONMAP(#2,#7);
#10=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#1,1.,$);#11=IFCMAPPEDITEM(#8,#10);
#12=IFCSHAPEREPRESENTATION($,'Body','MappedRepresentation',(#11));#13=IFCPRODUCTDEFINITIONSHAPE($,$,(#12));
#14=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#1,2.,$);#15=IFCMAPPEDITEM(#8,#14);
#16=IFCSHAPEREPRESENTATION($,'Body','MappedRepresentation',(#15));#17=IFCPRODUCTDEFINITIONSHAPE($,$,(#16));
#20=IFCCARTESIANPOINT((5.,0.,0.));#21=IFCAXIS2PLACEMENT3D(#20,$,$);#22=IFCLOCALPLACEMENT($,#21);
#23=IFCCARTESIANPOINT((0.,9.,3.));#24=IFCAXIS2PLACEMENT3D(#23,#3,#4);#25=IFCLOCALPLACEMENT($,#24);
#30=IFCFURNITURE('a',$,'Desk',$,$,#22,#13,$,$);
#31=IFCFURNITURE('b',$,'Turned desk',$,$,#25,#13,$,$);
#32=IFCFURNITURE('c',$,'Large desk',$,$,#22,#17,$,$);
ENDSEC;\nEND-ISO-10303-21;";
    assert_eq!(read_bodies("test.ifc", text.as_bytes()).unwrap().meshes.len(), 2);
    let expected = [
        ([4.0, -0.5, 0.0], [6.0, 0.5, 1.0]),
        ([-0.5, 8.0, 3.0], [0.5, 10.0, 4.0]),
        ([3.0, -1.0, 0.0], [7.0, 1.0, 2.0]),
    ];
    let found = bodies(text);
    assert_eq!(found.len(), expected.len());
    for (body, (min, max)) in found.iter().zip(expected) {
        let bounds = body.as_ref().unwrap().bounds();
        assert!(bounds.min.abs_diff_eq(min.into(), 1e-6) && bounds.max.abs_diff_eq(max.into(), 1e-6), "{bounds:?}");
    }
}
