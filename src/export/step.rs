//! STEP AP214: an assembly of layers, in which each room is a named part with a B-rep solid.

use glam::DVec3;
use roomtwin_core::part21::{Exchange, List, Real, Ref, Text};

use super::brep::{self, Lump, Shell, ShellFace};
use super::scene::{Form, Item, Layer};

struct Writer {
    file: Exchange,
    product_context: Ref,
    definition_context: Ref,
    accuracy: Ref,
    units: [Ref; 3],
    uses: usize,
}

/// A part or an assembly.
struct Product {
    definition: Ref,
    shape: Ref,
    origin: Ref,
}

pub fn write(layers: &[Layer]) -> String {
    let (mut writer, origin) = (Writer::new(), brep::local_origin(layers));
    let mut groups = Vec::new();
    for layer in layers {
        let parts: Vec<Product> = layer.items.iter().filter_map(|item| writer.part(item, origin)).collect();
        groups.push(writer.assembly(layer.name, &parts, DVec3::ZERO));
    }
    writer.assembly("building", &groups, origin);
    writer.file.finish()
}

impl Writer {
    fn new() -> Self {
        let mut file = Exchange::new("Room solids", "building", "AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }");
        let application = file.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        file.add(format_args!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        ));
        let metre = file.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.))");
        let radian = file.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        let steradian = file.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
        let accuracy = file.add(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-06),{metre},'distance_accuracy_value','')"
        ));
        Self {
            product_context: file.add(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')")),
            definition_context: file
                .add(format_args!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")),
            accuracy,
            units: [metre, radian, steradian],
            uses: 0,
            file,
        }
    }

    fn part(&mut self, item: &Item, origin: DVec3) -> Option<Product> {
        let (name, file) = (item.full_name(), &mut self.file);
        let (class, bodies) = match item.form {
            Form::Solid(solid) => {
                let bodies = brep::lumps(solid, origin).iter().map(|lump| solid_body(file, &name, lump)).collect();
                ("ADVANCED_BREP_SHAPE_REPRESENTATION", bodies)
            }
            Form::Rectangle(corners) => {
                let shell = shell(file, "OPEN_SHELL", &Shell::of_rectangle(corners.map(|corner| corner - origin)));
                let surface = file.add(format_args!("SHELL_BASED_SURFACE_MODEL({},({shell}))", Text(&name)));
                ("MANIFOLD_SURFACE_SHAPE_REPRESENTATION", vec![surface])
            }
            Form::Body(_) => return None,
        };
        Some(self.product(&item.identity.id, &name, class, &bodies))
    }

    fn assembly(&mut self, name: &str, members: &[Product], shift: DVec3) -> Product {
        let place = frame(&mut self.file, shift, DVec3::Z, DVec3::X);
        let whole = self.product(name, name, "SHAPE_REPRESENTATION", &[place]);
        let file = &mut self.file;
        for member in members {
            self.uses += 1;
            let usage = file.add(format_args!(
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{}','','',{},{},$)",
                self.uses, whole.definition, member.definition
            ));
            let placed = file.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
            let moved = file.add(format_args!("ITEM_DEFINED_TRANSFORMATION('','',{},{place})", member.origin));
            let relation = file.add(format_args!(
                "(REPRESENTATION_RELATIONSHIP('','',{},{})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({moved})\
                 SHAPE_REPRESENTATION_RELATIONSHIP())",
                member.shape, whole.shape
            ));
            file.add(format_args!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{placed})"));
        }
        whole
    }

    fn product(&mut self, id: &str, name: &str, shape_class: &str, bodies: &[Ref]) -> Product {
        let (file, id, name) = (&mut self.file, Text(id), Text(name));
        let product = file.add(format_args!("PRODUCT({id},{name},'',({}))", self.product_context));
        file.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"));
        let formation = file.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition =
            file.add(format_args!("PRODUCT_DEFINITION('design','',{formation},{})", self.definition_context));
        let property = file.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        // The two sides of an assembly link must not share a context.
        let context = file.add(format_args!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({}))\
             GLOBAL_UNIT_ASSIGNED_CONTEXT({})REPRESENTATION_CONTEXT('',''))",
            self.accuracy,
            List(self.units)
        ));
        let origin = frame(file, DVec3::ZERO, DVec3::Z, DVec3::X);
        let items = List(std::iter::once(&origin).chain(bodies));
        let shape = file.add(format_args!("{shape_class}({name},{items},{context})"));
        file.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
        Product { definition, shape, origin }
    }
}

