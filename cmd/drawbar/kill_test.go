package main

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/drawbar-rail/drawbar/analytics"
	. "github.com/drawbar-rail/drawbar/internal/fixture"
	"github.com/drawbar-rail/drawbar/internal/retry"
	"github.com/drawbar-rail/drawbar/internal/services"
)

// storm runs a recorder, an ingester and three workers, and kills them and the stores at random moments.
// Like a real source, it never sends again what was acknowledged.
type storm struct {
	t             *testing.T
	stores, model []string
	// onBoard are the recorder's stores.
	onBoard []string

	lock  sync.Mutex
	kills map[string]int
	// What has been acknowledged: lines of the stream, and files.
	stream []string
	files  []string
}

const (
	killsEach   = 13
	tripSeconds = 300
)

func (s *storm) killed(what string, really bool) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if really {
		s.kills[what]++
	}
}

func (s *storm) lacks(what string, kills int) bool {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.kills[what] < kills
}

func upTo(random *rand.Rand, longest time.Duration) time.Duration {
	return time.Duration(random.Int64N(int64(longest)))
}

// streamLine gives an endless stream of trips, two hours apart.
func streamLine(number int) string {
	return Lines(Run("live", Morning.Add(time.Duration(number/tripSeconds)*2*time.Hour), tripSeconds))[number%tripSeconds]
}

func (s *storm) record(ctx context.Context, random *rand.Rand) {
	sent := 0
	for ctx.Err() == nil {
		recorder := newChild(with("record", "--ack", s.model, s.onBoard)...)
		input, err := recorder.StdinPipe()
		if err != nil || recorder.Start() != nil {
			s.t.Error("the recorder did not start")
			return
		}
		_, _ = io.WriteString(input, CSVHeadings)
		next := len(s.stream)
		for deadline := time.Now().Add(upTo(random, 3*time.Second)); time.Now().Before(deadline); next++ {
			_, _ = io.WriteString(input, streamLine(next))
			time.Sleep(upTo(random, 15*time.Millisecond))
		}
		s.killed("recorder", recorder.kill())
		acknowledged := append([]string{"0"}, strings.Fields(recorder.out.String())...)
		lines, _ := strconv.Atoi(acknowledged[len(acknowledged)-1])
		for range lines - 1 {
			s.stream = append(s.stream, streamLine(len(s.stream)))
		}
		sent = max(sent, next)
	}
	acknowledged := len(s.stream)
	for len(s.stream) < sent || len(s.stream)%tripSeconds != 0 {
		s.stream = append(s.stream, streamLine(len(s.stream)))
	}
	last := newChild(with("record", "--linger", "3m", s.model, s.onBoard)...)
	if last.Stdin = strings.NewReader(CSVHeadings + strings.Join(s.stream[acknowledged:], "")); last.Run() != nil {
		s.t.Errorf("the recorder failed: %s", &last.log)
	}
}

// ingest sends pairs of overlapping downloads, until the command says that it is done.
func (s *storm) ingest(ctx context.Context, random *rand.Rand, folder string) {
	for ctx.Err() == nil {
		var files []string
		for i := range 3 {
			trip := Run(fmt.Sprint("L", len(s.files)+i), Morning, tripSeconds)
			for j, part := range [][2]int{{0, 200}, {150, tripSeconds}} {
				files = append(files, WriteFile(s.t, filepath.Join(folder, fmt.Sprint(trip.Locomotive, "-", j, ".csv")), CSV(Part(trip, part[0], part[1]))))
			}
		}
		// Each try may last longer than the one before, so that the kills fall in every phase of the command.
		for patience, done := 10*time.Millisecond, false; !done; patience = min(patience*3/2, 90*time.Second) {
			ingester := newChild(with("ingest", files, s.model, s.stores)...)
			if ingester.Start() != nil {
				s.t.Error("the ingester did not start")
				return
			}
			killer := time.AfterFunc(patience+upTo(random, patience), func() { _ = ingester.Process.Kill() })
			done = ingester.Wait() == nil
			killer.Stop()
			s.killed("ingester", !ingester.ProcessState.Exited())
		}
		s.files = append(s.files, files...)
		retry.Pause(ctx, upTo(random, 3*time.Second))
	}
}

func (s *storm) work(ctx context.Context, random *rand.Rand, lifetime time.Duration) {
	for ctx.Err() == nil {
		worker := newChild(with("process", "--follow", s.stores)...)
		if worker.Start() != nil {
			s.t.Error("the worker did not start")
			return
		}
		// Most kills fall just after a worker has begun on its partitions, when it is busiest.
		for patience := time.Now().Add(upTo(random, 10*lifetime)); time.Now().Before(patience) && !strings.Contains(worker.log.String(), "partitions assigned") && ctx.Err() == nil; {
			time.Sleep(10 * time.Millisecond)
		}
		time.Sleep(upTo(random, lifetime))
		s.killed("worker", worker.kill())
	}
}

