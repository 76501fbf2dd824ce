//! Writes the entities of an IFC4 file. The export of rooms and the sample office are both made of these.

use std::fmt::Display;

use glam::{DAffine3, DMat3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use crate::model::global_id;
use crate::part21::{Exchange, List, Real, Ref, Text};

/// All input is in metres.
pub struct IfcFile {
    pub file: Exchange,
    /// The file's length unit in metres.
    unit: f64,
    /// The GlobalIds that it makes up follow from this.
    seed: u64,
    relations: usize,
}

/// The context of the whole model, and that of bodies within it.
#[derive(Clone, Copy)]
pub struct Contexts {
    pub model: Ref,
    pub body: Ref,
}

impl IfcFile {
    pub fn new(description: &str, unit: f64, seed: u64) -> Self {
        Self { file: Exchange::new(description, "", "IFC4"), unit, seed, relations: 0 }
    }

    pub fn add(&mut self, entity: impl Display) -> Ref {
        self.file.add(entity)
    }

    /// The GlobalId of the so-manyth thing of a kind.
    pub fn global_id(&self, kind: &str, index: usize) -> String {
        global_id(&format!("{kind} {index}"), self.seed)
    }

    /// Adds an entity with a made-up GlobalId and a name, followed by the rest of its attributes.
    pub fn rooted(&mut self, class: &str, index: usize, name: &str, rest: impl Display) -> Ref {
        self.named(class, &self.global_id(class, index), Some(name), rest)
    }

    /// As [`Self::rooted`], with its own GlobalId.
    pub fn named(&mut self, class: &str, id: &str, name: Option<&str>, rest: impl Display) -> Ref {
        self.add(format_args!("{class}({},$,{},$,{rest})", Text(id), optional(name.map(Text))))
    }

    pub fn relate(&mut self, class: &str, attributes: impl Display) {
        self.relations += 1;
        self.rooted(class, self.relations, "", attributes);
    }

    pub fn aggregate(&mut self, whole: Ref, parts: &[Ref]) {
        if !parts.is_empty() {
            self.relate("IFCRELAGGREGATES", format_args!("{whole},{}", List(parts)));
        }
    }

    pub fn contain(&mut self, place: Ref, elements: &[Ref]) {
        if !elements.is_empty() {
            self.relate("IFCRELCONTAINEDINSPATIALSTRUCTURE", format_args!("{},{place}", List(elements)));
        }
    }

    pub fn assign(&mut self, group: Ref, members: &[Ref]) {
        if !members.is_empty() {
            self.relate("IFCRELASSIGNSTOGROUP", format_args!("{},$,{group}", List(members)));
        }
    }

    /// Gives a thing a set of properties or quantities.
    pub fn define(&mut self, thing: Ref, set: Ref) {
        self.relate("IFCRELDEFINESBYPROPERTIES", format_args!("({thing}),{set}"));
    }

    pub fn length(&self, metres: f64) -> Real {
        Real(metres / self.unit)
    }

    pub fn point<const N: usize>(&mut self, at: [f64; N]) -> Ref {
        let coordinates = List(at.map(|metres| self.length(metres)));
        self.add(format_args!("IFCCARTESIANPOINT({coordinates})"))
    }

    pub fn direction<const N: usize>(&mut self, along: [f64; N]) -> Ref {
        self.add(format_args!("IFCDIRECTION({})", List(along.map(Real))))
    }

    /// A frame at a point, with its z and x axes if they are not the usual ones.
    pub fn frame(&mut self, origin: DVec3, axes: Option<[DVec3; 2]>) -> Ref {
        let origin = self.point(origin.to_array());
        match axes.map(|axes| axes.map(|axis| self.direction(axis.to_array()))) {
            Some([z, x]) => self.add(format_args!("IFCAXIS2PLACEMENT3D({origin},{z},{x})")),
            None => self.add(format_args!("IFCAXIS2PLACEMENT3D({origin},$,$)")),
        }
    }

    pub fn placement(&mut self, within: Ref, origin: DVec3) -> Ref {
        let frame = self.frame(origin, None);
        self.add(format_args!("IFCLOCALPLACEMENT({within},{frame})"))
    }

    /// A closed curve in a plane.
    pub fn polyline(&mut self, ring: impl IntoIterator<Item = DVec2>) -> Ref {
        let corners: Vec<Ref> = ring.into_iter().map(|corner| self.point(corner.to_array())).collect();
        self.add(format_args!("IFCPOLYLINE({})", List(corners.iter().chain(corners.first()))))
    }

    /// A solid from its faces, each an outer loop and then its holes. Coordinates are measured from `origin`.
    pub fn brep(&mut self, faces: &[Vec<Vec<DVec3>>], origin: DVec3) -> Ref {
        let mut points: FxHashMap<[u64; 3], Ref> = FxHashMap::default();
        let mut written = Vec::new();
        for face in faces {
            let mut bounds = Vec::new();
            for ring in face {
                let corners = ring.iter().map(|corner| (corner - origin).to_array());
                let corners: Vec<Ref> =
                    corners.map(|at| *points.entry(at.map(f64::to_bits)).or_insert_with(|| self.point(at))).collect();
                let ring = self.add(format_args!("IFCPOLYLOOP({})", List(&corners)));
                let class = if bounds.is_empty() { "IFCFACEOUTERBOUND" } else { "IFCFACEBOUND" };
                bounds.push(self.add(format_args!("{class}({ring},.T.)")));
            }
            written.push(self.add(format_args!("IFCFACE({})", List(&bounds))));
        }
        let shell = self.add(format_args!("IFCCLOSEDSHELL({})", List(&written)));
        self.add(format_args!("IFCFACETEDBREP({shell})"))
    }

    /// A product's shape, of one item. `kind` is the representation's type, such as `Brep`.
    pub fn body(&mut self, context: Ref, kind: &str, item: Ref) -> Ref {
        let body = self.add(format_args!("IFCSHAPEREPRESENTATION({context},'Body','{kind}',({item}))"));
        self.add(format_args!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"))
    }

    pub fn contexts(&mut self, world: DAffine3, true_north: Option<DVec2>) -> Contexts {
        let axes = (world.matrix3 != DMat3::IDENTITY).then_some([world.matrix3.z_axis, world.matrix3.x_axis]);
        let world = self.frame(world.translation, axes);
        let north = optional(true_north.map(|north| self.direction(north.to_array())));
        let model = self.add(format_args!("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{world},{north})"));
        let body = self
            .add(format_args!("IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$)"));
        Contexts { model, body }
    }

    /// Adds the project, of an `ObjectType`, with the units of length and angle and any `further_units`.
    pub fn project(
        &mut self,
        id: &str,
        name: &str,
        kind: Option<&str>,
        contexts: Contexts,
        further_units: &[Ref],
    ) -> Ref {
        let usual = [self.length_unit(self.unit), self.add("IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)")];
        let units = self.add(format_args!("IFCUNITASSIGNMENT({})", List(usual.iter().chain(further_units))));
        self.named(
            "IFCPROJECT",
            id,
            Some(name),
            format_args!("{},$,$,({}),{units}", optional(kind.map(Text)), contexts.model),
        )
    }

    pub fn length_unit(&mut self, metres: f64) -> Ref {
        let prefixes = [(1.0, "$"), (0.001, ".MILLI."), (0.01, ".CENTI."), (0.1, ".DECI.")];
        if let Some((_, prefix)) = prefixes.iter().find(|(size, _)| *size == metres) {
            return self.add(format_args!("IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.)"));
        }
        let (metre, factor) = (self.length_unit(1.0), Real(metres));
        let name = match metres {
            0.3048 => "FOOT",
            0.0254 => "INCH",
            _ => "LENGTH",
        };
        let exponents = self.add("IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0)");
        let measure = self.add(format_args!("IFCMEASUREWITHUNIT(IFCLENGTHMEASURE({factor}),{metre})"));
        self.add(format_args!("IFCCONVERSIONBASEDUNIT({exponents},.LENGTHUNIT.,'{name}',{measure})"))
    }
}

/// An attribute that may be unset.
pub fn optional(value: Option<impl Display>) -> String {
    value.map_or_else(|| "$".to_owned(), |value| value.to_string())
}
