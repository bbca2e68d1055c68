# Gates a receiver on GitHub Actions. In the receiver's repository:
#   1. Save this file as .github/workflows/nbiot.yml, and gate.sh as ci/gate.sh.
#   2. Set the repository variable NBIOT_RELEASE_URL to the folder that holds a release's nbiot-linux-x64 and SHA256SUMS.
#      To build the tool from its sources instead, set NBIOT_GIT_URL to where you clone NbIotConformance from.
#   3. Put your own build line and receiver command below.
#   4. Run 'nbiot gate 36.104 --record --receiver ... --baseline ci/baseline.json', and commit that file.
# A pull request gets the quick gate, and main the full one.
name: NB-IoT gate

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4

      - name: Download nbiot
        if: vars.NBIOT_RELEASE_URL != ''
        env:
          NBIOT_RELEASE_URL: ${{ vars.NBIOT_RELEASE_URL }}
        run: |
          cd "$RUNNER_TEMP"
          curl --fail --location --remote-name-all "$NBIOT_RELEASE_URL/nbiot-linux-x64" "$NBIOT_RELEASE_URL/SHA256SUMS"
          sha256sum --check --ignore-missing SHA256SUMS
          chmod +x nbiot-linux-x64
          echo "NBIOT=$RUNNER_TEMP/nbiot-linux-x64" >>"$GITHUB_ENV"

      - uses: actions/setup-dotnet@v4
        if: vars.NBIOT_RELEASE_URL == ''
        with:
          dotnet-version: 10.0.x

      - name: Build nbiot
        if: vars.NBIOT_RELEASE_URL == ''
        env:
          NBIOT_GIT_URL: ${{ vars.NBIOT_GIT_URL }}
        run: |
          git clone --depth 1 "$NBIOT_GIT_URL" "$RUNNER_TEMP/nbiot-source"
          dotnet publish "$RUNNER_TEMP/nbiot-source/src/NbIotConformance.Cli" --output "$RUNNER_TEMP/nbiot"
          echo "NBIOT=dotnet $RUNNER_TEMP/nbiot/nbiot.dll" >>"$GITHUB_ENV"

      - name: Build the receiver
        run: make

      - name: Gate the receiver
        env:
          MODE: ${{ github.event_name == 'pull_request' && '--quick' || '--gate' }}
        run: sh ci/gate.sh "$MODE" --receiver exec:./build/receiver --baseline ci/baseline.json --label "$GITHUB_SHA" --out nbiot-reports

      - name: Keep the reports
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: nbiot-reports
          path: nbiot-reports/