fn solid_body(file: &mut Exchange, name: &str, lump: &Lump) -> Ref {
    let (name, outer) = (Text(name), shell(file, "CLOSED_SHELL", &lump.outer));
    if lump.voids.is_empty() {
        return file.add(format_args!("MANIFOLD_SOLID_BREP({name},{outer})"));
    }
    let mut voids = Vec::new();
    for void in &lump.voids {
        let void = shell(file, "CLOSED_SHELL", void);
        voids.push(file.add(format_args!("ORIENTED_CLOSED_SHELL('',*,{void},.F.)")));
    }
    file.add(format_args!("BREP_WITH_VOIDS({name},{outer},{})", List(&voids)))
}

fn shell(file: &mut Exchange, class: &str, shell: &Shell) -> Ref {
    let (mut points, mut vertices, mut edges, mut faces) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for &vertex in &shell.vertices {
        points.push(triple(file, "CARTESIAN_POINT", vertex));
    }
    for point in &points {
        vertices.push(file.add(format_args!("VERTEX_POINT('',{point})")));
    }
    for &[from, to] in &shell.edges {
        let direction = triple(file, "DIRECTION", (shell.vertices[to] - shell.vertices[from]).normalize_or(DVec3::X));
        let vector = file.add(format_args!("VECTOR('',{direction},1.)"));
        let line = file.add(format_args!("LINE('',{},{vector})", points[from]));
        edges.push(file.add(format_args!("EDGE_CURVE('',{},{},{line},.T.)", vertices[from], vertices[to])));
    }
    for shell_face in &shell.faces {
        faces.push(face(file, shell_face, &edges));
    }
    file.add(format_args!("{class}('',{})", List(&faces)))
}

fn face(file: &mut Exchange, face: &ShellFace, edges: &[Ref]) -> Ref {
    let mut bounds = Vec::new();
    for ring in &face.loops {
        let mut sides = Vec::new();
        for &(edge, is_forward) in ring {
            let way = if is_forward { ".T." } else { ".F." };
            sides.push(file.add(format_args!("ORIENTED_EDGE('',*,*,{},{way})", edges[edge])));
        }
        let ring = file.add(format_args!("EDGE_LOOP('',{})", List(&sides)));
        let class = if bounds.is_empty() { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
        bounds.push(file.add(format_args!("{class}('',{ring},.T.)")));
    }
    let frame = frame(file, face.point, face.normal, face.normal.any_orthonormal_vector());
    let plane = file.add(format_args!("PLANE('',{frame})"));
    file.add(format_args!("ADVANCED_FACE('',{},{plane},.T.)", List(&bounds)))
}

fn frame(file: &mut Exchange, origin: DVec3, z: DVec3, x: DVec3) -> Ref {
    let origin = triple(file, "CARTESIAN_POINT", origin);
    let z = triple(file, "DIRECTION", z);
    let x = triple(file, "DIRECTION", x);
    file.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
}

fn triple(file: &mut Exchange, class: &str, value: DVec3) -> Ref {
    file.add(format_args!("{class}('',{})", List(value.to_array().map(Real))))
}

#[cfg(test)]
mod tests {
    use crate::{Format, sample};

    #[test]
    fn each_room_is_a_named_solid_whose_faces_share_their_edges() {
        let mut twin = sample::twin();
        twin.rooms[0].space.long_name = Some("Chef's Büro".into());
        let text = sample::text(&twin, Format::Step);
        let count = |class: &str| text.matches(&format!("={class}(")).count();
        assert_eq!([count("MANIFOLD_SOLID_BREP"), count("OPEN_SHELL")], [3, 3]);
        assert_eq!([count("EDGE_CURVE"), count("ORIENTED_EDGE")], [3 * 12 + 3 * 4, 3 * 24 + 3 * 4]);
        assert!(text.contains(r"PRODUCT('room-1','1 Chef''s B\X2\00FC\X0\ro [room-1]'"));
    }

    #[test]
    fn each_shape_has_a_context_of_its_own() {
        let text = sample::text(&sample::twin(), Format::Step);
        let shapes = text.lines().filter(|line| line.contains("SHAPE_REPRESENTATION('"));
        let contexts: std::collections::BTreeSet<_> = shapes.map(|line| line.rsplit(',').next()).collect();
        assert_eq!(contexts.len(), text.matches("=PRODUCT(").count());
    }
}