// catchUp joins no group, so it gets to work at once and is killed in the thick of it.
func (s *storm) catchUp(ctx context.Context, random *rand.Rand) {
	for retry.Pause(ctx, upTo(random, time.Second)) {
		worker := newChild(with("process", s.stores)...)
		if worker.Start() != nil {
			s.t.Error("the worker did not start")
			return
		}
		time.Sleep(upTo(random, 3*time.Second))
		s.killed("worker", worker.kill())
	}
}

// rage goes on until everything has been killed often enough. The broker may be nil.
func (s *storm) rage(engineFolder string, broker *services.Kafka) {
	ctx, calm := context.WithCancel(s.t.Context())
	seed, folder := uint64(0), s.t.TempDir()
	var running sync.WaitGroup
	start := func(do func(*rand.Rand)) {
		seed++
		random := rand.New(rand.NewPCG(seed, 0))
		running.Go(func() { do(random) })
	}
	start(func(random *rand.Rand) { s.record(ctx, random) })
	start(func(random *rand.Rand) { s.ingest(ctx, random, folder) })
	start(func(random *rand.Rand) { s.catchUp(ctx, random) })
	start(func(random *rand.Rand) { s.work(ctx, random, time.Second) })
	start(func(random *rand.Rand) { s.work(ctx, random, 3*time.Second) })
	start(func(random *rand.Rand) {
		for retry.Pause(ctx, time.Second+upTo(random, 6*time.Second)) {
			s.killed("ClickHouse", services.KillEngine(engineFolder))
		}
	})
	for random := rand.New(rand.NewPCG(0, 0)); broker != nil && s.lacks("broker", 5); {
		time.Sleep(8*time.Second + upTo(random, 8*time.Second))
		broker.Kill()
		s.killed("broker", true)
		broker.Start()
	}
	for !s.t.Failed() && slices.ContainsFunc([]string{"recorder", "ingester", "worker", "ClickHouse"}, func(what string) bool { return s.lacks(what, killsEach) }) {
		time.Sleep(100 * time.Millisecond)
	}
	calm()
	running.Wait()
	// A command that was killed in mid-handshake takes the engine with it a moment later.
	steadySince := time.Now()
	Eventually(s.t, "the stores settled", func() bool {
		if _, _, status := drawbar(with("status", s.stores)...); status != 0 {
			steadySince = time.Now()
		}
		return time.Since(steadySince) > 10*time.Second
	})
}

// check compares the tables with what was acknowledged, with an undisturbed run, and with a rebuild.
func (s *storm) check(server *services.ClickHouse, database string) {
	t := s.t
	survived := answer[analytics.Status](t, with("status", s.stores)...).Trips["analysed"]
	answer[tally](t, with("process", s.stores)...)
	trips := len(s.stream)/tripSeconds + len(s.files)/2
	t.Logf("kills %v; %d streamed samples and %d files; %d of %d trips were analysed amid the kills", s.kills, len(s.stream), len(s.files), survived, trips)
	if got := len(answer[analytics.Listing](t, with("trips", s.stores)...).Trips); got != trips || survived == 0 {
		t.Errorf("there are %d trips of %d", got, trips)
	}
	stored := server.Column(t, `
		SELECT format('{},live,{},{}\n', formatDateTime(toDateTime(time, 'UTC'), '%FT%TZ'), position, round(speed * 3.6))
		FROM `+database+`.samples FINAL ARRAY JOIN time_s AS time, position_m AS position, speed_m_s AS speed WHERE unix_time ORDER BY time`)
	if diff := cmp.Diff(s.stream, stored); diff != "" {
		t.Errorf("the streamed samples are not stored exactly once:\n%s", diff)
	}
	shaken := server.Contents(t, database)

	calm := []string{"--data", t.TempDir(), "--clickhouse", server.DSN("calm")}
	answer[struct{}](t, with("record", WriteFile(t, filepath.Join(t.TempDir(), "stream.csv"), CSVHeadings+strings.Join(s.stream, "")), s.model, calm)...)
	answer[struct{}](t, with("ingest", s.files, s.model, calm)...)
	answer[tally](t, with("process", calm)...)
	answer[tally](t, with("rebuild", s.stores)...)
	if diff := cmp.Diff(server.Contents(t, "calm"), shaken) + cmp.Diff(server.Contents(t, database), shaken); diff != "" {
		t.Errorf("the tables differ from those of an undisturbed run, or of a rebuild:\n%s", diff)
	}
}

func TestKillsLoseNothingOnKafka(t *testing.T) {
	broker, server := services.StartKafka(t), services.StartClickHouse(t, "")
	s := &storm{t: t, model: modelFiles(t), kills: map[string]int{}, stores: []string{"--kafka", broker.Address, "--clickhouse", server.DSN("railway")}}
	s.onBoard = with(s.stores, "--data", t.TempDir())
	s.rage(server.Folder, broker)
	s.check(server, "railway")
}

func TestKillsLoseNothingOnOneMachine(t *testing.T) {
	NeedsServices(t)
	folder := t.TempDir()
	s := &storm{t: t, model: modelFiles(t), kills: map[string]int{}, stores: []string{"--data", folder}}
	s.onBoard = s.stores
	services.StartClickHouse(t, "") // the engine is fetched before any command is killed
	s.rage(folder, nil)
	s.check(services.StartClickHouse(t, folder), "drawbar")
}
