//! What was heard and gives no point, with rows that would bind it, and the lists that those rows would join.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use axum::Json;
use axum::extract::{Query, State};
use axum::response::IntoResponse;
use roomtwin_sensors::draft::{DraftedList, DraftedRow, NamedPoint, Vocabulary, draft};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::reply::{ApiError, Reply, off_thread};
use crate::folder::{self, Assembly, Kind, MAIN};
use crate::live::Live;

const SHOWN_SAMPLE_BYTES: usize = 500;
const MAX_ROWS: usize = 20_000;

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(Vocabulary::default);

#[derive(Deserialize)]
pub struct Selection {
    /// The one whose rooms the rows name. If there is only one, it need not be given.
    building: Option<String>,
    /// Whether to add the text of the building's point lists.
    #[serde(default)]
    lists: bool,
}

#[derive(Serialize)]
struct PointList {
    file: String,
    text: String,
}

pub async fn list(State(live): State<Arc<Live>>, Query(selection): Query<Selection>) -> Reply {
    off_thread(move || {
        let (in_service, config) = (live.in_service(), live.config.load());
        let is_meant = |name: &str| selection.building.as_deref().is_none_or(|wanted| wanted == name);
        let buildings: Vec<_> = in_service.assemblies().filter(|(name, _)| is_meant(name)).collect();
        let (building, twin) = match buildings[..] {
            [(name, assembly)] => (Some(name), assembly.twin.get()),
            [] if selection.building.is_some() => return Err(ApiError::not_found("there is no such building")),
            _ => (None, Arc::default()),
        };
        let unbound = live.table.lock().unbound_topics();
        let heard = unbound.topics.iter().flat_map(|(topic, it)| NamedPoint::heard(topic, &it.sample, it.last_heard));
        let mut rows = BTreeMap::<String, Vec<DraftedRow>>::new();
        for row in draft(&heard.take(MAX_ROWS).collect::<Vec<_>>(), &twin, &VOCABULARY) {
            rows.entry(row.topic.clone()).or_default().push(row);
        }
        let mut topics = Vec::new();
        for (topic, heard) in &unbound.topics {
            topics.push(json!({
                "topic": topic,
                "sample": String::from_utf8_lossy(&heard.sample[..heard.sample.len().min(SHOWN_SAMPLE_BYTES)]),
                "messages": heard.messages,
                "last_heard": heard.last_heard,
                "rows": rows.remove(&**topic).unwrap_or_default(),
            }));
        }
        let mut announcements = Vec::new();
        for (topic, reasons) in &unbound.skipped {
            announcements.extend(reasons.iter().map(|reason| json!({"topic": topic, "reason": reason})));
        }
        let mut lists = Vec::new();
        if let (true, [(name, assembly)]) = (selection.lists, &buildings[..]) {
            lists = point_lists(&config.models, name, assembly);
        }
        let reply = json!({
            "building": building,
            "watching": !config.sensors.watch.is_empty(),
            "topics": topics,
            "left_out": unbound.left_out,
            "announcements": announcements,
            "lists": lists,
        });
        Ok(Json(reply).into_response())
    })
    .await
}

/// The point lists that are text files. They are read again, since the rows in service lack comments and notes.
///
/// One that cannot be read just now is left out. The viewer then puts its rows into a file of another name.
fn point_lists(models: &Path, building: &str, assembly: &Assembly) -> Vec<PointList> {
    let building_folder = if building == MAIN { models.to_owned() } else { models.join(building) };
    let mut lists = Vec::new();
    for file in assembly.files.iter().filter(|file| file.kind() == Kind::List) {
        let Ok(bytes) = folder::read(&building_folder.join(&file.name), &file.name, Kind::List) else { continue };
        let Ok(list) = DraftedList::read(&bytes) else { continue };
        let text = String::from_utf8_lossy(&list.bytes()).trim_start_matches('\u{feff}').to_owned();
        lists.push(PointList { file: file.name.clone(), text });
    }
    lists
}
