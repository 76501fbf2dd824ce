//! Brick's classes of points, equipment, locations and collections.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::table::rows;

/// By name in lower case.
static CLASSES: LazyLock<BTreeMap<String, Class>> = LazyLock::new(|| {
    rows(include_str!("../../../ontologies/brick-classes.tsv"))
        .map(|[name, alias_of, parents, value_classes, datatype]| {
            let alias_of = Some(alias_of).filter(|target| !target.is_empty());
            let class = Class { name, alias_of, parents, value_classes, value_kind: ValueKind::named(datatype) };
            (name.to_ascii_lowercase(), class)
        })
        .collect()
});

#[derive(Debug, PartialEq, Eq)]
pub struct Class {
    /// Without the namespace: `Zone_Air_Temperature_Sensor`.
    pub name: &'static str,
    /// The preferred name of the same class. Only [`classes`] gives aliases.
    pub alias_of: Option<&'static str>,
    pub value_kind: ValueKind,
    parents: &'static str,
    value_classes: &'static str,
}

/// The datatype that Brick demands of a point's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    Any,
    Boolean,
    Double,
    Integer,
    Text,
}

impl ValueKind {
    fn named(datatype: &str) -> Self {
        match datatype {
            "boolean" => Self::Boolean,
            "double" => Self::Double,
            "integer" => Self::Integer,
            "string" => Self::Text,
            _ => Self::Any,
        }
    }
}

/// The class of that name in any letter case, or the one that it is an alias of.
pub fn class(name: &str) -> Option<&'static Class> {
    let found = CLASSES.get(&name.to_ascii_lowercase())?;
    found.alias_of.map_or(Some(found), class)
}

/// Every class and alias.
pub fn classes() -> impl Iterator<Item = &'static Class> {
    CLASSES.values()
}

impl Class {
    pub fn parents(&self) -> impl Iterator<Item = &'static Self> + use<> {
        self.parents.split_whitespace().filter_map(class)
    }

    /// The class itself and all above it, each once, the nearest first.
    pub fn lineage(&'static self) -> Vec<&'static Self> {
        let mut lineage = vec![self];
        let mut next = 0;
        while let Some(&class) = lineage.get(next) {
            for parent in class.parents() {
                if !lineage.contains(&parent) {
                    lineage.push(parent);
                }
            }
            next += 1;
        }
        lineage
    }

    pub fn is_a(&'static self, ancestor: &str) -> bool {
        self.lineage().iter().any(|class| class.name == ancestor)
    }

    /// The classes that Brick demands of the node with a point's last value, with their prefix.
    pub fn value_classes(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.value_classes.split_whitespace()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_alias_in_any_case_gives_the_preferred_class() {
        assert_eq!(class("vav").unwrap().name, "Variable_Air_Volume_Box");
        assert_eq!(class("Temprature_Sensor"), None);
    }

    #[test]
    fn a_point_knows_its_ancestors_and_its_value() {
        let sensor = class("Zone_Air_Temperature_Sensor").unwrap();
        let names: Vec<_> = sensor.lineage().iter().map(|class| class.name).collect();
        assert_eq!(names[1..], ["Air_Temperature_Sensor", "Temperature_Sensor", "Sensor", "Point"]);
        assert_eq!(sensor.value_kind, ValueKind::Double);
        assert!(sensor.value_classes().eq(["rec:TemperatureObservation"]));
    }

    #[test]
    fn every_class_leads_to_a_root() {
        for listed in classes() {
            let class = class(listed.name).unwrap();
            let roots = ["Point", "Equipment", "Location", "Collection"];
            assert!(roots.iter().any(|root| class.is_a(root)), "{}", listed.name);
        }
    }
}
