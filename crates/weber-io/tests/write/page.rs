//! The report in a real browser, under real mouse and keyboard events.

use serde_json::{Value, json};
use weber_io::{
    AmountSpec, Comparison, CostTable, Dataset, OutputFormat, ReadOptions, Setup, Source, Terms, read_centers,
    read_region,
};

use crate::browser::Browser;
use crate::study::Study;
use crate::{Run, cities, read, read_with, render, sample, spread};

const PHONE: u32 = 360;

/// All cases share one browser, because starting it takes longer than running them.
#[test]
#[ignore = "needs Chromium; run by `cargo xtask test`"]
fn the_report_works_in_chromium() {
    let Some(mut browser) = Browser::start() else { return };
    for case in [
        hover_and_zoom_work,
        a_study_works_at_both_widths_and_in_both_themes,
        the_keyboard_reaches_every_control,
        a_table_of_costs_switches_without_a_map,
        polygons_and_detours_are_described,
        text_stays_text,
        an_aggregated_world_can_be_hovered,
    ] {
        case(&mut browser);
        assert_eq!(browser.errors, [] as [Value; 0]);
    }
    browser.open("faulty.html", "<script>missing()</script>", 400);
    assert_eq!(browser.errors.len(), 1, "a fault in a page should be noticed");
}

/// Scrolls the map into view, and returns the window coordinates of a point of the scene.
fn pixel(browser: &mut Browser, point: &str) -> [f64; 2] {
    browser.evaluate("map.scrollIntoView({ block: 'nearest', behavior: 'instant' })");
    let expression = format!("toPixels(view, {point}).map((at, i) => at + map.getBoundingClientRect()[i ? 'y' : 'x'])");
    serde_json::from_value(browser.evaluate(&expression)).unwrap()
}

fn pixel_of(browser: &mut Browser, target: &str) -> [f64; 2] {
    pixel(browser, &format!("...placeOf({target})"))
}

/// The visible text of the elements that match `selector`, with single spaces.
fn text(browser: &mut Browser, selector: &str) -> String {
    let text = browser.evaluate(&format!(
        "all({selector:?}).filter(it => it.getClientRects().length).map(it => it.innerText).join(' ')"
    ));
    Vec::from_iter(text.as_str().unwrap().split_whitespace()).join(" ")
}

fn tooltip(browser: &mut Browser, at: [f64; 2]) -> String {
    browser.hover(at);
    text(browser, "#tip")
}

fn zoom(browser: &mut Browser) -> f64 {
    browser.evaluate("Number(map.dataset.zoom)").as_f64().unwrap()
}

/// A checksum of the map's background, once it is drawn for the current state.
fn picture(browser: &mut Browser) -> Value {
    let pixels = "new Uint32Array(background.getContext('2d').getImageData(0, 0, view.width, view.height).data.buffer)";
    browser.evaluate(&format!("{pixels}.reduce((sum, pixel) => (sum * 31 + pixel) % 1e9, 0)"))
}

#[track_caller]
fn assert_begins(text: &str, beginning: &str) {
    assert!(text.starts_with(beginning), "{text:?} does not begin with {beginning:?}");
}

fn hover_and_zoom_work(browser: &mut Browser) {
    let fixed = read_centers(sample("warehouses.csv"), &cities(), &ReadOptions::new()).unwrap();
    let setup = Setup::new(cities()).fixed(fixed).outside(read_region(sample("great_lakes.geojson")).unwrap());
    let run = Run::sweep(setup, 2..=4);
    browser.open("us.html", &render(&run.report().within(500.0).unwrap(), OutputFormat::Html), 1280);
    let counts =
        "[siteRows().length, siteRows().filter(it => it.matches('.fixed')).length, all('.cost circle').length]";
    assert_eq!(browser.evaluate(counts), json!([4, 2, 3]));
    let colours =
        "new Set(new Uint32Array(background.getContext('2d').getImageData(0, 0, 1200, 600).data.buffer)).size";
    assert!(browser.evaluate(colours).as_u64().unwrap() > 1000);

    let memphis = pixel_of(browser, "{ site: 0 }");
    assert_begins(&tooltip(browser, memphis), "Memphis warehouse Status fixed");
    let denver = "{ mark: scene.names.mark[scene.names.text.indexOf('Denver')] }";
    let at = pixel_of(browser, denver);
    assert_begins(&tooltip(browser, at), "Denver population");
    assert_eq!(tooltip(browser, [at[0], 5.0]), "");

    browser.hover(at);
    browser.wheel(at, -200.0, true);
    assert!(zoom(browser) > 1.5);
    let (stayed, moved) = (pixel_of(browser, denver), pixel_of(browser, "{ site: 0 }"));
    assert!((stayed[0] - at[0]).abs() < 2.0 && moved[0] > memphis[0] + 100.0, "{stayed:?} {moved:?}");
    browser.drag(stayed, [stayed[0] + 80.0, stayed[1]]);
    assert_begins(&tooltip(browser, [stayed[0] + 80.0, stayed[1]]), "Denver");
    browser.click("[aria-label='Show all']");
    browser.click("[aria-label='Zoom in']");
    assert_eq!(zoom(browser), 2.0);
    browser.click("[aria-label='Zoom out']");

    // The wheel alone scrolls the page, in both directions.
    for distance in [-50.0, 50.0] {
        let (at, before) = (pixel_of(browser, denver), browser.evaluate("scrollY"));
        browser.wheel(at, distance, false);
        assert!((0..100).any(|_| browser.evaluate("scrollY") != before) && zoom(browser) == 1.0);
    }

    // A click on a pin and then on its row, or two on the row, zoom there. Escape works wherever the focus is.
    let reno = pixel_of(browser, "{ site: 1 }");
    browser.drag(reno, reno);
    for _ in 0..2 {
        browser.click(".sites tbody tr:nth-child(2)");
        assert!(browser.evaluate("state.chosen") == 1 && zoom(browser) > 1.0);
    }
    browser.press("Escape");
    assert!(browser.evaluate("state.chosen") == -1 && zoom(browser) == 1.0);
}

