//! Type objects, with their properties, layers and class.

use roomtwin_core::model::global_id;
use roomtwin_core::part21::{Exchange, List, Real, Ref, Text};

use super::{IfcWriter, Part};

#[derive(Clone, Debug, Default)]
pub struct ProductType {
    /// Such as `IFCWALLTYPE`.
    pub class: &'static str,
    pub name: &'static str,
    /// The attributes after `ElementType`, as the file has them.
    pub last_attributes: &'static str,
    pub members: Vec<Part>,
    pub set: &'static str,
    /// Names, and values as the file has them: `IFCLABEL('EI30')`.
    pub properties: &'static [(&'static str, &'static str)],
    /// Materials with their thickness in metres.
    pub layers: &'static [(&'static str, f64)],
    /// A code and its name, in the sample's own system.
    pub code: Option<(&'static str, &'static str)>,
}

impl IfcWriter {
    pub(super) fn write_types(&self, file: &mut Exchange, products: &[Ref]) {
        for product_type in self.types.iter().filter(|product_type| !product_type.members.is_empty()) {
            let rooted = |file: &mut Exchange, class: &str, name: &str, rest: &str| {
                let id = global_id(&format!("{class} of {}", product_type.name), self.seed);
                file.add(format_args!("{class}('{id}',$,{},$,{rest})", Text(name)))
            };
            let mut values = Vec::new();
            for (name, value) in product_type.properties {
                values.push(file.add(format_args!("IFCPROPERTYSINGLEVALUE({},$,{value},$)", Text(name))));
            }
            let set = rooted(file, "IFCPROPERTYSET", product_type.set, &List(&values).to_string());
            let object = rooted(
                file,
                product_type.class,
                product_type.name,
                &format!("$,({set}),$,$,$,{}", product_type.last_attributes),
            );
            let members = List(product_type.members.iter().map(|part| products[part.0]));
            rooted(file, "IFCRELDEFINESBYTYPE", "", &format!("{members},{object}"));

            let mut layers = Vec::new();
            for &(name, metres) in product_type.layers {
                let material = file.add(format_args!("IFCMATERIAL({},$,$)", Text(name)));
                let thickness = Real(metres / self.unit.unwrap_or(1.0));
                layers.push(file.add(format_args!("IFCMATERIALLAYER({material},{thickness},$,$,$,$,$)")));
            }
            if !layers.is_empty() {
                let layers = file.add(format_args!("IFCMATERIALLAYERSET({},$,$)", List(&layers)));
                rooted(file, "IFCRELASSOCIATESMATERIAL", "", &format!("({object}),{layers}"));
            }
            if let Some((code, name)) = product_type.code {
                let system = file.add("IFCCLASSIFICATION($,$,$,'Sample codes',$,$,$)");
                let class =
                    file.add(format_args!("IFCCLASSIFICATIONREFERENCE($,{},{},{system},$,$)", Text(code), Text(name)));
                rooted(file, "IFCRELASSOCIATESCLASSIFICATION", "", &format!("({object}),{class}"));
            }
        }
    }

    /// The products whose names begin in this way.
    pub fn named(&self, start: &str) -> Vec<Part> {
        (0..self.products.len()).map(Part).filter(|&part| self[part].name.starts_with(start)).collect()
    }
}
