apiVersion: 1
datasources:
  - name: drawbar
    uid: drawbar # the dashboards and the alert name it
    type: drawbar-trips-datasource
    access: proxy
    jsonData:
      address: $GRAFANA_CLICKHOUSE_ADDRESS
      database: drawbar
      user: grafana
    secureJsonData:
      password: $GRAFANA_CLICKHOUSE_PASSWORD
