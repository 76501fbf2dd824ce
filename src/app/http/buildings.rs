//! The list of buildings, and each building as a file.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::header;
use axum::response::IntoResponse;
use roomtwin_export as export;
use roomtwin_sensors::Snapshot;
use serde::Deserialize;
use serde_json::{Value, json};

use super::reply::{ApiError, Reply, off_thread};
use crate::folder::{Assembly, Format, Summary, write_room_list};
use crate::live::{Building, Live};

pub async fn list(State(live): State<Arc<Live>>) -> Reply {
    off_thread(move || {
        let (in_service, points) = live.view();
        let buildings = in_service.buildings.iter().map(|(name, building)| describe(&live, name, building, &points));
        Ok(Json(json!({"buildings": buildings.collect::<Vec<_>>(), "error": in_service.error})).into_response())
    })
    .await
}

fn describe(live: &Live, name: &str, building: &Building, points: &Snapshot) -> Value {
    let (assembly, empty) = (building.assembly.as_deref(), Summary::default());
    let summary = assembly.map_or(&empty, |assembly| &assembly.summary);
    let query_errors = live.query_errors.lock();
    let failed_queries = query_errors.iter().filter(|((building, _), _)| building == name);
    json!({
        "name": name,
        "graph": live.config.load().base.graph_iri(name).as_str(),
        "revision": building.revision,
        "loaded": building.loaded,
        "complete": assembly.is_some_and(|assembly| assembly.is_complete()),
        "files": building.files,
        "counts": {
            "storeys": summary.storeys,
            "rooms": summary.rooms,
            "areas": summary.areas,
            "zones": summary.zones,
            "elements": summary.elements,
            "openings": summary.openings,
            "devices": summary.devices,
            "points": points.points().iter().filter(|point| point.building.as_deref() == Some(name)).count(),
        },
        "warnings": assembly.into_iter().flat_map(Assembly::warnings).collect::<Vec<_>>(),
        "failed_queries": failed_queries.map(|((_, query), error)| json!({"name": query, "error": error})).collect::<Vec<_>>(),
        "error": building.error(),
    })
}

#[derive(Deserialize)]
pub struct Choice {
    storey: Option<String>,
    #[serde(default)]
    elements: bool,
}

pub async fn twin(
    State(live): State<Arc<Live>>,
    Path((name, file)): Path<(String, String)>,
    Query(choice): Query<Choice>,
) -> Reply {
    let extension =
        file.strip_prefix("twin.").ok_or_else(|| ApiError::not_found("ask for twin.json, twin.glb or the like"))?;
    let format = Format::from_extension(extension).map_err(ApiError::not_found)?;
    format.check(choice.storey.is_some(), choice.elements).map_err(ApiError::bad_request)?;
    off_thread(move || {
        let (in_service, points) = live.view();
        let building = in_service
            .buildings
            .get(&name)
            .ok_or_else(|| ApiError::not_found(format!("there is no building {name:?}")))?;
        let unusable =
            || ApiError::not_found(format!("{name} has no usable file: {}", building.error().unwrap_or_default()));
        let assembly = building.assembly.as_ref().ok_or_else(unusable)?;
        let (media_type, body) = match format {
            Format::Geometry(format) => (format.media_type(), geometry(assembly, format, &choice)?),
            Format::RoomList => {
                let list = write_room_list(&assembly.twin.get(), choice.storey.as_deref());
                ("text/csv; charset=utf-8", list.map_err(ApiError::bad_request)?)
            }
            Format::Graph(format) => {
                let mut body = Vec::new();
                in_service
                    .dataset
                    .write_building(&name, format, Some(&points), &mut body)
                    .map_err(ApiError::internal)?;
                (format.media_type(), body)
            }
        };
        Ok(([(header::CONTENT_TYPE, media_type)], body).into_response())
    })
    .await
}

fn geometry(assembly: &Assembly, format: export::Format, choice: &Choice) -> Reply<Vec<u8>> {
    let bodies = if choice.elements { assembly.element_bodies() } else { None };
    if choice.elements && bodies.is_none() {
        return Err(ApiError::unavailable("the elements' bodies are still being built"));
    }
    let options = export::Options { storey: choice.storey.as_deref(), bodies: bodies.as_deref() };
    export::write(&assembly.twin.get(), format, &options).map_err(ApiError::bad_request)
}
