package grafana

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/grafana/grafana-plugin-sdk-go/backend"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/services"
)

func checkHealth(t *testing.T, s source, status backend.HealthStatus, says ...string) string {
	t.Helper()
	result := s.health(t)
	if result.Status != status {
		t.Errorf("the health is %s (%s), want %s", result.Status, result.Message, status)
	}
	Says(t, []string{result.Message}, says...)
	if strings.Contains(result.Message, s.context.DataSourceInstanceSettings.DecryptedSecureJSONData["password"]) {
		t.Error("the message holds the password")
	}
	return result.Message
}

// testNoTables also asks a query, whose failure the data source must get over once the tables are there.
func (s *stack) testNoTables(t *testing.T) {
	checkHealth(t, s.source, backend.HealthStatusError, "none of drawbar's tables", "drawbar process")
	Refused(t, s.source.send(t, allTime, query{Kind: "totals"}).Responses[""].Error, "none of drawbar's tables")
	checkHealth(t, s.asWriter(t, "drawbar"), backend.HealthStatusError, "none of drawbar's tables")
	if made := s.server.Column(t, "SELECT name FROM system.databases WHERE name = 'drawbar'"); made != nil {
		t.Error("the plugin made the database")
	}
}

func (s *stack) testHealth(t *testing.T) {
	if message := checkHealth(t, s.source, backend.HealthStatusOk,
		fmt.Sprintf("Analysed trips: %d, from 20", demoTrips)); strings.Contains(message, "can also change") {
		t.Errorf("the provisioned account is not read-only: %s", message)
	}
	checkHealth(t, s.asWriter(t, "drawbar"), backend.HealthStatusOk, "can also change the tables")

	type settings = map[string]any
	secure := settings{"address": s.server.SecureAddress, "tls": true}
	authority := map[string]string{"authority": string(Must(os.ReadFile(s.server.Certificate.File))(t))}
	checkHealth(t, s.configure(t, s.provisioned(t, secure, authority)), backend.HealthStatusOk, "Connected")

	s.server.Exec(t, "CREATE DATABASE older",
		"CREATE TABLE older.goose_db_version ENGINE = Memory AS SELECT 1000 AS version_id")
	checkHealth(t, s.asWriter(t, "older"), backend.HealthStatusError, "version 1000", "one release")

	web := httptest.NewUnstartedServer(http.NotFoundHandler())
	web.Config.ReadHeaderTimeout = time.Second
	web.Start()
	defer web.Close()
	pasted := rand.Text()
	for _, c := range []struct {
		says     string
		settings settings
		secrets  map[string]string
	}{
		{"HOST:PORT", settings{"address": "grafana:" + pasted + "@" + s.server.Address},
			map[string]string{"password": pasted}},
		{"name the user", settings{"user": ""}, nil},
		{"cannot name a database", settings{"database": "a`b"}, nil},
		{"none of drawbar's tables in the database other", settings{"database": "other"}, nil},
		{"cannot be reached", settings{"address": services.FreeAddress(t)}, nil},
		{"native port", settings{"address": web.Listener.Addr().String()}, nil},
		{"needs TLS", settings{"address": s.server.SecureAddress}, nil},
		{"turn TLS off", settings{"address": web.Listener.Addr().String(), "tls": true}, nil},
		{"give its certificate authority", secure, nil},
		{"must be in PEM", secure, map[string]string{"authority": "none"}},
	} {
		checkHealth(t, s.configure(t, s.provisioned(t, c.settings, c.secrets)), backend.HealthStatusError, c.says)
	}
}

// testWrongPassword comes last, since the embedded engine dies of a refused login. That also shows the data source
// getting over a restart.
func (s *stack) testWrongPassword(t *testing.T) {
	checkHealth(t, s.configure(t, s.provisioned(t, nil, map[string]string{"password": rand.Text()})),
		backend.HealthStatusError, "refused the user or the password")
	Eventually(t, "the data source answered again", func() bool {
		return s.source.send(t, allTime, query{Kind: "totals"}).Responses[""].Error == nil
	})
}

func (s *stack) testAccount(t *testing.T) {
	c := s.provisioned(t, nil, nil)
	auth := clickhouse.Auth{Database: "drawbar", Username: c.JSONData["user"].(string),
		Password: c.SecureJSONData["password"]}
	conn := Must(clickhouse.Open(&clickhouse.Options{Addr: []string{s.server.Address}, Auth: auth}))(t)
	defer func() { Check(t, conn.Close()) }()
	for _, statement := range []string{"INSERT INTO trips SELECT * FROM trips", "TRUNCATE TABLE trips",
		"CREATE TABLE more (x UInt8) ENGINE = Memory"} {
		Refused(t, conn.Exec(t.Context(), statement), "Not enough privileges")
	}
}
