// Command generate writes the dashboards' JSON. Run it with go generate ./grafana.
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

func generate() (map[string][]byte, error) {
	files := map[string][]byte{}
	for name, b := range map[string]board{"depot.json": depot(), "incidents.json": incidents(), "drivers.json": drivers()} {
		built, err := b.build()
		if err == nil {
			files[name], err = json.MarshalIndent(built, "", "  ")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		files[name] = append(files[name], '\n')
	}
	return files, nil
}
