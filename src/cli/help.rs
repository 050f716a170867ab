//! The examples and hints of `--help`. They are the only place where the CLI spells a rule's name.

#[cfg(feature = "checker")]
pub(super) const BOUNDS: &str = "Examples:
  helly bounds --n 7 --t 2 --d 1000 --model sync --inflated
  helly bounds --n 9 --t 2 --d 2 --model async --alpha 1.2 --epsilon 1e-6 --r-max 10";

#[cfg(feature = "checker")]
pub(super) const CHECK: &str = "Examples:
  helly check trace.jsonl --certificate trace.cert.json --html report.html
  helly check logs/process-*.jsonl
  helly check log.csv --column round=step --column process=node --t 2 --model sync --rule median
  helly check values.npy --t 2 --model sync --rule mda --faulty 7,8
  helly check trace.csv --t 1 --model sync --rule custom --contraction 0.9 --validity 2
  helly check rounds.jsonl --t 2 --model server --rule trimmed-mean --faulty 39-50";

#[cfg(feature = "checker")]
pub(super) const COMPARE: &str = "Examples:
  helly compare
  helly compare --t 1 --d 3 --seeds 5 --csv > tables.csv";

#[cfg(feature = "checker")]
pub(super) const GATE: &str = "Examples:
  helly gate traces --baseline baseline.json --update
  helly gate traces --baseline baseline.json --junit gate.xml --markdown gate.md
  helly gate traces --baseline baseline.json --shard 1/2 --json > shard-1.json
  helly gate --merge shard-1.json shard-2.json --baseline baseline.json";

#[cfg(feature = "checker")]
pub(super) const HUNT: &str = "Examples:
  helly hunt --n 7 --t 2 --d 2 --model sync --seed 1 --budget 100000 -o worst.jsonl
  helly hunt --n 5 --t 1 --d 3 --model sync --rule mda --exec 'python3 rule.py' -o finding.jsonl
  helly hunt --n 7 --t 2 --budget 1000000 --shard 2/8 --json > shard-2.json
  helly hunt --merge shard-*.json -o worst.jsonl";

#[cfg(feature = "checker")]
pub(super) const INTERSECT: &str = "Examples:
  helly intersect balls.csv --certificate balls.cert.json
  helly intersect balls.csv --beta 3
  helly intersect --view view.csv --n 7 --t 3";

#[cfg(feature = "checker")]
pub(super) const MEB: &str = "Examples:
  helly meb points.csv --certificate ball.cert.json
  helly meb points.npy --float
  helly meb points.csv --approximate 0.01";

#[cfg(feature = "checker")]
pub(super) const RUN: &str = "Examples:
  helly run --n 7 --t 2 --d 2 --model sync --rounds 10 --seed 1 -o trace.jsonl --check
  helly run --n 9 --t 2 --d 100 --model async --inflated --epsilon 1e-6 --adversary greedy --check
  helly run --n 9 --t 2 --d 3 --model sync --rule mda --exec 'python3 rule.py' --rounds 5 --check";

#[cfg(feature = "checker")]
pub(super) const STEP: &str = "Examples:
  helly step view.csv --n 7 --t 2 --model sync
  helly step view.csv --n 9 --t 2 --model sync --rule mda --float
  helly step view.npy --rule krum --t 2 --model server
  helly step view.npy --rule krum --t 2 --model server --output out.npy";

pub(super) const CONVERT: &str = "Examples:
  helly convert logs/*.jsonl -o trace.jsonl.gz
  helly convert values.npy --t 2 --model sync --rule mda --faulty 7,8 -o trace.csv";

pub(super) const VERIFY: &str = "Examples:
  helly verify trace.cert.json trace.jsonl
  helly verify ball.cert.json points.csv";

#[cfg(feature = "checker")]
pub(super) const STEP_ROUND: &str = "The round, from which mendes-herlihy takes its coordinate";

pub(super) const ROUNDS_PER_AXIS: &str =
    "For mendes-herlihy: the rounds spent on one coordinate before the next [default: 1]";
