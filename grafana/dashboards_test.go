package grafana

// This file runs the committed dashboards' variables, panels and links against the plugin.
// Its methods of stack are steps of TestStack, in stack_test.go.

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grafana/grafana-plugin-sdk-go/backend"
	"github.com/grafana/grafana-plugin-sdk-go/data"

	"github.com/drawbar-rail/drawbar/grafana/internal/datasource"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// allTime is a time range that holds every dated trip of these tests.
var allTime = backend.TimeRange{From: time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC),
	To: time.Date(2099, 1, 1, 0, 0, 0, 0, time.UTC)}

// dashboard is what the tests read of the committed JSON.
type dashboard struct {
	UID         string
	Links       []link
	Panels      []panel
	Templating  struct{ List []variable }
	Annotations struct {
		List []struct {
			Name   string
			Target query
		}
	}
}

type link struct{ URL string }

type variable struct {
	Type, Name string
	IncludeAll bool
	Query      json.RawMessage
	Current    struct{ Value string }
}

type panel struct {
	Type, Title, Description string
	Datasource               struct{ Type, UID string }
	Targets                  []query
	Options                  struct {
		XField string
		SortBy []struct{ DisplayName string }
	}
	FieldConfig struct {
		Overrides []struct {
			Matcher    struct{ Options string }
			Properties []struct {
				ID    string
				Value json.RawMessage
			}
		}
	}
}

// dashboards reads the committed dashboards, by their ids.
func dashboards(t *testing.T) map[string]dashboard {
	all := map[string]dashboard{}
	for _, file := range Must(filepath.Glob("dashboards/*.json"))(t) {
		d := readJSON[dashboard](t, file)
		all[d.UID] = d
	}
	if len(all) != 3 {
		t.Fatalf("there are %d dashboards", len(all))
	}
	return all
}

// variableValues is the values of a dashboard's variables.
type variableValues map[string]string

// fill replaces each parameter of the form $name with the value of that variable.
func (values variableValues) fill(t *testing.T, q query) query {
	q.Parameters = maps.Clone(q.Parameters)
	for name, given := range q.Parameters {
		if text, _ := given.(string); strings.HasPrefix(text, "$") {
			value, defined := values[text[1:]]
			if !defined {
				t.Errorf("%s is used before any variable of that name", text)
			}
			q.Parameters[name] = value
		}
	}
	return q
}

// open gives the values that a dashboard's variables take when it is opened by a link that sets those in linked.
// With hasTrips and nothing linked, every list of names must offer at least one.
func (s *stack) open(t *testing.T, d dashboard, linked variableValues, hasTrips bool) variableValues {
	values := variableValues{}
	for _, v := range d.Templating.List {
		value := v.Current.Value
		if v.Type == "query" {
			var q query
			Check(t, json.Unmarshal(v.Query, &q))
			frame := s.source.frame(t, allTime, values.fill(t, q))
			names := texts(t, frame, "value")
			mustOffer := hasTrips && len(linked) == 0
			if len(names) != len(texts(t, frame, "text")) || mustOffer && len(names) == 0 {
				t.Errorf("the variable %s offers %q", v.Name, names)
			} else if !v.IncludeAll && len(names) > 0 {
				value = names[0]
			}
		}
		values[v.Name] = cmp.Or(linked[v.Name], value)
	}
	return values
}

// checkAllPanels asks every query of every dashboard, and checks the shape of each answer.
func (s *stack) checkAllPanels(t *testing.T, linked variableValues, hasTrips bool) {
	provisioned := s.provisioned(t, nil, nil)
	for uid, d := range dashboards(t) {
		values := s.open(t, d, linked, hasTrips)
		for _, p := range d.Panels {
			t.Run(uid+"/"+p.Title, func(t *testing.T) {
				if p.Title == "" || p.Description == "" || len(p.Targets) != 1 || p.Datasource.UID != provisioned.UID ||
					p.Datasource.Type != provisioned.Type {
					t.Fatalf("it lacks a title, a description, its one query or the provisioned data source: %+v", p)
				}
				frame := s.source.frame(t, allTime, values.fill(t, p.Targets[0]))
				checkFrameFitsPanel(t, p, frame)
				if hasTrips && frame.Rows() == 0 {
					t.Error("it has no rows")
				}
			})
		}
		for _, a := range d.Annotations.List {
			frame := s.source.frame(t, allTime, values.fill(t, a.Target))
			hasMarks := len(texts(t, frame, "text")) > 0
			if !field(t, frame, "time").Type().Time() || hasMarks != hasTrips {
				t.Errorf("the annotations of %s are not times with texts, or are %d", uid, frame.Rows())
			}
		}
	}
}

