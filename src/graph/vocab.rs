//! The terms that the graph is written in.

use oxigraph::model::NamedNode;
pub use oxigraph::model::vocab::{rdf, rdfs, xsd};

/// The prefixes that a query need not declare, and that Turtle output uses.
pub const PREFIXES: &[(&str, &str)] = &[
    ("bot", bot::NAMESPACE),
    ("brick", brick::NAMESPACE),
    ("bsh", "https://brickschema.org/schema/BrickShape#"),
    ("owl", owl::NAMESPACE),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("rec", rec::NAMESPACE),
    ("ref", reference::NAMESPACE),
    ("rt", rt::NAMESPACE),
    ("skos", skos::NAMESPACE),
    ("unit", UNIT_NAMESPACE),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

pub const UNIT_NAMESPACE: &str = "http://qudt.org/vocab/unit/";

/// The IRI of a name that comes from one of our tables.
pub fn in_namespace(namespace: &str, name: &str) -> NamedNode {
    NamedNode::new_unchecked([namespace, name].concat())
}

/// The IRI of a prefixed name that comes from one of our tables.
pub fn expand(prefixed: &str) -> Option<NamedNode> {
    let (prefix, name) = prefixed.split_once(':')?;
    PREFIXES.iter().find(|(known, _)| *known == prefix).map(|(_, namespace)| in_namespace(namespace, name))
}

macro_rules! vocabulary {
    ($module:ident $namespace:literal { $($constant:ident $name:literal),* $(,)? }) => {
        pub mod $module {
            use oxigraph::model::NamedNodeRef;

            #[allow(dead_code, reason = "the internal vocabulary has no prefix")]
            pub const NAMESPACE: &str = $namespace;
            $(pub const $constant: NamedNodeRef<'static> = NamedNodeRef::new_unchecked(concat!($namespace, $name));)*
        }
    };
}

vocabulary!(bot "https://w3id.org/bot#" {
    BUILDING "Building", ELEMENT "Element", INTERFACE "Interface", SITE "Site", SPACE "Space", STOREY "Storey",
    ZONE "Zone",
    ADJACENT_ELEMENT "adjacentElement", ADJACENT_ZONE "adjacentZone", CONTAINS_ELEMENT "containsElement",
    CONTAINS_ZONE "containsZone", HAS_BUILDING "hasBuilding", HAS_ELEMENT "hasElement",
    HAS_SIMPLE_3D_MODEL "hasSimple3DModel", HAS_SPACE "hasSpace", HAS_STOREY "hasStorey",
    HAS_SUB_ELEMENT "hasSubElement", INTERFACE_OF "interfaceOf",
});

vocabulary!(brick "https://brickschema.org/schema/Brick#" {
    ALIAS_OF "aliasOf", FEEDS "feeds", HAS_LOCATION "hasLocation", HAS_PART "hasPart", HAS_POINT "hasPoint",
    HAS_UNIT "hasUnit", IS_FED_BY "isFedBy", IS_LOCATION_OF "isLocationOf", IS_PART_OF "isPartOf",
    IS_POINT_OF "isPointOf", LAST_KNOWN_VALUE "lastKnownValue", TIMESTAMP "timestamp", VALUE "value",
});

vocabulary!(owl "http://www.w3.org/2002/07/owl#" { SAME_AS "sameAs" });

vocabulary!(rec "https://w3id.org/rec#" {
    ACTUATION_EVENT "ActuationEvent", BUILDING "Building", LEVEL "Level", ROOM "Room", SITE "Site", ZONE "Zone",
    NAME "name", SOURCE_POINT "sourcePoint", TARGET_POINT "targetPoint", VALUE "value",
});

vocabulary!(reference "https://brickschema.org/schema/Brick/ref#" {
    IFC_PROJECT "ifcProject", IFC_REFERENCE "IFCReference", TIMESERIES_REFERENCE "TimeseriesReference",
    HAS_EXTERNAL_REFERENCE "hasExternalReference", HAS_IFC_PROJECT_REFERENCE "hasIfcProjectReference",
    HAS_TIMESERIES_ID "hasTimeseriesId", IFC_FILE_LOCATION "ifcFileLocation", IFC_GLOBAL_ID "ifcGlobalID",
    IFC_NAME "ifcName", IFC_PROJECT_ID "ifcProjectID", MQTT_TOPIC "MQTTTopic",
});

vocabulary!(rt "urn:roomtwin:ns#" {
    AREA_CLASS "Area", COLUMN "Column", COVERING "Covering", CURTAIN_WALL "CurtainWall", DOOR "Door", ROOF "Roof",
    SLAB "Slab", WALL "Wall", WINDOW "Window", ZONE "Zone",
    AGE_UNKNOWN "ageUnknown", AREA "area", CONNECTED_TO "connectedTo", ELEVATION "elevation", FACES "faces",
    GLOBAL_ID "globalId", GROSS_VOLUME "grossVolume", IFC_CLASS "ifcClass", NET_AREA "netArea",
    NET_VOLUME "netVolume", NUMBER "number", OPENS_TO "opensTo", ORIGIN "origin", PREDEFINED_TYPE "predefinedType",
    ROOM_ABOVE "roomAbove", ROOM_BELOW "roomBelow", ROOM_BESIDE "roomBeside", STALE "stale",
});

vocabulary!(skos "http://www.w3.org/2004/02/skos/core#" { ALT_LABEL "altLabel" });

// What the planner and the live layer put into queries and indices. None of it reaches a result.
vocabulary!(internal "urn:roomtwin:internal:" {
    CHECKPOINT "checkpoint", NEAR "near:", REPLACEMENT "replacement", SEARCHED_TEXT "searchedText",
});

/// The Brick relations that are always written in both directions.
pub const INVERSES: [[oxigraph::model::NamedNodeRef<'static>; 2]; 4] = [
    [brick::HAS_POINT, brick::IS_POINT_OF],
    [brick::HAS_PART, brick::IS_PART_OF],
    [brick::FEEDS, brick::IS_FED_BY],
    [brick::HAS_LOCATION, brick::IS_LOCATION_OF],
];
