//! The content of the SVG plot and the HTML report, checked without a browser.

use serde_json::Value;
use weber::Points;
use weber_io::{Dataset, OutputFormat, ReadOptions, Setup, Source, read_demand, read_model};

use crate::{Run, SHOPS, read, render, sample, spread};

fn scene(page: &str) -> Value {
    let start = page.split_once(r#"<script id="scene" type="application/json">"#).unwrap().1;
    serde_json::from_str(start.split_once("</script>").unwrap().0).unwrap()
}

fn numbers(value: &Value) -> Vec<f64> {
    serde_json::from_value(value.clone()).unwrap()
}

/// The rings of a layer, in the scene's coordinates.
fn layer(scene: &Value, kind: &str) -> Vec<Vec<[f64; 2]>> {
    let layer = scene["layers"].as_array().unwrap().iter().find(|layer| layer["kind"] == kind).unwrap();
    let step = layer["step"].as_f64().unwrap();
    let unpack = |path: &Value| {
        let mut at = [0.0; 2];
        let vertex = |pair: &[f64]| {
            at = [at[0] + step * pair[0], at[1] + step * pair[1]];
            at
        };
        numbers(path).chunks(2).map(vertex).collect()
    };
    layer["paths"].as_array().unwrap().iter().map(unpack).collect()
}

/// Whether each mark, in the order of the rows, is inside the layer by the even-odd rule.
fn marks_inside(scene: &Value, kind: &str) -> Vec<bool> {
    let rings = layer(scene, kind);
    let [xs, ys, rows] = ["x", "y", "row"].map(|key| numbers(&scene["marks"][key]));
    let mut inside = vec![false; rows.len()];
    for ((x, y), row) in xs.into_iter().zip(ys).zip(rows) {
        let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let crossed =
            edges.filter(|(a, b)| (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]));
        inside[row as usize] = crossed.count() % 2 == 1;
    }
    inside
}

#[test]
fn land_lies_under_inland_places_and_sea_under_the_others_on_every_kind_of_map() {
    type Places = &'static [[f64; 2]];
    let maps: [(Places, Places); 6] = [
        (&[[-105.0, 39.7], [-84.4, 33.7]], &[[-90.0, 26.0], [-130.0, 40.0]]),
        (&[[175.5, -39.0], [178.0, -17.8]], &[[-175.0, -30.0], [179.9, -30.0]]),
        (&[[-40.0, 75.0], [100.0, 65.0], [-178.0, 67.0]], &[[0.0, 90.0], [180.0, 80.0]]),
        (&[[0.0, -89.0], [120.0, -74.0], [179.0, -87.0]], &[[-170.0, -74.5], [-40.0, -70.0]]),
        (
            &[[-60.0, -5.0], [20.0, 10.0], [135.0, -25.0], [-150.0, 65.0], [90.0, -80.0]],
            &[[-170.0, 0.0], [75.0, -20.0]],
        ),
        (&[[100.0, 50.0], [260.0, 40.0], [135.0, -25.0], [300.0, -35.0]], &[[200.0, 0.0]]),
    ];
    for (land, sea) in maps {
        let places = [land, sea].concat();
        let run = Run::fixed(Dataset::new(&places[..]).unwrap().into_geographic().unwrap(), &places[..1]);
        let expected: Vec<bool> = (0..places.len()).map(|row| row < land.len()).collect();
        assert_eq!(marks_inside(&scene(&render(&run.report(), OutputFormat::Html)), "land"), expected, "{places:?}");
    }
}

#[test]
fn a_set_and_the_coverage_radius_of_an_asymmetric_gauge_are_drawn_where_they_are() {
    let model = r#"inside = [{ kind = "halfspace", normal = [1, 0], offset = 5 }]
        gauge = { kind = "ellipsoid", matrix = [[1, 0], [0, 1]], center = [-0.8, 0] }"#;
    let setup =
        Setup::new(read("x,y\n0,0\n3,4\n10,0\n-3,0\n")).model(read_model(Source::bytes("m.toml", model)).unwrap());
    let run = Run::check(setup, &[[0.0, 0.0]]);
    let scene = scene(&render(&run.report().within(6.0).unwrap(), OutputFormat::Html));
    assert_eq!(marks_inside(&scene, "inside"), [true, true, false, true]);
    assert_eq!(marks_inside(&scene, "reach"), [true, true, true, false]);
}

