# For promtool: a system that is well raises no alert, and each trouble raises its own.
rule_files: [rules.yaml]
tests:
  - interval: 1m
    input_series:
      - { series: 'myrmex_demand_slots{namespace="myrmex"}', values: 0x30 }
      - { series: 'myrmex_slots{namespace="myrmex"}', values: 0x30 }
      - { series: 'myrmex_store_room_bytes{namespace="myrmex"}', values: 50x30 }
      - { series: 'myrmex_store_capacity_bytes{namespace="myrmex"}', values: 100x30 }
      - { series: 'myrmex_workers_of_other_releases{namespace="myrmex"}', values: 0x30 }
      - { series: 'myrmex_worker_task_failures_total{namespace="myrmex"}', values: 3x30 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 30m, exp_samples: [] }
  - interval: 1m
    input_series:
      - { series: 'myrmex_demand_slots{namespace="myrmex"}', values: 4x20 stale }
      - { series: 'myrmex_slots{namespace="myrmex"}', values: 0x20 stale }
      - { series: 'myrmex_store_room_bytes{namespace="myrmex"}', values: 5x20 stale }
      - { series: 'myrmex_store_capacity_bytes{namespace="myrmex"}', values: 100x20 stale }
      - { series: 'myrmex_workers_of_other_releases{namespace="myrmex"}', values: 1x20 stale }
      - { series: 'myrmex_worker_task_failures_total{namespace="myrmex"}', values: 0+1x20 stale }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="MyrmexHasNoWorkers"}', value: 1 }
          - { labels: '{alertname="MyrmexStoreFills"}', value: 1 }
          - { labels: '{alertname="MyrmexHasIdleReleases"}', value: 1 }
          - { labels: '{alertname="MyrmexTasksFail"}', value: 1 }
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="MyrmexHasNoLeader"}', value: 1 }
