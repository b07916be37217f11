package cell

import (
	"math/rand/v2"
	"testing"
	"time"
)

func TestTheFastPathForISOTimestampsAgreesWithTheGeneralParser(t *testing.T) {
	const (
		damage            = "0123456789 -+:.,TZz/é" // up to two bytes of each timestamp are replaced by these
		trials            = 50_000
		minReadByFastPath = 15_000 // so that the test cannot pass by comparing nothing
		halfHour          = 1800   // s
	)
	random := rand.New(rand.NewPCG(1, 2))
	readByFastPath := 0
	layouts := []string{time.RFC3339, time.RFC3339Nano, time.DateTime, "2006-01-02 15:04:05.000Z07:00",
		"2006-01-02T15:04:05.0", "2006-01-02 15:04:05.0000000000"}
	for i := range trials {
		zone := time.FixedZone("", halfHour*(random.IntN(5)-2)*random.IntN(12))
		text := []byte(time.Unix(random.Int64N(4e9), random.Int64N(1e9)).In(zone).Format(layouts[i%len(layouts)]))
		for range random.IntN(3) {
			text[random.IntN(len(text))] = damage[random.IntN(len(damage))]
		}
		got, ok := parseISO(string(text))
		if !ok {
			continue
		}
		if want, ok := parseAny(string(text)); !ok || got != want {
			t.Fatalf("%q is read as %+v, and in general as %+v, %v", text, got, want, ok)
		}
		readByFastPath++
	}
	if readByFastPath < minReadByFastPath {
		t.Errorf("only %d were read quickly", readByFastPath)
	}
}
