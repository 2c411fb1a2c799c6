//! Travel by road: each kind of network, each way to name points and sites, and the outputs.

use serde_json::json;

use crate::folder::{Folder, assert_close, assert_mentions, centers, cost};

/// A ring of one-way streets around a square of side 1000 m, anticlockwise from the origin, with a slow north side.
const RING: &str = "wkt,kmh,way\n\
    \"SRID=25832;LINESTRING(500000 0,501000 0,501000 1000)\",60,yes\n\
    \"SRID=25832;LINESTRING(500000 1000,501000 1000)\",30,-1\n\
    \"SRID=25832;MULTILINESTRING((500000 1000,500000 500),(500000 500,500000 0))\",60,yes\n";

/// Two houses 100 m south of the ring.
const HOUSES: &str = "name,x,y,weight\nwest,500200,-100,3\neast,500700,-100,1\n";

/// A path a - b - c - d.
const EDGES: &str = "from,to,minutes\na,b,1\nb,c,2\nc,d,4\n";

fn ring() -> Folder {
    Folder::new(HOUSES).with("ring.csv", RING).with("depot.csv", "name,x,y\ndepot,500500,50\n")
}

fn helsinki() -> Folder {
    let folder = Folder::new("").with_sample("in.csv", "helsinki_addresses.csv");
    folder.with_sample("map.pbf", "helsinki.osm.pbf").with_sample("sites.csv", "helsinki_stations.csv")
}

#[test]
fn a_layer_gives_lengths_or_times_in_either_direction_with_both_legs() {
    let (folder, depot) = (ring(), "in.csv --roads ring.csv -k 1 --candidates depot.csv");
    assert_eq!(folder.gives(depot, 3.0 * 450.0 + 350.0, &[])["unit"], "m");
    folder.gives(&format!("{depot} --oneway way"), 3.0 * 3850.0 + 350.0, &[]);
    folder.gives(&format!("{depot} --oneway way --direction to-facility"), 3.0 * 450.0 + 3950.0, &[]);
    let timed = folder.gives(&format!("{depot} --oneway way --speed kmh"), 3.0 * (0.6 + 4.7) + 0.6 + 0.2, &[]);
    let settings =
        json!({"input": "ring.csv", "travel": "time", "speed": "kmh", "oneway": "way", "direction": "from-facility"});
    assert_eq!((&timed["unit"], &timed["settings"]["roads"]), (&json!("min"), &settings));
    folder.gives(&format!("{depot} --speed 30"), 3.0 * (0.6 + 0.6) + 0.6 + 0.4, &[]);
    assert_eq!(folder.gives(&format!("{depot} --miles"), 1700.0 / 1609.344, &[])["unit"], "mi");
    // A point and a site at the same position cost nothing.
    folder.gives("in.csv --roads ring.csv -k 1 --candidates in.csv", 700.0, &[]);
}

#[test]
fn without_candidates_a_facility_stands_at_a_junction_or_where_a_point_joins() {
    let folder = ring().with(
        "north.geojson",
        r#"{"type":"Polygon","coordinates":[[[499000,400],[502000,400],[502000,2000],[499000,2000],[499000,400]]]}"#,
    );
    let result = folder.gives("in.csv --roads ring.csv -k 1", 400.0 + 500.0, &[]);
    assert_eq!(
        (centers(&result), &result["bound"]["gap"].as_f64().map(|gap| gap < 1e-6)),
        (vec![vec![500200.0, 0.0]], &Some(true))
    );
    let inside = folder.gives("in.csv --roads ring.csv -k 1 --inside north.geojson", 3.0 * 800.0 + 1300.0, &[]);
    assert_eq!(centers(&inside), [[500000.0, 500.0]]);
    let fixed = folder.gives("in.csv --roads ring.csv -k 2 --fixed depot.csv", 300.0 + 350.0, &[]);
    assert_eq!(
        (centers(&fixed), &fixed["facilities"][0]["name"]),
        (vec![vec![500500.0, 50.0], vec![500200.0, 0.0]], &json!("depot"))
    );
    folder.gives(
        "in.csv --roads ring.csv -k 2 --fixed depot.csv --capacity 1 --fixed-capacity 3",
        3.0 * 450.0 + 100.0,
        &[],
    );
}

