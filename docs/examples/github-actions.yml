# The quick tier for each pull request, and the whole suite each night.
# The machine has the GPU and the interop-suite package, and an earlier step of yours installs the driver under test.
name: interop

on:
  pull_request:
  schedule:
    - cron: "0 3 * * *"

permissions:
  contents: read

jobs:
  interop:
    runs-on: [self-hosted, gpu]
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - name: Test
        run: >
          interop-suite ${{ github.event_name == 'pull_request' && '--quick' || '' }} --output results
          --accepted ci/interop.txt
      - name: Show the findings on the job's page
        if: failure()
        run: interop-suite report results >>"$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: interop-results
          path: results/