fn a_study_works_at_both_widths_and_in_both_themes(browser: &mut Browser) {
    let page = render(&Study::orders(5..=8).report(), OutputFormat::Html);
    for (width, is_dark) in [(1280, false), (PHONE, true)] {
        browser.set_dark(is_dark);
        browser.open("study.html", &page, width);
        let land = format!("{}", if is_dark { 0xff37_2c23_u32 } else { 0xfff8_fbfc });
        let pixels =
            "new Uint32Array(background.getContext('2d').getImageData(0, 0, view.width, view.height).data.buffer)";
        assert_eq!(browser.evaluate(&format!("{pixels}.filter(it => it === {land}).length > 5000")), true);
        let wide = "[document.documentElement, ...all('.scroll')].filter(it => it.scrollWidth > it.clientWidth)";
        let wide = browser.evaluate(&format!("{wide}.map(it => [it.firstChild.className, it.scrollWidth])"));
        assert!(width > PHONE || wide == json!([]), "these scroll sideways on a phone: {wide}");
        assert!(text(browser, ".sweep th").contains("Within 300 mi"));
        let order = [
            "Before and after",
            "What each added",
            "Sites of the plan",
            "Sites that close",
            "Candidates",
            "Demand within",
            "Details",
        ];
        let headings = text(browser, "h2");
        assert!(order.map(|it| headings.find(it).unwrap()).is_sorted() && !text(browser, "main").contains("Verdict"));

        // The page opens with the cheapest k. A row or a dot of the sweep shows another.
        let shown = "[siteRows().length, shown().sites.length, +kMenu.selectedOptions[0].text, +all('.sweep .chosen td')[0].innerText]";
        let (mut seen, mut decisions) = (Vec::new(), Vec::new());
        for (control, k) in [
            ("h1", 6),
            (".sweep tbody tr:last-child", 8),
            (".cost circle[data-index='0']", 5),
            (".sweep tbody tr:nth-child(2)", 6),
        ] {
            browser.click(control);
            assert_eq!(browser.evaluate(shown), json!([k, k, k, k]));
            assert_begins(&text(browser, ".figures tbody"), &format!("Facilities 9 {k} "));
            assert!(text(browser, ".claim").contains(&format!("plan of {k} facilities")));
            seen.push(picture(browser));
            decisions.push(text(browser, ".decision"));
        }
        assert!(
            seen[0] != seen[1] && seen[1] != seen[2] && decisions[0] != decisions[1] && decisions[0] == decisions[3]
        );

        let seattle = pixel_of(browser, "{ closed: shown().closed.findIndex(it => it.label === 'Seattle') }");
        assert_begins(&tooltip(browser, seattle), "Seattle Status closed Load today");
        let unused = "{ candidate: candidateRows.findIndex(it => it.cells[0].textContent === 'Minneapolis') }";
        let at = pixel_of(browser, unused);
        assert_eq!(tooltip(browser, at), "Minneapolis Status unused candidate Opening cost 340,000 Capacity 3,000");
        let is_below = browser.evaluate("tip.getBoundingClientRect().top >= map.getBoundingClientRect().bottom");
        assert_eq!(is_below, width == PHONE, "on a phone the tooltip leaves the map free");
        assert!(text(browser, "#candidates").contains("Minneapolis") && !text(browser, "#candidates").contains("Reno"));
        let full = "all('.sites td').find(it => it.textContent === '>99.9%').firstElementChild.style.getPropertyValue('--fill')";
        assert_eq!(browser.evaluate(full), "100%");

        for control in ["#moves", "#links", "#show-today"] {
            let before = picture(browser);
            browser.click(control);
            assert_ne!(picture(browser), before, "{control}");
        }
        assert!(text(browser, "h2").contains("Sites today") && browser.evaluate("shown().sites.length") == 9);
        browser.click("#search");
        browser.type_text("boul");
        browser.click("#matches li");
        assert!(
            text(browser, "#tip").starts_with("Boulder pallets") && text(browser, "#tip").contains("Today Denver, 24")
        );
        browser.click("table.closed tbody tr");
        assert!(text(browser, "#tip").contains("Status closed") && text(browser, "h2").contains("Sites of the plan"));
        browser.click("#details summary");
        assert!(text(browser, "#details").contains("Verdict"));
    }
    browser.set_dark(false);
}

