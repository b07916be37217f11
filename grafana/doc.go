// Package grafana holds the tests that take the plugin, the dashboards and the compose file together.
// docs/operator/grafana.md says what is in each folder.
package grafana

//go:generate go run ./generate
