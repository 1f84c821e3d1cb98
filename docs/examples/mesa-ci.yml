# A job for a driver's ci/gitlab-ci.yml in Mesa, modelled on the GoogleTest jobs of Mesa 25.0.
# Mesa's gtest-runner.sh runs deqp-runner's GoogleTest mode. It shards by `parallel`, and reads
# $GPU_VERSION-fails.txt, -skips.txt and -flakes.txt, for which our failures.csv is a start.
# The test image holds the interop-suite package.
radeonsi-raven-interop:
  extends:  # those of the board's other jobs
    - .lava-test-deqp:x86_64
    - .radeonsi-raven-test:x86_64
    - .lava-lenovo-TPad-C13-Yoga-zork:x86_64
  parallel: 2
  variables:
    HWCI_TEST_SCRIPT: /install/gtest-runner.sh
    GTEST: /usr/bin/interop-tests
    GPU_VERSION: radeonsi-raven-interop
    VK_DRIVER: radeon  # from the same build as GL, so that their UUIDs match
