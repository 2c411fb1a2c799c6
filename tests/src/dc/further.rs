//! More nonsmooth problems: those of Haarala, Miettinen and Mäkelä (2004) and of Lukšan and Vlček (2000) that are
//! convex or have a simple DC form, and some with a least value in closed form.

use super::standard::{cb3, hilbert};
use super::term::{Point, Term, l_infinity, l1, max};
use super::{Case, Function};

/// Problems that are not in the standard set, in 10 and in 50 variables.
pub fn further() -> Vec<Case> {
    let mut cases = Vec::new();
    let mut add =
        |name, start: Vec<f64>, least, g: Function, h: Function| cases.push(Case { name, start, least, g, h });
    let zero: Function = |_| Term::default();
    for n in [10, 50] {
        let start = |entry: &dyn Fn(usize) -> f64| Vec::from_iter((1..=n).map(entry));
        let (links, signed) = ((n - 1) as f64, start(&|i| if i <= n / 2 { i as f64 } else { -(i as f64) }));
        add("MAXQ", signed.clone(), 0.0, |x| max(x.each().map(Term::square)), zero);
        add("L1HILB", vec![1.0; n], 0.0, |x| l1(hilbert(x)), zero);
        add(
            "Goffin",
            start(&|i| i as f64 - (links + 2.0) / 2.0),
            0.0,
            |x| x.len() as f64 * max(x.each()),
            |x| x.each().sum(),
        );
        let g = |x: &Point| x.pairs(|a, b| (a().square() + b().square() - 1.0).plus() - a() - b()).sum();
        add("Chained LQ", vec![-0.5; n], -links * 2.0_f64.sqrt(), g, zero);
        add("Chained CB3", vec![2.0; n], 2.0 * links, |x| x.pairs(|a, b| max(cb3(a, b))).sum(), zero);
        let crescent = start(&|i| if i % 2 == 1 { -1.5 } else { 2.0 });
        let g = |x: &Point| x.pairs(|a, b| max([2.0 * circle(a, b) + b() - 1.0, b() + 1.0])).sum();
        add("Chained crescent", crescent, 0.0, g, |x| x.pairs(circle).sum());
        add(
            "Sparsity",
            signed.clone(),
            0.0,
            |x| l1(x.each()) + 2.0 * (x.each().sum::<Term>() - 1.0).abs(),
            |x| x.square().sqrt(),
        );
        let g = |x: &Point| x.each().map(|x| 2.0 * (x.square() - 1.0).plus()).sum::<Term>();
        add("Double wells", start(&|i| 0.3 * i as f64 - 1.0), 0.0, g, |x| x.square() - x.len() as f64);
        add(
            "Round in a box",
            signed,
            -(n as f64).sqrt(),
            |x| x.len() as f64 * (l_infinity(x.each()) - 1.0).plus(),
            |x| x.square().sqrt(),
        );
    }
    cases.sort_by_key(|case| case.name);
    cases
}

fn circle(a: &dyn Fn() -> Term, b: &dyn Fn() -> Term) -> Term {
    a().square() + (b() - 1.0).square()
}
