package grafana

// This file tests the data source's health check, and the rights of its ClickHouse account.
// Its methods of stack are steps of TestStack, in stack_test.go.

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/grafana/grafana-plugin-sdk-go/backend"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/services"
)

// checkHealth checks the status of the health check and the texts that its message holds, and returns the message.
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

// testNoTables runs before drawbar has made its tables. It also sends a query, so that later steps show that the data
// source recovers from a failed one.
func (s *stack) testNoTables(t *testing.T) {
	checkHealth(t, s.source, backend.HealthStatusError, "none of drawbar's tables", "drawbar process")
	Refused(t, s.source.send(t, allTime, query{Kind: "totals"}).Responses[""].Error, "none of drawbar's tables")
	checkHealth(t, s.asWriter(t, "drawbar"), backend.HealthStatusError, "none of drawbar's tables")
	if made := s.server.Column(t, "SELECT name FROM system.databases WHERE name = 'drawbar'"); made != nil {
		t.Error("the plugin made the database")
	}
}

// testHealth checks what the health check says of good settings, and of each kind of faulty ones.
func (s *stack) testHealth(t *testing.T) {
	message := checkHealth(t, s.source, backend.HealthStatusOk, fmt.Sprintf("Analysed trips: %d, from 20", demoTrips))
	if strings.Contains(message, "can also change") {
		t.Errorf("the provisioned account is not read-only: %s", message)
	}
	checkHealth(t, s.asWriter(t, "drawbar"), backend.HealthStatusOk, "can also change the tables")

	type settings = map[string]any
	secure := settings{"address": s.server.SecureAddress, "tls": true}
	authority := map[string]string{"authority": readText(t, s.server.Certificate.File)}
	checkHealth(t, s.configure(t, s.provisioned(t, secure, authority)), backend.HealthStatusOk, "Connected")

	s.server.Exec(t, "CREATE DATABASE older",
		"CREATE TABLE older.goose_db_version ENGINE = Memory AS SELECT 1000 AS version_id")
	checkHealth(t, s.asWriter(t, "older"), backend.HealthStatusError, "version 1000", "one release")

	web := httptest.NewUnstartedServer(http.NotFoundHandler())
	web.Config.ReadHeaderTimeout = time.Second
	web.Start()
	defer web.Close()
	pasted := rand.Text() // a password that was pasted into the address
	for _, c := range []struct {
		says     string
		settings settings
		secrets  map[string]string
	}{
		{
			says:     "HOST:PORT",
			settings: settings{"address": "grafana:" + pasted + "@" + s.server.Address},
			secrets:  map[string]string{"password": pasted},
		},
		{says: "name the user", settings: settings{"user": ""}},
		{says: "cannot name a database", settings: settings{"database": "a`b"}},
		{says: "none of drawbar's tables in the database other", settings: settings{"database": "other"}},
		{says: "cannot be reached", settings: settings{"address": services.FreeAddress(t)}},
		{says: "native port", settings: settings{"address": web.Listener.Addr().String()}},
		{says: "needs TLS", settings: settings{"address": s.server.SecureAddress}},
		{says: "turn TLS off", settings: settings{"address": web.Listener.Addr().String(), "tls": true}},
		{says: "give its certificate authority", settings: secure},
		{says: "must be in PEM", settings: secure, secrets: map[string]string{"authority": "none"}},
	} {
		checkHealth(t, s.configure(t, s.provisioned(t, c.settings, c.secrets)), backend.HealthStatusError, c.says)
	}
}

// testWrongPassword must be the last step, since a refused login crashes the embedded ClickHouse.
// It therefore also shows that the data source recovers when ClickHouse restarts.
func (s *stack) testWrongPassword(t *testing.T) {
	checkHealth(t, s.configure(t, s.provisioned(t, nil, map[string]string{"password": rand.Text()})),
		backend.HealthStatusError, "refused the user or the password")
	Eventually(t, "the data source answered again", func() bool {
		return s.source.send(t, allTime, query{Kind: "totals"}).Responses[""].Error == nil
	})
}

// testAccount checks that Grafana's account cannot change the tables.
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
