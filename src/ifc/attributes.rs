//! The position of each attribute in its record, by the names of the IFC schema.
//!
//! A module stands for a class with its subtypes, or for a few classes that have the same attributes in the same places.

pub mod ifc_b_spline_curve {
    pub const DEGREE: usize = 0;
    pub const CONTROL_POINTS_LIST: usize = 1;
    pub const KNOT_MULTIPLICITIES: usize = 5;
    pub const KNOTS: usize = 6;
    pub const WEIGHTS_DATA: usize = 8;
}

pub mod ifc_boolean_result {
    pub const OPERATOR: usize = 0;
    pub const FIRST_OPERAND: usize = 1;
    pub const SECOND_OPERAND: usize = 2;
}

pub mod ifc_bounding_box {
    pub const CORNER: usize = 0;
    pub const X_DIM: usize = 1;
    pub const Y_DIM: usize = 2;
    pub const Z_DIM: usize = 3;
}

pub mod ifc_building_storey {
    pub const ELEVATION: usize = 9;
}

pub mod ifc_cartesian_point {
    pub const COORDINATES: usize = 0;
}

pub mod ifc_cartesian_point_list {
    pub const COORD_LIST: usize = 0;
}

pub mod ifc_classification {
    pub const NAME: usize = 3;
}

pub mod ifc_classification_reference {
    pub const IDENTIFICATION: usize = 1;
    pub const NAME: usize = 2;
    pub const REFERENCED_SOURCE: usize = 3;
}

pub mod ifc_complex_property {
    pub const HAS_PROPERTIES: usize = 3;
}

pub mod ifc_composite_curve {
    pub const SEGMENTS: usize = 0;
}

pub mod ifc_composite_curve_segment {
    pub const SAME_SENSE: usize = 1;
    pub const PARENT_CURVE: usize = 2;
}

pub mod ifc_conic {
    pub const POSITION: usize = 0;
    pub const RADIUS: usize = 1;
    pub const SEMI_AXIS_1: usize = 1;
    pub const SEMI_AXIS_2: usize = 2;
}

pub mod ifc_connected_face_set {
    pub const CFS_FACES: usize = 0;
}

pub mod ifc_connection_surface_geometry {
    pub const SURFACE_ON_RELATING_ELEMENT: usize = 0;
}

pub mod ifc_conversion_based_unit {
    pub const NAME: usize = 2;
    pub const CONVERSION_FACTOR: usize = 3;
}

pub mod ifc_csg_solid {
    pub const TREE_ROOT_EXPRESSION: usize = 0;
}

pub mod ifc_curve_bounded_plane {
    pub const BASIS_SURFACE: usize = 0;
    pub const OUTER_BOUNDARY: usize = 1;
}

pub mod ifc_direction {
    pub const DIRECTION_RATIOS: usize = 0;
}

pub mod ifc_distribution_port {
    pub const FLOW_DIRECTION: usize = 7;
}

pub mod ifc_edge {
    pub const EDGE_START: usize = 0;
    pub const EDGE_END: usize = 1;
    pub const EDGE_GEOMETRY: usize = 2;
    pub const SAME_SENSE: usize = 3;
}

pub mod ifc_edge_loop {
    pub const EDGE_LIST: usize = 0;
}

pub mod ifc_element {
    pub const TAG: usize = 7;
}

pub mod ifc_element_quantity {
    pub const QUANTITIES: usize = 5;
}

pub mod ifc_element_type {
    pub const ELEMENT_TYPE: usize = 8;
}

pub mod ifc_elementary_surface {
    pub const POSITION: usize = 0;
}

pub mod ifc_extruded_area_solid {
    pub const SWEPT_AREA: usize = 0;
    pub const POSITION: usize = 1;
    pub const EXTRUDED_DIRECTION: usize = 2;
    pub const DEPTH: usize = 3;
}

pub mod ifc_face {
    pub const BOUNDS: usize = 0;
    pub const FACE_SURFACE: usize = 1;
}

pub mod ifc_face_bound {
    pub const BOUND: usize = 0;
    pub const ORIENTATION: usize = 1;
}

pub mod ifc_half_space_solid {
    pub const BASE_SURFACE: usize = 0;
    pub const AGREEMENT_FLAG: usize = 1;
    pub const POSITION: usize = 2;
    pub const POLYGONAL_BOUNDARY: usize = 3;
}

