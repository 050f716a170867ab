//! A study's rows as text, CSV and JSON.

use serde::Serialize;
use serde_json::{Value, json};

use super::{Row, Study, Table};
use crate::certificate::Verdict;
use crate::claims::{Resilience, Size};
use crate::figures::figure;
use crate::report::table::table;
use crate::rules::ALPHA_TRADE_OFF;
use crate::trace::{Constant, Model, Rule};

/// A row with one figure to a field, which serves CSV and JSON alike.
#[derive(Serialize)]
struct Flat {
    table: Table,
    rule: Rule,
    model: Model,
    inflated: bool,
    alpha: Option<String>,
    resilience: String,
    n: usize,
    t: usize,
    d: usize,
    measure: Size,
    contraction_squared: Option<String>,
    worst_contraction: f64,
    convex_validity: bool,
    validity_squared: Option<String>,
    worst_validity: f64,
    rounds_proved: Option<u64>,
    worst_rounds: Option<usize>,
    most_points_added: Option<u32>,
    messages_per_round: u64,
    seconds_per_round: f64,
    executions: usize,
    verdict: Verdict,
    box_validity: bool,
    coordinate_free: bool,
}

fn flat(study: &Study, Row { table, bounds, worst }: &Row) -> Flat {
    let setting = &bounds.setting;
    let resilience = match bounds.claims.resilience {
        Resilience::Any => setting.model.to_string(),
        Resilience::Defined { least_n } => format!("n >= {least_n}"),
        Resilience::Fixed { factor } => format!("n > {factor}t"),
        Resilience::Dimensional { formula, .. } => format!("n > {formula}t"),
    };
    Flat {
        table: *table,
        rule: setting.rule,
        model: setting.model,
        inflated: setting.inflated,
        alpha: bounds.lambda().map(|_| setting.alpha.to_string()),
        resilience,
        n: setting.n,
        t: setting.t,
        d: setting.d,
        measure: bounds.claims.size,
        contraction_squared: bounds.contraction().map(|q| q.squared().to_string()),
        worst_contraction: worst.contraction,
        convex_validity: bounds.has_convex_validity(),
        validity_squared: bounds.validity().map(|gamma| gamma.squared().to_string()),
        worst_validity: worst.validity,
        rounds_proved: bounds.rounds(&Constant::one(), &study.epsilon),
        worst_rounds: worst.rounds,
        most_points_added: worst.added,
        messages_per_round: worst.messages,
        seconds_per_round: worst.time_per_round().as_secs_f64(),
        executions: worst.executions,
        verdict: worst.verdict,
        box_validity: bounds.has_box_validity(),
        coordinate_free: bounds.claims.is_coordinate_free(),
    }
}

/// The worst of all rows.
pub(crate) fn verdict(rows: &[Row]) -> Verdict {
    rows.iter().map(|row| row.worst.verdict).max().unwrap_or(Verdict::Undecided)
}

pub(crate) fn json(study: &Study, rows: &[Row]) -> Value {
    json!({
        "epsilon": study.epsilon,
        "rounds": study.rounds,
        "verdict": verdict(rows),
        "rows": Vec::from_iter(rows.iter().map(|row| flat(study, row))),
    })
}

pub(crate) fn csv(study: &Study, rows: &[Row]) -> Result<String, csv::Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| writer.serialize(flat(study, row)))?;
    writer.flush()?;
    Ok(String::from_utf8_lossy(writer.get_ref()).into_owned())
}

fn cells(study: &Study, row: &Row) -> Vec<String> {
    let (flat, bounds) = (flat(study, row), &row.bounds);
    let proved = |x: Option<&Constant>, otherwise: &str| {
        x.map_or_else(|| otherwise.to_owned(), |x| format!("{:.3}", x.to_f64()))
    };
    let rounds =
        flat.worst_rounds.map_or_else(|| format!(">{}", study.rounds), |rounds| rounds.to_string());
    vec![
        if row.table == Table::Alpha {
            format!("alpha = {}", bounds.setting.alpha)
        } else {
            bounds.flags()
        },
        if row.table == Table::Alpha { String::new() } else { flat.resilience },
        flat.n.to_string(),
        if flat.coordinate_free { "free" } else { "axes" }.to_owned(),
        format!(
            "{:.3} / {} {}",
            flat.worst_contraction,
            proved(bounds.contraction(), "-"),
            flat.measure
        ),
        format!(
            "{:.3} / {}",
            flat.worst_validity,
            proved(bounds.validity(), bounds.hull_text().unwrap_or("-"))
        ),
        format!(
            "{rounds} / {}",
            flat.rounds_proved.map_or_else(|| "-".to_owned(), |rounds| rounds.to_string())
        ),
        flat.most_points_added
            .filter(|_| row.table == Table::Alpha)
            .map(|added| added.to_string())
            .unwrap_or_default(),
        flat.messages_per_round.to_string(),
        format!("{:.2}", flat.seconds_per_round * 1e3),
        if flat.verdict.passes() { String::new() } else { flat.verdict.to_string() },
    ]
}

pub(crate) fn text(study: &Study, rows: &[Row]) -> String {
    let head = [
        "rule",
        "resilience",
        "n",
        "coordinates",
        "contraction",
        "validity",
        "rounds",
        "added",
        "messages",
        "ms",
        "verdict",
    ];
    let section = |(which, title): (Table, &str)| {
        let body = rows.iter().filter(|row| row.table == which).map(|row| cells(study, row));
        format!(
            "{title}\n{}\n",
            table(&Vec::from_iter([head.map(String::from).into()].into_iter().chain(body)))
        )
    };
    let titles = [
        (Table::Sync, "Synchronous and round-based"),
        (Table::Async, "Asynchronous"),
        (Table::Alpha, &format!("The trade-off over alpha: {ALPHA_TRADE_OFF}, synchronous")),
    ];
    format!(
        "{}Pairs are worst certified / proved, at t = {} and d = {}, over {} executions of {} rounds a row.\n\
         rounds: to a diameter of {} times the inputs' radius. added: most points added to a diameter pair.\n\
         coordinates: whether the rule is free of them, or depends on the axes.\n\
         messages and ms: for one round of all processes.\nverdict: {}",
        titles.map(section).concat(),
        study.t,
        study.d,
        rows.first().map_or(0, |row| row.worst.executions),
        study.rounds,
        figure(study.epsilon.to_f64()),
        verdict(rows),
    )
}
