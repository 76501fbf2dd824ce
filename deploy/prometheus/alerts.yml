# Alert rules for Prometheus. Scrape /metrics under the job name "roomtwin". /api/v1/status has the cause of each alert.
groups:
  - name: roomtwin
    rules:
      - alert: RoomtwinDown
        expr: up{job="roomtwin"} == 0
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "The daemon does not answer" }
      - alert: RoomtwinNotReady
        expr: roomtwin_ready == 0
        for: 15m
        labels: { severity: critical }
        annotations: { summary: "The models are not loaded, or the broker is not subscribed" }
      - alert: RoomtwinNoReadings
        expr: increase(roomtwin_readings_total[30m]) == 0 and roomtwin_points > 0
        for: 30m
        labels: { severity: warning }
        annotations: { summary: "No reading has come for an hour" }
      - alert: RoomtwinBuildingFailing
        expr: roomtwin_building_failing == 1
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "A file of a building is refused, or its folder is away" }
      - alert: RoomtwinQueryFailing
        expr: roomtwin_failing_queries > 0
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "A standing query fails" }
      - alert: RoomtwinHistoryFailing
        expr: roomtwin_history_failing == 1
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "Readings cannot be stored. Is the disk full?" }
      - alert: RoomtwinHistoryDropping
        expr: increase(roomtwin_history_dropped_total[1h]) > 0
        labels: { severity: critical }
        annotations: { summary: "Readings were lost, since too many waited to be stored" }
      - alert: RoomtwinHistoryUpkeepFailing
        expr: roomtwin_history_upkeep_failing == 1
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "The history cannot be packed, migrated or pruned" }
      - alert: RoomtwinHistoryDamaged
        expr: roomtwin_history_damaged == 1
        labels: { severity: warning }
        annotations: { summary: "Some readings were lost to a damaged file" }
      - alert: RoomtwinHistoryLimitedBySize
        expr: roomtwin_history_limited_by_size == 1
        for: 30m
        labels: { severity: info }
        annotations: { summary: "The history reaches back less far than max_age says. Raise max_size_mb" }
      - alert: RoomtwinClockDoubtful
        expr: roomtwin_clock_doubtful == 1
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "The system clock seems to be wrong" }
      - alert: RoomtwinInfluxdbFailing
        expr: roomtwin_influxdb_failing == 1
        for: 30m
        labels: { severity: warning }
        annotations: { summary: "InfluxDB takes no readings, so they wait in the outbox" }
      - alert: RoomtwinInfluxdbLosing
        expr: increase(roomtwin_influxdb_dropped_total[1h]) > 0 or increase(roomtwin_influxdb_rejected_total[1h]) > 0
        labels: { severity: warning }
        annotations: { summary: "Some readings did not reach InfluxDB" }
      - alert: RoomtwinMirrorFailing
        expr: roomtwin_mirror_failing == 1
        for: 30m
        labels: { severity: warning }
        annotations: { summary: "The central graph store is behind" }
