//! The headline figures at the top of the HTML report.

use weber::optimality::Scope;
use weber::{Objective, Verdict};

use crate::write::run::Run;
use crate::write::text::number::{compact, percent};
use crate::write::text::{bound, phrase, terms};

pub(super) struct Headline {
    pub(super) label: String,
    pub(super) value: String,
    pub(super) tone: Tone,
    /// The small print below the value.
    pub(super) remark: String,
}

/// How a value is highlighted.
#[derive(Clone, Copy)]
pub(super) enum Tone {
    Neutral,
    Good,
    Warn,
}

impl Tone {
    pub(super) fn css_class(self) -> &'static str {
        match self {
            Self::Neutral => "",
            Self::Good => "good",
            Self::Warn => "warn",
        }
    }
}

pub(super) fn headlines(run: &Run) -> Vec<Headline> {
    let solution = run.shown;
    let mut headlines = Vec::new();
    let mut add = |label: &str, value: &str, tone, remark: &str| {
        headlines.push(Headline { label: label.into(), value: value.into(), tone, remark: remark.into() });
    };
    let unit = if run.unit().is_empty() { "distance" } else { run.unit() };
    let product = phrase::weight_label(run).map_or(format!("total {unit}"), |weight| format!("{weight} × {unit}"));
    let (given, costs) = (run.setup.given_terms(), solution.costs());
    let part = |it: &terms::CostPart| format!("{} {}", it.name.to_lowercase(), compact((it.of_solution)(costs), 4));
    let parts = Vec::from_iter(terms::cost_parts(run).iter().map(part));
    let remark = match run.problem.objective() {
        Objective::Max => unit.into(),
        Objective::Cover { .. } => format!("{} of the demand", percent(solution.objective() / run.total_weight)),
        _ if parts.len() > 1 => parts.join(", "),
        _ if given.rate.is_some() => format!("rate × {product}"),
        _ => product,
    };
    add(terms::label(run), &compact(solution.objective(), 6), Tone::Neutral, &remark);
    let mean = phrase::distance(run, terms::mean(run, solution), 4);
    add(
        "Mean distance",
        &mean,
        Tone::Neutral,
        &format!("longest {}", phrase::distance(run, terms::longest(solution), 4)),
    );
    if let Some(coverage) = run.coverage(solution) {
        add(&phrase::within_label(run), &percent(coverage.share), Tone::Neutral, "of the demand");
    }
    if given.may_leave_demand() && run.problem.objective() == Objective::Sum {
        add("Unserved", &percent(solution.unserved().weight / run.total_weight), Tone::Neutral, "of the demand");
    }
    if let Some(start) = run.saving(solution).filter(|start| start.objective > 0.0) {
        let tone = if start.saving < 0.0 { Tone::Warn } else { Tone::Good };
        let remark = format!("against the start's {}", phrase::facilities(start.k));
        add("Saving", &percent(start.saving / start.objective), tone, &remark);
    }
    let proved = bound::reportable(run, solution);
    if let Some(proved) = proved {
        let remark = format!("no network {} {}", terms::better_than_phrase(run), bound::lower(solution, proved));
        add(
            "Proved within",
            &bound::gap(proved),
            if proved.gap() <= 0.01 { Tone::Good } else { Tone::Neutral },
            &remark,
        );
    }
    let (value, tone, remark) = match solution.optimality().verdict() {
        Verdict::Local if proved.is_some_and(bound::is_closed) => {
            ("Global optimum", Tone::Good, "no network is cheaper")
        }
        Verdict::Local if solution.optimality().scope() == Scope::Exchanges => {
            ("Local optimum", Tone::Good, "no exchange of sites is better")
        }
        Verdict::Local => ("Local optimum", Tone::Good, "no small move saves cost"),
        Verdict::NotLocal => ("Can improve", Tone::Warn, "cheaper sites were found"),
        _ => ("Undecided", Tone::Neutral, "see the details below"),
    };
    add("Verdict", value, tone, remark);
    headlines
}
