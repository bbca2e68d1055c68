# Gates a receiver on GitLab CI. In the receiver's repository:
#   1. Copy this job into .gitlab-ci.yml, and save gate.sh as ci/gate.sh.
#   2. Set the CI/CD variable NBIOT_RELEASE_URL to the folder that holds a release's nbiot-linux-x64 and SHA256SUMS.
#      Any Debian or Ubuntu image with OpenSSL and curl 7.73 or later will then do. To build the tool from its sources instead,
#      keep this image and set NBIOT_GIT_URL to where you clone NbIotConformance from.
#   3. Put your own build lines and receiver command below.
#   4. Run 'nbiot gate 36.104 --record --receiver ... --baseline ci/baseline.json', and commit that file.
# The default branch gets the full gate, and every other push the quick one.
nbiot-gate:
  stage: test
  image: mcr.microsoft.com/dotnet/sdk:10.0
  timeout: 1h
  before_script:
    - |
      if [ -n "${NBIOT_RELEASE_URL:-}" ]; then
        curl --fail --location --output-dir /tmp --remote-name-all "$NBIOT_RELEASE_URL/nbiot-linux-x64" "$NBIOT_RELEASE_URL/SHA256SUMS"
        (cd /tmp && sha256sum --check --ignore-missing SHA256SUMS) || exit 1
        chmod +x /tmp/nbiot-linux-x64
        export NBIOT=/tmp/nbiot-linux-x64
      else
        git clone --depth 1 "$NBIOT_GIT_URL" /tmp/nbiot-source
        dotnet publish /tmp/nbiot-source/src/NbIotConformance.Cli --output /tmp/nbiot
        export NBIOT="dotnet /tmp/nbiot/nbiot.dll"
      fi
    - apt-get update && apt-get install --yes build-essential
    - make
  script:
    - if [ "${CI_COMMIT_BRANCH:-}" = "$CI_DEFAULT_BRANCH" ]; then mode=--gate; else mode=--quick; fi
    - sh ci/gate.sh "$mode" --receiver exec:./build/receiver --baseline ci/baseline.json --label "$CI_COMMIT_SHORT_SHA" --out nbiot-reports
  artifacts:
    when: always
    expose_as: NB-IoT reports
    paths:
      - nbiot-reports/
    reports:
      junit: nbiot-reports/junit.xml
