//! The folder `certificates/`, whose README is its index, and the stored files of released formats.

use std::collections::BTreeSet;

use super::*;

/// A row of the index.
struct Entry {
    name: String,
    arguments: String,
    /// What `helly verify` prints.
    proved: Vec<String>,
}

impl Entry {
    fn input(&self) -> &str {
        self.arguments.split(' ').find(|word| word.starts_with(&self.name)).unwrap()
    }
}

fn index() -> Vec<Entry> {
    let text = std::fs::read_to_string(repository("certificates/README.md")).unwrap();
    let entry = |row: &str| {
        let mut quoted = row.split('`').skip(1).step_by(2).map(String::from);
        let arguments = quoted.find(|text| text.starts_with("helly "))?[6..].to_owned();
        let input =
            arguments.split(' ').find(|word| word.ends_with(".csv") || word.ends_with(".jsonl"))?;
        Some(Entry { name: input.rsplit_once('.')?.0.into(), proved: quoted.collect(), arguments })
    };
    text.lines().filter(|line| line.starts_with('|')).filter_map(entry).collect()
}

fn helly_in(folder: &str, arguments: &str) -> Ran {
    Ran::of(Folder::new().command(arguments).current_dir(repository(folder)))
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

#[test]
fn every_certificate_is_current_and_proves_what_the_index_says() {
    let (scratch, mut indexed) =
        (Folder::new(), BTreeSet::from([repository("certificates/README.md")]));
    for entry in index() {
        let stored = repository("certificates").join(format!("{}.cert.json", entry.name));
        let fresh = if std::env::var_os("HELLY_REGENERATE").is_some() {
            stored.clone()
        } else {
            scratch.path("fresh.json")
        };
        let made = helly_in(
            "certificates",
            &format!("{} --certificate '{}'", entry.arguments, fresh.display()),
        );
        assert!(made.code < 2, "{made:?}");
        assert!(
            std::fs::read(fresh).ok() == std::fs::read(&stored).ok(),
            "{} is stale: see certificates/README.md",
            entry.name
        );
        let verified =
            helly_in("certificates", &format!("verify {}.cert.json {}", entry.name, entry.input()))
                .exits(0);
        assert!(!entry.proved.is_empty());
        entry.proved.iter().fold(verified, |ran, text| ran.says(text));
        indexed.extend([stored, repository("certificates").join(entry.input())]);
    }
    assert_eq!(indexed, BTreeSet::from_iter(files(&repository("certificates"))));
}

/// These files are never regenerated: what a release wrote, every later one must open.
#[test]
fn certificates_of_released_formats_still_verify() {
    let folder = "tests/data/released";
    let all = files(&repository(folder));
    let inputs: Vec<&PathBuf> = all
        .iter()
        .filter(|path| path.extension().is_some_and(|end| end == "csv" || end == "jsonl"))
        .collect();
    assert_eq!(2 * inputs.len(), all.len());
    for input in inputs {
        helly_in(
            folder,
            &format!(
                "verify '{}' '{}'",
                input.with_extension("cert.json").display(),
                input.display()
            ),
        )
        .exits(0);
    }
}

/// The same for more than 16 processes, where the default tolerance is above 16 ulps.
#[test]
fn a_released_baseline_and_its_certificates_still_pass() {
    let folder = "tests/data/released-1";
    helly_in(folder, "gate traces --baseline baseline.json --verify").exits(0).says("8 traces");
    for trace in files(&repository(folder).join("traces")) {
        let name = trace.file_name().unwrap().to_str().unwrap();
        let certificate = name.replace("jsonl", "cert.json");
        helly_in(folder, &format!("verify {certificate} traces/{name}"))
            .exits(0)
            .says("verdict: holds");
    }
}
