//! Binary glTF 2.0. Its up is Y, so a point (x, y, z) becomes (x, z, -y).

use glam::{DVec3, Vec3, dvec3};
use roomtwin_core::geometry::Mesh;
use roomtwin_core::model::ElementKind;
use serde_json::{Value, json};

use super::ExportError;
use super::scene::{Item, Layer};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;

/// Names, with linear colours and opacity, in the order of [`material`].
const MATERIALS: [(&str, [f64; 4]); 6] = [
    ("room", [0.55, 0.68, 0.82, 0.5]),
    ("door", [0.72, 0.28, 0.04, 1.0]),
    ("window", [0.08, 0.38, 0.75, 1.0]),
    ("device", [0.02, 0.42, 0.22, 1.0]),
    ("roof", [0.35, 0.12, 0.08, 1.0]),
    ("element", [0.7, 0.68, 0.64, 1.0]),
];

#[derive(Default)]
struct Builder {
    nodes: Vec<Value>,
    meshes: Vec<Value>,
    accessors: Vec<Value>,
    positions: Vec<u8>,
    indices: Vec<u8>,
}

pub fn write(layers: &[Layer]) -> Result<Vec<u8>, ExportError> {
    let mut builder = Builder::default();
    let mut roots = Vec::new();
    for layer in layers {
        let children: Vec<usize> = layer.items.iter().filter_map(|item| builder.add(item)).collect();
        if !children.is_empty() {
            roots.push(builder.nodes.len());
            builder.nodes.push(json!({"name": layer.name, "children": children}));
        }
    }
    let (document, binary) = builder.finish(&roots);
    container(document.to_string().into_bytes(), &binary).ok_or(ExportError::TooLarge("glb"))
}

impl Builder {
    /// Gives the item's node. Positions are single precision, so they are measured from the node's own place.
    fn add(&mut self, item: &Item) -> Option<usize> {
        let mesh = item.mesh();
        let origin = mesh.corners().next()?[0].round();
        let (positions, indices) = (self.add_positions(&mesh, origin), self.add_indices(&mesh));
        let primitive =
            json!({"attributes": {"POSITION": positions}, "indices": indices, "material": material(item.kind)});
        let identity = item.identity;
        self.nodes.push(json!({
            "name": identity.id,
            "mesh": self.meshes.len(),
            "translation": y_up(origin),
            "extras": {"global_id": identity.global_id, "ifc_class": identity.ifc_class, "label": item.label},
        }));
        self.meshes.push(json!({"name": item.label, "primitives": [primitive]}));
        Some(self.nodes.len() - 1)
    }

    fn add_positions(&mut self, mesh: &Mesh, origin: DVec3) -> usize {
        let (offset, mut min, mut max) = (self.positions.len(), Vec3::MAX, Vec3::MIN);
        for position in mesh.vertices.iter().map(|vertex| y_up(vertex - origin).as_vec3()) {
            (min, max) = (min.min(position), max.max(position));
            self.positions.extend(position.to_array().into_iter().flat_map(f32::to_le_bytes));
        }
        self.accessors.push(json!({
            "bufferView": 0, "byteOffset": offset, "componentType": FLOAT, "type": "VEC3",
            "count": mesh.vertices.len(), "min": min.as_dvec3(), "max": max.as_dvec3(),
        }));
        self.accessors.len() - 1
    }

    fn add_indices(&mut self, mesh: &Mesh) -> usize {
        self.accessors.push(json!({
            "bufferView": 1, "byteOffset": self.indices.len(), "componentType": UNSIGNED_INT, "type": "SCALAR",
            "count": mesh.triangles.len() * 3,
        }));
        self.indices.extend(mesh.triangles.iter().flatten().flat_map(|index| index.to_le_bytes()));
        self.accessors.len() - 1
    }

    fn finish(mut self, roots: &[usize]) -> (Value, Vec<u8>) {
        let mut document = json!({"asset": {"version": "2.0", "generator": "roomtwin"}, "scene": 0, "scenes": [{}]});
        // The format forbids empty lists.
        if !roots.is_empty() {
            let (positions, indices) = (self.positions.len(), self.indices.len());
            document["scenes"][0]["nodes"] = roots.into();
            document["nodes"] = self.nodes.into();
            document["meshes"] = self.meshes.into();
            document["accessors"] = self.accessors.into();
            document["materials"] = MATERIALS.iter().map(describe_material).collect();
            document["buffers"] = json!([{"byteLength": positions + indices}]);
            document["bufferViews"] = json!([
                {"buffer": 0, "byteLength": positions, "byteStride": 12, "target": VERTEX_BUFFER},
                {"buffer": 0, "byteOffset": positions, "byteLength": indices, "target": INDEX_BUFFER},
            ]);
        }
        self.positions.append(&mut self.indices);
        (document, self.positions)
    }
}

