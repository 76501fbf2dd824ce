//! Cuts many openings from a solid in one boolean, by the manifold kernel.

use glam::DVec3;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, MeshGL64};
use roomtwin_core::geometry::{BoxTree, Groups, Mesh, OrientedBox};

/// Each opening grows by this much all round, so that one which is flush with its wall leaves no skin.
const OVERCUT: f64 = 5e-5;

/// What is left of the solids, as one mesh. Gives nothing unless all of them and all openings are closed.
pub fn without(solids: &[Mesh], openings: &[Mesh]) -> Option<Mesh> {
    // The kernel's precision follows the size of the coordinates.
    let origin = solids.first()?.bounds().centre().round();
    let openings: Vec<Mesh> = openings.iter().map(|opening| grown(opening.repaired())).collect();
    let cluster = |members: Vec<usize>| {
        Some(union(&members.iter().map(|&at| manifold(&openings[at], origin)).collect::<Option<Vec<_>>>()?))
    };
    let cutter = Manifold::compose(&clusters(&openings).into_iter().map(cluster).collect::<Option<Vec<_>>>()?);
    let mut rest = Mesh::default();
    for solid in solids {
        let left = sound(manifold(&solid.repaired(), origin)?.difference(&cutter))?.get_mesh_gl64(-1);
        let vertices =
            left.vert_properties.chunks_exact(left.num_prop as usize).map(|xyz| origin + DVec3::from_slice(xyz));
        let triangles = left.tri_verts.as_chunks().0.iter().map(|three: &[u64; 3]| three.map(|index| index as u32));
        rest.append(&Mesh { vertices: vertices.collect(), triangles: triangles.collect() });
    }
    Some(rest)
}

/// Sets of meshes that cannot meet those of another set.
fn clusters(meshes: &[Mesh]) -> Vec<Vec<usize>> {
    let (tree, mut groups) = (BoxTree::new(meshes.iter().map(Mesh::bounds)), Groups::new(meshes.len()));
    for (at, mesh) in meshes.iter().enumerate() {
        tree.within(&mesh.bounds()).into_iter().for_each(|other| groups.join(at, other));
    }
    groups.members()
}

/// By halves, since the kernel's own batch adds one solid at a time.
fn union(solids: &[Manifold]) -> Manifold {
    match solids.split_at(solids.len() / 2) {
        ([], rest) => rest.first().cloned().unwrap_or_else(Manifold::empty),
        (first, second) => union(first).union(&union(second)),
    }
}

fn grown(mut mesh: Mesh) -> Mesh {
    let OrientedBox { centre, axes, extents } = OrientedBox::around(&mesh);
    for vertex in &mut mesh.vertices {
        let shift =
            |axis: usize| axes[axis] * (*vertex - centre).dot(axes[axis]) * 2.0 * OVERCUT / extents[axis].max(OVERCUT);
        *vertex += (0..3).map(shift).sum::<DVec3>();
    }
    mesh
}

fn manifold(mesh: &Mesh, origin: DVec3) -> Option<Manifold> {
    sound(Manifold::from_mesh_gl64(&MeshGL64 {
        num_prop: 3,
        vert_properties: mesh.vertices.iter().flat_map(|vertex| (vertex - origin).to_array()).collect(),
        tri_verts: mesh.triangles.iter().flatten().map(|&vertex| vertex.into()).collect(),
        ..MeshGL64::default()
    }))
}

fn sound(solid: Manifold) -> Option<Manifold> {
    (solid.status() == Error::NoError).then_some(solid)
}
