package optimizer

import (
	"context"
	"math"
	"slices"

	"github.com/drawbar-rail/drawbar/train"
)

// cardWriter chooses a notch for each section by dynamic programming over place, speed and the notch in use.
type cardWriter struct {
	*course
	curves                          []float64 // the highest e at each node from which the train can brake in time
	top                             float64   // the card's own limit on e
	live                            []bool    // the sections that have a supply
	settings                        byNotch[setting]
	leastHold, heatPrice, motorRise float64
	costToGo                        []float32 // by node, speed and notch
}

// setting has force per unit inertia, and the square of the motors' steady rise over their limit.
type setting struct{ force, warming float64 }

const (
	cardSpeeds = 40    // steps from rest to the ceiling
	crawl      = 0.045 // e at 0.3 m/s; any slower is a stall
)

func newCardWriter(ctx context.Context, body *train.Body, request Request, leastHold float64) (*cardWriter, error) {
	const mostSections, aside = 2500, 1.0
	length := request.To - request.From
	spacing := 50 * math.Ceil(length/mostSections/50)
	if length < 10*train.Kilometre {
		spacing = min(10*math.Ceil(length/2000), length/4)
	}
	nodes := marksOf(body, request, aside)
	for x := spacing * math.Ceil((request.From+min(aside, spacing/2))/spacing); x < request.To-min(aside, spacing/2); x += spacing {
		nodes = append(nodes, x)
	}
	nodes = append(nodes, request.From, request.To)
	slices.Sort(nodes)
	nodes = slices.CompactFunc(nodes, func(a, b float64) bool { return math.Abs(a-b) < 0.01 })
	c, err := newCourse(ctx, body, request, nodes)
	if err != nil {
		return nil, err
	}
	w := &cardWriter{course: c, leastHold: leastHold, motorRise: request.MotorRise}
	if err := w.fixEnds(request); err != nil {
		return nil, err
	}
	if w.curves, err = w.brakingCurves(ctx, w.ceiling); err != nil {
		return nil, err
	}
	for i := range w.sections {
		w.live = append(w.live, body.Supplied((nodes[i]+nodes[i+1])/2))
	}
	drives := heatedDrives(body.Consist)
	w.settings = tabulate(body.Consist, speedOf(slices.Max(w.curves)), func(notch, speed float64) setting {
		set := setting{force: body.Consist.Effort(notch, speed) / body.Inertia}
		for _, d := range drives {
			set.warming = max(set.warming, math.Pow(d.Heating.SteadyRise(d.MotorCurrent(notch, speed))/d.Heating.Limit, 2))
		}
		return set
	})
	w.costToGo = make([]float32, len(nodes)*(cardSpeeds+1)*len(w.settings))
	return w, nil
}

// passage is one section run in one notch.
type passage struct {
	exit, time float64
	// cost is energy, with penalties; lacking is the e by which the train fell short of keeping on the move.
	cost, lacking float64
}

// pass runs section i by the midpoint rule.
func (w *cardWriter) pass(i, notch int, entry float64) (p passage) {
	const easing, stalling = 0.01, 1000 // penalties, as shares of the work
	const spent = 0.05                  // of the top notch's force
	s, body := &w.sections[i], w.body
	gain := func(e, speed, force float64) float64 { return s.length * (force - s.drag - w.b*speed - 2*w.c*e) }
	entrySpeed := speedOf(entry)
	middle := max(entry+gain(entry, entrySpeed, w.settings.at(notch, entrySpeed).force)/2, 0)
	speed := speedOf(middle)
	set := w.settings.at(notch, speed)
	p.exit = entry + gain(middle, speed, set.force)
	work, ceiling := set.force*s.length, min(w.curves[i+1], w.top)
	if over := p.exit - ceiling; over > 0 {
		// A notch that the driver must ease is a worse instruction than one that can be left alone, and one held against the brakes far worse.
		if p.cost = easing * min(over, work); over > work && notch > 0 {
			p.cost = work + 0.1*s.length
		}
		p.exit, work = ceiling, work-over
	} else if least := min(crawl, ceiling); p.exit < least {
		p.exit, p.lacking = least, least-p.exit
		p.cost = stalling * p.lacking
	}
	// A position that has run out of force, such as a starting one at speed, is no instruction to give.
	if notch > 0 && set.force < spent*w.settings.at(w.settings.top(), speed).force {
		p.cost += 0.1 * s.length
	}
	p.time = 2 * s.length / max(entrySpeed+speedOf(p.exit), 0.1)
	if work < 0 {
		dynamic, _ := body.MaxDynamicBrake(speed)
		work = -min(-work, dynamic*s.length/body.Inertia) * body.Regeneration * body.Efficiency
	}
	p.cost = (p.cost+work)*body.Inertia/body.Efficiency + body.BeyondLine(train.Work{Traction: max(work, 0) * body.Inertia}, p.time)
	return p
}

