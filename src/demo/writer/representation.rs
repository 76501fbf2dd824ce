//! Shapes as IFC geometry.

use glam::{DVec2, DVec3};
use roomtwin_core::ifc_file::IfcFile;
use roomtwin_core::part21::{List, Ref};

use super::IfcBody;
use super::body::Cut;

/// Writes a product's body, relative to the shape's anchor.
pub fn write(out: &mut IfcFile, context: Ref, shape: &IfcBody) -> Ref {
    let origin = shape.anchor();
    let (kind, item) = match shape {
        IfcBody::Prism { rings, low, high, cuts } => {
            let mut item = extrusion(out, rings, high - low, origin.truncate());
            for cut in cuts {
                item = clipping(out, item, cut, origin);
            }
            (if cuts.is_empty() { "SweptSolid" } else { "Clipping" }, item)
        }
        IfcBody::Faces(faces) => ("Brep", out.brep(faces, origin)),
    };
    out.body(context, kind, item)
}

fn extrusion(out: &mut IfcFile, rings: &[Vec<DVec2>], height: f64, origin: DVec2) -> Ref {
    let mut curves = Vec::new();
    for ring in rings {
        curves.push(out.polyline(ring.iter().map(|corner| corner - origin)));
    }
    let profile = match &curves[1..] {
        [] => out.add(format_args!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{})", curves[0])),
        holes => out.add(format_args!("IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{},{})", curves[0], List(holes))),
    };
    let (up, height) = (out.direction([0.0, 0.0, 1.0]), out.length(height));
    out.add(format_args!("IFCEXTRUDEDAREASOLID({profile},$,{up},{height})"))
}

fn clipping(out: &mut IfcFile, solid: Ref, cut: &Cut, origin: DVec3) -> Ref {
    let frame = out.frame(cut.point - origin, Some([cut.normal, cut.normal.any_orthonormal_vector()]));
    let plane = out.add(format_args!("IFCPLANE({frame})"));
    let beyond = out.add(format_args!("IFCHALFSPACESOLID({plane},.F.)"));
    out.add(format_args!("IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{solid},{beyond})"))
}
