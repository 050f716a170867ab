//! The source files of the crate, and what each takes from the others.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Such as `["verify", "rules", "mda"]`.
pub type Module = Vec<String>;

pub struct File {
    /// Under `src/`.
    pub path: String,
    /// With comments, but without its tests.
    pub text: String,
    /// The paths that it imports or spells out, made absolute.
    uses: Vec<Module>,
    /// The same for what it only passes on, by the last name of each.
    reexports: BTreeMap<String, Module>,
}

pub struct Source(pub BTreeMap<Module, File>);

/// The paths of a `use` tree such as `a::{b, c::{self, d as e}}`.
fn expand(tree: &str) -> Vec<String> {
    let mut prefixes = vec![String::new()];
    let mut paths = Vec::new();
    for piece in format!("{tree},").split_inclusive(['{', '}', ',']) {
        let (name, mark) = piece.split_at(piece.len() - 1);
        let name = name.split(" as ").next().unwrap().trim();
        let path = format!("{}{name}", prefixes.last().unwrap());
        match mark {
            "{" => prefixes.push(path),
            _ if !name.is_empty() => paths.push(path),
            _ => {}
        }
        if mark == "}" {
            prefixes.pop();
        }
    }
    paths
}

/// A path of another crate ends up below `module`, where nothing has its name.
fn absolute(module: &[String], path: &str) -> Module {
    let mut whole = module.to_vec();
    for name in path.split("::") {
        match name {
            "crate" => whole.clear(),
            "super" => drop(whole.pop()),
            "self" | "*" => {}
            _ => whole.push(name.to_owned()),
        }
    }
    whole
}

impl File {
    fn read(module: &[String], path: String, text: &str) -> Self {
        let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned();
        let mut file = Self { path, text, uses: Vec::new(), reexports: BTreeMap::new() };
        let text = file.text.replace("pub(in ", "pub(in_");
        let mut lines = text.lines().map(str::trim).filter(|line| !line.starts_with("//"));
        while let Some(line) = lines.next() {
            let statement = line.split_once("use ");
            let Some((before, tree)) =
                statement.filter(|s| ["", "pub ", "pub(crate) ", "pub(super) "].contains(&s.0))
            else {
                let words = line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
                let paths = words.filter(|word| word.contains("::"));
                file.uses.extend(paths.map(|path| absolute(module, path)));
                continue;
            };
            let mut tree = tree.to_owned();
            while !tree.ends_with(';') {
                tree += lines.next().unwrap();
            }
            for path in expand(tree.trim_end_matches(';')).iter().map(|p| absolute(module, p)) {
                match before {
                    "" => file.uses.push(path),
                    _ => drop(file.reexports.insert(path.last().unwrap().clone(), path)),
                }
            }
        }
        file
    }
}

impl Source {
    /// Everything under `src/` but the tests.
    pub fn read() -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let mut files = BTreeMap::new();
        let mut open = vec![root.clone()];
        while let Some(path) = open.pop() {
            let name = path.file_stem().unwrap().to_str().unwrap();
            if ["tests", "testing", "model_check", "main"].contains(&name) {
                continue;
            } else if path.is_dir() {
                open.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let relative =
                    path.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
                let names = relative.trim_end_matches(".rs").split('/');
                let module: Module =
                    names.filter(|n| !["mod", "lib"].contains(n)).map(From::from).collect();
                let file =
                    File::read(&module, relative.clone(), &std::fs::read_to_string(&path).unwrap());
                files.insert(module, file);
            }
        }
        Self(files)
    }

    /// The module whose file defines the item at `path`.
    fn definer(&self, path: &[String]) -> Module {
        let length =
            (0..=path.len()).rfind(|&length| self.0.contains_key(&path[..length])).unwrap();
        let passed_on =
            path.get(length).and_then(|name| self.0[&path[..length]].reexports.get(name));
        match passed_on {
            Some(origin) if origin[..] != path[..=length] => self.definer(origin),
            _ => path[..length].to_vec(),
        }
    }

    /// For each module, the others that define what it uses.
    pub fn imports(&self) -> BTreeMap<Module, BTreeSet<Module>> {
        let of = |(module, file): (&Module, &File)| {
            let definers = file.uses.iter().map(|path| self.definer(path));
            (
                module.clone(),
                definers.filter(|other| other != module && !other.is_empty()).collect(),
            )
        };
        self.0.iter().map(of).collect()
    }
}
