package autodrive

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"

	"github.com/drawbar-rail/drawbar/optimizer/internal/kinetic"
	"github.com/drawbar-rail/drawbar/optimizer/internal/problem"
	"github.com/drawbar-rail/drawbar/optimizer/internal/solver"
	"github.com/drawbar-rail/drawbar/optimizer/internal/trajectory"
	"github.com/drawbar-rail/drawbar/train"
)

// scheduler chooses one schedule for all the trains, by forward dynamic programming. The run is cut into stretches
// called control sections, and a schedule is the time at which the train should reach the end of each.
//
// The end of each control section has a few possible times, on a grid around a reference run. For each of those times
// the scheduler keeps only the one schedule up to there that has cost the trains least. The trains' speeds are not
// part of the grid, so the result is good but not certain to be the best.
type scheduler struct {
	request problem.Request
	// simulators and weights have one element for each train. The weights add up to 1.
	simulators []*simulator
	weights    []float64
	// reference is the heaviest train's least-energy run, at the ends of the control sections.
	reference []train.State
	// timePrice is the "price of time": the energy that one more second would save the heaviest train, in J/s.
	timePrice float64
}

// The control sections, and the grid of times that are tried at the end of each.
// All are judgements, not measured values.
const (
	sectionTime         = 100.0 // s that a control section lasts, roughly
	minSections         = 4
	gridStep            = 15.0 // s
	stepsEarlier        = 4    // grid steps before the reference run's time
	stepsLater          = 3    // grid steps after the reference run's time
	maxChangeShare      = 0.35 // by which a section's time may differ from the reference run's
	changeAlwaysAllowed = 16   // s by which a section's time may always differ: just over one gridStep
)

// The costs by which schedules are compared. All are judgements, not measured values.
const (
	marginalStep         = 0.01 // the share of the running time over which the price of time is measured
	minTimePrice         = 0.01 // J/s for each kilogram of inertia
	delayPerSpeedLacking = 10.0 // s that a train is taken to lose for each m/s that it is slow
	deviationScale       = 10.0 // s; a deviation of d seconds costs as much as d²/deviationScale seconds of running
	unpunctualityPrice   = 1000 // times the price of time, for each second of error beyond the punctuality
)

// newScheduler plans the heaviest train's run as the reference, and sets up a simulator for each train.
func newScheduler(ctx context.Context, trains []WeightedTrain, request problem.Request) (*scheduler, error) {
	byInertia := func(a, b WeightedTrain) int { return cmp.Compare(a.Body.Inertia, b.Body.Inertia) }
	heaviest := slices.MaxFunc(trains, byInertia).Body
	plan, err := solver.Plan(ctx, heaviest, request)
	if err != nil {
		return nil, fmt.Errorf("the heaviest train: %w", err)
	}
	if plan.Time() > problem.MaxTime {
		return nil, fmt.Errorf("the heaviest train takes over %d days; check the speed limits", problem.MaxDays)
	}

	s := &scheduler{request: request, reference: sectionEnds(plan)}
	totalWeight := 0.0
	for _, t := range trains {
		totalWeight += t.Weight
	}
	for _, t := range trains {
		sim, err := newSimulator(ctx, t.Body, request)
		if err != nil {
			return nil, err
		}
		s.simulators = append(s.simulators, sim)
		s.weights = append(s.weights, t.Weight/totalWeight)
	}

	// The price is measured on the slower side of the plan, since there may be no faster run.
	price, err := solver.MarginalEnergy(ctx, heaviest, request, plan.Time()*(1+marginalStep), plan.Time()*marginalStep)
	if err != nil {
		return nil, err
	}
	s.timePrice = max(price, minTimePrice*heaviest.Inertia)
	return s, nil
}

// sectionEnds cuts a plan into control sections of about equal time, and returns its states at their ends.
func sectionEnds(plan trajectory.Trajectory) []train.State {
	ends := []train.State{plan[0].State}
	sections := max(math.Round(plan.Time()/sectionTime), minSections)
	for k := 1.0; k <= sections; k++ {
		i := len(plan) - 1
		if k < sections {
			i = sort.Search(len(plan)-1, func(i int) bool { return plan[i].Time >= plan.Time()*k/sections })
		}
		if plan[i].Along > ends[len(ends)-1].Along {
			ends = append(ends, plan[i].State)
		}
	}
	return ends
}

