//! What a run did.

use std::path::Path;

use serde_json::{Value, json};

use crate::engine::Execution;
use crate::figures::counted;
use crate::text::joined;
use crate::trace::SERVER;

pub(crate) fn text(execution: &Execution, path: Option<&Path>) -> String {
    let statistics = &execution.statistics;
    let parts = [
        Some(format!("ran {}", counted(statistics.rounds, "round"))),
        statistics.messages.map(|messages| format!("with {messages} messages")),
        statistics
            .max_iterations
            .map(|most| format!("adding at most {} in a step", counted(most as usize, "point"))),
        path.map(|path| format!("and wrote {}", path.display())),
    ];
    let end = execution.non_finite.map(|output| {
        let header = execution.trace.header();
        let actor = header.names.actor(if header.is_server() { SERVER } else { output.process });
        format!(
            "\nviolated: in round {} the output of {actor} is not finite, which ended the run",
            output.round
        )
    });
    joined(parts.into_iter().flatten()) + &end.unwrap_or_default()
}

pub(crate) fn json(execution: &Execution, path: Option<&Path>) -> Value {
    let statistics = &execution.statistics;
    json!({
        "trace": path.map(|path| path.display().to_string()),
        "setting": super::json::setting(&execution.trace.header().setting),
        "rounds_run": statistics.rounds,
        "messages": statistics.messages,
        "iterations": statistics.iterations,
        "max_iterations": statistics.max_iterations,
        "non_finite": execution.non_finite.map(|output| json!({"round": output.round, "process": output.process})),
    })
}
