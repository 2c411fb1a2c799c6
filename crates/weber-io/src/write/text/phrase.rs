//! Short phrases that sentences, tables and pictures share: names, counts and distances.

use weber::{Solution, Status};

use super::number::{count, rounded};
use crate::printable;
use crate::write::label::Label;
use crate::write::run::Run;

/// One labelled line of the summary, or of the report's details.
pub(in crate::write) struct Fact {
    pub(in crate::write) label: &'static str,
    /// Contains no control characters.
    pub(in crate::write) text: String,
}

impl Fact {
    pub(super) fn new(label: &'static str, text: String) -> Self {
        Self { label, text }
    }
}

/// The longest name that is shown in full, in characters.
const NAME_LENGTH: usize = 40;

/// Escapes the control characters in the user's text, and truncates it if it is long.
pub(in crate::write) fn shorten(name: &str) -> String {
    match name.char_indices().nth(NAME_LENGTH) {
        Some((end, _)) => printable(name[..end].trim_end()) + "…",
        None => printable(name),
    }
}

impl Label {
    /// The label as the noun of a sentence. A bare number would read as a count.
    pub(in crate::write) fn noun(&self) -> String {
        match self {
            Self::Own(id) if !id.contains(char::is_alphabetic) => format!("site {}", self.short()),
            Self::Near(_) => format!("the site {}", self.short()),
            _ => self.short(),
        }
    }

    /// The label for a cell or a map: with control characters escaped, and a long name cut.
    pub(in crate::write) fn short(&self) -> String {
        if let Self::Near(place) = self { format!("near {}", shorten(place)) } else { shorten(&self.text()) }
    }
}

pub(in crate::write) fn counted(number: usize, one: &str, many: &str) -> String {
    format!("{} {}", count(number), if number == 1 { one } else { many })
}

pub(in crate::write) fn facilities(number: usize) -> String {
    counted(number, "facility", "facilities")
}

pub(in crate::write) fn distance(run: &Run, value: f64, digits: i32) -> String {
    format!("{} {}", rounded(value, digits), run.unit()).trim_end().into()
}

pub(in crate::write) fn within_label(run: &Run) -> String {
    format!("Within {}", distance(run, run.within().unwrap_or_default(), 9))
}

/// The `head` of a column of distances, with their unit.
pub(in crate::write) fn with_unit(run: &Run, head: &str) -> String {
    format!("{head} {}", run.unit()).trim_end().into()
}

/// The first few `items` in a sentence: "A, B and C".
pub(in crate::write) fn listed(items: &[String]) -> String {
    const SHOWN: usize = 5;
    match items {
        _ if items.len() > SHOWN + 1 => {
            format!("{} and {} more", items[..SHOWN].join(", "), count(items.len() - SHOWN))
        }
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// What the cost is measured in, unless prices make it money.
pub(in crate::write) fn cost_unit(run: &Run) -> Option<String> {
    let unit = if run.unit().is_empty() { "distance" } else { run.unit() };
    let terms = run.setup.given_terms();
    let is_money = terms.rate.is_some() || terms.opening_cost.is_some() || terms.handling_cost.is_some();
    (!is_money).then(|| weight_label(run).map_or(format!("total {unit}"), |weight| format!("{weight} × {unit}")))
}

/// The plans with which a claim about `solution` compares it, as in "plan of 5 facilities, among these 16 candidates".
pub(super) fn scope(run: &Run, solution: &Solution) -> String {
    let (setup, terms) = (run.setup, run.setup.given_terms());
    let is_any_size = terms.any_k && terms.opening_cost.is_some() && solution.status() != Status::Checked;
    let size = if is_any_size { "any size".into() } else { facilities(solution.centers().len()) };
    let fixed =
        Some(run.problem.fixed().len()).filter(|&it| it > 0).map(|it| format!(" with these {} fixed", count(it)));
    let fixed = fixed.unwrap_or_default().replace("these 1 ", "this one ");
    let places = match run.problem.candidates() {
        Some(_) if setup.has_any_junction() => "at any junctions of these roads".into(),
        Some((_, allowed)) if allowed.len() == 1 => "with this one candidate".into(),
        Some((_, allowed)) => format!("among these {} candidates", count(allowed.len())),
        None if setup.has_constraints() => "placed in the allowed area".into(),
        None => "placed anywhere".into(),
    };
    let has_limits = terms.has_limits() || setup.has_any_junction() && setup.has_constraints();
    format!("plan of {size}{fixed}, {places}{}", if has_limits { " and within these limits" } else { "" })
}

/// The name of the weights, if there are any.
pub(in crate::write) fn weight_label(run: &Run) -> Option<String> {
    run.dataset().weights().map(|_| shorten(run.dataset().weight_column().unwrap_or("weight")))
}
