//! Writes the found rooms as a list in which a person fills in their numbers and names.

use roomtwin_core::model::Origin;
use roomtwin_core::twin::Twin;
use roomtwin_export::{ExportError, Selection};
use roomtwin_sensors::as_text_cell;

const TITLES: [&str; 6] = ["room", "number", "name", "storey", "area", "point"];
/// By this, Excel knows the file to be UTF-8.
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// What a list has already given is written again.
pub fn write_room_list(twin: &Twin, storey: Option<&str>) -> Result<Vec<u8>, ExportError> {
    let mut rows = vec![TITLES.map(str::to_owned)];
    for room in Selection::new(twin, storey)?.rooms().filter(|room| room.space.origin == Origin::Found) {
        let space = &room.space;
        let (made_up, listed) = match &room.unlisted_number {
            Some(number) => (Some(number), space.identity.name.as_ref()),
            None => (space.identity.name.as_ref(), None),
        };
        let storey = space.storey.and_then(|storey| twin.storeys[storey].identity.name.as_ref());
        let [made_up, listed, name, storey] =
            [made_up, listed, space.long_name.as_ref(), storey].map(|text| as_text_cell(text.map_or("", |it| it)));
        // The unit and the brackets keep a spreadsheet from reading a date or a formula.
        let area = room.net_area.map(|area| format!("{area:.1} m²"));
        let point = roomtwin_rooms::point_in(room).map(|at| format!("({:.2} {:.2} {:.2})", at.x, at.y, at.z));
        rows.push([made_up, listed, name, storey, area.unwrap_or_default(), point.unwrap_or_default()]);
    }
    let mut writer = csv::Writer::from_writer(BYTE_ORDER_MARK.to_vec());
    // Rows of one length cannot fail to be written to memory.
    for row in rows {
        let _ = writer.write_record(row);
    }
    Ok(writer.into_inner().unwrap_or_default())
}
