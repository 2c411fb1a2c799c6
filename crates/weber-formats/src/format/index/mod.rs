//! Turns the index of a frame into columns, where it holds data and does not merely number the rows.

mod ids;

use std::sync::Arc;

use crate::frame::{Column, Frame, NamedFrame, is_unnamed_level};
use crate::geometry::Geometry;
use crate::vocabulary::{INDEX, WEIGHT, is, key, names_coordinates};
use crate::{Fault, Options, Place, Role};

/// The frame with the levels of its index that `role` needs: first in a table of costs, and otherwise last, so that the
/// other columns keep their numbers.
pub(super) fn as_columns(named: &NamedFrame, role: Role, options: &Options) -> Result<Arc<dyn Frame>, Fault> {
    let frame = &named.frame;
    let (names, levels) = (frame.names(), frame.index_names());
    if levels.is_empty() || role == Role::Region {
        return Ok(frame.clone());
    }
    let all = [names, levels].concat();
    let order = if role == Role::Costs {
        let columns = Vec::from_iter((0..names.len()).filter(|&at| !levels.contains(&names[at])));
        let has_ids = ids::of_costs(&**frame, &columns)?;
        Vec::from_iter((names.len()..all.len()).filter(|_| has_ids).chain(columns))
    } else {
        let mut order = Vec::from_iter(0..names.len());
        for at in (names.len()..all.len()).filter(|&at| !names.contains(&all[at])) {
            let is_used = match is_unnamed_level(&all[at]) {
                true => options.needs_header && ids::of_rows(&**frame, at, role)?,
                false => options.needs_header || is_harmless(&all[at], &all, options),
            };
            order.extend(is_used.then_some(at));
        }
        order
    };
    if order.iter().copied().eq(0..names.len()) {
        return Ok(frame.clone());
    }
    let mut names = Vec::from_iter(order.iter().map(|&at| all[at].clone()));
    // pandas calls the only column of a stacked matrix 0.
    if let ([_, _, name], Role::Costs, 2) = (&mut names[..], role, levels.len())
        && name == "0"
    {
        *name = "cost".into();
    }
    Ok(Arc::new(Arranged { frame: frame.clone(), names, order }))
}

/// Whether a named level can be a column without becoming a coordinate merely because it holds numbers.
fn is_harmless(level: &str, names: &[String], options: &Options) -> bool {
    let is_asked = options.expected_columns.iter().any(|name| key(name) == key(level));
    is_asked || is(level, WEIGHT) || is(level, INDEX) || names_coordinates(names)
}

/// Some columns and levels of another frame.
struct Arranged {
    frame: Arc<dyn Frame>,
    names: Vec<String>,
    order: Vec<usize>,
}

impl Frame for Arranged {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn rows(&self) -> usize {
        self.frame.rows()
    }

    fn column(&self, index: usize, rows: usize) -> Result<Column, Fault> {
        self.frame.column(self.order[index], rows)
    }

    fn geometry(&self) -> Result<Option<Geometry>, Fault> {
        self.frame.geometry()
    }

    fn place(&self, row: usize) -> Place {
        self.frame.place(row)
    }
}
