//! The nonsmooth DC problems of Joki, Bagirov, Karmitsa and Mäkelä (2017), as extended by Joki, Bagirov, Karmitsa,
//! Mäkelä and Taheri (2018).

use super::term::{Point, Term, l_infinity, l1, max};
use super::{Case, Function};

/// The dimensions of the problems that have any.
const DIMENSIONS: [usize; 4] = [2, 10, 50, 200];

/// The 14 problems, in 29 cases.
pub fn standard() -> Vec<Case> {
    let mut cases = Vec::new();
    let mut add =
        |name, start: Vec<f64>, least, g: Function, h: Function| cases.push(Case { name, start, least, g, h });
    add("1", vec![2.0, 2.0], 2.0, first_g, |x| {
        let [a, b, c] = quadratics(x);
        max([a.clone() + b.clone(), b + c.clone(), a + c])
    });
    add("2", vec![-1.2, 1.0], 0.0, |x| (x.at(1) - 1.0).abs() + 200.0 * wedge(x, 1).plus(), |x| 100.0 * wedge(x, 1));
    add("3", vec![1.0, 3.0, 3.0, 1.0], 0.0, third_g, |x| {
        100.0 * wedge(x, 1) + 90.0 * wedge(x, 3) + 4.95 * (x.at(2) - x.at(4)).abs()
    });
    add("6", vec![10.0, 1.0], -2.5, |x| x.at(2) + 0.1 * x.square() + 10.0 * (-x.at(2)).plus(), |x| l1(x.each()));
    add("7", vec![-2.0, 1.0], 0.5, seventh_g, |x| 100.0 * wedge(x, 1) + 10.0 * (x.square() + x.at(2).abs()));
    add("8", vec![0.5; 3], 3.5, eighth_g, |x| l1([x.at(1) - x.at(2), x.at(1) - x.at(3)]));
    add("9", vec![4.0, 2.0, 4.0, 2.0], 11.0 / 6.0, |x| squares(x).flatten().sum(), |x| squares(x).map(max).sum());
    add("11", vec![10.0; 3], 349.0 / 3.0, eleventh_g, |x| 20.0 * (2.0 * x.at(2).abs() - 7.0 * x.at(1) - 18.0));
    add("13", vec![10.0; 10], 0.0, thirteenth_g, |x| edges().map(|(i, j)| l1([x.at(i), x.at(j)])).sum());
    for n in DIMENSIONS {
        let start = |entry: &dyn Fn(f64) -> f64| Vec::from_iter((1..=n).map(|i| entry(i as f64)));
        let size = n as f64;
        let signed = start(&|i| if i <= size / 2.0 { i } else { -i });
        add("4", signed, 0.0, |x| x.len() as f64 * l_infinity(x.each()), |x| l1(x.each()));
        add("5", vec![0.0; n], 0.0, |x| 20.0 * l_infinity(polynomials(x)), |x| l1(polynomials(x)));
        add("10", start(&|i| i / 10.0), 1.5 - size, |x| x.square(), |x| l1(x.pairs(|a, b| b() - a())));
        let g = |x: &Point| l1(x.each()) + 20.0 * parabolas(x).map(Term::plus).sum::<Term>();
        add("12", start(&|i| 2.0 * i), (5.0_f64.sqrt() - 1.0) / 2.0, g, twelfth_h);
        add("14", vec![1.0; n], 0.0, |x| x.len() as f64 * l_infinity(hilbert(x)), |x| l1(hilbert(x)));
    }
    cases.sort_by_key(|case| (case.name.len(), case.name));
    cases
}

fn quadratics(x: &Point) -> [Term; 3] {
    let quadratic =
        |[a, b, c, d, e]: [f64; 5]| a * x.at(1).square() + b * x.at(1) + c * x.at(2).square() + d * x.at(2) + e;
    [[1.0, -2.0, 1.0, -4.0, 4.0], [2.0, -5.0, 1.0, -2.0, 4.0], [1.0, 0.0, 2.0, -4.0, 1.0]].map(quadratic)
}

/// The maximum of three convex functions by Charalambous and Bandler, CB3.
pub(super) fn cb3(a: &dyn Fn() -> Term, b: &dyn Fn() -> Term) -> [Term; 3] {
    [a().square().square() + b().square(), (a() - 2.0).square() + (b() - 2.0).square(), 2.0 * (b() - a()).exp()]
}

