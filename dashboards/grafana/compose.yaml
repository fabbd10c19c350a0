# InfluxDB and Grafana for octorig, reachable from this machine only. This file has not been run: see docs/influx-grafana.md.
#   octorig grafana --out monitoring --compose
#   export OCTORIG_INFLUX_PASSWORD=... GRAFANA_ADMIN_PASSWORD=...
#   docker compose --project-directory monitoring up --detach
name: octorig

services:
  influxdb:
    image: influxdb:1.11
    restart: unless-stopped
    ports: ["127.0.0.1:8086:8086"]
    environment:
      INFLUXDB_HTTP_AUTH_ENABLED: "true"
      INFLUXDB_REPORTING_DISABLED: "true"
      INFLUXDB_ADMIN_USER: ${OCTORIG_INFLUX_USER:-octorig}
      INFLUXDB_ADMIN_PASSWORD: ${OCTORIG_INFLUX_PASSWORD:?choose a password for InfluxDB}
    volumes: ["influxdb:/var/lib/influxdb"]

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    depends_on: [influxdb]
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD:?choose a password for Grafana}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      OCTORIG_INFLUX_USER: ${OCTORIG_INFLUX_USER:-octorig}
      OCTORIG_INFLUX_PASSWORD: ${OCTORIG_INFLUX_PASSWORD}
    volumes:
      - grafana:/var/lib/grafana
      - ./datasources:/etc/grafana/provisioning/datasources:ro
      - ./dashboards:/etc/grafana/provisioning/dashboards:ro

volumes:
  influxdb:
  grafana:
