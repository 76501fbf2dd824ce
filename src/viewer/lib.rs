//! The page at `/`. Its sources in `web` are compiled into the binary, and served as they are.

macro_rules! embed {
    ($($path:literal,)*) => {
        &[$(($path, include_str!(concat!("web/", $path)))),*]
    };
}

/// Each file's path under `web`, and its text.
const FILES: &[(&str, &str)] = embed![
    "base/csv.js",
    "base/dom.js",
    "base/download.js",
    "base/effects.js",
    "base/format.js",
    "base/icons.js",
    "base/lists.js",
    "base/storage.js",
    "base/theme.js",
    "base/units.js",
    "commission/coverage-step.js",
    "commission/coverage.js",
    "commission/downloads.js",
    "commission/entries.js",
    "commission/modes.js",
    "commission/panel.js",
    "commission/point-list.js",
    "commission/quantity-words.js",
    "commission/room-names.js",
    "commission/rooms-step.js",
    "commission/sources.js",
    "commission/topic-choice.js",
    "commission/topic-form.js",
    "commission/topic-list.js",
    "commission/topics-step.js",
    "commission/work.js",
    "controls/header.js",
    "controls/legend.js",
    "controls/notice.js",
    "controls/search.js",
    "controls/sign-in.js",
    "controls/storeys.js",
    "controls/timeline.js",
    "controls/toolbar.js",
    "data/address.js",
    "data/alerts.js",
    "data/api.js",
    "data/colours.js",
    "data/daemon.js",
    "data/events.js",
    "data/iris.js",
    "data/measure.js",
    "data/quantities.js",
    "data/replay.js",
    "data/series.js",
    "data/sparql.js",
    "data/sync.js",
    "data/view.js",
    "icon.svg",
    "index.html",
    "main.js",
    "panels/alerts.js",
    "panels/chart.js",
    "panels/health.js",
    "panels/history.js",
    "panels/overview.js",
    "panels/parts.js",
    "panels/period.js",
    "panels/plant.js",
    "panels/query.js",
    "panels/readings.js",
    "panels/results.js",
    "panels/room.js",
    "panels/services.js",
    "panels/sidebar.js",
    "panels/thing.js",
    "shapes/building.js",
    "shapes/facets.js",
    "shapes/frame.js",
    "shapes/outline.js",
    "shapes/places.js",
    "shapes/spot.js",
    "shapes/vectors.js",
    "stage/camera.js",
    "stage/canvas.js",
    "stage/drawing.js",
    "stage/gestures.js",
    "stage/labels.js",
    "stage/marks.js",
    "stage/mesh.js",
    "stage/orbit.js",
    "stage/plan.js",
    "stage/renderer.js",
    "stage/shaders.js",
    "stage/sheet.js",
    "stage/solids.js",
    "stage/stage.js",
    "styles/chart.css",
    "styles/commission.css",
    "styles/page.css",
    "styles/panels.css",
    "styles/phone.css",
    "styles/stage.css",
    "styles/widgets.css",
    "vendor/signals-core.LICENSE.txt",
    "vendor/signals-core.js",
];

pub struct File {
    pub text: &'static str,
    pub media_type: &'static str,
}

pub fn find(path: &str) -> Option<File> {
    let (_, text) = FILES.iter().find(|(known, _)| *known == path)?;
    let media_type = match path.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "txt" => "text/plain; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => return None,
    };
    Some(File { text, media_type })
}

#[cfg(test)]
mod tests {
    use std::path::{Path, PathBuf};

    use super::*;

    fn files_under(path: PathBuf) -> Vec<PathBuf> {
        match path.read_dir() {
            Ok(entries) => entries.flat_map(|entry| files_under(entry.unwrap().path())).collect(),
            Err(_) => vec![path],
        }
    }

    #[test]
    fn every_file_but_type_declarations_is_served() {
        let folder = Path::new("web");
        let files = files_under(folder.into());
        let paths = files.iter().map(|file| file.strip_prefix(folder).unwrap().to_str().unwrap());
        let missing: Vec<_> = paths.filter(|path| !path.ends_with(".d.ts") && find(path).is_none()).collect();
        assert!(missing.is_empty(), "add these to FILES: {missing:?}");
    }
}
