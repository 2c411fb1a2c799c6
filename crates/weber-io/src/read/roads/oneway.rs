//! Which directions of the lines of a layer, or of the edges of a table, are open.

use weber_formats::Notes;
use weber_formats::fault::excerpt;

use crate::read::Attributes;
use crate::{Error, Fault, Location};

/// Whether a row is open from its start to its end, and the other way.
pub(super) type Open = [bool; 2];

/// The spellings of OpenStreetMap, of Geofabrik (B, F and T) and of ArcGIS (FT, TF and N), in lower case.
const VALUES: [(&[&str], Open); 4] = [
    (&["", "no", "false", "0", "b", "both"], [true, true]),
    (&["yes", "true", "1", "y", "f", "ft", "forward"], [true, false]),
    (&["-1", "t", "tf", "reverse", "backward"], [false, true]),
    (&["n", "closed"], [false, false]),
];

/// The directions of each of `rows` rows, from the column that was `asked` for, or else from Geofabrik's.
pub(super) fn directions(
    cells: Option<Attributes>,
    rows: usize,
    asked: Option<&str>,
    file: &Location,
    notes: &mut Notes,
) -> Result<Vec<Open>, Error> {
    if asked == Some("all") && cells.is_none_or(|cells| cells.named("all").is_none()) {
        notes.detected.push("all one-way".into());
        return Ok(vec![[true, false]; rows]);
    }
    let column = match (cells, asked) {
        (Some(cells), Some(name)) => Some(cells.asked(name)?),
        (None, Some(name)) => {
            return Err(file.clone().error(Fault::NoColumn { wanted: name.into(), columns: Vec::new() }));
        }
        (cells, None) => cells.and_then(|cells| ["oneway", "one_way"].into_iter().find_map(|name| cells.named(name))),
    };
    let Some((cells, column)) = cells.zip(column) else { return Ok(vec![[true; 2]; rows]) };
    let (name, values) = (&cells.header()[column], cells.ids(&[column]).swap_remove(0));
    let lower = Vec::from_iter(values.distinct.iter().map(|value| value.to_lowercase()));
    let has = |value: &str| lower.iter().any(|it| it == value);
    // Beside Y, the letter N means no, and not closed.
    let meaning = |value: &String| match VALUES.iter().find(|(spellings, _)| spellings.contains(&&value[..])) {
        Some(_) if value == "n" && !has("ft") && !has("tf") => Some([true; 2]),
        found => found.map(|it| it.1),
    };
    let meanings = Vec::from_iter(lower.iter().map(meaning));
    let is_geofabrik = lower.iter().all(|value| ["b", "f", "t"].contains(&&value[..]));
    if asked.is_none() && !is_geofabrik {
        if meanings.iter().any(|meaning| *meaning != Some([true; 2])) {
            notes.warn(
                file,
                format_args!("every road runs both ways; to obey the column {name:?}, set --oneway {name}"),
            );
        }
        return Ok(vec![[true; 2]; rows]);
    } else if has("t") && !has("b") {
        let text = "F is read as open only forwards and T as open only backwards, as Geofabrik writes them";
        notes.warn(file, format_args!("in the column {name:?}, {text}; for true and false, write those words"));
    }
    notes.detected.push(format!("one-way by {name}"));
    let open = |(row, &value): (usize, &u32)| {
        meanings[value as usize].ok_or_else(|| {
            let part = format!("{:?} is not a direction", excerpt(values.get(row)));
            let fault = Fault::invalid(part, "use yes, no or -1; or B, F or T; or FT, TF or N");
            cells.table().location(row).column(cells.table().preview().describe(column)).error(fault)
        })
    };
    values.rows.iter().enumerate().map(open).collect()
}
