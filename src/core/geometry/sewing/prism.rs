//! The blocks that solids are made of.

use serde::{Deserialize, Serialize};

use crate::geometry::plan::Shape;
use crate::geometry::tolerances::SAME_OUTLINE;
use crate::geometry::{Bounds, Slope};

/// A shape between two planes. The top is nowhere below the bottom.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Prism {
    pub shape: Shape,
    pub bottom: Slope,
    pub top: Slope,
}

impl Prism {
    pub fn bounds(&self) -> Bounds {
        Bounds::of(
            self.shape
                .corners()
                .flat_map(|corner| [self.bottom, self.top].map(|plane| corner.extend(plane.at(corner)))),
        )
    }

    /// The same space, with one prism for all that lie between the same two planes.
    pub fn merged(prisms: &[&Prism]) -> Vec<Prism> {
        let mut layers: Vec<Vec<&Prism>> = Vec::new();
        for &prism in prisms {
            match layers.iter_mut().find(|layer| (layer[0].bottom, layer[0].top) == (prism.bottom, prism.top)) {
                Some(layer) => layer.push(prism),
                None => layers.push(vec![prism]),
            }
        }
        let union = |layer: &[&Prism]| Shape::union(layer.iter().map(|prism| &prism.shape), SAME_OUTLINE);
        layers.iter().map(|layer| Prism { shape: union(layer), ..*layer[0] }).collect()
    }
}
