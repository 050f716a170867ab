//! Records an execution through the library, which needs none of its default features for that.
//!
//! Four processes move halfway to the trimmed mean of what they hear, and a fifth lies to two of them.
//!
//! ```sh
//! cargo run --example record -- trace.jsonl
//! helly check trace.jsonl
//! ```

use std::error::Error;
use std::path::Path;

use helly::trace::{Header, Model, Record, Rule, Setting, Trace, save_trace};

const N: usize = 5;
const T: usize = 1;
const LIAR: usize = 4;
const ROUNDS: usize = 10;

fn update(own: f64, mut heard: Vec<f64>) -> f64 {
    heard.sort_by(f64::total_cmp);
    let kept = &heard[T..heard.len() - T];
    own.midpoint(kept.iter().sum::<f64>() / kept.len() as f64)
}

fn main() -> Result<(), Box<dyn Error>> {
    record(
        std::env::args_os()
            .nth(1)
            .ok_or("name the file to write, or - for standard output")?
            .as_ref(),
    )
}

pub(crate) fn record(path: &Path) -> Result<(), Box<dyn Error>> {
    let mut values = [0.0, 1.0, 3.0, 7.0];
    let mut records = Vec::new();
    for round in 0..ROUNDS {
        let sent = [&values[..], &[100.0]].concat();
        records.push(Record::new(round, LIAR, [sent[LIAR]]));
        for (process, value) in values.iter_mut().enumerate() {
            let view = 0..if process < 2 { N } else { LIAR };
            records.push(Record::new(round, process, [*value]).with_view(view.clone()));
            *value = update(*value, sent[view].to_vec());
        }
    }
    // The last round holds only the outputs.
    records.extend(
        values.iter().enumerate().map(|(process, &value)| Record::new(ROUNDS, process, [value])),
    );

    let mut setting = Setting::new(N, T, 1, Model::Sync, Rule::Custom);
    setting.claim.contraction = Some("3/4".parse()?);
    setting.claim.validity = Some("1".parse()?);
    save_trace(&Trace::new(Header::new(setting, [LIAR]), records)?, path)?;
    Ok(())
}
