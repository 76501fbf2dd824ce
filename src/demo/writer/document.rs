//! The building as an IFC4 file: its spatial tree, products and relations.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};
use roomtwin_core::ifc_file::{IfcFile, optional};
use roomtwin_core::part21::{List, Ref, Text};

use super::building::{Link, Product};
use super::{IfcBody, IfcWriter, Part, representation};

/// The building or a storey: something that products are placed in.
struct Container {
    entity: Ref,
    placement: Ref,
    elevation: f64,
}

impl IfcWriter {
    /// The text of the file. The same building always gives the same text.
    pub fn to_ifc(&self) -> String {
        let mut out = IfcFile::new("ViewDefinition [DesignTransferView]", self.unit.unwrap_or(1.0), self.seed);
        let contexts = out.contexts(glam::DAffine3::IDENTITY, self.true_north);
        let project = out.project(&out.global_id("IFCPROJECT", 0), "Sample project", None, contexts, &[]);
        let containers = self.write_tree(&mut out, project);
        let mut products = Vec::new();
        for (index, product) in self.products.iter().enumerate() {
            products.push(self.write_product(&mut out, contexts.body, &containers[container_of(product)], Part(index)));
        }
        self.write_containment(&mut out, &containers, &products);
        self.write_links(&mut out, &products);
        for (index, (name, spaces)) in self.zones.iter().enumerate() {
            let zone = out.rooted("IFCZONE", index, name, "$,$");
            out.assign(zone, &Vec::from_iter(spaces.iter().map(|space| products[space.0])));
        }
        self.write_types(&mut out.file, &products);
        out.file.finish()
    }

    /// Gives the building, then each storey.
    fn write_tree(&self, out: &mut IfcFile, project: Ref) -> Vec<Container> {
        let frame = out.frame(self.offset, Some([DVec3::Z, DVec2::from_angle(self.rotation.to_radians()).extend(0.0)]));
        let ground = out.add(format_args!("IFCLOCALPLACEMENT($,{frame})"));
        let site = out.rooted("IFCSITE", 0, "Site", format_args!("$,{ground},$,$,.ELEMENT.,$,$,$,$,$"));
        let base = out.placement(ground, DVec3::ZERO);
        let building = out.rooted("IFCBUILDING", 0, "Sample office", format_args!("$,{base},$,$,.ELEMENT.,$,$,$"));
        out.aggregate(project, &[site]);
        out.aggregate(site, &[building]);
        let mut containers = vec![Container { entity: building, placement: base, elevation: 0.0 }];
        for (index, &(ref name, elevation)) in self.storeys.iter().enumerate() {
            let (placement, height) = (out.placement(base, DVec3::Z * elevation), out.length(elevation));
            let entity =
                out.rooted("IFCBUILDINGSTOREY", index, name, format_args!("$,{placement},$,$,.ELEMENT.,{height}"));
            containers.push(Container { entity, placement, elevation });
        }
        out.aggregate(building, &containers[1..].iter().map(|storey| storey.entity).collect::<Vec<_>>());
        containers
    }

    fn write_product(&self, out: &mut IfcFile, context: Ref, container: &Container, part: Part) -> Ref {
        let product = &self[part];
        let mirrored = if self.mirror { product.shape.as_ref().map(IfcBody::mirrored) } else { None };
        let shape = mirrored.as_ref().or(product.shape.as_ref());
        let origin = shape.map_or(DVec3::ZERO, |shape| shape.anchor() - DVec3::Z * container.elevation);
        let placement = out.placement(container.placement, origin);
        let body = optional(shape.map(|shape| representation::write(out, context, shape)));
        let kind = optional(product.predefined_type.map(|kind| format!(".{kind}.")));
        let rest = match product.class {
            "IfcSpace" => format!("{},.ELEMENT.,{kind},$", optional(product.long_name.as_deref().map(Text))),
            "IfcDoor" | "IfcWindow" => format!("$,$,$,{kind},$,$"),
            _ => format!("$,{kind}"),
        };
        let id = product.global_id.clone().unwrap_or_else(|| out.global_id("product", part.0));
        let (class, id, name) = (product.class.to_ascii_uppercase(), Text(&id), Text(&product.name));
        let entity = out.add(format_args!("{class}({id},$,{name},$,$,{placement},{body},{rest})"));
        write_properties(out, part, entity, &product.properties);
        entity
    }

    fn write_containment(&self, out: &mut IfcFile, containers: &[Container], products: &[Ref]) {
        let mut contents = vec![(Vec::new(), Vec::new()); containers.len()];
        for (product, &entity) in self.products.iter().zip(products) {
            let (spaces, elements) = &mut contents[container_of(product)];
            match product.link {
                Some(Link::Voids(_) | Link::PartOf(_)) => {}
                _ if product.class == "IfcSpace" => spaces.push(entity),
                _ => elements.push(entity),
            }
        }
        for (Container { entity, .. }, (spaces, elements)) in containers.iter().zip(contents) {
            out.aggregate(*entity, &spaces);
            out.contain(*entity, &elements);
        }
    }

    fn write_links(&self, out: &mut IfcFile, products: &[Ref]) {
        let mut parts: BTreeMap<usize, Vec<Ref>> = BTreeMap::new();
        for (product, &entity) in self.products.iter().zip(products) {
            let mut relate = |class, to: Part| out.relate(class, format_args!("{},{entity}", products[to.0]));
            match product.link {
                Some(Link::Voids(host)) => relate("IFCRELVOIDSELEMENT", host),
                Some(Link::Fills(opening)) => relate("IFCRELFILLSELEMENT", opening),
                Some(Link::PartOf(whole)) => parts.entry(whole.0).or_default().push(entity),
                None => {}
            }
        }
        for (whole, parts) in parts {
            out.aggregate(products[whole], &parts);
        }
    }
}

fn container_of(product: &Product) -> usize {
    product.storey.map_or(0, |storey| storey + 1)
}

fn write_properties(out: &mut IfcFile, part: Part, entity: Ref, properties: &[(String, String)]) {
    if properties.is_empty() {
        return;
    }
    let mut values = Vec::new();
    for (name, value) in properties {
        values.push(out.add(format_args!("IFCPROPERTYSINGLEVALUE({},$,IFCLABEL({}),$)", Text(name), Text(value))));
    }
    let set = out.rooted("IFCPROPERTYSET", part.0, "Properties", List(&values));
    out.define(entity, set);
}
