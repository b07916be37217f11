package web

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/drawbar-rail/drawbar/analytics"
)

// Monitor serves a worker's metrics and health.
type Monitor struct {
	worker   *analytics.Worker
	registry *prometheus.Registry
}

const probeTimeout = 5 * time.Second

// Watch starts to count what a worker does. The worker must not be running yet.
func Watch(worker *analytics.Worker) *Monitor {
	m := &Monitor{worker, prometheus.NewRegistry()}
	m.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), newStatusCollector(worker))
	counters := promauto.With(m.registry)
	events := counters.NewCounter(prometheus.CounterOpts{Name: "drawbar_events_processed_total", Help: "Events that this worker has taken in."})
	samples := counters.NewCounter(prometheus.CounterOpts{Name: "drawbar_samples_processed_total", Help: "Samples in those events."})
	analyses := counters.NewCounterVec(prometheus.CounterOpts{Name: "drawbar_analyses_total", Help: "Trips that this worker has concluded."}, []string{"outcome"})
	analysed, failed := analyses.WithLabelValues("analysed"), analyses.WithLabelValues("failed")

	done, projected := worker.Done, worker.Projected
	worker.Done = func(outcome analytics.Outcome) {
		if outcome.Failure == "" {
			analysed.Inc()
		} else {
			failed.Inc()
		}
		if done != nil {
			done(outcome)
		}
	}
	worker.Projected = func(eventCount, sampleCount int) {
		events.Add(float64(eventCount))
		if samples.Add(float64(sampleCount)); projected != nil {
			projected(eventCount, sampleCount)
		}
	}
	return m
}

// Handler answers /metrics, /healthz and /readyz alone.
func (m *Monitor) Handler(tokens Tokens) http.Handler { return tokens.guard(m.routes(tokens)) }

// routes leaves the health open to probes, so it tells them no details.
func (m *Monitor) routes(tokens Tokens) *http.ServeMux {
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", tokens.toRead(promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})))
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, map[string]bool{"ok": true}) })
	routes.HandleFunc("GET /readyz", func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), probeTimeout)
		defer cancel()
		if why := m.whyNotReady(ctx); why != "" {
			refuse(w, http.StatusServiceUnavailable, why)
		} else {
			writeJSON(w, http.StatusOK, map[string]bool{"ok": true})
		}
	})
	return routes
}

func (m *Monitor) whyNotReady(ctx context.Context) string {
	if m.worker.Store.Ping(ctx) != nil {
		return "ClickHouse does not answer"
	}
	if _, err := m.worker.Log.Spans(ctx); err != nil {
		return "the event log does not answer"
	}
	status, err := m.worker.Store.Lag(ctx, m.worker.Log)
	switch {
	case status.Damaged || errors.Is(err, analytics.ErrDamaged):
		return "the tables are damaged; drawbar status says more"
	case err != nil:
		return "the tables cannot be compared with the event log; drawbar status says more"
	case status.StalledS > 0:
		return "processing has stalled: events are waiting, and no worker is getting any further"
	}
	return ""
}

// statusCollector asks the stores at each scrape, so every worker tells the same.
type statusCollector struct {
	worker                                     *analytics.Worker
	up, lag, trips, problems, stalled, damaged *prometheus.Desc
}

func newStatusCollector(worker *analytics.Worker) statusCollector {
	return statusCollector{
		worker:   worker,
		up:       prometheus.NewDesc("drawbar_stores_up", "1 if the event log and ClickHouse both answer.", nil, nil),
		lag:      prometheus.NewDesc("drawbar_lag_events", "Events that have not been processed.", []string{"partition"}, nil),
		trips:    prometheus.NewDesc("drawbar_trips", "Trips in each state.", []string{"state"}, nil),
		problems: prometheus.NewDesc("drawbar_log_problems", "Unreadable events and gaps in the history, up to about 100.", nil, nil),
		stalled:  prometheus.NewDesc("drawbar_stalled_seconds", "How long events have waited with no progress, or 0 below two minutes.", nil, nil),
		damaged:  prometheus.NewDesc("drawbar_tables_damaged", "1 if the tables have lost rows or cannot be read.", nil, nil),
	}
}

func (c statusCollector) Describe(descriptions chan<- *prometheus.Desc) {
	for _, gauge := range []*prometheus.Desc{c.up, c.lag, c.trips, c.problems, c.stalled, c.damaged} {
		descriptions <- gauge
	}
}

func (c statusCollector) Collect(metrics chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
	defer cancel()
	set := func(gauge *prometheus.Desc, value float64, labels ...string) {
		metrics <- prometheus.MustNewConstMetric(gauge, prometheus.GaugeValue, value, labels...)
	}
	status, err := c.worker.Store.QuickStatus(ctx, c.worker.Log)
	if status.Damaged || errors.Is(err, analytics.ErrDamaged) {
		set(c.damaged, 1)
	} else {
		set(c.damaged, 0)
	}
	if err != nil {
		set(c.up, 0)
		return
	}
	set(c.up, 1)
	set(c.stalled, status.StalledS)
	set(c.problems, float64(len(status.Problems)))
	for _, p := range status.Partitions {
		set(c.lag, float64(p.End-p.Reached), strconv.Itoa(p.Partition))
	}
	for state, count := range status.Trips {
		set(c.trips, float64(count), state)
	}
}
