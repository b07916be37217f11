package delaygc

import (
	"os"
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

func readMetric(name string) uint64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// If the setting stayed at 800 %, a long-running process's heap would grow to nine times its live data.
func TestOnlyTheFirstCollectionIsPutOff(t *testing.T) {
	if os.Getenv("GOGC") != "" || readMetric("/gc/cycles/total:gc-cycles") > 0 {
		t.Skip("GOGC is set, or the test has run before in this process")
	}
	if goal := readMetric("/gc/heap/goal:bytes"); goal < 32e6 {
		t.Errorf("the first collection is due at %d bytes", goal)
	}
	runtime.GC()
	for deadline := time.Now().Add(time.Minute); readMetric("/gc/gogc:percent") != 100; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("after a collection the percentage is still %d", readMetric("/gc/gogc:percent"))
		}
	}
}