#[test]
fn a_million_named_points_make_a_small_page_that_says_so_and_loses_no_weight() {
    const POINTS: usize = 1_000_000;
    let values: Vec<f64> = (0..POINTS).flat_map(spread).collect();
    let dataset = Dataset::new(Points::from_rows(&values, 2).unwrap()).unwrap();
    let dataset = dataset.with_weights((0..POINTS).map(|row| 1.0 + (row % 7) as f64 / 3.0).collect()).unwrap();
    let dataset = dataset.with_names((0..POINTS).map(|_| "<<< a name that is long once escaped >>>")).unwrap();
    let run = Run::fixed(dataset, &Vec::from_iter((1..9).map(spread)));
    let page = render(&run.report(), OutputFormat::Html);
    assert!(page.len() < 5_000_000, "{} bytes", page.len());
    assert!(page.contains("The 1,000,000 points are aggregated"));
    let scene = scene(&page);
    let [counts, weights] = ["count", "weight"].map(|key| numbers(&scene["marks"][key]));
    let owners = numbers(&scene["views"][0]["facility"]);
    for (index, facility) in run.solutions[0].facilities().iter().enumerate() {
        let sum =
            |values: &[f64]| values.iter().zip(&owners).filter(|it| *it.1 == index as f64).map(|it| it.0).sum::<f64>();
        assert_eq!(sum(&counts), facility.points as f64);
        assert!((sum(&weights) / facility.load - 1.0).abs() < 1e-6);
    }
}

#[test]
fn many_dimensions_are_drawn_on_principal_axes() {
    let iris = read_demand(sample("iris.csv"), &ReadOptions::new()).unwrap();
    let run = Run::fixed(iris.clone(), &[iris.points().row(0)]);
    for format in [OutputFormat::Html, OutputFormat::Svg] {
        // Fisher's irises have 92.5% and 5.3% of their variance on the first two axes.
        let picture = render(&run.report(), format);
        assert!(picture.contains("Principal axis 1 (92.5%)") && picture.contains("Principal axis 2 (5.3%)"));
    }
}

#[test]
fn the_axes_name_their_main_columns_and_a_dominant_column_gets_a_hint() {
    let page = |name: &str| {
        let data = read_demand(sample(name), &ReadOptions::new()).unwrap();
        render(&Run::fixed(data.clone(), &[data.points().row(0)]).report(), OutputFormat::Html)
    };
    let wine = page("wine.csv");
    assert!(wine.contains("(99.8%): mostly proline") && wine.contains("proline alone has 99.8% of the variance"));
    assert!(!page("iris.csv").contains("alone has"));
}

#[test]
fn rows_at_one_position_make_one_dot() {
    let run = Run::fixed(read("name,x,y,weight\nA,0,0,2\nB,9,9,4\nC,0,0,3\n"), &[[1.0, 1.0]]);
    let scene = scene(&render(&run.report(), OutputFormat::Html));
    assert_eq!(["weight", "count"].map(|key| numbers(&scene["marks"][key])), [[5.0, 4.0], [2.0, 1.0]]);
    assert_eq!(scene["names"], serde_json::json!({"text": ["B", "C", "A"], "mark": [1, 0, 0]}));
}

#[test]
fn the_plot_has_a_dot_for_each_point_and_a_sweep_has_its_curve() {
    let plot = render(&Run::sweep(Setup::new(read(SHOPS)), 2..=3).report(), OutputFormat::Svg);
    let circles = |id: &str| plot.split_once(id).unwrap().1.split_once("</g>").unwrap().0.matches("<circle").count();
    assert_eq!([r#"id="demand""#, r#"id="facilities""#, r#"class="cost""#].map(circles), [5, 3, 2]);
    assert!(plot.contains("<title>k = 2: 11</title>") && plot.contains("<title>k = 3: 6</title>"));
}

#[test]
fn degenerate_data_gives_finite_pictures() {
    let tables = [
        "x,y\n3,3\n",
        "x\n0\n10\n",
        "x,y\n0,0\n0,1e-90\n",
        "x,y\n-1e99,0\n1e99,1e99\n",
        "x,y\n1e15,5\n1.000000000000001e15,5\n",
        "x,y,z\n1,1,1\n",
        "x,y,z\n1,1,1\n2,2,2\n",
        "x,y,weight\n0,0,1e90\n1,1,0\n",
        "lon,lat\n0,90\n",
        "lon,lat\n180,0\n-180,0\n",
        "lon,lat\n0,90\n0,-90\n",
        "lon,lat\n2.35,48.85\n2.350001,48.85\n",
    ];
    for table in tables {
        let dataset = read(table);
        let run = Run::fixed(dataset.clone(), &[dataset.points().row(0)]);
        for distance in [0.0, 5000.0, 1e300] {
            let report = run.report().within(distance).unwrap();
            let text = render(&report, OutputFormat::Svg) + &report.summary();
            assert!(!text.contains("NaN") && !text.contains("inf"), "{table}");
            let scene = scene(&render(&report, OutputFormat::Html));
            let size = numbers(&scene["size"]);
            for (key, side) in ["x", "y"].into_iter().zip(size) {
                assert!(numbers(&scene["marks"][key]).iter().all(|at| (-0.2..side + 0.2).contains(at)), "{table}");
            }
        }
    }
}
