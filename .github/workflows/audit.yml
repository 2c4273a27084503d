# Fails unless every rule file in a folder has a proof of termination that fits.
# To use it in another repository, copy it and set the three values under `env`.
name: Audit the rule files

on:
  push:
  pull_request:

permissions:
  contents: read

env:
  # The folder of rule files, with their certificates beside them.
  RULES: certs
  # Where finis comes from: a GitHub repository as owner/name, and a commit or tag of it.
  FINIS_REPOSITORY: ${{ github.repository }}
  FINIS_REF: ${{ github.sha }}

jobs:
  audit:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false

      - name: Look for a finis that is already built
        id: built
        uses: actions/cache@v4
        with:
          path: ~/finis
          key: finis-${{ runner.os }}-${{ env.FINIS_REPOSITORY }}-${{ env.FINIS_REF }}

      - name: Get the source of finis
        if: steps.built.outputs.cache-hit != 'true'
        uses: actions/checkout@v4
        with:
          repository: ${{ env.FINIS_REPOSITORY }}
          ref: ${{ env.FINIS_REF }}
          path: .finis-source
          persist-credentials: false

      - name: Build finis
        if: steps.built.outputs.cache-hit != 'true'
        run: |
          rustup toolchain install 1.95 --profile minimal
          cargo +1.95 install --locked --path .finis-source --root ~/finis
          rm -rf .finis-source

      - name: Audit
        run: ~/finis/bin/finis audit "$RULES" --require-termination
