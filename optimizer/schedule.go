package optimizer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/train"
)

// Load is one bar of a histogram of trains: a train, and how often it runs.
type Load struct {
	Body   *train.Body
	Weight float64
}

// Automatic is an automatic driver that has been set up for a line, with how each load fares under it.
type Automatic struct {
	Law      Law
	Schedule Schedule
	Runs     []AutomaticRun
	// Energy is the mean by weight, and Error the greatest of the arrivals, early or late, in seconds.
	Energy, Error float64
}

// TuneAutomatic sets the driver up under each law, and returns them from the best: the least energy among those that arrive
// within the punctuality, in seconds, and then the others by their error. The request must have a time.
func TuneAutomatic(loads []Load, request Request, laws []Law, punctuality float64) ([]Automatic, error) {
	return TuneAutomaticContext(context.Background(), loads, request, laws, punctuality)
}

// TuneAutomaticContext is [TuneAutomatic], but stops with the context's error when that ends.
func TuneAutomaticContext(
	ctx context.Context, loads []Load, request Request, laws []Law, punctuality float64,
) ([]Automatic, error) {
	s, err := newScheduler(ctx, loads, request)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	var tried []Automatic
	for _, law := range laws {
		if law.LeastNotch > s.runners[0].forces.top() {
			return nil, fmt.Errorf("the least economic notch is %d, and the controller has only %d", law.LeastNotch, s.runners[0].forces.top())
		}
		a, found, err := s.schedule(ctx, law, punctuality)
		if err != nil {
			return nil, err
		}
		if found {
			tried = append(tried, a)
		}
	}
	if tried == nil {
		return nil, errors.New("under every programme that was tried, a train stalls; raise the gains or shorten the time")
	}
	slices.SortStableFunc(tried, func(a, b Automatic) int {
		return cmp.Or(cmp.Compare(max(a.Error, punctuality), max(b.Error, punctuality)), cmp.Compare(a.Energy, b.Energy))
	})
	return tried, nil
}

// scheduler chooses section times by dynamic programming on a grid of place and programme time,
// keeping at each node the one history that has cost all the loads least.
type scheduler struct {
	request Request
	runners []*runner
	weights []float64
	// guide is the heaviest train's least-energy run at the sections' ends. The grid is laid around it.
	guide []train.State
	price float64 // of time, in watts
}

func newScheduler(ctx context.Context, loads []Load, request Request) (*scheduler, error) {
	const sectionTime, fewest = 100.0, 4 // s
	s, total := &scheduler{request: request}, 0.0
	heaviest := slices.MaxFunc(loads, func(a, b Load) int { return cmp.Compare(a.Body.Inertia, b.Body.Inertia) }).Body
	plan, err := PlanContext(ctx, heaviest, request)
	if err != nil {
		return nil, fmt.Errorf("the heaviest train: %w", err)
	}
	if plan.Time() > longestTime {
		return nil, fmt.Errorf("the heaviest train takes over %d days; check the speed limits", mostDays)
	}
	for _, load := range loads {
		total += load.Weight
	}
	for _, load := range loads {
		r, err := newRunner(ctx, load.Body, request)
		if err != nil {
			return nil, err
		}
		s.runners, s.weights = append(s.runners, r), append(s.weights, load.Weight/total)
	}
	if s.price, err = marginal(ctx, heaviest, request, plan.Time()*1.01, plan.Time()*0.01); err != nil {
		return nil, err
	}
	s.price = max(s.price, 0.01*heaviest.Inertia)
	sections := max(math.Round(plan.Time()/sectionTime), fewest)
	for k := 0.0; k <= sections; k++ {
		i := sort.Search(len(plan)-1, func(i int) bool { return plan[i].Time >= plan.Time()*k/sections })
		if k == sections {
			i = len(plan) - 1
		}
		if k == 0 || plan[i].Along > s.guide[len(s.guide)-1].Along {
			s.guide = append(s.guide, plan[i].State)
		}
	}
	return s, nil
}

// history is a programme up to some section, and where it has brought each load.
type history struct {
	times  []float64
	trains []progress
	cost   float64
}

func (s *scheduler) schedule(ctx context.Context, law Law, punctuality float64) (Automatic, bool, error) {
	const step, reach = 15.0, 3 // s between the grid's nodes, and nodes each side of the guide
	histories := []history{{times: []float64{0}, trains: slices.Repeat([]progress{startOf(s.request)}, len(s.runners))}}
	last := len(s.guide) - 1
	for i := 1; i <= last; i++ {
		nodes := map[int]history{}
		for _, before := range histories {
			for k := -reach - 1; k <= reach; k++ {
				if err := ctx.Err(); err != nil {
					return Automatic{}, false, err
				}
				next, ok := s.extend(before, &law, i, s.guide[i].Time+step*float64(k))
				if i == last && ok {
					next.cost = s.finalCost(next, punctuality)
				}
				if held, taken := nodes[k]; ok && (!taken || next.cost < held.cost) {
					nodes[k] = next
				}
			}
		}
		if histories = nil; len(nodes) == 0 {
			return Automatic{}, false, nil
		}
		for _, k := range slices.Sorted(maps.Keys(nodes)) {
			histories = append(histories, nodes[k])
		}
	}
	best := slices.MinFunc(histories, func(a, b history) int { return cmp.Compare(a.cost, b.cost) })
	a := Automatic{Law: law, Schedule: Schedule{Time: best.times}}
	for _, g := range s.guide {
		a.Schedule.Along = append(a.Schedule.Along, g.Along)
	}
	for i, r := range s.runners {
		run, err := r.run(ctx, s.request, &law, &a.Schedule)
		if err != nil {
			return Automatic{}, false, err
		}
		a.Runs, a.Energy = append(a.Runs, run), a.Energy+s.weights[i]*run.Energy
		a.Error = max(a.Error, math.Abs(run.States[len(run.States)-1].Time-s.request.Time))
	}
	return a, true, nil
}

// extend adds section i, to be left at a programme time. Its cost credits speed and charges for time, or else dawdling would always win.
func (s *scheduler) extend(before history, law *Law, i int, time float64) (history, bool) {
	from, to := train.State{Time: before.times[i-1], Along: s.guide[i-1].Along}, train.State{Time: time, Along: s.guide[i].Along}
	if usual := s.guide[i].Time - s.guide[i-1].Time; math.Abs(to.Time-from.Time-usual) > max(0.35*usual, 16) || to.Time <= from.Time {
		return history{}, false
	}
	next := history{times: append(slices.Clip(before.times), time), trains: make([]progress, len(s.runners))}
	for k, r := range s.runners {
		p, body := r.through(before.trains[k], law, from, to, nil), r.guard.body
		if next.trains[k] = p; p.stalled {
			return history{}, false
		}
		// Straying from the guide, in time or in speed, is charged as the time that it will take to mend.
		const tolerated = 10.0 // s
		astray := p.Time - s.guide[i].Time + tolerated*(s.guide[i].Speed-p.Speed)
		next.cost += s.weights[k]*(p.energy-body.Inertia*energyOf(p.Speed)/body.Efficiency+s.price*p.Time) +
			s.price*astray*astray/tolerated/float64(len(s.runners))
	}
	return next, true
}

// finalCost puts punctuality before energy.
func (s *scheduler) finalCost(h history, punctuality float64) (cost float64) {
	worst := punctuality
	for k, p := range h.trains {
		cost, worst = cost+s.weights[k]*p.energy, max(worst, math.Abs(p.Time-s.request.Time))
	}
	return cost + 1000*s.price*(worst-punctuality)
}
