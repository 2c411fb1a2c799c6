//! The plain-text summary that the program prints: the decision, before and after, the sites, and the details.

use super::decision::Decision;
use super::phrase::{self, Fact};
use super::{facts, side_by_side, sites, sweep};
use crate::write::plan::Plan;
use crate::write::run::Run;

pub(in crate::write) fn summary(run: &Run) -> String {
    let today = Plan::today(run);
    let plan = Plan::new(run, run.lead(), today.as_ref());
    let decision = Decision::new(run, &plan, today.as_ref());
    let mut blocks = Vec::from_iter(run.dataset().notes.no_position.iter().map(|text| format!("Warning: {text}\n")));
    blocks.push(format!("{}\n", facts::title(run)));
    blocks.push(lines(sweep::findings(run).iter().chain(decision.sentences())));
    let names = ["Today".into(), "Plan".into()];
    blocks.extend(today.iter().map(|today| side_by_side::table(&names, &[&today.figures, &plan.figures]).to_text()));
    if run.is_sweep {
        blocks.push(sweep::table(run).to_text() + &lines(sweep::data_note(run).iter()));
        blocks.push(format!("With {}:\n", phrase::facilities(plan.records.len())));
    }
    blocks.push(sites::facilities(run, &plan, usize::MAX).to_text());
    blocks.extend(today.iter().filter_map(|today| Some(sites::closed(&plan, today, usize::MAX)?.to_text())));
    blocks.extend([list(&facts::inputs(run)), list(&facts::outcome(&run.showing(plan.solution), &plan.figures))]);
    blocks.join("\n")
}

fn lines<'a>(sentences: impl Iterator<Item = &'a String>) -> String {
    sentences.map(|sentence| format!("{sentence}\n")).collect()
}

fn list(facts: &[Fact]) -> String {
    let width = facts.iter().map(|fact| fact.label.len()).max().unwrap_or(0);
    facts.iter().map(|Fact { label, text }| format!("{label:width$}  {text}\n")).collect()
}
