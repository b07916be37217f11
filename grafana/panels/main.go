// Command panels defines the panels of Grafana's dashboards, and writes the dashboards' JSON.
// Run it with go generate ./grafana.
//
// A new panel goes in its dashboard's file: depot.go, drivers.go or incidents.go. Start reading at drivers.go.
// If no query gives the panel's data, add a kind of query in grafana/internal/datasource.
// The other files hold what the dashboards are built from: dashboard.go, variables.go, panel.go, visualisations.go
// and query.go.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
)

func main() {
	files, err := generate()
	if err != nil {
		log.Fatal(err)
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join("dashboards", name), content, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// generate gives each dashboard's JSON, by the name of its file.
func generate() (map[string][]byte, error) {
	dashboards := map[string]dashboardSpec{
		"depot.json":     depotDashboard(),
		"incidents.json": incidentsDashboard(),
		"drivers.json":   driversDashboard(),
	}
	files := map[string][]byte{}
	for name, spec := range dashboards {
		built, err := spec.build()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		text, err := json.MarshalIndent(built, "", "  ")
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		files[name] = append(text, '\n')
	}
	return files, nil
}
