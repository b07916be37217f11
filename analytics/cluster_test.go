package analytics_test

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/analytics"
	. "github.com/drawbar-rail/drawbar/internal/fixture"
	"github.com/drawbar-rail/drawbar/internal/services"
)

const nodeSettings = `<clickhouse>
  <zookeeper><node><host>127.0.0.1</host><port>%s</port></node></zookeeper>
  <macros><shard>%d</shard><replica>only</replica></macros>
  <remote_servers><railway>%s</railway></remote_servers>
</clickhouse>`

func TestTwoShards(t *testing.T) {
	keeper, nodes, shards := services.StartZooKeeper(t), []*services.ClickHouse{services.StartClickHouse(t, ""), services.StartClickHouse(t, "")}, ""
	for _, node := range nodes {
		_, port, _ := net.SplitHostPort(node.Address)
		shards += fmt.Sprintf("<shard><internal_replication>true</internal_replication><replica><host>127.0.0.1</host><port>%s</port>"+
			"<user>drawbar</user><password>%s</password></replica></shard>", port, node.Password)
	}
	for i, node := range nodes {
		folder := filepath.Join(node.Folder, "clickhouse", "config.d")
		Check(t, os.Mkdir(folder, 0o700))
		WriteFile(t, filepath.Join(folder, "cluster.xml"), fmt.Sprintf(nodeSettings, keeper, i, shards))
		services.KillEngine(node.Folder)
		time.Sleep(time.Second)
		node.Exec(t, "CREATE DATABASE depot ENGINE = Atomic")
		Check(t, analytics.CreateOnOneNode("depot", "railway", func(statement string) { node.Exec(t, statement) }))
	}
}
