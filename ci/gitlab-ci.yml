# Gates a receiver on GitLab CI. In the receiver's repository:
#   1. Copy this job into .gitlab-ci.yml, and save gate.sh as ci/gate.sh.
#   2. Set the CI/CD variable NBIOT_GIT_URL to where you clone NbIotConformance from.
#   3. Put your own build lines and receiver command below.
#   4. Commit the results.json of 'nbiot run --margin --receiver ...' as ci/baseline.json.
nbiot-gate:
  stage: test
  image: mcr.microsoft.com/dotnet/sdk:10.0
  timeout: 1h
  variables:
    NBIOT: dotnet /tmp/nbiot/nbiot.dll
  before_script:
    - git clone --depth 1 "$NBIOT_GIT_URL" /tmp/nbiot-source
    - dotnet publish /tmp/nbiot-source/src/NbIotConformance.Cli --output /tmp/nbiot
    - apt-get update && apt-get install --yes build-essential
    - make
  script:
    - sh ci/gate.sh 36.104 --receiver exec:./build/receiver --baseline ci/baseline.json --out nbiot-reports
  artifacts:
    when: always
    expose_as: NB-IoT reports
    paths:
      - nbiot-reports/
    reports:
      junit: nbiot-reports/junit.xml
