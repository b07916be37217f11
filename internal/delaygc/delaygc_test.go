package delaygc

import (
	"os"
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

func read(name string) uint64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// A worker must not go on with a heap of nine times what it holds.
func TestOnlyTheFirstCollectionIsPutOff(t *testing.T) {
	if os.Getenv("GOGC") != "" || read("/gc/cycles/total:gc-cycles") > 0 {
		t.Skip("GOGC is set, or the test has run before in this process")
	}
	if goal := read("/gc/heap/goal:bytes"); goal < 32e6 {
		t.Errorf("the first collection is due at %d bytes", goal)
	}
	runtime.GC()
	for deadline := time.Now().Add(time.Minute); read("/gc/gogc:percent") != 100; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("after a collection the percentage is still %d", read("/gc/gogc:percent"))
		}
	}
}
