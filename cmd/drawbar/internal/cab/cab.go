// Package cab lets a person drive a simulated train by keys, and shows its forces as text.
//
//   - cab.go: the train, its controls, and what each key does. Start here.
//   - screen.go: the lines of text that show the train's state.
//   - terminal.go: reading the keyboard and drawing the screen, in real time.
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

// What one press of a key does. The values are a judgement, not measured ones.
const (
	firstReduction      = 50 * train.Kilopascal // of the brake pipe's pressure, by the first application
	furtherReduction    = 25 * train.Kilopascal // by each one after that
	locomotiveBrakeStep = 0.25                  // share of the full brake
	fastestPace         = 32                    // times real time
)

// The bytes that a terminal in raw mode sends for keys that are not letters.
const (
	ctrlC  = 0x03
	ctrlD  = 0x04
	escape = 0x1b
)

// escapeState says how much of an escape sequence has been read. The up arrow, for example, sends ESC [ A.
type escapeState int

const (
	outsideSequence escapeState = iota
	afterEscape
	insideSequence
)

// allGroups is the selection with which the keys move the controller of every group of locomotives.
const allGroups = -1

// Cab is a simulated train and its controls.
type Cab struct {
	*replay.Simulation
	body    *train.Body
	handles replay.Handles
	notches []float64 // for each group of locomotives, counting from the head
	group   int       // the group whose controller the keys move, counting from zero, or allGroups
	pace    int       // simulated time over real time
	paused  bool
	over    bool // the run has ended
	escape  escapeState
	// fullScale is the force at the top of the chart of coupler forces, in newtons. It only grows.
	fullScale float64
}

// New puts a train on a track, with its head at a position.
func New(track *train.Track, consist *train.Consist, start float64, options replay.Options) (c *Cab, err error) {
	c = &Cab{
		body:    train.NewBody(consist, track),
		notches: make([]float64, len(consist.Groups())),
		group:   allGroups,
		pace:    1,
	}
	driver := func(train.State) replay.Handles { return c.handles }
	c.Simulation, err = replay.NewSimulation(driver, track, consist, start, options)
	return c, err
}

// Tick must be called [replay.StepsPerSecond] times a second. At pace 1 it runs one step of the simulation, which keeps
// to real time. At pace 2 it runs two, and so on.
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
	key = c.translate(key)
	switch key {
	case 'w', 's', 'i':
		c.moveController(key)
	case 'b', 'n', 'r', 'e', 'l', 'k', 'o':
		c.moveBrakes(key)
	case '+', '=': // '=' is the same key without Shift
		c.pace = min(2*c.pace, fastestPace)
	case '-':
		c.pace = max(c.pace/2, 1)
	case ' ':
		c.paused = !c.paused
	case '.':
		c.run(replay.StepsPerSecond)
	case 'q', ctrlC, ctrlD:
		c.over = true
	default:
		if number := int(key) - '0'; number >= 0 && number <= min(len(c.notches), 9) {
			// A digit selects a group of locomotives. The key 0 gives −1, which is allGroups.
			c.group = number - 1
		}
	}
}

// translate turns the up and down arrows into w and s. For any other byte of an escape sequence it gives zero, and it
// passes an ordinary key on unchanged.
func (c *Cab) translate(key byte) byte {
	switch {
	case key == escape:
		c.escape = afterEscape
	case c.escape == afterEscape && (key == '[' || key == 'O'):
		c.escape = insideSequence
	case c.escape == insideSequence && key < '@': // a parameter; only a byte of @ or above ends the sequence
	case c.escape == insideSequence:
		c.escape = outsideSequence
		return map[byte]byte{'A': 'w', 'B': 's'}[key]
	default:
		c.escape = outsideSequence
		return key
	}
	return 0
}

// moveController moves the selected group's controller. With all selected, they all follow the lead group.
func (c *Cab) moveController(key byte) {
	lowest, highest := c.body.Consist.Notches()
	notch := c.notches[max(c.group, 0)]
	switch key {
	case 'w':
		notch = min(notch+1, float64(highest))
	case 's':
		notch = max(notch-1, float64(lowest))
	case 'i':
		notch = 0
	}
	for group := range c.notches {
		if c.selected(group) {
			c.notches[group] = notch
		}
	}
	c.handles.Notch = c.notches[0]
	c.handles.Remotes = slices.Clone(c.notches[1:])
}

// selected reports whether the keys now move the controller of a group of locomotives.
func (c *Cab) selected(group int) bool { return c.group == allGroups || c.group == group }

// moveBrakes acts on a key of the air brake or the locomotive brake. [Keys] lists them.
func (c *Cab) moveBrakes(key byte) {
	h, brake := &c.handles, &c.body.Consist.AirBrake
	switch {
	case key == 'b':
		// Brake is the reduction of the pipe's pressure, as a share of a full service application. Each press adds
		// furtherReduction, and the result is at least firstReduction.
		h.Brake = min(max(h.Brake+furtherReduction/brake.FullReduction, firstReduction/brake.FullReduction), 1)
	case key == 'n' && brake.GraduatedRelease && !h.Emergency:
		h.Brake = max(h.Brake-furtherReduction/brake.FullReduction, 0)
	case key == 'n' || key == 'r': // a brake without graduated release comes right off
		h.Brake = 0
		h.Emergency = false
	case key == 'e':
		h.Brake = 1
		h.Emergency = true
	case key == 'l':
		h.LocomotiveBrake = min(h.LocomotiveBrake+locomotiveBrakeStep, 1)
	case key == 'k':
		h.LocomotiveBrake = max(h.LocomotiveBrake-locomotiveBrakeStep, 0)
	case key == 'o':
		h.BailOff = !h.BailOff
	}
}