fn first_g(x: &Point) -> Term {
    max(cb3(&|| x.at(1), &|| x.at(2))) + quadratics(x).into_iter().sum::<Term>()
}

/// |xⱼ| − xⱼ₊₁.
fn wedge(x: &Point, j: usize) -> Term {
    x.at(j).abs() - x.at(j + 1)
}

fn third_g(x: &Point) -> Term {
    l1([x.at(1) - 1.0, x.at(3) - 1.0])
        + 200.0 * wedge(x, 1).plus()
        + 180.0 * wedge(x, 3).plus()
        + 10.1 * l1([x.at(2) - 1.0, x.at(4) - 1.0])
        + 4.95 * (x.at(2) + x.at(4) - 2.0).abs()
}

fn polynomials<'a>(x: &'a Point) -> impl Iterator<Item = Term> + 'a {
    (1..=20).map(|j| {
        let power = |i: usize| (f64::from(j) / 20.0).powi(i as i32 - 1);
        x.linear(power) - (1..=x.len()).map(power).sum::<f64>() / x.len() as f64
    })
}

fn seventh_g(x: &Point) -> Term {
    let (q, height) = (|| x.square(), || x.at(2).abs());
    let pieces =
        [q() + height(), x.at(1) + q() + height() - 0.5, (x.at(1) - x.at(2)).abs() + height() - 1.0, x.at(1) + q()];
    (x.at(1) - 1.0).abs() + 200.0 * wedge(x, 1).plus() + 10.0 * max(pieces)
}

fn eighth_g(x: &Point) -> Term {
    let violations = [x.linear(|j| [1.0, 1.0, 2.0][j - 1]) - 3.0, -x.at(1), -x.at(2), -x.at(3)];
    let smooth = x.linear(|j| [-8.0, -6.0, -4.0][j - 1]) + 2.0 * (x.square() + x.at(1).square()) + 9.0;
    smooth + 2.0 * l1(x.each()) + 10.0 * max(violations).plus()
}

/// The squared distances from each of five points to two centres.
fn squares<'a>(x: &'a Point) -> impl Iterator<Item = [Term; 2]> + 'a {
    let points = [(2.0, 0.0), (2.0, 1.0), (3.0, 0.0), (0.0, 2.0), (1.0, 2.0)];
    points.into_iter().map(|(a, b): (f64, f64)| [1, 3].map(|j| (x.at(j) - a).square() + (x.at(j + 1) - b).square()))
}

fn eleventh_g(x: &Point) -> Term {
    let sizes = 4.0 * x.at(1).abs() + 2.0 * x.at(2).abs() + 22.0 * x.at(3).abs();
    let violations = (2.0 * x.at(2).abs() - 3.0 * x.at(1) - 7.0).plus() + (x.at(3).abs() - 4.0 * x.at(1) - 11.0).plus();
    sizes + x.linear(|j| [-33.0, 16.0, -24.0][j - 1]) + 100.0 * violations
}

fn parabolas<'a>(x: &'a Point) -> impl Iterator<Item = Term> + 'a {
    x.each().map(|x| x.clone().square() - x - 1.0)
}

/// The largest sum of all |xⱼ| but one leaves out the smallest.
fn twelfth_h(x: &Point) -> Term {
    10.0 * parabolas(x).sum::<Term>() + l1(x.each()) + max(x.each().map(|x| -x.abs()))
}

fn edges() -> impl Iterator<Item = (usize, usize)> {
    let near = (1..10).map(|i| (i, i + 1)).chain((1..9).map(|i| (i, i + 2)));
    near.chain([(1, 9), (1, 10), (2, 10), (1, 5), (4, 7)])
}

fn thirteenth_g(x: &Point) -> Term {
    let violations = (x.each().sum::<Term>() - 1.0).plus() + x.each().map(|x| (-x).plus()).sum::<Term>();
    l1(edges().map(|(i, j)| x.at(i) + x.at(j))) + 10.0 * violations
}

/// The entries of Hx, for the Hilbert matrix H.
pub(super) fn hilbert<'a>(x: &'a Point) -> impl Iterator<Item = Term> + 'a {
    (1..=x.len()).map(|i| x.linear(|j| 1.0 / (i + j - 1) as f64))
}
