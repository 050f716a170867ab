//! The shape of the source tree that `docs/design/` describes.

mod source;

use std::collections::{BTreeMap, BTreeSet};

use helly::trace::Rule;
use source::{Module, Source};

/// A verdict rests on these, and on the part of `cli` that `helly verify` runs.
const TRUSTED: [&str; 5] = ["verify", "certificate", "trace", "io", "text"];

type Graph = BTreeMap<Module, BTreeSet<Module>>;

/// The imports between the modules that lie `depth` deep, each with all that is inside it.
fn at_depth(imports: &Graph, depth: usize) -> Graph {
    let outer = |module: &Module| module[..module.len().min(depth)].to_vec();
    let mut graph = Graph::new();
    for (module, used) in imports {
        let others = used.iter().map(outer).filter(|other| *other != outer(module));
        graph.entry(outer(module)).or_default().extend(others);
    }
    graph
}

/// The imports that lie on a circle.
fn circles(graph: &Graph) -> Vec<String> {
    let reaches = |from: &Module, to: &Module| {
        let mut seen = BTreeSet::from([from]);
        let mut open = vec![from];
        while let Some(module) = open.pop() {
            open.extend(graph[module].iter().filter(|next| seen.insert(next)));
        }
        seen.contains(to)
    };
    let edges = graph.iter().flat_map(|(from, used)| used.iter().map(move |to| (from, to)));
    let closing = edges.filter(|(from, to)| reaches(to, from));
    closing.map(|(from, to)| format!("{} -> {}", from.join("/"), to.join("/"))).collect()
}

fn used_by(folder: &str) -> BTreeSet<String> {
    let graph = at_depth(&Source::read().imports(), 1);
    graph[&vec![folder.to_owned()]].iter().map(|module| module.concat()).collect()
}

#[test]
fn a_circle_is_seen() {
    let module = |name: &str| vec![name.to_owned()];
    let edges = [("a", "b"), ("b", "a"), ("c", "a")];
    let graph = edges.map(|(from, to)| (module(from), BTreeSet::from([module(to)]))).into();
    assert_eq!(circles(&graph), ["a -> b", "b -> a"]);
}

#[test]
fn no_files_and_no_folders_import_each_other_in_a_circle() {
    let imports = Source::read().imports();
    for depth in [usize::MAX, 2, 1] {
        assert_eq!(circles(&at_depth(&imports, depth)), [""; 0], "at depth {depth}");
    }
}

#[test]
fn the_trusted_part_uses_nothing_else() {
    assert!(used_by("verify").contains("certificate"));
    for folder in TRUSTED {
        let untrusted =
            Vec::from_iter(used_by(folder).into_iter().filter(|m| !TRUSTED.contains(&&m[..])));
        assert_eq!(untrusted, [""; 0], "{folder}");
    }
}

#[test]
fn the_checker_takes_no_arithmetic_or_theorem_from_the_verifier() {
    for (module, used) in Source::read().imports() {
        let inner = used.iter().filter(|other| other[0] == "verify" && other.len() > 1);
        let inner =
            inner.filter(|other| !["rejection", "request", "memory"].contains(&&other[1][..]));
        assert!(
            module.first().is_some_and(|name| name == "verify") || inner.count() == 0,
            "{module:?}"
        );
    }
}

#[test]
fn the_verifier_has_floats_only_where_it_reads_them() {
    let source = Source::read();
    let files = source.0.values().filter(|file| file.path.starts_with("verify/"));
    let with_floats = files.filter(|file| file.text.contains("f64")).map(|file| &file.path);
    assert_eq!(Vec::from_iter(with_floats), ["verify/arithmetic/doubles.rs"]);
}

#[test]
fn the_page_on_trust_names_every_crate_that_the_verifier_is_built_with() {
    let manifest = include_str!("../../Cargo.toml");
    let page = include_str!("../../docs/design/trust.md");
    let lines = manifest.lines().skip_while(|line| *line != "[dependencies]").skip(1);
    let always =
        lines.take_while(|line| !line.is_empty()).filter(|line| !line.contains("optional"));
    let names = Vec::from_iter(always.map(|line| line.split(' ').next().unwrap()));
    assert!(names.contains(&"num-bigint"));
    for name in names {
        assert!(page.contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn geometry_knows_no_certificate_and_the_data_model_no_file() {
    assert!(!used_by("geometry").contains("certificate"));
    assert!(!used_by("trace").contains("io"));
}

/// The words `deepest` and `custom` also name a point of some balls and a kind of error, so those
/// two rules count only as a variant or as a flag's value.
#[test]
fn at_most_six_files_outside_the_rules_name_a_rule() {
    let names_a_rule = |text: &str, rule: &Rule| {
        let is_plain_word = matches!(rule, Rule::Deepest | Rule::Custom);
        let words = text.to_lowercase().replace('_', "-");
        text.contains(&format!("Rule::{rule:?}"))
            || text.contains(&format!("--rule {rule}"))
            || !is_plain_word
                && words
                    .match_indices(rule.name())
                    .any(|(at, _)| !words[..at].ends_with(char::is_alphabetic))
    };
    let source = Source::read();
    let outside = source.0.values().filter(|file| !file.path.contains("rules/"));
    let naming = outside.filter(|file| Rule::ALL.iter().any(|rule| names_a_rule(&file.text, rule)));
    let naming = Vec::from_iter(naming.map(|file| &file.path));
    assert!((1..=6).contains(&naming.len()), "{naming:?}");
}
