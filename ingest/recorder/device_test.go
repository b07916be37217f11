//go:build unix

package recorder_test

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/recorder"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

func TestADeviceThatGoesAwayIsOpenedAgain(t *testing.T) {
	l := &fakeLink{}
	pipe := filepath.Join(t.TempDir(), "device")
	Check(t, syscall.Mkfifo(pipe, 0o600))
	options := optionsFor(t, l)
	ended := make(chan error)
	options.Every = 20 * time.Millisecond
	ctx, stop := context.WithCancel(t.Context())
	input := Must(recorder.OpenInput(ctx, pipe, options.Logger))(t)
	go func() {
		_, err := recorder.Record(ctx, input, options)
		ended <- err
	}()
	// The first writer leaves in the middle of its second row, which must not be taken for a sample.
	for i, text := range []string{"time_s,position_m,speed_m_s\n0,100,10\n1,110,1", "2,120,10\r\n"} {
		Check(t, os.WriteFile(pipe, []byte(text), 0))
		Eventually(t, "the sample arrived", func() bool { return slices.Equal(rowCounts(l.trips(t)), []int{i + 1}) })
	}
	stop()
	Check(t, <-ended)
	if trip := l.trips(t)[0]; trip.ended || !slices.Equal(trip.Speed, []float64{10, 10}) {
		t.Errorf("the trip is %+v", trip)
	}
}