func (w *cardWriter) row(node, speed int) []float32 {
	n := len(w.settings)
	return w.costToGo[(node*(cardSpeeds+1)+speed)*n:][:n]
}

func (w *cardWriter) gridEnergy(node, speed int) float64 {
	return w.curves[node] * float64(speed*speed) / (cardSpeeds * cardSpeeds)
}

// toGo is the least cost from a node to the end, on arriving there in a notch. It is nearly linear in e.
func (w *cardWriter) toGo(node, notch int, e float64) float64 {
	if w.curves[node] == 0 {
		return float64(w.row(node, 0)[notch])
	}
	square := e / w.curves[node] * cardSpeeds * cardSpeeds
	k := min(int(math.Sqrt(square)), cardSpeeds-1)
	below, above := float64(w.row(node, k)[notch]), float64(w.row(node, k+1)[notch])
	return below + (above-below)*(square-float64(k*k))/float64(2*k+1)
}

// choose gives each section's notch at a price of time, in watts. Usual is the scale of such prices.
func (w *cardWriter) choose(ctx context.Context, price, usual float64) ([]int, error) {
	const changeWorth, missedExit = 0.03, 1000 // shares of a least hold at that price, and of the energy lacking at the end
	last, change := len(w.sections), changeWorth*max(w.leastHold, 10)*max(price, usual)*max(1, w.heatPrice)
	if price > 10*usual {
		change = math.Sqrt(10*usual/price) * change // time is short, and worth more instructions
	}
	priced := func(i, notch int, entry float64) (passage, float64) {
		p := w.pass(i, notch, entry)
		// A stall must outweigh any price of time, and a start that has no force must never look free.
		cost := p.cost + p.time*price + p.lacking*100*price
		if w.heatPrice > 0 {
			cost += p.time * w.heatPrice * max(price, usual) * w.settings.at(notch, speedOf(entry)).warming / 10
		}
		return p, cost
	}
	for k := range cardSpeeds + 1 {
		for notch := range w.settings {
			w.row(last, k)[notch] = float32((w.curves[last] - w.gridEnergy(last, k)) * (missedExit*w.body.Inertia + 100*price))
		}
	}
	for i := last - 1; i > 0; i-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for k := range cardSpeeds + 1 {
			row, entry, least := w.row(i, k), w.gridEnergy(i, k), float32(math.MaxFloat32)
			for notch := range row {
				if row[notch] = math.MaxFloat32; notch == 0 || w.live[i] {
					p, cost := priced(i, notch, entry)
					row[notch] = float32(cost + w.toGo(i+1, notch, p.exit))
				}
				least = min(least, row[notch])
			}
			for notch := range row {
				row[notch] = min(row[notch], least+float32(change))
			}
		}
	}

	// The least hold is kept on the way forward: a new notch is judged by all of its first hold.
	notches := make([]int, 0, last)
	for e, inUse := w.curves[0], -1; len(notches) < last; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		i, best, bestCost, bestEnd, bestExit := len(notches), 0, math.Inf(1), 0, 0.0
		for notch := range w.settings {
			end, exit, held, total := i, e, 0.0, change
			if notch == inUse {
				held, total = w.leastHold, 0
			}
			for end < last && (end == i || held < w.leastHold) && (notch == 0 || w.live[end]) {
				p, cost := priced(end, notch, exit)
				end, exit, held, total = end+1, p.exit, held+p.time, total+cost
			}
			if total += w.toGo(end, notch, exit); end > i && total < bestCost {
				best, bestCost, bestEnd, bestExit = notch, total, end, exit
			}
		}
		if bestEnd <= i { // every cost was infinite or NaN
			return nil, errNotFinite
		}
		notches, e, inUse = append(notches, slices.Repeat([]int{best}, bestEnd-i)...), bestExit, best
	}
	return notches, nil
}

// cardRun has e and the time at each node, and the first section in which the train stalled, or −1.
type cardRun struct {
	energy, clock []float64
	stalled       int
}

func (r cardRun) time() float64 { return r.clock[len(r.clock)-1] }
func (r cardRun) exit() float64 { return r.energy[len(r.energy)-1] }

func (w *cardWriter) drive(notches []int) cardRun {
	run := cardRun{make([]float64, len(w.nodes)), make([]float64, len(w.nodes)), -1}
	run.energy[0] = w.curves[0]
	for i, notch := range notches {
		p := w.pass(i, notch, run.energy[i])
		if run.energy[i+1], run.clock[i+1] = p.exit, run.clock[i]+p.time; p.lacking > 0 && run.stalled < 0 {
			run.stalled = i
		}
	}
	return run
}
