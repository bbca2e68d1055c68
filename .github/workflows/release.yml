# Publishes the single files as a GitHub release when a tag such as v0.3.0 is pushed.
name: Release

on:
  push:
    tags: ['v*']

permissions:
  contents: write

jobs:
  release:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4

      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json

      - name: Check that the tag is the version
        run: |
          version=$(dotnet msbuild src/NbIotConformance.Cli -getProperty:Version)
          [ "$GITHUB_REF_NAME" = "v$version" ] || { echo "The tag is $GITHUB_REF_NAME, but the version is $version."; exit 1; }

      - name: Build, with the analyzers that hold the public API
        run: dotnet build -c Release

      - name: Test, the long tests included
        env:
          NBIOT_LONG_TESTS: 1
        run: dotnet test -c Release

      - name: Write the files
        run: release/publish.sh artifacts/release

      - name: Test the Linux file
        run: .ci/platforms artifacts/release linux

      - name: Publish them
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release create "$GITHUB_REF_NAME" artifacts/release/* --verify-tag --title "NbIotConformance $GITHUB_REF_NAME" \
            --notes "One file for each system, which needs no .NET. docs/start/install.md says how to install it, and how far each was tested."