fn the_keyboard_reaches_every_control(browser: &mut Browser) {
    browser.open("keys.html", &render(&Study::towns(2..=4).report(), OutputFormat::Html), 1280);
    let mut step = |selector: &str, keys: &[&str], expression: &str, expected: Value| {
        if !selector.is_empty() {
            browser.tab_to(selector);
        }
        keys.iter().for_each(|key| browser.press(key));
        assert_eq!(browser.evaluate(expression), expected, "{selector} {keys:?}");
    };
    let sites = "shown().sites.map(it => it.label).join()";
    step(".sweep tr", &["Enter"], sites, json!("Oak,Rowan"));
    step("#show-plan", &["ArrowLeft"], sites, json!("Oak,Pine,Rowan"));
    step("#k", &["ArrowDown"], sites, json!("Oak,Rowan,Spruce"));
    // Ashby is under Oak's pin, where no pointer finds it.
    let found = "tip.innerText.split(/\\s+/).join(' ')";
    step("#search", &["a", "S", "h", "Enter"], found, json!("Ashby demand 10 Today Oak, 0 Plan Oak, 0"));
    step("", &["Escape"], "[tip.hidden, state.zoom, searchBox.value]", json!([true, 1, ""]));
    step("", &["o", "ArrowDown", "Enter"], "[searchBox.value, state.chosen]", json!(["Rowan", 1]));
    step("", &["Escape", "z"], "matchList.innerText", json!("Nothing has this name"));
    step("#map", &["+", "+", "-", "ArrowRight"], "[state.zoom, state.x > scene.size[0] / 2]", json!([2, true]));
    step("[aria-label='Zoom in']", &["Enter"], "state.zoom", json!(4));
    step("[aria-label='Show all']", &[" "], "state.zoom", json!(1));
    step(
        "#moves",
        &[" "],
        "[state.onlyMoves, marks.weight.filter((_, mark) => moves(mark))]",
        json!([true, [6, 5, 1]]),
    );
    step("#links", &[" "], "state.links", json!(false));
    step(".sites tr:last-child", &["Enter"], "state.chosen", json!(2));
    step("", &["Escape"], "[state.chosen, state.zoom]", json!([-1, 1]));
    step("table.closed tr", &["Enter"], "tip.firstChild.innerText", json!("Pine"));
    step("#details summary", &["Enter"], "details.open", json!(true));
}

fn a_table_of_costs_switches_without_a_map(browser: &mut Browser) {
    let table = CostTable::from_rows(3, vec![0.0, 5.0, 9.0, 5.0, 0.0, 7.0, 9.0, 7.0, 0.0]);
    let today = weber_io::read_sites(Source::bytes("now.csv", "site\n0\n"), None, &ReadOptions::new()).unwrap();
    let mut sites = weber_io::SiteLists::default();
    sites.baseline = Some(today);
    let setup = Setup::with_cost_table(&table, None, sites, Terms::default()).unwrap();
    browser.open("table.html", &render(&Study::new(setup, 1..=2, [1.0, 6.0]).report(), OutputFormat::Html), 1280);
    let state = "[all('.sites tbody tr, .candidates tbody tr').filter(it => it.offsetParent).length, all('.figures td').filter(it => it.offsetParent)[6].innerText]";
    assert_eq!(browser.evaluate(state)[1], "5");
    browser.click(".sweep tbody tr");
    assert_eq!(browser.evaluate(state), json!([2, "12"]));
    browser.click("#show-today");
    assert!(text(browser, "h2").contains("Sites today"));
    browser.click("#search");
    browser.type_text("2");
    browser.press("Enter");
    assert_eq!(text(browser, "#answer"), "In the plan, 2 is served by 1, at 7. Today it is served by 0, at 9.");
}

