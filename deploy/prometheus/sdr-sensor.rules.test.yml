# promtool test rules sdr-sensor.rules.test.yml
rule_files:
  - sdr-sensor.rules.yml
evaluation_interval: 1m

tests:
  - name: one node that hears something is enough, and only for its own site and channels
    interval: 1m
    input_series:
      - { series: 'up{job="sdr-sensor", site="campus", instance="roof"}', values: 1x5 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="roof"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="21"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="22"}', values: 1x5 }
      - { series: 'up{job="sdr-sensor", site="campus", instance="hall"}', values: 1x5 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="hall"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="hall", channel="21"}', values: 1 1 0 0 1 1 }
      - { series: 'up{job="sdr-sensor", site="farm", instance="barn"}', values: 1x5 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="farm", instance="barn"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="farm", instance="barn", channel="21"}', values: 1x5 }
    promql_expr_test:
      - expr: site:sdr_sensor_channel_available
        eval_time: 1m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 1 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
          - { labels: 'site:sdr_sensor_channel_available{site="farm", channel="21"}', value: 1 }
      - expr: site:sdr_sensor_channel_available
        eval_time: 2m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 0 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
          - { labels: 'site:sdr_sensor_channel_available{site="farm", channel="21"}', value: 1 }
      - expr: site:sdr_sensor_channel_available
        eval_time: 4m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 1 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
          - { labels: 'site:sdr_sensor_channel_available{site="farm", channel="21"}', value: 1 }
    alert_rule_test:
      - eval_time: 4m
        alertname: SdrSensorNodeDown
        exp_alerts: []

  - name: a node that is down takes its own channels with it for as long as it is down
    interval: 1m
    input_series:
      - { series: 'up{job="sdr-sensor", site="campus", instance="roof"}', values: 1x150 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="roof"}', values: 1x150 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="21"}', values: 1x150 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="22"}', values: 1x150 }
      - { series: 'up{job="sdr-sensor", site="campus", instance="hall"}', values: 1 1 0x147 1 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="hall"}', values: 1 1 stale _x147 1 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="hall", channel="21"}', values: 1 1 stale _x147 1 }
    promql_expr_test:
      - expr: site:sdr_sensor_channel_available
        eval_time: 2m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 0 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
      - expr: site:sdr_sensor_channel_available
        eval_time: 149m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 0 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
      - expr: site:sdr_sensor_channel_available
        eval_time: 150m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 1 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
    alert_rule_test:
      - eval_time: 2m
        alertname: SdrSensorNodeDown
        exp_alerts: []
      - eval_time: 3m
        alertname: SdrSensorNodeDown
        exp_alerts:
          - exp_labels: { site: campus, instance: hall, severity: critical }
            exp_annotations: { summary: "hall is not answering, so none of its channels is available." }

  - name: a node that has never answered might sweep any channel
    interval: 1m
    input_series:
      - { series: 'up{job="sdr-sensor", site="campus", instance="roof"}', values: 1x5 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="roof"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="21"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="22"}', values: 1x5 }
      - { series: 'up{job="sdr-sensor", site="campus", instance="hall"}', values: 0x5 }
    promql_expr_test:
      - expr: site:sdr_sensor_channel_available
        eval_time: 3m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 0 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 0 }

  - name: a node that is missing from the targets counts for an hour
    interval: 1m
    input_series:
      - { series: 'up{job="sdr-sensor", site="campus", instance="roof"}', values: 1x70 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="roof"}', values: 1x70 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="21"}', values: 1x70 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="22"}', values: 1x70 }
      - { series: 'up{job="sdr-sensor", site="campus", instance="hall"}', values: 1 1 stale }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="hall"}', values: 1 1 stale }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="hall", channel="21"}', values: 1 1 stale }
    promql_expr_test:
      - expr: site:sdr_sensor_channel_available
        eval_time: 2m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 0 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
      - expr: site:sdr_sensor_channel_available
        eval_time: 55m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 0 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
      - expr: site:sdr_sensor_channel_available
        eval_time: 70m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 1 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
    alert_rule_test:
      - eval_time: 5m
        alertname: SdrSensorNodeDown
        exp_alerts:
          - exp_labels: { site: campus, instance: hall, severity: critical }
            exp_annotations: { summary: "hall is not answering, so none of its channels is available." }

  - name: a node whose last scrape is stale is not believed
    interval: 1m
    input_series:
      - { series: 'up{job="sdr-sensor", site="campus", instance="roof"}', values: 1x5 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="roof"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="21"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="22"}', values: 1x5 }
      - { series: 'up{job="sdr-sensor", site="campus", instance="hall"}', values: 1 1 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="hall"}', values: 1 1 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="hall", channel="21"}', values: 1 1 }
    promql_expr_test:
      - expr: site:sdr_sensor_channel_available
        eval_time: 1m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 1 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
      - expr: site:sdr_sensor_channel_available
        eval_time: 3m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 0 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }

  - name: a node whose decisions are stale is not believed
    interval: 1m
    input_series:
      - { series: 'up{job="sdr-sensor", site="campus", instance="roof"}', values: 1x5 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="roof"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="21"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="22"}', values: 1x5 }
      - { series: 'up{job="sdr-sensor", site="campus", instance="hall"}', values: 1x5 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="hall"}', values: 1 1 0x3 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="hall", channel="21"}', values: 1x5 }
    promql_expr_test:
      - expr: site:sdr_sensor_channel_available
        eval_time: 2m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 0 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
    alert_rule_test:
      - eval_time: 5m
        alertname: SdrSensorNodeUnhealthy
        exp_alerts:
          - exp_labels: { site: campus, instance: hall, severity: critical }
            exp_annotations: { summary: "hall has lost its radio or stopped deciding. Its /healthz says which." }

  - name: a deaf node is not believed
    interval: 1m
    input_series:
      - { series: 'up{job="sdr-sensor", site="campus", instance="roof"}', values: 1x5 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="roof"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="21"}', values: 1x5 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="roof", channel="22"}', values: 1x5 }
      - { series: 'up{job="sdr-sensor", site="campus", instance="hall"}', values: 1x5 }
      - { series: 'sdr_sensor_healthy{job="sdr-sensor", site="campus", instance="hall"}', values: 1 1 0x3 }
      - { series: 'sdr_sensor_channel_available{job="sdr-sensor", site="campus", instance="hall", channel="21"}', values: 1x5 }
      - { series: 'sdr_sensor_deaf{job="sdr-sensor", site="campus", instance="hall"}', values: 0 0 1x3 }
    promql_expr_test:
      - expr: site:sdr_sensor_channel_available
        eval_time: 2m
        exp_samples:
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="21"}', value: 0 }
          - { labels: 'site:sdr_sensor_channel_available{site="campus", channel="22"}', value: 1 }
    alert_rule_test:
      - eval_time: 1m
        alertname: SdrSensorNodeDeaf
        exp_alerts: []
      - eval_time: 2m
        alertname: SdrSensorNodeDeaf
        exp_alerts:
          - exp_labels: { site: campus, instance: hall, severity: critical }
            exp_annotations: { summary: "hall is deaf. Check its antenna and cable." }
      - eval_time: 5m
        alertname: SdrSensorNodeUnhealthy
        exp_alerts: []

  - name: a stranger, and a channel that another node watches
    interval: 1m
    input_series:
      - { series: 'up{job="sdr-sensor", site="campus", instance="roof"}', values: 1x3 }
      - { series: 'sdr_sensor_channel_watched{job="sdr-sensor", site="campus", instance="roof", channel="21"}', values: 1x3 }
      - { series: 'up{job="sdr-sensor", site="campus", instance="hall"}', values: 1x3 }
      - { series: 'sdr_sensor_stranger{job="sdr-sensor", site="campus", instance="hall", mhz="515.300"}', values: _ _ 1 1 }
      - { series: 'sdr_sensor_channel_state{job="sdr-sensor", site="campus", instance="hall", channel="21", state="occupied"}', values: 0 0 1 1 }
      - { series: 'sdr_sensor_channel_state{job="sdr-sensor", site="campus", instance="hall", channel="22", state="occupied"}', values: 1x3 }
    alert_rule_test:
      - eval_time: 1m
        alertname: SdrSensorStranger
        exp_alerts: []
      - eval_time: 2m
        alertname: SdrSensorStranger
        exp_alerts:
          - exp_labels: { site: campus, instance: hall, mhz: "515.300", severity: warning }
            exp_annotations: { summary: "hall hears a transmitter at 515.300 MHz that is not on the list." }
      - eval_time: 1m
        alertname: SdrSensorWatchedChannelOccupied
        exp_alerts: []
      - eval_time: 2m
        alertname: SdrSensorWatchedChannelOccupied
        exp_alerts:
          - exp_labels: { site: campus, channel: "21", severity: critical }
            exp_annotations: { summary: "Channel 21 is occupied. Stop transmitting on it." }

  - name: a damaged history, and an output that stays down
    interval: 1m
    input_series:
      - { series: 'sdr_sensor_history_damaged_total{job="sdr-sensor", site="campus", instance="roof"}', values: 0 0 1x6 }
      - { series: 'sdr_sensor_output_failing{job="sdr-sensor", site="campus", instance="roof", output="mqtt"}', values: 1x8 }
      - { series: 'sdr_sensor_output_failing{job="sdr-sensor", site="campus", instance="roof", output="history"}', values: 0 1 0x6 }
    alert_rule_test:
      - eval_time: 1m
        alertname: SdrSensorHistoryDamaged
        exp_alerts: []
      - eval_time: 2m
        alertname: SdrSensorHistoryDamaged
        exp_alerts:
          - exp_labels: { site: campus, instance: roof, severity: warning }
            exp_annotations: { summary: "roof has set a damaged history aside, and started a new one." }
      - eval_time: 7m
        alertname: SdrSensorOutputFailing
        exp_alerts:
          - exp_labels: { site: campus, instance: roof, output: mqtt, severity: warning }
            exp_annotations: { summary: "The mqtt output of roof is failing. Its log says why." }