func (s *stack) testNoTrips(t *testing.T) {
	checkHealth(t, s.source, backend.HealthStatusOk, "No trip has been analysed yet")
	s.checkAllPanels(t, nil, false)
}

// testPanels checks every panel, and then the depot's panels again with each choice of each fixed list.
func (s *stack) testPanels(t *testing.T) {
	for _, d := range dashboards(t) {
		s.open(t, d, nil, true)
	}
	s.checkAllPanels(t, variableValues{"finding": s.severeRunIn(t).ID}, true)

	depot := dashboards(t)["drawbar-depot"]
	for _, v := range depot.Templating.List {
		if v.Type != "custom" {
			continue
		}
		for choice := range strings.SplitSeq(strings.Trim(string(v.Query), `"`), ",") {
			values := variableValues{
				"depot": datasource.All, "line": "", "locomotive": "", "driver": "", v.Name: choice,
			}
			for _, p := range depot.Panels {
				if p.Targets[0].Parameters[v.Name] != nil {
					checkFrameFitsPanel(t, p, s.source.frame(t, allTime, values.fill(t, p.Targets[0])))
				}
			}
		}
	}
}

// These match parts of a link's URL, and capture the name of the variable or the field.
var (
	setsVariable = regexp.MustCompile(`var-(\w+)=|\$\{(\w+):queryparam}`)
	usesVariable = regexp.MustCompile(`\$\{([a-z]\w*)`)
	usesField    = regexp.MustCompile(`\$\{__data\.fields\.(\w+)(:percentencode)?}`)
)

// testLinks checks that each link leads to a dashboard that has the variables it sets, from fields and variables that
// exist.
func (s *stack) testLinks(t *testing.T) {
	all := dashboards(t)
	has := func(d dashboard, name string) bool {
		return slices.ContainsFunc(d.Templating.List, func(v variable) bool { return v.Name == name })
	}
	for uid, d := range all {
		reached := map[string]bool{}
		follow := func(l link, frame *data.Frame) {
			for _, use := range usesField.FindAllStringSubmatch(l.URL, -1) {
				texts(t, frame, use[1]) // fails unless the frame has this field, as text
				if use[2] == "" {
					t.Errorf("%s does not encode %s", l.URL, use[1])
				}
			}
			for _, use := range usesVariable.FindAllStringSubmatch(l.URL, -1) {
				if !has(d, use[1]) {
					t.Errorf("%s has no variable %s for %s", uid, use[1], l.URL)
				}
			}
			if path, inGrafana := strings.CutPrefix(l.URL, "/d/"); inGrafana {
				target := Must(url.Parse(path))(t).Path
				reached[target] = true
				for _, set := range setsVariable.FindAllStringSubmatch(l.URL, -1) {
					if !has(all[target], set[1]+set[2]) {
						t.Errorf("%s sets %s, which its dashboard does not have", l.URL, set[0])
					}
				}
			}
		}
		for _, l := range d.Links {
			follow(l, nil)
		}
		values := s.open(t, d, nil, true)
		for _, p := range d.Panels {
			for _, l := range linksOf(t, p) {
				follow(l, s.source.frame(t, allTime, values.fill(t, p.Targets[0])))
			}
		}
		reached[uid] = true
		if !slices.Equal(slices.Sorted(maps.Keys(reached)), slices.Sorted(maps.Keys(all))) {
			t.Errorf("%s links to %v", uid, reached)
		}
	}
}

// linksOf gives the links on a panel's fields.
func linksOf(t *testing.T, p panel) (all []link) {
	for _, o := range p.FieldConfig.Overrides {
		for _, property := range o.Properties {
			if property.ID == "links" {
				var links []link
				Check(t, json.Unmarshal(property.Value, &links))
				all = append(all, links...)
			}
		}
	}
	return all
}
