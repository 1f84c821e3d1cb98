# Four jobs share the cases, and a fifth joins their results into one page.
# The image holds the driver under test and the interop-suite package.
stages: [test, report]

interop:
  stage: test
  parallel: 4  # GitLab sets CI_NODE_INDEX and CI_NODE_TOTAL, which choose the shard
  # With `parallel: matrix` instead, each job would run every case.
  script:
    - interop-suite --output "shards/$CI_NODE_INDEX" --max-fails 200 --accepted ci/interop.txt
  artifacts:
    when: always
    paths: [shards/]
    reports:
      junit: shards/*/junit.xml

interop-report:
  stage: report
  needs: [interop]
  when: always
  script:
    - interop-suite merge --output results shards/*
  artifacts:
    when: always
    paths: [results/]