#[test]
fn given_facilities_are_scored_where_they_stand() {
    let folder = ring();
    assert_close(cost(&folder.json("check in.csv --roads ring.csv --centers depot.csv")), 1700.0);
    for (candidates, best) in [("", 900.0), ("--candidates in.csv", 700.0)] {
        let result = folder.gives(&format!("in.csv --roads ring.csv -k 1 --init depot.csv {candidates}"), best, &[]);
        assert_close(result["baseline"]["objective"].as_f64().unwrap(), 1700.0);
    }
    let sweep = folder.json("sweep in.csv --roads ring.csv -k 1..2");
    assert_eq!([0, 1].map(|at| cost(&sweep["results"][at]).round()), [900.0, 400.0]);
}

#[test]
fn demand_in_another_system_finds_its_roads_and_keeps_its_own_coordinates() {
    // The central meridian of the ring's system is 9° east, and its northings start at the equator.
    let folder = ring().with("in.csv", "lat,lon\n0,9\n");
    let result = folder.gives("in.csv --roads ring.csv -k 1", 0.0, &[&["to find its roads", "the network's", "25832"]]);
    assert!((centers(&result)[0][0] - 9.0).abs() < 1e-9 && centers(&result)[0][1].abs() < 1e-9);
    let folder = ring().with("in.csv", "y,x\n-100,500200\n");
    assert_eq!(centers(&folder.gives("in.csv --columns y,x --roads ring.csv -k 1", 100.0, &[])), [[0.0, 500200.0]]);
}

#[test]
fn geofabrik_s_column_is_obeyed_and_another_is_pointed_out() {
    let depot = "in.csv --roads ring.csv -k 1 --candidates depot.csv";
    let lines = RING.replace("way", "oneway");
    let folder = ring().with("ring.csv", lines.replacen("yes", "F", 1).replace("-1", "T").replace("yes", "B"));
    folder.gives(depot, 3.0 * 3850.0 + 350.0, &[]);
    ring().with("ring.csv", lines).gives(depot, 1700.0, &[&["both ways", "--oneway oneway"]]);
}

