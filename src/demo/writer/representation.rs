//! Shapes as IFC geometry.

use glam::{DVec2, DVec3};
use roomtwin_core::part21::{List, Ref};
use rustc_hash::FxHashMap;

use super::IfcBody;
use super::body::{Cut, Polygon};
use super::entities::Entities;

/// Writes a product's body, relative to the shape's anchor.
pub fn write(out: &mut Entities, context: Ref, shape: &IfcBody) -> Ref {
    let origin = shape.anchor();
    let (kind, item) = match shape {
        IfcBody::Prism { rings, low, high, cuts } => {
            let whole = extrusion(out, rings, high - low, origin.truncate());
            let item = cuts.iter().fold(whole, |solid, cut| clipping(out, solid, cut, origin));
            (if cuts.is_empty() { "SweptSolid" } else { "Clipping" }, item)
        }
        IfcBody::Faces(faces) => ("Brep", brep(out, faces, origin)),
    };
    let body = out.add(format_args!("IFCSHAPEREPRESENTATION({context},'Body','{kind}',({item}))"));
    out.add(format_args!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"))
}

fn extrusion(out: &mut Entities, rings: &[Vec<DVec2>], height: f64, origin: DVec2) -> Ref {
    let polyline = |ring: &Vec<DVec2>| {
        let corners: Vec<Ref> = ring.iter().map(|corner| out.point((corner - origin).to_array())).collect();
        out.add(format_args!("IFCPOLYLINE({})", List(corners.iter().chain(corners.first()))))
    };
    let curves: Vec<Ref> = rings.iter().map(polyline).collect();
    let profile = match &curves[1..] {
        [] => out.add(format_args!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{})", curves[0])),
        holes => out.add(format_args!("IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{},{})", curves[0], List(holes))),
    };
    let (up, height) = (out.direction([0.0, 0.0, 1.0]), out.length(height));
    out.add(format_args!("IFCEXTRUDEDAREASOLID({profile},$,{up},{height})"))
}

fn clipping(out: &mut Entities, solid: Ref, cut: &Cut, origin: DVec3) -> Ref {
    let frame = out.frame(cut.point - origin, Some([cut.normal, cut.normal.any_orthonormal_vector()]));
    let plane = out.add(format_args!("IFCPLANE({frame})"));
    let beyond = out.add(format_args!("IFCHALFSPACESOLID({plane},.F.)"));
    out.add(format_args!("IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{solid},{beyond})"))
}

fn brep(out: &mut Entities, faces: &[Polygon], origin: DVec3) -> Ref {
    let mut points: FxHashMap<[u64; 3], Ref> = FxHashMap::default();
    let mut written = Vec::new();
    for face in faces {
        let mut bounds = Vec::new();
        for ring in face {
            let corners = ring.iter().map(|corner| (corner - origin).to_array());
            let corners: Vec<Ref> =
                corners.map(|at| *points.entry(at.map(f64::to_bits)).or_insert_with(|| out.point(at))).collect();
            let ring = out.add(format_args!("IFCPOLYLOOP({})", List(&corners)));
            let class = if bounds.is_empty() { "IFCFACEOUTERBOUND" } else { "IFCFACEBOUND" };
            bounds.push(out.add(format_args!("{class}({ring},.T.)")));
        }
        written.push(out.add(format_args!("IFCFACE({})", List(&bounds))));
    }
    let shell = out.add(format_args!("IFCCLOSEDSHELL({})", List(&written)));
    out.add(format_args!("IFCFACETEDBREP({shell})"))
}
