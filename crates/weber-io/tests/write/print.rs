//! The report as Chromium prints it, read back with Poppler's tools.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use weber_io::OutputFormat;

use crate::browser::Browser;
use crate::render;
use crate::study::Study;

const A4: [f64; 2] = [8.27, 11.69];
const LETTER: [f64; 2] = [8.5, 11.0];

fn run(program: &str, arguments: &[&str], pdf: &Path, output: &[&str]) -> Option<Vec<u8>> {
    let output = Command::new(program).args(arguments).arg(pdf).args(output).output().ok()?;
    assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    Some(output.stdout)
}

#[test]
#[ignore = "needs Chromium and Poppler; run by `cargo xtask test`"]
fn a_plan_prints_whole_and_light_on_two_pages() {
    let Some(mut browser) = Browser::start() else { return };
    let study = Study::orders(6..=6);
    browser.set_dark(true);
    browser.open("plan.html", &render(&study.report(), OutputFormat::Html), 1280);
    let rows =
        "all('table tr').filter(it => it.offsetParent).map(row => all('td', row).map(it => it.textContent).join(' '))";
    let rows: Vec<String> = serde_json::from_value(browser.evaluate(rows)).unwrap();
    assert!(rows.len() > 30);
    for paper in [A4, LETTER] {
        let pdf = browser.print(paper);
        let Some(text) = run("pdftotext", &["-raw"], &pdf, &["-"]) else {
            _ = writeln!(std::io::stderr(), "skipped: the test of printing needs pdftotext on PATH");
            return;
        };
        let text = String::from_utf8(text).unwrap();
        let pages = Vec::from_iter(text.split_terminator('\u{c}'));
        assert!(pages.len() <= 2, "{} pages", pages.len());
        let squeezed = |text: &str| String::from_iter(text.split_whitespace());
        for row in &rows {
            assert!(squeezed(&text).contains(&squeezed(row)), "{row:?} is not in\n{text}");
        }
        for page in pages {
            let last = page.trim_end().lines().last().unwrap();
            assert!(!["Sites", "Candidates", "Demand within"].iter().any(|head| last.starts_with(head)), "{last}");
        }

        // The map is the one wide image. Its pixels are square, so circles are round.
        let images = String::from_utf8(run("pdfimages", &["-list"], &pdf, &[]).unwrap()).unwrap();
        let images = Vec::from_iter(images.lines().skip(2).map(|line| Vec::from_iter(line.split_whitespace())));
        let maps = Vec::from_iter(images.iter().filter(|it| it[2] == "image" && it[3].parse::<u32>().unwrap() > 1000));
        let [map] = maps[..] else { panic!("{images:?}") };
        assert!(map[12].parse::<i32>().unwrap().abs_diff(map[13].parse().unwrap()) <= 1, "{map:?}");

        let image = run("pdftoppm", &["-r", "30", "-f", map[0], "-l", map[0]], &pdf, &[]).unwrap();
        let pixels = image.rchunks_exact(3);
        let share = |test: fn(&[u8]) -> bool| pixels.clone().filter(|it| test(it)).count() as f64 / pixels.len() as f64;
        let (dark, sea) = (share(|it| it.iter().all(|&value| value < 90)), share(|it| it == [0xdf, 0xea, 0xf2]));
        assert!(dark < 0.01 && sea > 0.02, "{dark} of the page is dark, and {sea} is sea");
    }
    assert_eq!(browser.evaluate("color('land')"), "#232c37", "the page is dark again");
    assert_eq!(browser.errors, [] as [serde_json::Value; 0]);
}
