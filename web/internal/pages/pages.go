// Package pages draws the pages, and serves them. Every page is self-contained, so it can be saved and sent on.
package pages

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"strconv"
	"strings"
	"sync"

	"github.com/drawbar-rail/drawbar/internal/dates"
	"github.com/drawbar-rail/drawbar/internal/phrase"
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
	//go:embed assets/served.css
	servedStyle string
)

// policy lets a page run its own script and style, and load nothing. A served one may also use the API.
var policy = sync.OnceValue(func() string {
	digest := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return "default-src 'none'; form-action 'self'; img-src data:; base-uri 'none'; script-src " + digest(chartScript) + "; style-src " + digest(chartStyle+pageStyle+servedStyle)
})

// pagesIn has the templates for each system of units. Files that are saved are in metric ones.
var (
	pages   = sync.OnceValue(metric.templates)
	pagesIn = map[units]func() *template.Template{metric: pages, customary: sync.OnceValue(customary.templates)}
)

func (u units) templates() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"policy": policy,
		"script": func() template.JS { return template.JS(chartScript) },
		"style":  func() template.CSS { return template.CSS(chartStyle + pageStyle + servedStyle) },
		"number": phrase.Number, "clock": phrase.Clock, "percent": phrase.Percent,
		"units": func() units { return u }, "unit": u.name, "in": u.number, "say": u.say, "whole": phrase.Whole, "signed": signed, "capital": phrase.Capital, "list": strings.Fields,
		"figure": func(x float64) float64 { return x }, // takes a pointer to what it points at
		"tonnes": func(kg float64) float64 { return kg / train.Tonne }, "converted": u.value, "trip": tripLink,
		"post":  func(metres float64) string { return fmt.Sprintf("%.2f", u.value("km", metres/train.Kilometre)) },
		"date":  dates.Format,
		"plain": func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) },
		"km":    func(metres float64) string { return fmt.Sprintf("%.2f", metres/train.Kilometre) },
	}).ParseFS(templateFiles, "templates/*.html"))
}

// frame is what every page has.
type frame struct {
	Title string
	// Served is false for a page that is saved as a file, and so has nothing to link to.
	Served bool
	// Section is the part of the menu that a served page is under.
	Section string
	View    *view
}

func (f frame) units() units {
	if f.View == nil {
		return metric
	}
	return f.View.units
}
