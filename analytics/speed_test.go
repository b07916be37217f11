package analytics_test

// These benchmarks time the way of events through Kafka into ClickHouse.

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/ingest/triplog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/internal/testkit/refdata"
	"github.com/drawbar-rail/drawbar/internal/testkit/services"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/schemas/events"
	"github.com/drawbar-rail/drawbar/train"
)

// railway is a broker and ClickHouse, in which each round of a benchmark gets a topic and a database.
type railway struct {
	broker *services.Kafka
	server *services.ClickHouse
	rounds int
}

func startRailway(b *testing.B) *railway {
	return &railway{broker: services.StartKafka(b), server: services.StartClickHouse(b, "")}
}

// measure times the way from a producer into ClickHouse, and reports rates by a count of things.
func (r *railway) measure(b *testing.B, things string, count int, produce func(eventlog.Log) error) {
	var elapsed time.Duration
	var name string
	peak := watchMemory()
	for range b.N {
		r.rounds++
		name = fmt.Sprint("round", r.rounds)
		log := Must(eventlog.OpenKafka(b.Context(),
			eventlog.KafkaOptions{Brokers: []string{r.broker.Address}, Topic: name}))(b)
		worker := analytics.Worker{Log: log, Store: Must(analytics.Open(b.Context(),
			analytics.Options{DSN: r.server.DSN(name)}))(b)}
		began, produced := time.Now(), make(chan error, 1)
		go func() { produced <- produce(log) }()
		for last := false; !last; {
			select {
			case err := <-produced:
				Check(b, err)
				last = true
			case <-time.After(200 * time.Millisecond): // as a worker that follows
			}
			Check(b, worker.CatchUp(b.Context()))
		}
		elapsed += time.Since(began)
		Check(b, log.Close())
		Check(b, worker.Store.Close())
	}
	b.ReportMetric(peak(), "peak-MB")
	number := func(query string) float64 { return Must(strconv.ParseFloat(r.server.Column(b, query)[0], 64))(b) }
	for _, table := range []string{"samples", "events", "trajectories", "reports"} {
		r.server.Exec(b, "OPTIMIZE TABLE "+name+"."+table+" FINAL")
	}
	samples := number("SELECT toString(sum(row_count)) FROM " + name + ".samples FINAL")
	b.ReportMetric(float64(elapsed)/float64(b.N), "ns/op")
	b.ReportMetric(float64(b.N*count)/elapsed.Seconds(), things+"/s")
	b.ReportMetric(float64(r.broker.Bytes(name))/samples, "kafka-B/sample")
	b.ReportMetric(number("SELECT toString(sum(bytes_on_disk)) FROM system.parts WHERE active AND database = '"+name+"'")/samples, "clickhouse-B/sample")
	if analysed := number("SELECT toString(countIf(state = 'analysed')) FROM " + name +
		".trips FINAL"); things == "trips" && analysed != float64(count) ||
		things == "samples" && samples != float64(count) {
		b.Fatalf("%.0f samples and %.0f trips arrived", samples, analysed)
	}
}

// watchMemory follows what this process holds of the system's, until it is asked for the most.
func watchMemory() (peakMB func() float64) {
	debug.FreeOSMemory()
	stop, most := make(chan struct{}), make(chan uint64)
	go func() {
		var stats runtime.MemStats
		for peak := uint64(0); ; {
			select {
			case <-stop:
				most <- peak
				return
			case <-time.After(20 * time.Millisecond):
				runtime.ReadMemStats(&stats)
				peak = max(peak, stats.Sys-stats.HeapReleased)
			}
		}
	}()
	return func() float64 { close(stop); return float64(<-most) / 1e6 }
}

const fileRows = 10_000

