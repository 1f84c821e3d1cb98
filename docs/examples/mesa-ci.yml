# A job for src/amd/ci/gitlab-ci.yml in Mesa. Its templates were read on Mesa's main branch; it has not been run there.
# The test image holds the interop-suite package. Your build job copies the accepted file to /install.
amd-raven-interop:
  extends:
    - .lava-x86_64-test-gl
    - .amd-raven-test:x86_64  # its rules fire on a change to radeonsi or to RADV, and it selects both
    - .lava-lenovo-TPad-C13-Yoga-zork:x86_64
  rules:
    - !reference [.radeonsi+radv-rules, rules]
    - changes: [src/amd/ci/amd-raven-interop.txt]
      when: on_success
  variables:
    HWCI_TEST_SCRIPT: /install/interop-runner.sh
# That script is yours. It sets the driver's variables as /install/deqp-runner.sh does, and ends with:
#   interop-suite --quick --accepted /install/amd-raven-interop.txt --output "$RESULTS_DIR"
