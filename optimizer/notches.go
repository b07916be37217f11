package optimizer

import "github.com/drawbar-rail/drawbar/train"

// settingStep, in m/s, is how finely a notch's figures are tabulated.
const settingStep = 0.1

// byNotch holds a figure for each notch from idle up, at every settingStep of speed.
type byNotch[T any] [][]T

func tabulate[T any](consist *train.Consist, topSpeed float64, figure func(notch, speed float64) T) byNotch[T] {
	_, top := consist.Notches()
	table := make(byNotch[T], top+1)
	for notch := range table {
		table[notch] = make([]T, int(topSpeed/settingStep)+2)
		for k := range table[notch] {
			table[notch][k] = figure(float64(notch), float64(k)*settingStep)
		}
	}
	return table
}

// at takes the nearest speed.
func (t byNotch[T]) at(notch int, speed float64) T {
	row := t[notch]
	return row[min(int(speed*(1/settingStep)+0.5), len(row)-1)]
}

func (t byNotch[T]) top() int { return len(t) - 1 }
