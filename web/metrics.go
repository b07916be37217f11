package web

// This file has the Prometheus metrics of a worker, the process that turns the event log into ClickHouse's tables.

import (
	"context"
	"errors"
	"net/http"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/drawbar-rail/drawbar/analytics"
)

func metricsHandler(worker *analytics.Worker) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		newStatusCollector(worker),
	)
	countEvents(worker, promauto.With(registry))
	countAnalyses(worker, promauto.With(registry))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

// countEvents adds counting to the worker's Projected callback, which reports the events written to the tables.
func countEvents(worker *analytics.Worker, factory promauto.Factory) {
	events := factory.NewCounter(prometheus.CounterOpts{
		Name: "drawbar_events_processed_total",
		Help: "Events that this worker has taken in.",
	})
	samples := factory.NewCounter(prometheus.CounterOpts{
		Name: "drawbar_samples_processed_total",
		Help: "Samples in those events.",
	})
	callback := worker.Projected
	worker.Projected = func(eventCount, sampleCount int) {
		events.Add(float64(eventCount))
		samples.Add(float64(sampleCount))
		if callback != nil {
			callback(eventCount, sampleCount)
		}
	}
}

// countAnalyses adds counting to the worker's Done callback, which reports the outcome of each trip's analysis.
func countAnalyses(worker *analytics.Worker, factory promauto.Factory) {
	analyses := factory.NewCounterVec(prometheus.CounterOpts{
		Name: "drawbar_analyses_total",
		Help: "Trips that this worker has analysed, or failed to analyse.",
	}, []string{"outcome"})
	// Both counters are made now, so that each is reported as 0 before its first outcome.
	analysed := analyses.WithLabelValues("analysed")
	failed := analyses.WithLabelValues("failed")
	callback := worker.Done
	worker.Done = func(outcome analytics.Outcome) {
		if outcome.Failure == "" {
			analysed.Inc()
		} else {
			failed.Inc()
		}
		if callback != nil {
			callback(outcome)
		}
	}
}

// statusCollector asks the event log and ClickHouse at each scrape, so that all workers report the same figures.
type statusCollector struct {
	worker                                     *analytics.Worker
	up, lag, trips, problems, stalled, damaged *prometheus.Desc
}

func newStatusCollector(worker *analytics.Worker) statusCollector {
	gauge := func(name, help string, labels ...string) *prometheus.Desc {
		return prometheus.NewDesc(name, help, labels, nil)
	}
	return statusCollector{
		worker:   worker,
		up:       gauge("drawbar_stores_up", "1 if the event log and ClickHouse both answer."),
		lag:      gauge("drawbar_lag_events", "Events that have not been processed.", "partition"),
		trips:    gauge("drawbar_trips", "Trips in each state.", "state"),
		problems: gauge("drawbar_log_problems", "Unreadable events and gaps in the history, up to about 100."),
		stalled: gauge("drawbar_stalled_seconds",
			"How long events have waited with no progress, or 0 below two minutes."),
		damaged: gauge("drawbar_tables_damaged", "1 if the tables have lost rows or cannot be read."),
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
	// A partition is one ordered part of the event log. Its lag is the number of its events that are not yet processed.
	for _, p := range status.Partitions {
		set(c.lag, float64(p.End-p.Reached), strconv.Itoa(p.Partition))
	}
	for state, count := range status.Trips {
		set(c.trips, float64(count), state)
	}
}
