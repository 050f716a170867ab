//! A seed gives the same trace in every release, so that a published command can be run again.
//!
//! `data/released-runs.txt` holds what the released binaries wrote. It is never regenerated.

#![cfg(feature = "checker")]

use std::process::Command;

use sha2::{Digest, Sha256};

const RUNS: &str = include_str!("data/released-runs.txt");

/// The SHA-256 of the trace that helly writes, or else what went wrong.
fn digest_of(arguments: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let ran = Command::new(env!("CARGO_BIN_EXE_helly"))
        .args(arguments.split_whitespace())
        .args(["-o", "trace.jsonl"])
        .current_dir(folder.path())
        .output()
        .unwrap();
    if !ran.status.success() {
        return Err(format!("{}: {}", ran.status, String::from_utf8_lossy(&ran.stderr)));
    }
    let trace = std::fs::read(folder.path().join("trace.jsonl")).map_err(|e| e.to_string())?;
    Ok(Sha256::digest(trace).iter().map(|byte| format!("{byte:02x}")).collect())
}

#[test]
fn seeded_runs_write_the_released_traces() {
    let runs = RUNS.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let runs: Vec<_> = runs.map(|line| line.split_once(' ').unwrap()).collect();
    assert!(runs.len() >= 169, "released runs were removed");

    let mut changed = Vec::new();
    for (released, arguments) in runs {
        match digest_of(arguments) {
            Ok(digest) if digest == released => {}
            Ok(_) => changed.push(format!("helly {arguments}: another trace")),
            Err(error) => changed.push(format!("helly {arguments}: {error}")),
        }
    }
    assert!(changed.is_empty(), "{} runs changed:\n{}", changed.len(), changed.join("\n"));
}
