//! The small IFC entities that everything else is made of.

use std::fmt::Display;

use glam::{DVec2, DVec3};
use roomtwin_core::part21::{Exchange, List, Real, Ref, Text};
use xxhash_rust::xxh3::xxh3_128_with_seed;

const GLOBAL_ID_DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

pub struct Entities {
    pub file: Exchange,
    /// The file's length unit in metres.
    unit: f64,
    seed: u64,
    relations: usize,
}

impl Entities {
    pub fn new(unit: f64, seed: u64) -> Self {
        Self { file: Exchange::new("ViewDefinition [DesignTransferView]", "", "IFC4"), unit, seed, relations: 0 }
    }

    pub fn add(&mut self, entity: impl Display) -> Ref {
        self.file.add(entity)
    }

    /// The GlobalId of the so-manyth thing of a kind.
    pub fn global_id(&self, kind: &str, index: usize) -> String {
        let bits = xxh3_128_with_seed(format!("{kind} {index}").as_bytes(), self.seed);
        (0..22).rev().map(|digit| char::from(GLOBAL_ID_DIGITS[(bits >> (6 * digit)) as usize & 63])).collect()
    }

    /// Adds an entity with a GlobalId and a name, followed by the rest of its attributes.
    pub fn rooted(&mut self, class: &str, index: usize, name: &str, rest: impl Display) -> Ref {
        let id = self.global_id(class, index);
        self.add(format_args!("{class}('{id}',$,{},$,{rest})", Text(name)))
    }

    pub fn relate(&mut self, class: &str, attributes: impl Display) {
        self.relations += 1;
        self.rooted(class, self.relations, "", attributes);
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

    /// Adds the project with its units, and gives it with the context for bodies.
    pub fn project(&mut self, true_north: Option<DVec2>) -> (Ref, Ref) {
        let world = self.frame(DVec3::ZERO, None);
        let north = optional(true_north.map(|north| self.direction(north.to_array())));
        let model = self.add(format_args!("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{world},{north})"));
        let body = self
            .add(format_args!("IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$)"));
        let length = self.length_unit();
        let angle = self.add("IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)");
        let units = self.add(format_args!("IFCUNITASSIGNMENT(({length},{angle}))"));
        (self.rooted("IFCPROJECT", 0, "Sample project", format_args!("$,$,$,({model}),{units}")), body)
    }

    fn length_unit(&mut self) -> Ref {
        if self.unit == 0.001 {
            return self.add("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)");
        }
        let (metre, factor) = (self.add("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"), Real(self.unit));
        let name = match self.unit {
            1.0 => return metre,
            0.3048 => "FOOT",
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
