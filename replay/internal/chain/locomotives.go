package chain

import (
	"math"
	"reflect"

	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/train"
)

// Team is locomotives that act as one: neighbours with the same drives, on one controller.
type Team struct {
	// First is the index of the leading one, and Group their number among the consist's groups.
	First, Count, Group int
}

// Teams lists a train's locomotives from the head.
func Teams(consist *train.Consist) (teams []Team) {
	alike := func(a, b *train.Vehicle) bool {
		return reflect.DeepEqual(a.Traction, b.Traction) && reflect.DeepEqual(a.DynamicBrake, b.DynamicBrake)
	}
	for group, g := range consist.Groups() {
		for i := g.First; i <= g.Last; i++ {
			if i > g.First && alike(&consist.Vehicles[i-1], &consist.Vehicles[i]) {
				teams[len(teams)-1].Count++
			} else {
				teams = append(teams, Team{First: i, Count: 1, Group: group})
			}
		}
	}
	return teams
}

// locomotives is the state of a team.
type locomotives struct {
	Team
	// radio holds the commands on their way to it, one a tick, with the oldest at next.
	radio []float64
	next  int

	notch, effort float64 // of each
	halfTick      train.Response
	near          effortCell
	// unpowered has each one's push and grip from the track and the friction brake alone.
	unpowered []struct{ push, grip float32 }
}

func locomotivesOf(consist *train.Consist) []locomotives {
	return lists.Map(Teams(consist), func(team Team) locomotives {
		v := &consist.Vehicles[team.First]
		return locomotives{
			Team: team, radio: make([]float64, int(math.Round(v.RemoteDelay/Tick))), halfTick: v.Response(Tick / 2), near: effortCell{speed: -1},
			unpowered: make([]struct{ push, grip float32 }, team.Count),
		}
	})
}

// receive sends a notch to the team, and returns the one that reaches it now.
func (u *locomotives) receive(notch float64) float64 {
	if len(u.radio) == 0 {
		return notch
	}
	notch, u.radio[u.next] = u.radio[u.next], notch
	if u.next++; u.next == len(u.radio) {
		u.next = 0
	}
	return notch
}

// effortCell is the effort between two whole notches and two near speeds, where it is as good as linear in both.
// A team stays in one for many ticks, which spares the look-ups in its tables.
type effortCell struct {
	notch, speed                     float64
	effort, perNotch, perSpeed, both float64
}

func (e *effortCell) at(v *train.Vehicle, notch, speed float64) float64 {
	const width = 1.0 / 16 // m/s
	dn, dv := notch-e.notch, speed-e.speed
	if dn < 0 || dn > 1 || dv < 0 || dv > width {
		n, s := math.Floor(notch), math.Floor(speed/width)*width
		slow, fast, slowAbove, fastAbove := v.Effort(n, s), v.Effort(n, s+width), v.Effort(n+1, s), v.Effort(n+1, s+width)
		*e = effortCell{n, s, slow, slowAbove - slow, (fast - slow) / width, (fastAbove - slowAbove - fast + slow) / width}
		dn, dv = notch-n, speed-s
	}
	return e.effort + dn*e.perNotch + dv*(e.perSpeed+dn*e.both)
}

// applyLocomotives takes each team's effort at its mean speed. That of any one of them could feed the rattle between them.
func (c *Chain) applyLocomotives(command *Command) {
	l := c.lanes
	for i := range c.teams {
		u := &c.teams[i]
		midway := u.notch
		if asked := u.receive(command.NotchOf(u.Group)); asked != u.notch {
			midway = u.halfTick.Follow(u.notch, asked)
			u.notch = u.halfTick.Follow(midway, asked)
		}
		if midway == 0 && u.effort == 0 {
			continue
		}
		var sum float32
		for _, speed := range l.Speed[u.First:][:u.Count] {
			sum += speed
		}
		count := float64(u.Count)
		speed := float64(l.Frame) + float64(sum)*(1/count)
		u.effort = u.near.at(&c.consist.Vehicles[u.First], midway, math.Abs(speed))
		var pull, hold float32
		if u.effort < 0 {
			hold = float32(-u.effort)
			c.Work.DynamicBrake -= count * u.effort * math.Abs(speed) * Tick
		} else if pull = float32(u.effort); speed > 0 {
			c.Work.Traction += count * u.effort * speed * Tick
		}
		for k, own := range u.unpowered {
			i := u.First + k
			push, grip := own.push+float32(pull*l.Kick[i]), own.grip+float32(hold*l.Kick[i])
			l.Push[i], l.Grip[i], l.Gain[i] = push, grip, push-grip
		}
	}
}

// Traction is the tractive effort that the locomotives give now.
func (c *Chain) Traction() (total float64) {
	for i := range c.teams {
		total += float64(c.teams[i].Count) * max(c.teams[i].effort, 0)
	}
	return total
}
