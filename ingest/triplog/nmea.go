package triplog

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/train"
)

// nmea reads the RMC sentence of NMEA 0183, the only usual one with a date, a place and a speed. Others are passed over.
//
//	$GPRMC,hhmmss.ss,A,ddmm.mm,N,dddmm.mm,E,knots,course,ddmmyy,...*checksum
func (l *Live) nmea(sentence string) (*Sample, error) {
	const knot = 1852.0 / 3600
	body, checksum, _ := strings.Cut(sentence[1:], "*")
	fields := strings.Split(body, ",")
	if len(fields[0]) != len("GPRMC") || !strings.HasSuffix(fields[0], "RMC") {
		return nil, nil
	}
	sum := byte(0)
	for i := range len(body) {
		sum ^= body[i]
	}
	switch {
	case !strings.EqualFold(strings.TrimSpace(checksum), fmt.Sprintf("%02x", sum)) || len(fields) < 10:
		return nil, errors.New("the NMEA sentence is cut short, or its checksum is wrong")
	case fields[2] != "A":
		return nil, nil // the receiver has no fix
	case l.matcher == nil:
		return nil, errNoLine
	}
	at, timeErr := time.Parse("020106150405", fields[9]+fields[1])
	latitude, latitudeErr := nmeaDegrees(fields[3], fields[4] == "S")
	longitude, longitudeErr := nmeaDegrees(fields[5], fields[6] == "W")
	if errors.Join(timeErr, latitudeErr, longitudeErr) != nil {
		return nil, errors.New("the NMEA sentence has no readable time or place")
	}
	knots, err := strconv.ParseFloat(fields[7], 64)
	if err != nil {
		knots = math.NaN()
	}
	s := &Sample{Samples: train.Samples{
		Speed: []float64{knots * knot}, Channels: map[train.Channel][]float64{train.Latitude: {latitude}, train.Longitude: {longitude}},
	}}
	if l.options.Zone != nil {
		at = at.In(l.options.Zone)
	}
	s.stamp(at)
	l.place(s)
	return s, nil
}

func nmeaDegrees(text string, negative bool) (float64, error) {
	number, err := strconv.ParseFloat(text, 64)
	degrees := math.Floor(number/100) + math.Mod(number, 100)/60
	if negative {
		degrees = -degrees
	}
	return degrees, err
}