fn polygons_and_detours_are_described(browser: &mut Browser) {
    let square = |x: i32| format!("\"POLYGON(({x} 0,{0} 0,{0} 400,{x} 400,{x} 0))\"", x + 400);
    let demand = read(&format!(
        "name,shape,weight\nWest,{},3\nMiddle,{},2\nEast,{},1\n",
        square(1000),
        square(1400),
        square(2600)
    ));
    let sites = "name,x,y,room\nSmall,1200,100,3\nLarge,2800,100,9\n";
    let (sites, mut terms) =
        (read_centers(Source::bytes("s.csv", sites), &demand, &ReadOptions::new()).unwrap(), Terms::default());
    terms.capacity = Some(AmountSpec::Column("room".into()));
    let run = Run::sweep(Setup::new(demand).candidates(sites).terms(terms), 2..=2);
    browser.open("areas.html", &render(&run.report(), OutputFormat::Html), 1280);
    // A corner of the polygon, far from its dot.
    let at = pixel(browser, "marks.x[1] + 80, marks.y[1] - 80");
    assert_eq!(tooltip(browser, at), "Middle weight 2 Served by Large, 1,204 Passes Small");
    let opacity =
        "background.getContext('2d').getImageData(...toPixels(view, marks.x[1] + 80, marks.y[1] - 80), 1, 1).data[3]";
    assert!(browser.evaluate(opacity).as_u64().unwrap() > 90);
}

fn text_stays_text(browser: &mut Browser) {
    let names = ["</script><script>console.log(1)</script>", "<!--<script>\"&amp;<img src=x>]]>\u{ffff}"];
    let dataset = Dataset::new([[0.0, 0.0], [5.0, 3.0]]).unwrap().with_columns(["<u>x", "</svg>\u{1}"]).unwrap();
    let run = Run::fixed(dataset.with_names(names).unwrap(), &[[0.0, 0.0]]);
    browser.open("names.html", &render(&run.report(), OutputFormat::Html), 1280);
    assert_eq!(browser.evaluate("siteRows()[0].cells[1].textContent"), format!("near {}", names[0]));
    let at = pixel_of(browser, "{ mark: 1 }");
    assert_begins(&tooltip(browser, at), names[1]);
    let foreign = "document.querySelectorAll('script, img, u').length";
    assert_eq!(browser.evaluate(foreign), 2);

    let run = Run::fixed(run.setup.dataset().clone(), &[[0.0, 0.0], [5.0, 3.0]]);
    browser.open("names.svg", &render(&run.report(), OutputFormat::Svg), 1280);
    assert_eq!(browser.evaluate("document.querySelectorAll('parsererror, script, img, u').length"), 0);
    assert!(browser.evaluate("document.documentElement.textContent").as_str().unwrap().contains(names[0]));

    // Names of sites reach the decision, the lists and the search.
    let demand = read_with("x,y,<u>w\n0,0,2\n9,0,1\n", ReadOptions::new().weight("<u>w"));
    let [today, offers] = ["name,x,y\n<img src=x>,5,5\n", "name,x,y\n<u>new,0,0\n<script>1</script>,20,20\n"]
        .map(|text| read_centers(Source::bytes("<u>.csv", text), &demand, &ReadOptions::new()).unwrap());
    let study = Study::new(Setup::new(demand).candidates(offers).baseline(today), 1..=1, [1.0, 2.0]);
    browser.open("sites.html", &render(&study.report(), OutputFormat::Html), 1280);
    assert_eq!(text(browser, "h1"), "Close <img src=x>, and open <u>new.");
    browser.click("#search");
    browser.type_text("<");
    assert_eq!(text(browser, "#matches span"), "<u>new <img src=x> <script>1</script>");
    assert_eq!(browser.evaluate(foreign), 2);

    let file = |name: &str| Source::bytes(name, render(&study.report(), OutputFormat::Json));
    let mut page = Vec::new();
    Comparison::read([file("<img src=x>"), file("<script>")]).unwrap().render(OutputFormat::Html, &mut page).unwrap();
    browser.open("compared.html", &String::from_utf8(page).unwrap(), PHONE);
    assert_eq!(
        browser.evaluate(&format!("[{foreign}, document.documentElement.scrollWidth <= innerWidth]")),
        json!([0, true])
    );
}

fn an_aggregated_world_can_be_hovered(browser: &mut Browser) {
    let places: Vec<[f64; 2]> = (0..100_000).map(spread).map(|[x, y]| [360.0 * x - 180.0, 120.0 * y - 60.0]).collect();
    let run = Run::fixed(Dataset::new(&places[..]).unwrap().into_geographic().unwrap(), &[[179.0, 0.0], [0.0, 0.0]]);
    browser.open("world.html", &render(&run.report(), OutputFormat::Html), 1280);
    let at = pixel_of(browser, "{ mark: 0 }");
    let text = tooltip(browser, at);
    assert!(text.contains(" points Served by facility ") && text.ends_with("km on average"), "{text}");
}