#[test]
fn lines_are_read_from_geojson_and_kml() {
    let (line, length) = ("[[0,0],[0.01,0]]", 0.01_f64.to_radians() * 6371.0088);
    let folder = Folder::new("lon,lat\n0,0\n0.01,0\n")
        .with(
            "a.geojson",
            format!(
                r#"{{"type":"Feature","properties":{{}},"geometry":{{"type":"LineString","coordinates":{line}}}}}"#
            ),
        )
        .with("b.geojson", format!(r#"{{"type":"MultiLineString","coordinates":[{line}]}}"#))
        .with(
            "c.kml",
            "<kml><Placemark><LineString><coordinates>0,0 0.01,0</coordinates></LineString></Placemark></kml>",
        );
    for file in ["a.geojson", "b.geojson", "c.kml"] {
        assert_eq!(folder.gives(&format!("in.csv -k 1 --roads {file}"), length, &[])["unit"], "km");
    }
}

#[test]
fn rows_name_the_nodes_of_a_table_of_edges() {
    let folder = Folder::new("shop,node,demand\nP,a,1\nQ,d,5\n")
        .with("edges.csv", EDGES)
        .with("sites.csv", "at,rent\nb,1\nc,20\n");
    let every_node = folder.gives("--roads edges.csv -k 1 --objective max", 4.0, &[]);
    assert_eq!((&every_node["facilities"][0]["site"], &every_node["unit"]), (&json!("c"), &json!("min")));
    folder.gives("in.csv --roads edges.csv -k 1 -o best.json", 7.0, &[]);
    assert_close(cost(&folder.json("check in.csv --roads edges.csv --centers best.json")), 7.0);
    folder.gives(
        "in.csv --id node --roads edges.csv --candidates sites.csv --site-id at --opening-cost rent -o rent.json",
        32.0,
        &[],
    );
    assert_close(
        cost(&folder.json("check in.csv --roads edges.csv --candidates sites.csv --site-id at --centers rent.json")),
        31.0,
    );
    folder.gives(
        "in.csv --roads edges.csv --candidates sites.csv -k 2 --fixed best.json",
        1.0,
        &[&["took the column \"at\"", "--site-id"], &["nothing uses"]],
    );
    let cut_off: &[&str] = &["3 of its 4 nodes are cut off"];
    folder.gives("in.csv --roads edges.csv -k 1 --oneway all", 35.0, &[cut_off]);
    folder.gives("in.csv --roads edges.csv -k 1 --oneway all --direction to-facility", 7.0, &[cut_off]);

    let folder = folder.with("in.csv", "node\na\nz\nd\n");
    folder.refuses("solve in.csv --roads edges.csv -k 1", &["1 of the 3 points", "\"z\"", "--skip-invalid"]);
    let skipped = folder.gives("in.csv --roads edges.csv -k 1 --skip-invalid", 7.0, &[&["left out", "\"z\""]]);
    assert_eq!(skipped["assignment"], json!([0, null, 0]));
}

#[test]
fn the_columns_of_edges_are_found_or_asked_for() {
    let folder = Folder::new("")
        .with("bare.txt", "1 2 1\n2 3 2\n3 4 4\n")
        .with("two.csv", "id,source,target,length_km,time\n1,a,b,5,7\n")
        .with("odd.csv", "p,q,r,s\na,b,5,7\n")
        .with("both.csv", "u,v,weight\na,b,5\nb,a,7\n");
    folder.gives("--roads bare.txt -k 1", 9.0, &[]);
    let folder =
        folder.with("floats.csv", "from,to,cost\n1.0,2,1\n2.0,3,2\n").with("in.csv", "id,x,y\n1,5,5\n3.0,6,6\n");
    folder.gives("in.csv --roads floats.csv -k 1", 3.0, &[&["has no positions", "\"id\"", "--id"]]);
    folder.gives("--roads two.csv -k 1", 7.0, &[&["took \"time\" for the cost", "length_km"]]);
    assert_eq!(folder.gives("--roads two.csv -k 1 --travel distance", 5.0, &[])["unit"], "km");
    folder.refuses("solve --roads odd.csv -k 1", &["--cost-columns FROM,TO,COST"]);
    assert_eq!(folder.gives("--roads odd.csv -k 1 --cost-columns p,q,s", 7.0, &[])["unit"], "cost");
    folder.gives("--roads both.csv -k 1", 5.0, &[&["cost differently", "--oneway all"]]);
}

#[test]
fn graphs_of_dimacs_and_or_library_are_networks() {
    let folder = Folder::new("lon,lat\n10.005,0\n10.02,0\n")
        .with("g.gr", "c streets\np sp 3 4\na 1 2 10\na 2 1 30\na 2 3 10\na 3 2 10\n")
        .with("g.co", "p aux sp co 3\nv 1 10000000 0\nv 2 10010000 0\nv 3 10020000 0\n")
        .with("nodes.csv", "node\n1\n3\n")
        .with("pmed.txt", "4 4 1\n1 2 9\n2 3 2\n3 4 4\n2 1 1\n");
    let every_node = folder.gives("--roads g.gr -k 1 -o map.svg", 30.0, &[]);
    assert_eq!((centers(&every_node), &every_node["facilities"][0]["site"]), (vec![vec![10.0, 0.0]], &json!("1")));
    folder.gives("nodes.csv --roads g.gr -k 1 --direction to-facility", 20.0, &[]);
    folder.gives("in.csv --roads g.gr -k 1 -o best.json", 15.0, &[]);
    assert_close(cost(&folder.json("check in.csv --roads g.gr --centers best.json")), 15.0);
    folder.gives("--roads pmed.txt", 9.0, &[]);
    folder.refuses("solve g.gr -k 1", &["DIMACS", "--roads"]);
}

#[test]
fn far_and_cut_off_points_are_counted_and_named() {
    let island = "\"SRID=25832;LINESTRING(500000 1600,500100 1600)\",60,no\n";
    let folder = ring()
        .with("in.csv", format!("{HOUSES}farm,500200,-1500,1\nisland,500000,1610,0\n"))
        .with("ring.csv", [RING, island].concat());
    let (cut_off, split): (&[&str], &[&str]) =
        (&["1 of the 4 points", "cut off", "610 m", "\"island\""], &["2 of its 6 nodes"]);
    folder.gives(
        "in.csv --roads ring.csv -k 1",
        2400.0,
        &[split, cut_off, &["1 of the 4 points", "1000 m", "\"farm\""]],
    );
    folder
        .refuses("solve in.csv --roads ring.csv -k 1 --max-snap 700", &["1 of the 4", "--max-snap 700 m", "\"farm\""]);
    let skipped = folder.gives(
        "in.csv --roads ring.csv -k 1 --max-snap 700 --skip-invalid -o out.csv",
        900.0,
        &[split, cut_off, &["left out", "\"farm\""]],
    );
    assert_eq!(skipped["assignment"], json!([0, 0, null, 0]));
    assert_mentions(
        &folder.read("out.csv"),
        &["facility,distance,unit\nwest,500200,-100,3,0,100,m\n", "farm,500200,-1500,1,,,\n"],
    );

    let folder = ring().with("sites.csv", "id,x,y,rent\nfar,500200,-900,0\nnear,500200,0,7\n");
    let options = "in.csv --roads ring.csv --candidates sites.csv --opening-cost rent --max-snap 200 --skip-invalid";
    let facility = &folder.gives(options, 907.0, &[&["sites.csv", "left out"]])["facilities"][0];
    assert_eq!((&facility["site"], &facility["candidate"]), (&json!("near"), &json!(1)));
    folder.refuses("solve in.csv --roads ring.csv -k 3 --fixed sites.csv --max-snap 200 --skip-invalid", &["\"far\""]);
}

#[test]
fn bad_networks_and_flags_are_refused_with_the_cause() {
    let folder = helsinki();
    let map = std::fs::read(folder.path("map.pbf")).unwrap();
    let paths = r#"<osm><way id="1"><nd ref="1" lat="0" lon="0"/><nd ref="2" lat="0" lon="1"/><tag k="highway" v="path"/></way></osm>"#;
    let folder = folder
        .with("short.pbf", &map[..map.len() / 2])
        .with("paths.osm", paths)
        .with("paper.pdf", "%PDF-1.4")
        .with("negative.csv", EDGES.replace(",2", ",-2"))
        .with("swapped.csv", "lon,lat\n60.17,24.94\n")
        .with("metres.csv", HOUSES)
        .with("ring.csv", RING.replace(",30,", ",0,"));
    for (options, words) in [
        ("in.csv --roads short.pbf", &["short.pbf", "cut short"][..]),
        ("in.csv --roads paper.pdf", &["a PDF document"]),
        ("in.csv --roads sites.csv", &["sites.csv", "no lines"]),
        ("in.csv --roads paths.osm", &["no road is open to a car"]),
        ("--roads negative.csv", &["line 3", "\"-2\" is negative"]),
        ("swapped.csv --roads map.pbf", &["does not cover the points", "5 km", "swapped"]),
        ("metres.csv --roads map.pbf", &["does not cover the points", "longitude"]),
        ("--roads map.pbf", &["give a file of demand"]),
        ("map.pbf", &["OpenStreetMap", "--roads"]),
        ("in.csv --roads map.pbf --speed 30", &["--speed needs a layer of lines"]),
        ("metres.csv --roads ring.csv --mode foot", &["--mode needs an OpenStreetMap file"]),
        ("metres.csv --roads ring.csv --travel time", &["needs --speed"]),
        ("metres.csv --roads ring.csv --speed kmh", &["line 3", "no speed"]),
        ("metres.csv --roads ring.csv --oneway kmh", &["line 2", "\"60\" is not a direction"]),
        ("in.csv --mode foot", &["--roads"]),
        ("in.csv --roads map.pbf --costs sites.csv", &["--costs"]),
        ("in.csv --roads map.pbf --gauge l1", &["--gauge"]),
    ] {
        folder.refuses(&format!("solve {options} -k 1"), words);
    }
    folder.refuses("costs in.csv --roads map.pbf -o t.csv", &["--candidates"]);
    folder.refuses("costs in.csv --candidates sites.csv -o t.xlsx", &[".csv or .parquet"]);
    folder.refuses("costs in.csv --candidates sites.csv -o sites.csv", &["it is the input"]);
}

#[test]
fn a_written_table_gives_the_same_answer_as_what_it_was_made_from() {
    let folder = helsinki().with("plain.csv", "lon,lat\n24.94,60.17\n24.95,60.171\n24.945,60.175\n24.94,60.166\n");
    for (files, distance, table) in [
        ("in.csv --candidates sites.csv", "--roads map.pbf --direction to-facility", "t.csv"),
        ("in.csv --candidates sites.csv", "--roads map.pbf --mode bike", "t.parquet"),
        ("in.csv --candidates sites.csv", "--circuity 1.3", "t.csv"),
        ("plain.csv --candidates plain.csv", "--roads map.pbf --mode foot", "t.csv"),
    ] {
        let unit = if distance.contains("roads") { "in min" } else { "in km" };
        assert_mentions(&folder.summary(&format!("costs {files} {distance} -o {table}")), &[table, unit]);
        let [direct, read] =
            [distance, &format!("--costs {table}")].map(|it| folder.json(&format!("solve {files} -k 3 {it}")));
        assert_eq!((&direct["objective"], &direct["centers"]), (&read["objective"], &read["centers"]), "{distance}");
    }
    let folder = ring().with("edges.csv", "from,to,cost\na,b,1.125\n");
    folder.summary("costs in.csv --candidates depot.csv --roads ring.csv --oneway way -o t.csv");
    assert_eq!(folder.read("t.csv"), "site,demand,cost\ndepot,west,3850\ndepot,east,350\n");
    folder.summary("costs --roads edges.csv --oneway all -o t.csv");
    assert_eq!(folder.read("t.csv"), "site,demand,cost\na,a,0\nb,a,\na,b,1.1250\nb,b,0\n");
}

#[test]
fn any_junction_of_a_real_map_is_proved_and_its_outputs_name_the_unit_and_read_back() {
    let (folder, options) = (helsinki(), "in.csv --roads map.pbf --mode foot");
    let outputs = "-o out.json -o out.html -o out.svg -o out.geojson --sites out.csv";
    let summary = folder.summary(&format!("solve {options} -k 4 --within 5 --gap 0.1% {outputs}"));
    assert_mentions(&summary, &["on foot from the facility, in minutes", "Within 5 min", "anywhere on the network"]);
    let result: serde_json::Value = serde_json::from_str(&folder.read("out.json")).unwrap();
    assert!(result["bound"]["gap"].as_f64().unwrap() <= 1e-3);
    for file in ["out.json", "out.csv"] {
        let checked = folder.json(&format!("check {options} --centers {file} --gap none"));
        assert_eq!((&checked["assignment"], cost(&checked)), (&result["assignment"], cost(&result)));
    }
    assert_mentions(&folder.read("out.geojson"), &[r#""unit":"min""#]);
    assert_mentions(&folder.read("out.csv"), &[",unit\n", ",min\n"]);
    assert_mentions(&folder.read("out.svg"), &["© OpenStreetMap contributors", "grey beyond 5 min"]);
    let page = folder.read("out.html");
    (0..4).for_each(|facility| assert_mentions(&page, &[&format!(r#"{{"facilities":[{facility}],"kind":"road""#)]));
    assert!(page.len() < 300_000, "{}", page.len());
    let on_threads = |threads| folder.json(&format!("solve {options} -k 4 --threads {threads}"))["centers"].clone();
    assert_eq!(on_threads(1), on_threads(3));
}

#[test]
fn a_layer_without_a_reference_system_is_on_the_same_surface_as_the_demand() {
    let folder = Folder::new("x,y\n0,0\n30,40\n")
        .with("lonlat.csv", "lon,lat\n0,0\n30,0\n")
        .with("bend.csv", "wkt,name\n\"LINESTRING (0 0, 30 0, 30 40)\",High Street\n");
    assert_eq!(folder.gives("in.csv --roads bend.csv -k 1", 70.0, &[])["unit"], "cost");
    folder.gives("lonlat.csv --roads bend.csv -k 1", 30_f64.to_radians() * 6371.0088, &[]);
    assert_close(cost(&folder.json("solve lonlat.csv --planar --roads bend.csv -k 1")), 30.0);
    folder.refuses("solve in.csv --roads bend.csv -k 1 --id nope", &["nope"]);

    // All of a closed loop but one vertex is bends, and a closed road needs no speed.
    let lines = "wkt,kmh,way\n\"LINESTRING(0 0,1000 0,1000 1000,0 0)\",60,no\n\"LINESTRING(0 0,0 500)\",0,closed\n";
    let folder = Folder::new("x,y\n900,-10\n").with("loop.csv", lines);
    folder.gives("in.csv --roads loop.csv -k 1 --speed kmh --oneway way", 0.04, &[&["metres"], &["cut off"]]);
}

#[test]
fn a_column_of_nodes_is_never_replaced_by_another_that_happens_to_fit() {
    let folder = Folder::new("id,node\n1,x\n2,y\n3,3\n")
        .with("edges.txt", "1 2 1\n2 3 2\n")
        .with("nodes.csv", "junction,id\n1,2\n3,1\n")
        .with("named.csv", EDGES)
        .with("bare.csv", "a,north\nc,south\n");
    folder.refuses("solve in.csv --roads edges.txt -k 1", &["2 of the 3 points", "\"node\""]);
    folder.gives("nodes.csv --roads edges.txt -k 1", 3.0, &[]);
    folder.refuses("solve --roads named.csv -k 1 --candidates bare.csv", &["add a header line"]);
    folder.refuses("solve --roads named.csv -k 1 --max-snap 5", &["--max-snap", "has none"]);
}

#[test]
fn headings_that_only_resemble_a_cost_or_an_end_are_not_trusted() {
    let folder = Folder::new("node\nb\n")
        .with("speed.csv", "from,to,km_per_hour\na,b,50\n")
        .with("grade.csv", "from,to,grade\na,b,3\n")
        .with("least.csv", "from,to,min_distance\na,b,3\n")
        .with("back.csv", "destination,place,km\nb,a,3\n")
        .with("a.csv", "node\na\n");
    folder.refuses("solve --roads speed.csv -k 1", &["km_per_hour", "--cost-columns"]);
    folder.gives("--roads grade.csv -k 1", 3.0, &[&["took \"grade\" for the cost"]]);
    assert_eq!(folder.gives("--roads least.csv -k 1", 3.0, &[])["unit"], "cost");
    folder.gives("in.csv --roads back.csv --oneway all --candidates a.csv -k 1", 3.0, &[&["cut off"]]);
}

#[test]
fn sites_with_positions_join_a_graph_whose_demand_names_nodes() {
    let folder = Folder::new("node\n1\n3\n")
        .with("g.gr", "p sp 3 4\na 1 2 10\na 2 1 10\na 2 3 10\na 3 2 10\n")
        .with("g.co", "p aux sp co 3\nv 1 10000000 0\nv 2 10010000 0\nv 3 10020000 0\n")
        .with("sites.csv", "id,lon,lat\n1,10.015,0\n")
        .with("moved.csv", "node,lon,lat\n1,10.02,0\n");
    folder.gives("--roads g.gr --candidates sites.csv -k 1 -o best.json", 25.0, &[]);
    assert_close(cost(&folder.json("check --roads g.gr --centers best.json")), 25.0);
    folder.gives("in.csv --roads g.gr --fixed sites.csv -k 2", 5.0, &[]);
    folder.gives("--roads g.gr --candidates moved.csv -k 1", 30.0, &[&["far from the node"]]);
    folder.summary("costs in.csv --roads g.gr --fixed sites.csv --site-id id -o t.csv");
    folder.refuses("costs in.csv --roads g.gr --fixed sites.csv -o t.csv", &["share an id", "\"1\""]);
}

#[test]
fn candidates_that_share_a_node_stay_apart() {
    let folder = Folder::new("shop,node\nP,a\nQ,a\nR,d\n")
        .with("edges.csv", EDGES)
        .with("sites.csv", "id,node,rent,room\ndear,b,9,3\ncheap,b,1,2\nsmall,b,2,1\n")
        .with("mine.csv", "id,node\nsmall,b\ncheap,b\n")
        .with("other.csv", "node\nc\n");
    let options = "in.csv --candidates sites.csv --opening-cost rent --capacity room";
    let result = folder.gives(&format!("{options} --roads edges.csv -o best.json"), 11.0, &[]);
    assert_eq!([0, 1].map(|at| result["facilities"][at]["name"].clone()), ["cheap", "small"]);
    for file in ["best.json", "mine.csv"] {
        assert_close(cost(&folder.json(&format!("check {options} --roads edges.csv --centers {file}"))), 11.0);
    }
    folder.refuses(&format!("check {options} --roads edges.csv --centers other.csv"), &["other.csv", "\"c\""]);
    folder.summary("costs in.csv --candidates sites.csv --roads edges.csv -o t.csv");
    folder.gives(&format!("{options} --costs t.csv"), 11.0, &[]);
}

#[test]
fn a_table_of_summed_demand_reads_back() {
    let orders = "id,street,house,x,y\n7,A,1,500200,-100\n8,A,1,500200,-100\n9,B,1,500700,-100\n";
    let folder = ring().with("in.csv", orders);
    for key in ["street", "street,house"] {
        let files = format!("in.csv --columns x,y --sum-by {key} --candidates depot.csv");
        folder.summary(&format!("costs {files} --roads ring.csv -o t.csv"));
        assert_close(cost(&folder.json(&format!("solve {files} --costs t.csv -k 1"))), 1250.0);
    }
}
