// This file tests Live, which reads a stream one line at a time.

package triplog_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/triplog"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/train"
)

// northward is a line along a meridian, a tenth of a degree long.
var northward = &train.Route{Line: []train.Waypoint{
	{Position: 0, Latitude: 48.1, Longitude: 11.516667},
	{Position: 11120, Latitude: 48.2, Longitude: 11.516667},
}}

// lastLiveSample reads a stream, and returns its last line's sample or its first error.
func lastLiveSample(t testing.TB, text string, options triplog.Options) (sample *triplog.Sample, err error) {
	live := Must(triplog.NewLive(options, northward))(t)
	for line := range strings.Lines(text) {
		sample, err = live.Line([]byte(line))
		if err != nil {
			break
		}
	}
	return sample, err
}

func TestLiveFormatsGiveOneSample(t *testing.T) {
	at := time.Date(2026, time.March, 23, 12, 35, 19, 5e8, time.UTC)
	berlin := Must(time.LoadLocation("Europe/Berlin"))(t)
	for text, options := range map[string]triplog.Options{
		`{"time": "2026-03-23T13:35:19.5+01:00", "position_m": 1924, "speed_kmh": 41.48, "notch": null}`:          {},
		`{"time": 1774269319500, "latitude": 48.1173, "longitude": 11.516667, "speed_m_s": 11.523, "extra": [1]}`: {},
		"\ufefftime,position_km,speed_mph\r\n\r\n2026-03-23 12:35:19.5,1.924,25.777\r\n":                          {},
		"Datum;Zeit;Position (m);Geschwindigkeit (km/h)\n23.03.2026;13:35:19,5;1924;41,48\n":                      {Zone: berlin},
		"41.48|1924|1774269319.5\n": {Columns: map[string]string{"time": "3", "position_m": "2", "speed_kmh": "1"}},
		"$GPGSA,A,3*30\n$GPRMC,123519.50,A,4807.038,N,01131.000,E,022.4,084.4,230326,003.1,W*48\r\n": {},
	} {
		s, err := lastLiveSample(t, text, options)
		if err != nil || s == nil || !s.At.Equal(at) {
			t.Errorf("%q gives %+v, %v", text, s, err)
			continue
		}
		Near(t, "time", s.Time[0], 1774269319.5, 0)
		Near(t, "position", s.Position[0], 1924, 0.5)
		Near(t, "speed", s.Speed[0], 11.523, 0.002)
	}
}

func TestLiveTakesATimestampWithoutPunctuation(t *testing.T) {
	s := Must(lastLiveSample(t, "time,position_m\n20250219235710,5\n", triplog.Options{}))(t)
	if !s.At.Equal(departure) {
		t.Errorf("the sample is at %v", s.At)
	}
}

func TestLiveLinesThatWouldBeAGuessAreRefused(t *testing.T) {
	for text, message := range map[string]string{
		"time,position_m\n03/04/2026 06:00:00,5\n":                             "2025-02-19T23:57:10Z",
		"time,position_m\n06:00:00,5\n":                                        "2025-02-19T23:57:10Z",
		"time_s;position_m\n1;1.500\n":                                         "between thousands",
		"time_s;position_m\n1;1,500\n":                                         "decimal point",
		"time_s,position_m,speed_kmh\n1,1500,12,5\n":                           "4 values for 3 headings",
		"time_s,position_m,speed\n":                                            "states no unit",
		`{"time_s": 1, "position_m": 15`:                                       "not a whole JSON object",
		"$GPRMC,123519,A,4807.039,N,01131.000,E,022.4,084.4,230394,003.1,W*6A": "checksum",
	} {
		_, err := lastLiveSample(t, text, triplog.Options{})
		Refused(t, err, message)
	}
}

func TestLiveGoesOnThroughNoise(t *testing.T) {
	const headings, row = "speed_m_s,time_s,position_m\n", "10,7,1500\n"
	numbered := triplog.Options{Columns: map[string]string{"speed_m_s": "1", "time_s": "2", "position_m": "3"}}
	for name, c := range map[string]struct {
		text    string
		options triplog.Options
	}{
		"junk before the headings":       {text: "\x03\xff;;\n12,5\n\xfe,\x00Qz" + headings + row},
		"flow control within a value":    {text: headings + "10,7,15\x13\x1100\n"},
		"noise before a row":             {text: headings + "\x04\xff\x00" + row},
		"noise before JSON":              {text: "\x04\xffab" + `{"time_s": 7, "position_m": 1500, "speed_m_s": 10}`},
		"other headings after a restart": {text: "time_s;position_km\n1;2\n" + headings + row},
		"headings again, damaged":        {text: headings + "spQ7d_m_s,time_s,position_m\n" + row},
		"headings again, cut short":      {text: headings + "time_s,position_m\n" + row},
		"damaged headings, then sound":   {text: "spQ7d_m_s,time_s,position_m\n" + headings + row},
		"numbered, after junk":           {text: "a;b;c;d\n" + row, options: numbered},
		"numbered, after half a line":    {text: "6,1490,3\n10,7,1500,3\n", options: numbered},
	} {
		live := Must(triplog.NewLive(c.options, nil))(t)
		var last *triplog.Sample
		for line := range strings.Lines(c.text) {
			last, _ = live.Line([]byte(line))
		}
		if last == nil || last.Time[0] != 7 || last.Position[0] != 1500 || last.Speed[0] != 10 {
			t.Errorf("%s: the last line gives %+v", name, last)
		}
	}
}

func TestLiveRefusesAValueWithNoiseInIt(t *testing.T) {
	for _, position := range []string{"15\x000", "15\x030", "15\xff0", "15\xa00", "150\x04"} {
		sample, err := lastLiveSample(t, "time_s,position_m,speed_m_s\n7,"+position+",10\n", triplog.Options{})
		if err == nil {
			t.Errorf("%q gives %+v", position, sample)
		}
	}
}

func FuzzLive(f *testing.F) {
	f.Add("time,position_m,speed_kmh,notch\n2026-03-02T06:00:00Z,1,2,T5\n")
	f.Add(`{"time_s": 1, "latitude": 48.1, "longitude": 11.5}`)
	f.Add("$GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W*6A")
	f.Fuzz(func(t *testing.T, text string) {
		live := Must(triplog.NewLive(triplog.Options{}, northward))(t)
		for line := range strings.Lines(text) {
			s, _ := live.Line([]byte(line))
			if s == nil {
				continue
			}
			isOneRow := s.Len() == 1 && len(s.Position) == 1 && len(s.Speed) == 1
			if !isOneRow || math.IsNaN(s.Time[0]) || math.IsInf(s.Time[0], 0) {
				t.Errorf("%q gives %+v", line, s)
			}
		}
	})
}