pub mod ifc_indexed_poly_curve {
    pub const POINTS: usize = 0;
    pub const SEGMENTS: usize = 1;
}

pub mod ifc_line {
    pub const PNT: usize = 0;
    pub const DIR: usize = 1;
}

pub mod ifc_manifold_solid_brep {
    pub const OUTER: usize = 0;
}

pub mod ifc_map_conversion {
    pub const SOURCE_CRS: usize = 0;
    pub const TARGET_CRS: usize = 1;
    pub const EASTINGS: usize = 2;
    pub const NORTHINGS: usize = 3;
    pub const ORTHOGONAL_HEIGHT: usize = 4;
    pub const X_AXIS_ABSCISSA: usize = 5;
    pub const X_AXIS_ORDINATE: usize = 6;
    pub const SCALE: usize = 7;
}

pub mod ifc_mapped_item {
    pub const MAPPING_SOURCE: usize = 0;
    pub const MAPPING_TARGET: usize = 1;
}

pub mod ifc_material {
    pub const NAME: usize = 0;
}

pub mod ifc_material_constituent {
    pub const MATERIAL: usize = 2;
}

pub mod ifc_material_constituent_set {
    pub const MATERIAL_CONSTITUENTS: usize = 2;
}

pub mod ifc_material_layer {
    pub const MATERIAL: usize = 0;
    pub const LAYER_THICKNESS: usize = 1;
    pub const NAME: usize = 3;
}

pub mod ifc_material_layer_set {
    pub const MATERIAL_LAYERS: usize = 0;
}

pub mod ifc_material_set_usage {
    pub const FOR_SET: usize = 0;
}

pub mod ifc_measure_with_unit {
    pub const VALUE_COMPONENT: usize = 0;
    pub const UNIT_COMPONENT: usize = 1;
}

pub mod ifc_monetary_unit {
    pub const CURRENCY: usize = 0;
}

pub mod ifc_named_unit {
    pub const UNIT_TYPE: usize = 1;
}

pub mod ifc_object {
    pub const OBJECT_TYPE: usize = 4;
}

pub mod ifc_oriented_edge {
    pub const EDGE_ELEMENT: usize = 2;
    pub const ORIENTATION: usize = 3;
}

pub mod ifc_physical_complex_quantity {
    pub const HAS_QUANTITIES: usize = 2;
}

pub mod ifc_placement {
    pub const LOCATION: usize = 0;
    pub const REF_DIRECTION_2D: usize = 1;
    pub const AXIS: usize = 1;
    pub const REF_DIRECTION: usize = 2;
}

pub mod ifc_poly_loop {
    pub const POLYGON: usize = 0;
}

pub mod ifc_polyline {
    pub const POINTS: usize = 0;
}

pub mod ifc_product {
    pub const OBJECT_PLACEMENT: usize = 5;
    pub const REPRESENTATION: usize = 6;
}

pub mod ifc_product_representation {
    pub const REPRESENTATIONS: usize = 2;
}

pub mod ifc_profile_def {
    pub const POSITION: usize = 2;
    pub const OUTER_CURVE: usize = 2;
    pub const RADIUS: usize = 3;
    pub const SEMI_AXIS_1: usize = 3;
    pub const INNER_CURVES: usize = 3;
    pub const SEMI_AXIS_2: usize = 4;
}

pub mod ifc_project {
    pub const REPRESENTATION_CONTEXTS: usize = 7;
    pub const UNITS_IN_CONTEXT: usize = 8;
}

pub mod ifc_projected_crs {
    pub const NAME: usize = 0;
    pub const DESCRIPTION: usize = 1;
    pub const GEODETIC_DATUM: usize = 2;
    pub const VERTICAL_DATUM: usize = 3;
    pub const MAP_PROJECTION: usize = 4;
    pub const MAP_ZONE: usize = 5;
    pub const MAP_UNIT: usize = 6;
}

pub mod ifc_property {
    pub const NAME: usize = 0;
}

pub mod ifc_property_bounded_value {
    pub const UPPER_BOUND_VALUE: usize = 2;
    pub const LOWER_BOUND_VALUE: usize = 3;
    pub const UNIT: usize = 4;
    pub const SET_POINT_VALUE: usize = 5;
}

