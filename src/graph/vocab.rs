//! The terms that the graph is written in.

pub use oxigraph::model::vocab::{rdf, rdfs, xsd};
use oxigraph::model::{NamedNode, NamedNodeRef};

/// The prefixes that a query need not declare, and that Turtle output uses.
pub const PREFIXES: &[(&str, &str)] = &[
    ("bot", bot::NAMESPACE),
    ("brick", brick::NAMESPACE),
    ("bsh", "https://brickschema.org/schema/BrickShape#"),
    ("owl", owl::NAMESPACE),
    ("prop", PROPERTY_NAMESPACE),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("rec", rec::NAMESPACE),
    ("ref", reference::NAMESPACE),
    ("rt", rt::NAMESPACE),
    ("skos", skos::NAMESPACE),
    ("tag", TAG_NAMESPACE),
    ("unit", UNIT_NAMESPACE),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

pub const PROPERTY_NAMESPACE: &str = "urn:roomtwin:property:";
pub const TAG_NAMESPACE: &str = "https://brickschema.org/schema/BrickTag#";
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
    CLASS "Class", ENTITY "Entity", CONNECTED_TO "connectedTo", HAS_ASSOCIATED_TAG "hasAssociatedTag",
    HAS_SUB_METER "hasSubMeter", HAS_TAG "hasTag", IS_ASSOCIATED_WITH "isAssociatedWith", IS_METERED_BY "isMeteredBy",
    IS_SUB_METER_OF "isSubMeterOf", IS_TAG_OF "isTagOf", METERS "meters",
});

vocabulary!(owl "http://www.w3.org/2002/07/owl#" { EQUIVALENT_CLASS "equivalentClass", SAME_AS "sameAs" });

vocabulary!(rec "https://w3id.org/rec#" {
    ACTUATION_EVENT "ActuationEvent", BUILDING "Building", LEVEL "Level", ROOM "Room", SITE "Site", ZONE "Zone",
    NAME "name", SOURCE_POINT "sourcePoint", TARGET_POINT "targetPoint", VALUE "value",
    FEEDS "feeds", HAS_MEMBER "hasMember", HAS_PART "hasPart", HAS_POINT "hasPoint", IS_FED_BY "isFedBy",
    IS_LOCATION_OF "isLocationOf", IS_MEMBER_OF "isMemberOf", IS_PART_OF "isPartOf", IS_POINT_OF "isPointOf",
    LOCATED_IN "locatedIn", OWNED_BY "ownedBy", OWNS "owns", REGULATED_BY "regulatedBy", REGULATES "regulates",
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

// The terms of `rt:` for properties, materials, classifications and the envelope.
vocabulary!(facts "urn:roomtwin:ns#" {
    LOGICAL "Logical",
    CLASSIFICATION "classification", CODE "code", HAS_PROPERTY "hasProperty", LAYER "layer", MATERIAL "material",
    NAME "name", POSITION "position", PROPERTY_SET "propertySet", SYSTEM "system", THICKNESS "thickness",
    TYPE_NAME "typeName", UNIT "unit", VALUE "value",
    CURTAIN_WALL_AREA "curtainWallArea", DIRECTION "direction", EXPOSED_FLOOR_AREA "exposedFloorArea", FACADE "facade",
    GROUND_AREA "groundArea", ROOF_AREA "roofArea", SKYLIGHT_AREA "skylightArea", WALL_AREA "wallArea",
    WINDOW_AREA "windowArea",
});

vocabulary!(skos "http://www.w3.org/2004/02/skos/core#" { ALT_LABEL "altLabel" });

// What the planner and the live layer put into queries and indices. None of it reaches a result.
vocabulary!(internal "urn:roomtwin:internal:" {
    CHECKPOINT "checkpoint", NEAR "near:", REPLACEMENT "replacement", SEARCHED_TEXT "searchedText",
    STATED_TYPE "statedType",
});

/// The relations that are always written in both directions.
pub const INVERSES: &[[NamedNodeRef<'static>; 2]] = &[
    [brick::HAS_POINT, brick::IS_POINT_OF],
    [brick::HAS_PART, brick::IS_PART_OF],
    [brick::FEEDS, brick::IS_FED_BY],
    [brick::HAS_LOCATION, brick::IS_LOCATION_OF],
    [brick::METERS, brick::IS_METERED_BY],
    [brick::HAS_SUB_METER, brick::IS_SUB_METER_OF],
    [brick::HAS_TAG, brick::IS_TAG_OF],
    [brick::HAS_ASSOCIATED_TAG, brick::IS_ASSOCIATED_WITH],
    [brick::CONNECTED_TO, brick::CONNECTED_TO],
    [owl::EQUIVALENT_CLASS, owl::EQUIVALENT_CLASS],
    [rec::HAS_POINT, rec::IS_POINT_OF],
    [rec::HAS_PART, rec::IS_PART_OF],
    [rec::FEEDS, rec::IS_FED_BY],
    [rec::LOCATED_IN, rec::IS_LOCATION_OF],
    [rec::HAS_MEMBER, rec::IS_MEMBER_OF],
    [rec::OWNS, rec::OWNED_BY],
    [rec::REGULATES, rec::REGULATED_BY],
];

/// Brick's word for a relation of RealEstateCore that Brick declares to be the same.
pub fn same_in_brick(relation: NamedNodeRef<'_>) -> Option<NamedNodeRef<'static>> {
    Some(match relation.as_str().strip_prefix(rec::NAMESPACE)? {
        "hasPoint" => brick::HAS_POINT,
        "isPointOf" => brick::IS_POINT_OF,
        "feeds" => brick::FEEDS,
        "isFedBy" => brick::IS_FED_BY,
        "locatedIn" => brick::HAS_LOCATION,
        "isLocationOf" => brick::IS_LOCATION_OF,
        _ => return None,
    })
}

/// Today's name for a term of an older Brick. Nothing for a term that has no newer name.
pub fn current_name(iri: &str) -> Option<NamedNode> {
    let address = iri.strip_prefix("https").or(iri.strip_prefix("http"))?;
    let path = address.strip_prefix("://brickschema.org/schema/")?;
    let unversioned = path.trim_start_matches(|letter: char| letter.is_ascii_digit() || matches!(letter, '.' | '/'));
    let (namespace, name) = match unversioned.split_once('#')? {
        ("Brick", "timeseries") | ("Brick/ref", "hasTimeseriesReference") => {
            (reference::NAMESPACE, "hasExternalReference")
        }
        ("Brick", "hasTimeseriesId") => (reference::NAMESPACE, "hasTimeseriesId"),
        ("Brick", "hasUnits") => (brick::NAMESPACE, "hasUnit"),
        ("Brick" | "BrickFrame", name) => (brick::NAMESPACE, name),
        ("BrickTag", name) => (TAG_NAMESPACE, name),
        _ => return None,
    };
    (iri.strip_prefix(namespace) != Some(name)).then(|| in_namespace(namespace, name))
}