// wanderingLog simulates a file whose notch and speed wander at random, so that no two compress alike.
func wanderingLog(number int) string {
	random, text := rand.New(rand.NewPCG(uint64(number), 0)),
		bytes.NewBufferString("time,locomotive,position_m,speed_kmh,notch,brake_pipe_kpa\n")
	position, speed, notch := 0.0, 10.0, 0
	for second := range fileRows {
		if random.IntN(20) == 0 {
			notch = min(max(int(16-speed)+random.IntN(7)-3, -8), 8)
		}
		speed += 0.01*float64(notch) + 0.03*random.NormFloat64()
		position += speed
		fmt.Fprintf(text, "%s,L%d,%.0f,%.0f,%d,%d\n",
			Morning.Add(time.Duration(second)*time.Second).Format(time.RFC3339), number, position, speed/train.KMH,
			notch, 499+random.IntN(3))
	}
	return text.String()
}

func readLog(b *testing.B, path string) *train.Trip {
	file := Must(os.Open(path))(b)
	defer func() { Check(b, file.Close()) }()
	return &Must(triplog.Read(file, triplog.Options{}))(b).Trips[0].Trip
}

// BenchmarkFilesThroughKafka reads, checks and sends files as two ingesters would. It leaves out each trip's end,
// so that none is analysed.
func BenchmarkFilesThroughKafka(b *testing.B) {
	r, folder := startRailway(b), b.TempDir()
	for _, files := range []int{200, 2000} {
		paths := make([]string, files)
		for i := range paths {
			paths[i] = WriteFile(b, filepath.Join(folder, fmt.Sprint(i, ".csv")), wanderingLog(i))
		}
		b.Run(fmt.Sprint(files*fileRows, " samples"), func(b *testing.B) {
			description := submission(b, nil)
			r.measure(b, "samples", files*fileRows, func(log eventlog.Log) error {
				var ingesters errgroup.Group
				ingesters.SetLimit(2)
				for _, path := range paths {
					ingesters.Go(func() error {
						s := description
						s.Trip = readLog(b, path)
						_, err := replay.OutlineTrip(s.Trip, nil)
						all := s.Events()
						return errors.Join(err, log.Append(b.Context(), all[:len(all)-1]))
					})
				}
				return ingesters.Wait()
			})
		})
	}
}

// BenchmarkLiveEvents sends ten samples at a time, each event in a request of its own, as a fleet's recorders do.
func BenchmarkLiveEvents(b *testing.B) {
	const locomotives, eventsEach = 100, 300
	r, all := startRailway(b), make([][]*events.Event, locomotives)
	for i := range all {
		trip := readLog(b, WriteFile(b, filepath.Join(b.TempDir(), "log.csv"), wanderingLog(i)))
		_, all[i] = streamed(b, Part(trip, 0, 10*eventsEach), 10)
	}
	r.measure(b, "events", locomotives*eventsEach, func(log eventlog.Log) error {
		var fleet errgroup.Group
		for _, recorded := range all {
			fleet.Go(func() (err error) {
				for i := 0; i <= eventsEach && err == nil; i++ {
					err = log.Append(b.Context(), recorded[i:i+1])
				}
				return err
			})
		}
		return fleet.Wait()
	})
}

// BenchmarkTripsAnalysed takes a trip of 100 wagons over 200 km through the whole pipeline, with another mass each
// time.
func BenchmarkTripsAnalysed(b *testing.B) {
	const trips = 24
	r, trip := startRailway(b), readLog(b, refdata.Path(b, "long-haul/log.csv"))
	s := ingest.Submission{Trip: trip, Route: refdata.Route(b, "long-haul/route.json"),
		Consist: refdata.Train(b, "long-haul/train.json")}
	r.measure(b, "trips", trips, func(log eventlog.Log) (err error) {
		for i := 0; i < trips && err == nil; i++ {
			trip.Locomotive = fmt.Sprint("L", i)
			s.Consist.Vehicles[len(s.Consist.Vehicles)-1].Mass += train.Tonne
			_, err = s.AppendTo(b.Context(), log)
		}
		return err
	})
}
