// Package cab lets a person drive a simulated train by keys, and shows its forces as text.
package cab

import (
	"slices"

	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/train"
)

// Keys is the help that the screen shows.
const Keys = `w/s or arrows notch   i idle   1-9 drive one group   0 drive all
b/n more/less air brake   r release   e emergency   o bail off
l/k more/less locomotive brake   +/- pace   space pause   . a second   q end`

// Cab is a train and its handles.
type Cab struct {
	*replay.Simulation
	body    *train.Body
	handles replay.Handles
	notches []float64 // by group
	group   int       // the one that the keys move, or all
	pace    int
	paused  bool
	over    bool
	// escape counts the bytes seen of an arrow key's sequence.
	escape int
	// fullScale is the force at the top of the picture. It only grows.
	fullScale float64
}

const all = -1

// New stands a train with its head at a position.
func New(track *train.Track, consist *train.Consist, start float64, options replay.Options) (c *Cab, err error) {
	c = &Cab{body: train.NewBody(consist, track), notches: make([]float64, len(consist.Groups())), group: all, pace: 1}
	c.Simulation, err = replay.NewSimulation(func(train.State) replay.Handles { return c.handles }, track, consist, start, options)
	return c, err
}

// Tick lets a step of real time pass.
func (c *Cab) Tick() {
	if !c.paused {
		c.run(c.pace)
	}
}

func (c *Cab) run(steps int) {
	for ; steps > 0 && !c.over; steps-- {
		c.over = !c.Step()
	}
}

// Press acts on a byte from the keyboard.
func (c *Cab) Press(key byte) {
	const interrupt, endOfInput, fastest = 3, 4, 32
	switch key = c.translate(key); key {
	case 'w', 's', 'i':
		c.moveController(key)
	case 'b', 'n', 'r', 'e', 'l', 'k', 'o':
		c.moveBrakes(key)
	case '+', '=':
		c.pace = min(2*c.pace, fastest)
	case '-':
		c.pace = max(c.pace/2, 1)
	case ' ':
		c.paused = !c.paused
	case '.':
		c.run(replay.StepsPerSecond)
	case 'q', interrupt, endOfInput:
		c.over = true
	default:
		if number := int(key) - '0'; number >= 0 && number <= min(len(c.notches), 9) {
			c.group = number - 1
		}
	}
}

// translate turns the up and down arrows into their letters, and swallows other escape sequences.
func (c *Cab) translate(key byte) byte {
	switch {
	case key == '\x1b':
		c.escape = 1
	case c.escape == 1 && (key == '[' || key == 'O'):
		c.escape = 2
	case c.escape == 2 && key < '@':
	case c.escape == 2:
		c.escape = 0
		return map[byte]byte{'A': 'w', 'B': 's'}[key]
	default:
		c.escape = 0
		return key
	}
	return 0
}

func (c *Cab) moveController(key byte) {
	lowest, highest := c.body.Consist.Notches()
	notch := c.notches[max(c.group, 0)]
	notch = map[byte]float64{'w': min(notch+1, float64(highest)), 's': max(notch-1, float64(lowest))}[key]
	for group := range c.notches {
		if c.group == all || c.group == group {
			c.notches[group] = notch
		}
	}
	c.handles.Notch, c.handles.Remotes = c.notches[0], slices.Clone(c.notches[1:])
}

func (c *Cab) moveBrakes(key byte) {
	const first, further = 50 * train.Kilopascal, 25 * train.Kilopascal
	h, brake := &c.handles, &c.body.Consist.AirBrake
	switch {
	case key == 'b':
		h.Brake = min(max(h.Brake+further/brake.FullReduction, first/brake.FullReduction), 1)
	case key == 'n' && brake.GraduatedRelease && !h.Emergency:
		h.Brake = max(h.Brake-further/brake.FullReduction, 0)
	case key == 'n' || key == 'r': // a brake without graduated release comes right off
		h.Brake, h.Emergency = 0, false
	case key == 'e':
		h.Brake, h.Emergency = 1, true
	case key == 'l':
		h.LocomotiveBrake = min(h.LocomotiveBrake+0.25, 1)
	case key == 'k':
		h.LocomotiveBrake = max(h.LocomotiveBrake-0.25, 0)
	case key == 'o':
		h.BailOff = !h.BailOff
	}
}
