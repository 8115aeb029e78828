# A Prometheus for one site of three nodes. Put your own in targets. A node on another machine has to listen beyond
# loopback, as with --http 0.0.0.0:8080.
rule_files:
  - sdr-sensor.rules.yml

scrape_configs:
  - job_name: sdr-sensor
    scrape_interval: 5s
    static_configs:
      - targets: ["127.0.0.1:8081", "127.0.0.1:8082", "127.0.0.1:8083"]
        labels:
          site: campus
