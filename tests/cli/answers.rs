//! `meb`, `intersect`, `step` and `bounds`.

use serde_json::json;

use super::*;

#[test]
fn meb_says_what_is_exact_and_what_is_squared() {
    let folder = Folder::new();
    folder.write("p.txt", "4 2\n0 0\n2 0\n1 2\n1 1\n// a triangle\n");
    let ball = folder.helly("meb p.txt --json --certificate c.json").exits(0).json();
    assert_eq!(
        [&ball["center"], &ball["radius_squared"], &ball["support"]],
        [&json!(["1", "3/4"]), &json!("25/16"), &json!([0, 1, 2])]
    );
    folder.helly("verify c.json p.txt").exits(0).says("radius squared: 25/16");
    folder.helly("verify c.json p.txt --numbers exact").exits(1);
    folder.helly("meb p.txt --numbers f32 --certificate c.json").exits(0);
    folder.helly("verify c.json p.txt").exits(1).says("another setting");
    folder.helly("verify c.json p.txt --numbers f32").exits(0);
    folder.helly("meb p.txt").says("radius squared (exact): 25/16").says("radius (rounded): 1.25");
    assert_eq!(folder.helly("meb p.txt --float --json").json()["radius_squared"], 1.5625);
    let rough = folder.helly("meb p.txt --approximate 1 --json").exits(0).json();
    assert_eq!(rough["core_set"].as_array().unwrap().len(), 2);
    assert!((1.25..2.5).contains(&rough["radius"].as_f64().unwrap()));
    folder.case("points/overflow.csv", "huge.csv");
    folder.helly("meb huge.csv --float").exits(0).says("e600");
}

#[test]
fn intersect_gives_a_point_or_a_witness() {
    let folder = Folder::new();
    folder.write("touch.csv", "x,y,radius\n0,0,1\n3,4,4\n");
    let touch = folder.helly("intersect touch.csv --json").exits(0).json();
    assert_eq!(
        [&touch["point"], &touch["slack"], &touch["inflation_squared"]["exact"]],
        [&json!(["3/5", "4/5"]), &json!("0"), &json!("1")]
    );
    folder.write("apart.csv", "x,y,radius_squared\n0,0,5\n4,0,4\n2,4,7\n2,1,100\n");
    let apart = folder.helly("intersect apart.csv --json --certificate c.json").exits(1).json();
    assert_eq!(
        [&apart["witness"], &apart["beta"], &apart["within_bound"]],
        [&json!([0, 1, 2]), &json!(2), &json!(true)]
    );
    folder.helly("verify c.json apart.csv").exits(0).says("do not meet").says("*sqrt(");
    assert_eq!(
        folder.helly("intersect apart.csv --beta 3 --json").json()["asked_beta_holds"],
        false
    );
    assert_eq!(folder.helly("intersect apart.csv --budget 0 --json").json()["beta"], Value::Null);
}

#[test]
fn an_empty_safe_area_exits_1() {
    let folder = Folder::new();
    folder.case("empty-safe-area.csv", "v.csv");
    for command in ["intersect --view", "step"] {
        folder.helly(&format!("{command} v.csv --n 7 --t 3 --certificate c.json")).exits(1);
        folder.helly("verify c.json v.csv").exits(0).says("do not meet");
        folder.helly("verify c.json v.csv --t 2").exits(1).says("another setting");
        folder.helly(&format!("{command} v.csv --n 7 --t 3 --budget 2")).exits(3);
    }
}

#[test]
fn step_is_exact_where_it_can_be() {
    let folder = Folder::new();
    folder.write("v.csv", "-1,0\n0,0\n0,0\n0,0\n1,0\n1,1\nnan,0\n");
    let step = |flags: &str| {
        folder.helly(&format!("step v.csv --n 7 --t 2 --model sync --json {flags}")).exits(0).json()
    };
    assert_eq!([&step("")["value"], &step("")["slack"]], [&json!(["1/2", "1/2"]), &json!("1/2")]);
    assert_eq!(
        [&step("--float")["value"], &step("--float")["slack"]],
        [&json!([0.5, 0.5]), &json!(0.5)]
    );
    assert!((step("--rule adaptive")["value"][0].as_f64().unwrap() - 0.5).abs() < 1e-15);
    assert_eq!(step("--rule mda")["value"], json!(["2/5", "1/5"]));
}

#[test]
fn bounds_gives_the_constants_and_the_rules_that_apply() {
    let folder = Folder::new();
    let bounds = folder
        .helly("bounds --n 9 --t 2 --d 1000 --model async --inflated --epsilon 1 --r-max 1 --json")
        .exits(0)
        .json();
    assert_eq!(
        ["lambda_squared", "contraction_squared", "validity_squared"].map(|name| &bounds[name]),
        ["3/2", "15/16", "40"]
    );
    assert_eq!([&bounds["beta"], &bounds["rounds"]], [3, 22]);
    let applying =
        bounds["algorithms"].as_array().unwrap().iter().filter(|rule| rule["applies"] == true);
    let proved = applying.filter(|rule| !rule["contraction_squared"].is_null());
    assert_eq!(
        Vec::from_iter(proved.map(|rule| &rule["setting"]["rule"])),
        ["deepest", "adaptive", "midmeans", "trimmed-mean", "trimmed-midpoint"]
    );
    folder.helly("bounds --n 9 --t 2 --d 1000 --model async").exits(1).says("n > 1002t");
}

#[test]
fn json_holds_figures_beyond_the_range_of_doubles() {
    let folder = Folder::new();
    folder.write("p.csv", "x\n0\n2e400\n");
    folder
        .helly("meb p.csv --numbers exact --json")
        .exits(0)
        .says(r#""radius":1.0000000000000000e400"#)
        .says("notes");
}

#[test]
fn a_terminal_gets_a_long_centre_rounded_and_json_gets_it_exactly() {
    let folder = Folder::new();
    let row = |row: u32| {
        Vec::from_iter((1..900).map(|axis| f64::from(axis * (row + 1)).sin().to_string())).join(",")
    };
    folder.write("p.csv", Vec::from_iter((0..12).map(row)).join("\n"));
    let shown = folder
        .helly("meb p.csv")
        .exits(0)
        .says("center (rounded; --json has it exactly)")
        .says("radius squared (exact)");
    let exact = folder.helly("meb p.csv --json").exits(0).says(r#""exact":true"#);
    assert!(shown.out.len() < 40_000 && exact.out.len() > 400_000);
}

#[test]
fn fractions_are_not_rounded_before_an_approximate_ball() {
    let folder = Folder::new();
    folder.write("p.csv", "1\n1.00000000000000000002\n");
    let ball = folder.helly("meb p.csv --numbers exact --approximate 0.1 --json").exits(0).json();
    assert!((ball["radius"].as_f64().unwrap() / 1e-20 - 1.0).abs() < 1e-12, "{ball}");
}

#[test]
fn a_rounded_output_beyond_the_doubles_is_refused() {
    let folder = Folder::new();
    let rows = [[0, 0], [9, 1], [2, 8], [7, 7], [4, 3], [1, 5], [6, 2]];
    folder.write("v.csv", rows.map(|[x, y]| format!("{x}e400,{y}e400\n")).concat());
    folder
        .helly("step v.csv --numbers exact --rule adaptive --n 7 --t 2")
        .exits(2)
        .says("beyond the range of doubles");
}
