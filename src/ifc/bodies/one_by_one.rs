//! The plain way to cut openings, which the benchmark measures against.

use ifc_lite_geometry::{ClippingProcessor, GroupCut};
use roomtwin_core::geometry::Mesh;

use super::read::voids;
use crate::classes::is_element;
use crate::mesher::joined;
use crate::step::StepFile;

/// The first element of a file near the origin, with one boolean for each of its openings.
pub fn cut_one_by_one(bytes: &[u8]) -> Option<Mesh> {
    let file = StepFile::open(bytes.to_vec().into()).ok()?;
    let element = *file.ids(is_element).first()?;
    let router = ifc_lite_geometry::GeometryRouter::with_scale_and_local_frame(file.metres_per_unit(), false);
    let mut decoder = file.decoder();
    let mut mesh = |id: u32| router.process_element(&file.get(id)?, &mut decoder).ok();
    let mut body = mesh(element)?;
    for &opening in voids(&file, &[element]).get(&element)? {
        if let GroupCut::Cut(cut) = ClippingProcessor::new().subtract_mesh(&body, &mesh(opening)?) {
            body = cut;
        }
    }
    joined(&[body]).ok()?
}
