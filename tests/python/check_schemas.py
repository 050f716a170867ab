"""Validates real reports and traces against `schemas/`. It needs the package jsonschema, 4.0 or later."""

import json

import jsonschema
from harness import CASES, REPOSITORY, HellyCase, main

RUNS = [
    "--n 7 --t 2 --epsilon 0.01 --adversary non-finite",
    "--n 7 --t 2 --rounds 2 --rule adaptive --alpha 1.2 --numbers f32",
    "--n 5 --t 1 --d 9 --rounds 2 --model async --inflated --adversary outlier",
    "--n 9 --t 2 --rounds 2 --rule mda --network protocol",
    "--n 5 --t 1 --rounds 2 --model async --rule hull-meb",
    "--n 5 --t 0 --d 1 --rounds 2 --model non-split --rule midextremes",
    "--n 7 --t 2 --rounds 2 --rule midmeans",
    "--n 7 --t 1 --rounds 2 --model server --rule multi-krum --keep 3 --neighbors 2",
    "--n 7 --t 1 --rounds 2 --model open --rule w-msr --trim 2 --validity box",
]
# Each holds a trace to something else, for other kinds of failure.
FLAGS = [
    "",
    "--budget 1",
    "--t 3 --faulty none",
    "--rule custom",
    "--rule custom --contraction 1e-3 --measure diameter --validity 1e-3 --epsilon 1e-30 --r-max 1e-3",
]


def closed(schema):
    """The schema with no room for further fields, so that a field which it lacks is noticed."""
    if isinstance(schema, list):
        return [closed(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    schema = {key: closed(part) for key, part in schema.items()}
    return {"additionalProperties": False, **schema} if "properties" in schema else schema


def validator(name, adapt=closed):
    schema = json.loads((REPOSITORY / f"schemas/{name}.schema.json").read_text(encoding="utf-8"))
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(adapt(schema))


class Schemas(HellyCase):
    def report(self, *arguments):
        report = json.loads(self.helly(*arguments, "--json", exits=(0, 1, 3)))
        self.reports.validate(report)
        return report

    def setUp(self):
        super().setUp()
        self.reports, self.traces = validator("report"), validator("trace")

    def test_runs_and_their_traces(self):
        for run in RUNS:
            with self.subTest(run):
                self.assertTrue(self.report("run", *run.split(), "--check", "-o", "trace.jsonl")["verified"])
                for line in (self.folder / "trace.jsonl").read_text().splitlines():
                    self.traces.validate(json.loads(line))

    def test_reports_of_every_verdict(self):
        lines = (CASES / "async.jsonl").read_text().splitlines(keepends=True)
        header, first = lines[0], json.loads(lines[1])
        lost = json.dumps({**first, "value": [None] * len(first["value"])}) + "\n"
        for name, content in [("cut", lines[:-1]), ("short", lines[:2]), ("nan", [header, lost, *lines[2:]])]:
            (self.folder / f"{name}.jsonl").write_text("".join(content))
        traces = [*CASES.glob("*.jsonl"), *self.folder.glob("*.jsonl")]
        verdicts = {self.report("check", trace, *flags.split())["verdict"] for trace in traces for flags in FLAGS}
        self.assertEqual(verdicts, {"holds", "holds-within-tolerance", "undecided", "violated"})

    def test_reports_of_servers_and_of_hints(self):
        for folder in ("servers", "verdicts"):
            traces = list((REPOSITORY / "tests/data" / folder).glob("*.jsonl"))
            self.assertTrue(traces)
            for trace in traces:
                with self.subTest(trace.name):
                    self.report("check", trace)

    def test_the_report_schema_takes_new_fields_and_refuses_wrong_ones(self):
        report, published = self.report("check", CASES / "tight-contraction.jsonl"), validator("report", dict)
        published.validate({**report, "later": 1, "rounds": [{**report["rounds"][0], "later": 1}]})
        for wrong in [
            {"verdict": "fine"},
            {"checks": [{"check": "step"}]},
            {"rounds": [{**report["rounds"][0], "radius_squared": 0.5}]},
            {"contraction_squared": "0.5"},
        ]:
            self.assertFalse(published.is_valid({**report, **wrong}), wrong)


if __name__ == "__main__":
    main()
