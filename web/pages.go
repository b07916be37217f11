// Package web draws the pages, and serves them. Every page is self-contained, so it can be saved and sent on.
package web

//go:generate npm --prefix client ci
//go:generate npm --prefix client run build

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"sync"

	"github.com/drawbar-rail/drawbar/analytics/report"
	"github.com/drawbar-rail/drawbar/train"
)

var (
	//go:embed templates
	templateFiles embed.FS
	//go:embed assets/charts.js
	chartScript string
	//go:embed assets/charts.css
	chartStyle string
	//go:embed assets/page.css
	pageStyle string
)

// policy lets a page run its own script and style, and load nothing.
var policy = sync.OnceValue(func() string {
	digest := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return "default-src 'none'; img-src data:; base-uri 'none'; script-src " + digest(chartScript) + "; style-src " + digest(chartStyle+pageStyle)
})

var pages = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"policy": policy,
		"script": func() template.JS { return template.JS(chartScript) },
		"style":  func() template.CSS { return template.CSS(chartStyle + pageStyle) },
		"number": report.Number, "clock": report.Clock, "percent": report.Percent,
		"km": func(metres float64) string { return fmt.Sprintf("%.2f", metres/train.Kilometre) },
	}).ParseFS(templateFiles, "templates/*.html"))
})

// frame is what every page has.
type frame struct {
	Title string
	// Served is false for a page that is saved as a file, and so has nothing to link to.
	Served bool
}
