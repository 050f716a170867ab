//! `--html`. How the page renders is tested in a browser, by `tests/python/check_page.py`.

use super::Folder;

#[test]
fn the_page_opens_at_the_failing_round_and_names_the_offender() {
    let folder = Folder::new();
    folder.case("traces/tight-plus-1e-30.jsonl", "trace.jsonl");
    let printed = folder.helly("check trace.jsonl").exits(1).out;
    assert_eq!(folder.helly("check trace.jsonl --html page.html").exits(1).out, printed);
    let page = folder.read("page.html");
    for text in [
        "<h1>violated <small>(step, contraction)",
        r#"id="round-0" checked"#,
        "Round 0, as process 0 saw it",
        "lies 1.000e-30 from the deepest point. That is too little to see",
        "outputs that violate contraction",
        r#"class="region""#,
    ] {
        assert!(page.contains(text), "no {text:?}");
    }
    assert!(!["<script", "href=", "src=", "url("].iter().any(|reference| page.contains(reference)));
}

#[cfg(unix)]
#[test]
fn markup_in_a_file_name_or_a_column_stays_text() {
    let folder = Folder::new();
    folder.write("<img src=x>&.csv", "round,process,x0,<script>\n0,0,1,a\n1,0,1,a\n");
    folder.helly("check '<img src=x>&.csv' --t 0 --model sync --html page.html").exits(0);
    let page = folder.read("page.html");
    assert!(page.contains("&lt;img src=x&gt;&amp;.csv") && page.contains("&lt;script&gt;"));
    assert!(!page.contains("<img") && !page.contains("<script"));
}
