# A GitHub workflow that gates your implementation. Copy it to .github/workflows/helly-gate.yml,
# and fill in the three values marked PLACEHOLDER.
name: helly gate

on:
  push:
  pull_request:

permissions:
  contents: read

env:
  # PLACEHOLDER: the URL of helly's git repository.
  HELLY_REPOSITORY: REPLACE-WITH-THE-URL
  # PLACEHOLDER: the commit of helly that made your baseline.
  HELLY_REVISION: REPLACE-WITH-A-COMMIT

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7

      - id: cache
        uses: actions/cache@v6
        with:
          path: ~/.cargo/bin/helly
          key: helly-${{ runner.os }}-${{ runner.arch }}-${{ env.HELLY_REVISION }}

      - name: Install helly
        if: steps.cache.outputs.cache-hit != 'true'
        run: cargo install --locked --git "$HELLY_REPOSITORY" --rev "$HELLY_REVISION" helly

      - name: Record the traces
        # PLACEHOLDER: your own command, which writes seeded traces into traces/.
        run: |
          mkdir -p traces
          for seed in 1 2 3; do
            helly run --n 9 --t 2 --d 3 --model sync --rule mda --rounds 10 --seed "$seed" \
              --exec 'python3 rule.py' -o "traces/seed-$seed.jsonl"
          done

      - name: Gate
        run: helly gate traces --baseline baseline.json --junit gate.xml --markdown gate.md

      - name: Show the summary
        if: ${{ !cancelled() && hashFiles('gate.md') != '' }}
        run: cat gate.md >> "$GITHUB_STEP_SUMMARY"

      - name: Keep the evidence
        if: failure()
        uses: actions/upload-artifact@v7
        with:
          name: helly-gate
          path: |
            traces
            gate.xml
