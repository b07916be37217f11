package grafana

// This file tests the alert rule that is provisioned for severe run-ins.
// Its methods of stack are steps of TestStack, in stack_test.go.

import (
	"slices"
	"strings"
	"testing"
	"text/template"
	"time"

	"github.com/grafana/grafana-plugin-sdk-go/backend"
	"github.com/grafana/grafana-plugin-sdk-go/data"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// alertRule is what the test reads of a rule in provisioning/alerting.
type alertRule struct {
	Condition   string
	Annotations map[string]string
	Data        []struct {
		RefID         string             `yaml:"refId"`
		DatasourceUID string             `yaml:"datasourceUid"`
		Range         struct{ From int } `yaml:"relativeTimeRange"` // From is in seconds before now
		Model         struct {
			query      `yaml:",inline"`
			Expression string
			Conditions []struct{ Evaluator struct{ Params []float64 } }
		}
	}
}

// testAlert evaluates the provisioned rule on the day after a severe run-in, and again once that has been reviewed.
func (s *stack) testAlert(t *testing.T) {
	type rulesFile struct{ Groups []struct{ Rules []alertRule } }
	rule := readYAML[rulesFile](t, "provisioning/alerting/drawbar.yaml").Groups[0].Rules[0]
	queryStep, thresholdStep := rule.Data[0], rule.Data[1]
	runIn := s.severeRunIn(t)
	if queryStep.DatasourceUID != s.provisioned(t, nil, nil).UID || thresholdStep.Model.Expression != queryStep.RefID ||
		rule.Condition != thresholdStep.RefID {
		t.Fatalf("the rule's steps do not lead from the data source to its condition: %+v", rule)
	}
	now := runIn.Time.Add(24 * time.Hour)
	evaluate := func() *data.Frame {
		lookBack := time.Duration(queryStep.Range.From) * time.Second
		return s.source.frame(t, backend.TimeRange{From: now.Add(-lookBack), To: now}, queryStep.Model.query)
	}

	frame := evaluate()
	row := slices.Index(texts(t, frame, "finding"), runIn.ID)
	if row < 0 {
		t.Fatal("the run-in raises no alert")
	}
	// Grafana takes a table of one number, and makes labels of its texts.
	labels, values := map[string]string{}, []float64{}
	for _, column := range frame.Fields {
		if column.Type().Numeric() {
			values = append(values, numbers(t, column)[row])
		} else {
			labels[column.Name] = texts(t, frame, column.Name)[row]
		}
	}
	if len(values) != 1 || values[0] <= thresholdStep.Model.Conditions[0].Evaluator.Params[0] {
		t.Errorf("the alert's values are %v", values)
	}
	for _, id := range texts(t, frame, "finding") {
		other := Must(s.store.Finding(t.Context(), id))(t)
		if other.Kind != runIn.Kind || other.Severity != runIn.Severity {
			t.Errorf("a %s %s raises the alert", other.Severity, other.Kind)
		}
	}
	var message strings.Builder
	functions := template.FuncMap{"externalURL": func() string { return "/" }}
	for _, text := range rule.Annotations {
		strict := template.New("").Funcs(functions).Option("missingkey=error")
		Check(t, Must(strict.Parse("{{$labels := .}}"+text))(t).Execute(&message, labels))
	}
	Says(t, []string{message.String()}, oddLine, "/d/drawbar-incidents?var-finding="+runIn.ID+"&from=1")

	broker := s.local.Replace("kafka:19092")
	log := Must(eventlog.OpenKafka(t.Context(), eventlog.KafkaOptions{Brokers: []string{broker}}))(t)
	defer func() { Check(t, log.Close()) }()
	review := analytics.Review{Verdict: analytics.Confirmed, Note: oddNote}
	reviewed := Must(s.store.Reviewed(t.Context(), runIn.ID, review))(t)
	Check(t, log.Append(t.Context(), []*events.Event{reviewed}))
	Eventually(t, "the review ended the alert", func() bool {
		return !slices.Contains(texts(t, evaluate(), "finding"), runIn.ID)
	})
	Says(t, texts(t, s.ask(t, "finding", parameters{"finding": runIn.ID}), "note"), oddNote)
}
