# For `promtool test rules`. All is well for an hour, and then everything goes wrong.
rule_files: [alerts.yml]
tests:
  - interval: 5m
    input_series:
      - { series: 'up{job="roomtwin"}', values: 1x12 0x12 }
      - { series: 'roomtwin_ready{job="roomtwin"}', values: 1x12 0x12 }
      - { series: 'roomtwin_building_failing{job="roomtwin"}', values: 0x12 1x12 }
      - { series: 'roomtwin_failing_queries{job="roomtwin"}', values: 0x12 2x12 }
      - { series: 'roomtwin_history_failing{job="roomtwin"}', values: 0x12 1x12 }
      - { series: 'roomtwin_history_dropped_total{job="roomtwin"}', values: 0x12 5x12 }
      - { series: 'roomtwin_history_upkeep_failing{job="roomtwin"}', values: 0x12 1x12 }
      - { series: 'roomtwin_history_damaged{job="roomtwin"}', values: 0x12 1x12 }
      - { series: 'roomtwin_history_limited_by_size{job="roomtwin"}', values: 0x12 1x12 }
      - { series: 'roomtwin_clock_doubtful{job="roomtwin"}', values: 0x12 1x12 }
      - { series: 'roomtwin_influxdb_failing{job="roomtwin"}', values: 0x12 1x12 }
      - { series: 'roomtwin_influxdb_rejected_total{job="roomtwin"}', values: 0x12 5x12 }
      - { series: 'roomtwin_mirror_failing{job="roomtwin"}', values: 0x12 1x12 }
      - { series: 'roomtwin_readings_total{job="roomtwin"}', values: 0+10x10 100x14 }
      - { series: 'roomtwin_points{job="roomtwin"}', values: 3x25 }
    promql_expr_test:
      - expr: count(ALERTS)
        eval_time: 60m
        exp_samples: []
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 115m
        exp_samples:
          - { labels: '{alertname="RoomtwinDown"}', value: 1 }
          - { labels: '{alertname="RoomtwinNotReady"}', value: 1 }
          - { labels: '{alertname="RoomtwinNoReadings"}', value: 1 }
          - { labels: '{alertname="RoomtwinBuildingFailing"}', value: 1 }
          - { labels: '{alertname="RoomtwinQueryFailing"}', value: 1 }
          - { labels: '{alertname="RoomtwinHistoryFailing"}', value: 1 }
          - { labels: '{alertname="RoomtwinHistoryDropping"}', value: 1 }
          - { labels: '{alertname="RoomtwinHistoryUpkeepFailing"}', value: 1 }
          - { labels: '{alertname="RoomtwinHistoryDamaged"}', value: 1 }
          - { labels: '{alertname="RoomtwinHistoryLimitedBySize"}', value: 1 }
          - { labels: '{alertname="RoomtwinClockDoubtful"}', value: 1 }
          - { labels: '{alertname="RoomtwinInfluxdbFailing"}', value: 1 }
          - { labels: '{alertname="RoomtwinInfluxdbLosing"}', value: 1 }
          - { labels: '{alertname="RoomtwinMirrorFailing"}', value: 1 }
