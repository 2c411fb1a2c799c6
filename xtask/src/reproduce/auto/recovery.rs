//! `Auto` against pDCAe on sparse recovery by l1 − l2.

use weber::dc_core::Method;
use weber_tests::dc::Recovery;

use super::verdict;
use crate::bench::{Table, figure, mean};
use crate::reproduce::Context;
use crate::reproduce::page::Section;

/// The size of an instance and its λ. A quick run takes the first.
const CASES: [(usize, f64); 5] = [(5, 1e-1), (10, 1e-2), (10, 1e-3), (10, 5e-4), (20, 1e-3)];
const MAX_SEEDS: u64 = 5;

pub(super) fn run(context: &Context, section: &mut Section) {
    let seeds = context.starts.min(MAX_SEEDS);
    section.paragraph(format!(
        "### Sparse recovery\n\n\
         Minimise ‖Ax − b‖²/2 + λ(‖x‖₁ − ‖x‖₂) from zero, for Gaussian A, until a proximal gradient step is shorter than \
         10⁻⁸. The rival is pDCAe (Wen, Chen and Pong, 2018), with its fixed and adaptive restarts. An oracle call is one \
         product with A and one with its transpose, and the calls of the safeguards count. The figures are means over \
         {seeds} instances."
    ));
    let header = [
        "A",
        "λ",
        "Abdca: calls",
        "pDCAe: calls",
        "Auto: calls",
        "Auto ÷ pDCAe, at most",
        "Value above pDCAe's, at most",
    ];
    let (mut table, mut worst) = (Table::new("", &header), 0.0_f64);
    for &(size, lambda) in &CASES[..if context.is_quick() { 1 } else { CASES.len() }] {
        let solve = |seed| {
            let instance = Recovery::new(size, lambda, seed);
            [instance.solve(Method::Abdca), instance.solve_by_pdcae(), instance.solve(Method::Auto)]
        };
        let runs = Vec::from_iter((0..seeds).map(solve));
        let calls = [0, 1, 2].map(|method| format!("{:.0}", mean(runs.iter().map(|run| run[method].1 as f64))));
        let ratio = runs.iter().map(|[_, rival, auto]| auto.1 as f64 / rival.1 as f64).fold(0.0, f64::max);
        let excess = runs.iter().map(|[_, rival, auto]| auto.0 / rival.0 - 1.0).fold(0.0, f64::max);
        let first = [format!("{} × {}", 18 * size, 64 * size), lambda.to_string()];
        table.push([&first[..], &calls, &[figure(ratio), format!("{:.6}%", 100.0 * excess)]].concat());
        worst = worst.max(ratio);
    }
    section.table(&table);
    section.headlines.push(format!(
        "On l1 − l2 recovery, `Auto` makes at most {}× the oracle calls of pDCAe (target 1×, {}).",
        figure(worst),
        verdict(worst <= 1.0)
    ));
}
