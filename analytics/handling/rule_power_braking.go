package handling

// PowerBraking is the rule not to pull hard against the air brake, which wastes energy and heats the wheels.
// An episode is one application of the air brake under power, and its size is the highest notch held against it.
const PowerBraking Rule = "power-against-brakes"

var powerBrakingRule = definition{
	rule:             PowerBraking,
	title:            "Power against the brakes",
	threshold:        func(t *Thresholds) *float64 { return &t.PowerBrakingNotch },
	defaultThreshold: 4, // a judgement, not a measured value
	asks:             "Use no more than notch %s with the air brake on",
	happened:         "notch %s with the brake on",
	needs:            "the notch and the brake pipe",
	assessable:       func(t *trip) bool { return t.showsBrakePipe() && t.Notch != nil },
	measure:          powerAgainstBrakes,
}

// leastPowerTime is how long power must last to count, which leaves the driver time to shut it off. The figure is a
// judgement.
const leastPowerTime = 10.0 // s

// powerAgainstBrakes gives, for each application of the air brake, the highest notch that was held against it.
func powerAgainstBrakes(t *trip) []Episode {
	_, topNotch := t.body.Consist.Notches()
	var episodes []Episode
	for _, applied := range t.applications() {
		highest := 0.0
		highestAt := 0
		for first := applied.first; first < applied.end; first++ {
			notch := notchHeldAgainstBrake(t, first, applied.end)
			if notch > highest {
				highest, highestAt = notch, first
			}
		}
		if highest > 0 {
			episodes = append(episodes, t.episodeAt(highestAt, scaleToEight(highest, topNotch)))
		}
	}
	return episodes
}

// notchHeldAgainstBrake gives the notch that was held for all of leastPowerTime from the sample first, which is the
// lowest notch in that time. It is zero if the brake comes off, the train stops or the log has a gap before that time
// is up.
func notchHeldAgainstBrake(t *trip, first, end int) float64 {
	lowest := t.Notch[first]
	for i := first; i < end; i++ {
		afterGap := i > first && t.Time[i]-t.Time[i-1] > longestPipeInterval
		if t.Reduction[i] < appliedReduction || !t.moving(i) || afterGap {
			return 0
		}
		lowest = min(lowest, t.Notch[i])
		if t.Time[i]-t.Time[first] >= leastPowerTime {
			return lowest
		}
	}
	return 0
}
