package course

import "github.com/drawbar-rail/drawbar/train"

// NotchTable holds a figure, such as the tractive effort, for each notch from idle up and for each step of speed.
// The searches look such figures up millions of times, which is far quicker than working them out.
type NotchTable[T any] [][]T

// speedStep is the table's step of speed, in m/s. It is chosen by judgement.
const speedStep = 0.1

// NewNotchTable tabulates a figure for each of the train's notches of traction, from rest to a top speed in m/s.
func NewNotchTable[T any](consist *train.Consist, topSpeed float64, figure func(notch, speed float64) T) NotchTable[T] {
	_, topNotch := consist.Notches()
	table := make(NotchTable[T], topNotch+1)
	for notch := range table {
		// The 2 adds an entry for rest, and one for the step just above the top speed.
		table[notch] = make([]T, int(topSpeed/speedStep)+2)
		for k := range table[notch] {
			table[notch][k] = figure(float64(notch), float64(k)*speedStep)
		}
	}
	return table
}

// At returns a notch's figure at the nearest speed in the table.
func (t NotchTable[T]) At(notch int, speed float64) T {
	row := t[notch]
	return row[min(int(speed*(1/speedStep)+0.5), len(row)-1)]
}

// TopNotch is the highest notch.
func (t NotchTable[T]) TopNotch() int { return len(t) - 1 }
