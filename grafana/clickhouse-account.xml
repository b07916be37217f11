<!-- Grafana's account, for ClickHouse's users.d. It is limited by grants, since readonly=1 would also refuse the driver's time limit. -->
<clickhouse>
  <users>
    <grafana>
      <password from_env="GRAFANA_CLICKHOUSE_PASSWORD"/>
      <networks><ip>::/0</ip></networks>
      <profile>default</profile>
      <quota>default</quota>
      <grants><query>GRANT SELECT ON drawbar.*</query></grants>
    </grafana>
  </users>
</clickhouse>