// candidate is a schedule up to the end of some control section, and where it has brought each train.
type candidate struct {
	times  []float64 // s, at the start and at the end of each control section so far
	trains []progress
	cost   float64 // J
}

func byCost(a, b candidate) int { return cmp.Compare(a.cost, b.cost) }

// bestSchedule finds the schedule for one control law. The punctuality is the seconds by which a train may be early
// or late. It returns nil if a train stalls under every schedule tried.
func (s *scheduler) bestSchedule(ctx context.Context, law *ControlLaw, punctuality float64) (*Schedule, error) {
	candidates := []candidate{{
		times:  []float64{0},
		trains: slices.Repeat([]progress{startOf(s.request)}, len(s.simulators)),
	}}
	last := len(s.reference) - 1
	for i := 1; i <= last; i++ {
		cheapest := map[int]candidate{} // by step of the grid
		for _, before := range candidates {
			for step := -stepsEarlier; step <= stepsLater; step++ {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				next, possible := s.extend(before, law, i, s.reference[i].Time+gridStep*float64(step))
				if !possible {
					continue
				}
				if i == last {
					next.cost = s.finalCost(next, punctuality)
				}
				rival, found := cheapest[step]
				if !found || next.cost < rival.cost {
					cheapest[step] = next
				}
			}
		}
		if len(cheapest) == 0 {
			return nil, nil
		}
		// The candidates are kept in order, so that a tie is always decided in the same way.
		candidates = nil
		for _, step := range slices.Sorted(maps.Keys(cheapest)) {
			candidates = append(candidates, cheapest[step])
		}
	}

	schedule := &Schedule{Time: slices.MinFunc(candidates, byCost).times}
	for _, end := range s.reference {
		schedule.Along = append(schedule.Along, end.Along)
	}
	return schedule, nil
}

// extend adds control section i to a candidate, scheduled to end at a time, and runs every train through it.
// It reports false if that time is too far from the reference run's, or a train stalls.
func (s *scheduler) extend(before candidate, law *ControlLaw, i int, time float64) (candidate, bool) {
	from := train.State{Time: before.times[i-1], Along: s.reference[i-1].Along}
	to := train.State{Time: time, Along: s.reference[i].Along}
	referenceTime := s.reference[i].Time - s.reference[i-1].Time
	change := math.Abs(to.Time - from.Time - referenceTime)
	if change > max(maxChangeShare*referenceTime, changeAlwaysAllowed) || to.Time <= from.Time {
		return candidate{}, false
	}
	next := candidate{times: append(slices.Clip(before.times), time), trains: make([]progress, len(s.simulators))}
	for k, sim := range s.simulators {
		p := sim.runSection(before.trains[k], law, from, to, nil)
		if p.stalled {
			return candidate{}, false
		}
		next.trains[k] = p

		// The cost credits kinetic energy and charges for time, or the slowest schedule would always win.
		body := sim.ceiling.Body
		cost := p.energy - body.Inertia*kinetic.Energy(p.Speed)/body.Efficiency + s.timePrice*p.Time
		// A train that seldom runs must be punctual too, so the penalty for deviating ignores the trains' weights.
		deviation := p.Time - s.reference[i].Time + delayPerSpeedLacking*(s.reference[i].Speed-p.Speed)
		penalty := s.timePrice * deviation * deviation / deviationScale / float64(len(s.simulators))
		next.cost += s.weights[k]*cost + penalty
	}
	return next, true
}

// finalCost is the cost of a whole schedule: the mean energy, and a heavy penalty if any train is not punctual.
func (s *scheduler) finalCost(c candidate, punctuality float64) float64 {
	energy, worstError := 0.0, punctuality
	for k, p := range c.trains {
		energy += s.weights[k] * p.energy
		worstError = max(worstError, math.Abs(p.Time-s.request.Time))
	}
	return energy + unpunctualityPrice*s.timePrice*(worstError-punctuality)
}
