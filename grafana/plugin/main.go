// Command plugin is the data source's backend, which Grafana starts. go run ./grafana/pack builds it.
package main

import (
	"os"

	sdk "github.com/grafana/grafana-plugin-sdk-go/backend/datasource"
	"github.com/grafana/grafana-plugin-sdk-go/backend/log"

	"github.com/drawbar-rail/drawbar/grafana/internal/datasource"
)

func main() {
	if err := sdk.Manage(datasource.PluginID, datasource.New, sdk.ManageOpts{}); err != nil {
		log.DefaultLogger.Error("the plugin has stopped", "error", err)
		os.Exit(1)
	}
}
