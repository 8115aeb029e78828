# One answer for a site of several nodes, and alerts. The nodes are scraped as the job sdr-sensor, and the label "site"
# groups them. Nodes without that label make one site. prometheus.yml, beside this file, shows how.
groups:
  # The rules of a group run in order, so each sees what the ones above it have just recorded.
  - name: sdr-sensor
    interval: 5s
    rules:
      # A node counts for as long as it is a target, and for an hour after, since discovery drops a node that has died.
      - record: instance:sdr_sensor_member
        expr: group by (site, instance) (last_over_time(up{job="sdr-sensor"}[1h]))

      # Prometheus would go on showing the last scrape for five minutes. The FCC asks for a look every 60 s.
      - record: instance:sdr_sensor_up
        expr: |
          group by (site, instance) (up{job="sdr-sensor"} == 1 and time() - timestamp(up{job="sdr-sensor"}) <= 60)
          or 0 * instance:sdr_sensor_member

      # A node that is down cannot say which channels it sweeps, so what it last said is carried forward.
      - record: instance_channel:sdr_sensor_swept
        expr: |
          group by (site, instance, channel) (sdr_sensor_channel_available{job="sdr-sensor"})
          or (
            group by (site, instance, channel) (last_over_time(instance_channel:sdr_sensor_swept[1h]))
            and on (site, instance) instance:sdr_sensor_member
            unless on (site, instance) sdr_sensor_channel_available{job="sdr-sensor"}
          )

      - record: instance_channel:sdr_sensor_available
        expr: |
          (
            min by (site, instance, channel) (sdr_sensor_channel_available{job="sdr-sensor"})
            and on (site, instance) instance:sdr_sensor_up == 1
            and on (site, instance) sdr_sensor_healthy{job="sdr-sensor"} == 1
          )
          or 0 * instance_channel:sdr_sensor_swept

      # 1 only if every node of the site that sweeps the channel is up, healthy and says so, because any one node may sit
      # in a fade. A node that has never said what it sweeps might sweep anything.
      - record: site:sdr_sensor_channel_available
        expr: |
          (
            min by (site, channel) (instance_channel:sdr_sensor_available)
            unless on (site) (instance:sdr_sensor_member unless on (site, instance) instance_channel:sdr_sensor_swept)
          )
          or 0 * group by (site, channel) (instance_channel:sdr_sensor_swept)

      - alert: SdrSensorNodeDown
        expr: instance:sdr_sensor_up == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} is not answering, so none of its channels is available."

      - alert: SdrSensorNodeDeaf
        expr: max by (site, instance) (sdr_sensor_deaf{job="sdr-sensor"}) == 1
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} is deaf. Check its antenna and cable."

      - alert: SdrSensorNodeUnhealthy
        expr: |
          max by (site, instance) (sdr_sensor_healthy{job="sdr-sensor"}) == 0
          unless on (site, instance) sdr_sensor_deaf{job="sdr-sensor"} == 1
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} has lost its radio or stopped deciding. Its /healthz says which."

      - alert: SdrSensorStranger
        expr: group by (site, instance, mhz) (sdr_sensor_stranger{job="sdr-sensor"})
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} hears a transmitter at {{ $labels.mhz }} MHz that is not on the list."

      # One node watches a channel, and any node of the site may be the one that hears it taken.
      - alert: SdrSensorWatchedChannelOccupied
        expr: |
          max by (site, channel) (sdr_sensor_channel_state{job="sdr-sensor", state="occupied"}) == 1
          and on (site, channel) sdr_sensor_channel_watched{job="sdr-sensor"}
        labels:
          severity: critical
        annotations:
          summary: "Channel {{ $labels.channel }} is occupied. Stop transmitting on it."

      - alert: SdrSensorOutputFailing
        expr: max by (site, instance, output) (sdr_sensor_output_failing{job="sdr-sensor", output!="log"}) == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The {{ $labels.output }} output of {{ $labels.instance }} is failing. Its log says why."

      # The count starts again with the node, so this lasts until its next restart.
      - alert: SdrSensorHistoryDamaged
        expr: max by (site, instance) (sdr_sensor_history_damaged_total{job="sdr-sensor"}) > 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} has set a damaged history aside, and started a new one."