fn y_up(point: DVec3) -> DVec3 {
    dvec3(point.x, point.z, -point.y) + 0.0
}

fn material(kind: Option<ElementKind>) -> usize {
    match kind {
        None => 0,
        Some(ElementKind::Door) => 1,
        Some(ElementKind::Window) => 2,
        Some(ElementKind::Device) => 3,
        Some(ElementKind::Roof) => 4,
        Some(_) => 5,
    }
}

fn describe_material((name, colour): &(&str, [f64; 4])) -> Value {
    let is_opaque = colour[3] == 1.0;
    json!({
        "name": name,
        "pbrMetallicRoughness": {"baseColorFactor": colour, "metallicFactor": 0.0},
        "alphaMode": if is_opaque { "OPAQUE" } else { "BLEND" },
        "doubleSided": is_opaque,
    })
}

/// Gives nothing past the format's 4 GiB.
fn container(mut document: Vec<u8>, binary: &[u8]) -> Option<Vec<u8>> {
    document.resize(document.len().next_multiple_of(4), b' ');
    let mut file = [*b"glTF", 2_u32.to_le_bytes(), [0; 4]].concat();
    for (kind, chunk) in [(b"JSON", document.as_slice()), (b"BIN\0", binary)] {
        if !chunk.is_empty() {
            file.extend(u32::try_from(chunk.len()).ok()?.to_le_bytes());
            file.extend(kind);
            file.extend(chunk);
        }
    }
    let length = u32::try_from(file.len()).ok()?;
    file[8..12].copy_from_slice(&length.to_le_bytes());
    Some(file)
}

#[cfg(test)]
mod tests {
    use roomtwin_core::geometry::Solid;
    use roomtwin_core::twin::Twin;

    use super::*;
    use crate::{Format, Options, sample, write};

    fn document(twin: &Twin, options: &Options) -> Value {
        let file = write(twin, Format::Glb, options).unwrap();
        let number = |at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize;
        assert_eq!(number(8), file.len());
        serde_json::from_slice(&file[20..20 + number(12)]).unwrap()
    }

    fn layer_sizes(document: &Value) -> Vec<(&str, usize)> {
        let nodes = document["nodes"].as_array().unwrap().iter();
        nodes.filter_map(|node| Some((node["name"].as_str()?, node["children"].as_array()?.len()))).collect()
    }

    #[test]
    fn a_far_room_keeps_its_millimetres_and_its_id() {
        let mut twin = sample::twin();
        twin.rooms[0].solid = Some(Solid::cuboid(dvec3(5e5, 5e6, 0.0), dvec3(5e5 + 4.001, 5e6 + 5.0, 3.0)));
        let document = document(&twin, &Options::default());
        assert_eq!(layer_sizes(&document), [("rooms", 3), ("openings", 2), ("devices", 1)]);
        let (node, positions) = (&document["nodes"][0], &document["accessors"][0]);
        assert_eq!(node["name"], "room-1");
        let point = |value: &Value| serde_json::from_value::<DVec3>(value.clone()).unwrap();
        let corner = point(&node["translation"]) + point(&positions["max"]);
        assert!(corner.abs_diff_eq(dvec3(5e5 + 4.001, 3.0, -5e6), 1e-6), "{corner}");
    }

    #[test]
    fn bodies_are_a_layer_of_their_own_and_only_some_formats_take_them() {
        let bodies = [Some(Solid::cuboid(DVec3::ZERO, DVec3::ONE).to_mesh().into()), None];
        let options = Options { bodies: Some(&bodies), ..Options::default() };
        assert_eq!(layer_sizes(&document(&sample::twin(), &options))[3], ("elements", 1));
        assert_eq!(write(&sample::twin(), Format::Step, &options), Err(ExportError::ElementsUnsupported));
    }

    #[test]
    fn an_empty_twin_has_no_empty_lists() {
        assert!(!document(&Twin::default(), &Options::default()).to_string().contains("[]"));
    }
}
