//! The rows of a room list.

use roomtwin_core::twin::RoomRow;

use super::columns::Column;
use super::error::RowError;
use super::rows::Reader;
use super::sheet::Row;
use super::without_decimal_zeros;
use crate::finite_number;
use crate::payload::excerpt;

impl Reader<'_> {
    pub(super) fn add_room(&mut self, row: &Row) -> Result<(), RowError> {
        let (number, name) = (self.cell(row, Column::Number)?, self.cell(row, Column::Name)?);
        // Nobody has filled it in yet.
        if number.is_none() && name.is_none() {
            return Ok(());
        }
        let listed = RoomRow {
            line: row.line,
            room: self.cell(row, Column::Room)?,
            point: self.point_in_room(row)?.map(Into::into),
            door: self.cell(row, Column::Door)?,
            device: self.cell(row, Column::Device)?,
            number,
            name,
        };
        if listed.room.is_none() && listed.point.is_none() && listed.door.is_none() && listed.device.is_none() {
            return Err(RowError::EmptyCell("room, point, door or device"));
        }
        self.list.rooms.push(listed);
        Ok(())
    }

    /// From the column `point`, or else from `x`, `y` and `z`.
    fn point_in_room(&self, row: &Row) -> Result<Option<[f64; 3]>, RowError> {
        let mut text = self.cell(row, Column::Point)?.unwrap_or_default();
        if text.is_empty() {
            for column in [Column::X, Column::Y, Column::Z] {
                if let Some(cell) = self.cell(row, column)? {
                    text += &cell;
                    text.push(';');
                }
            }
        }
        if text.is_empty() {
            return Ok(None);
        }
        match coordinates(&text) {
            Some(point) => Ok(Some(point)),
            None => Err(RowError::NoPoint(excerpt(&text))),
        }
    }
}

/// A comma parts the numbers only if nothing else does. Otherwise it is a decimal comma.
fn coordinates(text: &str) -> Option<[f64; 3]> {
    let text = text.trim_matches(['(', ')', '[', ']']).replace('−', "-");
    let mut parts: Vec<&str> = text.split([' ', ';']).map(|part| part.trim_end_matches(',')).collect();
    parts.retain(|part| !part.is_empty());
    if let [only] = parts[..] {
        parts = only.split(',').collect();
    }
    let [x, y, z] = parts[..] else { return None };
    Some([coordinate(x)?, coordinate(y)?, coordinate(z)?])
}

fn coordinate(text: &str) -> Option<f64> {
    finite_number(&text.replace(',', "."))
}

/// A program that took whole numbers for decimals gives them all a `.0`. Among others, `1.0` may be meant.
pub(super) fn drop_decimal_zeros(rows: &mut [RoomRow]) {
    for row in rows.iter() {
        if let Some(number) = &row.number
            && number.parse::<f64>().is_ok()
            && without_decimal_zeros(number).is_none()
        {
            return;
        }
    }
    for row in rows {
        if let Some(number) = &mut row.number {
            *number = without_decimal_zeros(number).unwrap_or(number).to_owned();
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::read_list;

    #[test]
    fn a_point_is_read_however_it_is_written() {
        let lists = [
            "point,number\n(-1.5 2 3),101",
            "Number;Point\r\n101.0;-1,5 2 3\r\n",
            "number,point\n101,\"-1.5, 2, 3\"",
            "number,point\n101,\"-1.5,2,3\"",
            "X;Y;Z;Number\n-1,5;2;3;101",
        ];
        for text in lists {
            let list = read_list("rooms.csv", text.as_bytes()).unwrap();
            let read = (list.rooms[0].point.unwrap().to_array(), list.rooms[0].number.as_deref());
            assert_eq!((read, list.warnings.len()), (([-1.5, 2.0, 3.0], Some("101")), 0), "{text}");
        }
    }

    #[test]
    fn an_empty_row_is_passed_over_and_a_faulty_one_is_told() {
        let list = read_list("rooms.csv", b"room,point,name\nL0-01,,\n,1 2,Hall\n,,Hall\nL0-02,,Hall").unwrap();
        assert_eq!(Vec::from_iter(list.rooms.iter().map(|row| row.line)), [5]);
        assert!(list.warnings[0].message.contains("line 3") && list.warnings[0].message.contains("three numbers"));
        assert!(list.warnings[1].message.contains("line 4: there is no room, point, door or device"));
    }
}
