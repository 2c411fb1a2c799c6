//! Candidate sites and capacities: published instances, peers, and large inputs.

mod beside;
mod published;

pub(super) use published::pmed_optima;

use anyhow::Result;

use super::section::{Bound, Context, Measured, Section, Target, greatest, mean};
use published::{Family, Runner};

pub(super) const PUBLISHED: Section = Section { name: "sites", title: "Choosing among sites", measure: sites };
pub(super) const PEERS: Section =
    Section { name: "site-peers", title: "Sites, compared with spopt and FasterPAM", measure: beside::peers };
pub(super) const CAPACITIES: Section = Section { name: "capacities", title: "Capacities", measure: capacities };

const RUNS: &str = "The crate `discrete` solves each instance once, with seed 0 and the time limit of its target. \
    Reading is not timed. A run stops as soon as it meets its target, so a longer run may come closer than shown. Each \
    solution is checked and its cost recomputed by independent code.";

fn family(
    label: &'static str,
    aim: &'static str,
    names: &'static [&'static str],
    seconds: f64,
    near: f64,
    gap: f64,
) -> Family {
    Family { label, aim, names, seconds, near, gap }
}

fn sites(context: &Context) -> Result<Measured> {
    let mut runner = Runner::new(context)?;
    let mut targets = Vec::new();
    for (label, aim) in [("pmed1 to pmed40, p-median", "sum"), ("pmed1 to pmed40, p-centre", "longest")] {
        let runs = runner.run(family(label, aim, &["pmed"], 10.0, 0.0, 1e-7))?;
        targets.push(runs.reached(1.0, "optima"));
        targets.push(Target { bound: Bound::AtLeast(36.0), ..runs.proved("proved") });
    }
    let runs = runner.run(family("Uncapacitated cap", "opening", &["cap"], 10.0, 0.0, 1e-7))?;
    targets.extend([runs.reached(1.0, "optima"), runs.proved("proved")]);
    targets.push(runner.run(family("M*", "opening", &["m"], 1.0, 0.0, 1.0))?.reached(1.0, "optima"));
    targets.push(
        runner.run(family("Körkel–Ghosh 250", "opening", &["koerkel-ghosh"], 5.0, 1e-4, 1.0))?.reached(5.0, "to 0.01%"),
    );
    let runs = runner.run(family("TSPLIB p-median", "sum", &["tsplib"], 30.0, 1e-4, 5e-4))?;
    targets.extend([runs.reached(30.0, "to 0.01%"), runs.proved("proved to 0.05%")]);
    let runs = runner.run(family("p-centre of u1060 and rl1323", "longest", &["u1060", "rl1323"], 10.0, 0.0, 1.0))?;
    targets.push(runs.reached(10.0, "best known radii"));
    targets.push(
        runner.run(family("p-centre of pcb3038", "longest", &["pcb3038"], 60.0, 0.01, 1.0))?.reached(60.0, "to 1%"),
    );
    let method = format!(
        "{RUNS} pmed and cap are from J. E. Beasley's OR-Library, M* from J. Kratica and others, and Körkel–Ghosh from \
         M. Hoefer's UflLib. The values for G. Reinelt's TSPLIB are those of Duran-Mateluna, Ales and Elloumi, Resende \
         and Werneck, Pullan, and Su; its p-median instances use distances rounded down, except for one series on \
         fl1400. No distance matrix is stored for them."
    );
    Ok(Measured { method, targets, tables: vec![runner.summary], details: vec![runner.details], ..Measured::default() })
}

fn capacities(context: &Context) -> Result<Measured> {
    let mut runner = Runner::new(context)?;
    let small: &[&str] = &["cap4", "cap5", "cap6", "cap7", "cap8", "cap9", "cap1"];
    let mut targets =
        vec![runner.run(family("Split: cap41 to cap134", "split", small, 1.0, 0.0, 1.0))?.reached(1.0, "optima")];
    targets.push(
        runner
            .run(family("Split: capa to capc", "split", &["capa", "capb", "capc"], 10.0, 1e-3, 1.0))?
            .reached(10.0, "to 0.1%"),
    );
    let runs = runner.run(family("Single-source Holmberg", "whole", &["holmberg"], 5.0, 0.0, 1.0))?;
    targets.push(Target { bound: Bound::AtLeast(65.0), ..runs.reached(5.0, "optima") });
    targets.push(Target::new(
        "Single-source Holmberg: largest excess over the optimum in 5 s",
        greatest(runs.excesses()),
        Bound::AtMost(0.1),
        "%",
    ));
    let runs = runner.run(family("Single-source Yang", "whole", &["yang"], 30.0, 1e-3, 1.0))?;
    targets.push(Target::new(
        "Single-source Yang: mean excess over the optimum in 30 s",
        mean(runs.excesses()),
        Bound::AtMost(0.3),
        "%",
    ));
    targets.push(runner.run(family("pmedcap", "whole", &["pmedcap"], 2.0, 0.0, 1.0))?.reached(2.0, "optima"));
    targets.push(runner.run(family("SJC", "whole", &["SJC"], 10.0, 5e-4, 1.0))?.reached(10.0, "to 0.05%"));
    targets.push(
        runner
            .run(family("p3038 and fnl4461", "whole", &["p3038", "fnl4461"], 60.0, 5e-3, 1.0))?
            .reached(60.0, "to 0.5%"),
    );
    let equal = beside::equal_sizes(context)?;
    targets.extend(equal.targets);
    let method = format!(
        "The runs are made as for [choosing among sites](#choosing-among-sites). cap and pmedcap are from the \
         OR-Library; the others from Holmberg, Rönnqvist and Yuan, from Yang, Chu and Chen, from Lorena, and from \
         Stefanello and others. {}",
        equal.method
    );
    let tables = [runner.summary].into_iter().chain(equal.tables).collect();
    Ok(Measured { method, targets, tables, details: vec![runner.details], ..Measured::default() })
}