pub mod ifc_property_enumerated_value {
    pub const ENUMERATION_VALUES: usize = 2;
    pub const ENUMERATION_REFERENCE: usize = 3;
}

pub mod ifc_property_enumeration {
    pub const UNIT: usize = 2;
}

pub mod ifc_property_reference_value {
    pub const PROPERTY_REFERENCE: usize = 3;
}

pub mod ifc_property_set {
    pub const HAS_PROPERTIES: usize = 4;
}

pub mod ifc_property_single_value {
    pub const NOMINAL_VALUE: usize = 2;
    pub const UNIT: usize = 3;
}

pub mod ifc_property_table_value {
    pub const DEFINING_VALUES: usize = 2;
    pub const DEFINED_VALUES: usize = 3;
    pub const DEFINING_UNIT: usize = 5;
    pub const DEFINED_UNIT: usize = 6;
}

pub mod ifc_quantity {
    pub const UNIT: usize = 2;
    pub const VALUE: usize = 3;
}

pub mod ifc_rel_connects_ports {
    pub const RELATING: usize = 4;
    pub const RELATED: usize = 5;
}

pub mod ifc_rel_defines {
    pub const RELATED_OBJECTS: usize = 4;
    pub const RELATING_DEFINITION: usize = 5;
}

pub mod ifc_rel_space_boundary {
    pub const RELATING_SPACE: usize = 4;
    pub const RELATED_BUILDING_ELEMENT: usize = 5;
    pub const CONNECTION_GEOMETRY: usize = 6;
    pub const PARENT_BOUNDARY: usize = 9;
}

pub mod ifc_representation {
    pub const IDENTIFIER: usize = 1;
    pub const TYPE: usize = 2;
    pub const ITEMS: usize = 3;
}

pub mod ifc_representation_context {
    pub const CONTEXT_TYPE: usize = 1;
    pub const COORDINATE_SPACE_DIMENSION: usize = 2;
    pub const WORLD_COORDINATE_SYSTEM: usize = 4;
    pub const TRUE_NORTH: usize = 5;
    pub const PARENT_CONTEXT: usize = 6;
}

pub mod ifc_representation_map {
    pub const MAPPING_ORIGIN: usize = 0;
    pub const MAPPED_REPRESENTATION: usize = 1;
}

pub mod ifc_root {
    pub const GLOBAL_ID: usize = 0;
    pub const NAME: usize = 2;
}

pub mod ifc_si_unit {
    pub const PREFIX: usize = 2;
    pub const NAME: usize = 3;
}

pub mod ifc_site {
    pub const REF_LATITUDE: usize = 9;
    pub const REF_LONGITUDE: usize = 10;
    pub const REF_ELEVATION: usize = 11;
}

pub mod ifc_space {
    pub const LONG_NAME: usize = 7;
    pub const COMPOSITION_TYPE: usize = 8;
}

pub mod ifc_surface_curve {
    pub const CURVE_3D: usize = 0;
}

pub mod ifc_surface_of_linear_extrusion {
    pub const POSITION: usize = 1;
    pub const EXTRUDED_DIRECTION: usize = 2;
}

pub mod ifc_transformation_operator {
    pub const AXIS_1: usize = 0;
    pub const AXIS_2: usize = 1;
    pub const LOCAL_ORIGIN: usize = 2;
    pub const SCALE: usize = 3;
    pub const AXIS_3: usize = 4;
    pub const SCALE_2_IN_2D: usize = 4;
    pub const SCALE_2: usize = 5;
    pub const SCALE_3: usize = 6;
}

pub mod ifc_trimmed_curve {
    pub const BASIS_CURVE: usize = 0;
    pub const TRIM_1: usize = 1;
    pub const TRIM_2: usize = 2;
    pub const SENSE_AGREEMENT: usize = 3;
}

pub mod ifc_type_object {
    pub const HAS_PROPERTY_SETS: usize = 5;
}

pub mod ifc_unit_assignment {
    pub const UNITS: usize = 0;
}

pub mod ifc_vector {
    pub const ORIENTATION: usize = 0;
    pub const MAGNITUDE: usize = 1;
}

pub mod ifc_vertex_point {
    pub const VERTEX_GEOMETRY: usize = 0;
}
