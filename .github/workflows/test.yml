# Lints and tests every pull request. Tests that need reference material or a program which the runner lacks report themselves as skipped.
name: Test

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4

      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json

      - name: Build, with the analyzers that hold the public API
        run: dotnet build -c Release

      - name: Lint
        run: dotnet format --verify-no-changes

      - name: Test, the long tests included
        env:
          NBIOT_LONG_TESTS: 1
        run: dotnet test -c Release
