package routefile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/drawbar-rail/drawbar/ingest/internal/geo"
	"github.com/drawbar-rail/drawbar/train"
)

// network is tracks that meet at their ends. Run 2i is track i as drawn, and run 2i+1 is track i the other way.
type network struct {
	tracks [][]geo.Place
	onward [][]int // the runs that a train can enter from each run
}

func (n *network) point(run, i int) geo.Place {
	track := n.tracks[run/2]
	if run%2 == 1 {
		i = -1 - i
	}
	return track[(i+len(track))%len(track)]
}

func newNetwork(tracks [][]geo.Place) *network {
	const joined, mostBranches = 2.0, 16 // m
	n := &network{tracks: tracks, onward: make([][]int, 2*len(tracks))}
	var starts geo.Index
	for run := range n.onward {
		starts.Add(run, n.point(run, 0), n.point(run, 0))
	}
	for run := range n.onward {
		before, end := n.point(run, -2), n.point(run, -1)
		starts.Near(end, func(next int) {
			if next/2 == run/2 || len(n.onward[run]) >= mostBranches || end.Distance(n.point(next, 0)) > joined {
				return
			}
			// A train cannot turn back through the heel of a switch.
			if _, _, overshoot := n.point(next, 1).Onto(before, end); overshoot > 0 {
				n.onward[run] = append(n.onward[run], next)
			}
		})
	}
	return n
}

func (n *network) places(runs []int) (places []geo.Place) {
	for _, run := range runs {
		for i := range n.tracks[run/2] {
			places = append(places, n.point(run, i))
		}
	}
	return places
}

// wayThrough gives the one line that the tracks make or, in a network, the way that a trip took.
func wayThrough(tracks [][]geo.Place, trip *train.Trip) ([]geo.Place, error) {
	n := newNetwork(tracks)
	if runs := n.chain(); runs != nil {
		return n.places(runs), nil
	}
	if trip == nil || !trip.Has(train.Latitude) || !trip.Has(train.Longitude) {
		return nil, fmt.Errorf("the %d tracks of the line branch or do not meet, so only a log with coordinates can choose a way through them; "+
			"drawbar convert LOG --route FILE --to route writes that way down", len(tracks))
	}
	var fixes []geo.Place
	for i, latitude := range trip.Channels[train.Latitude] {
		if fix := (geo.Place{Latitude: latitude, Longitude: trip.Channels[train.Longitude][i]}); fix.Valid() {
			fixes = append(fixes, fix)
		}
	}
	runs := n.follow(fixes)
	if runs == nil {
		return nil, errors.New("the log is not on the route: no way through the line's tracks leads from its first fix to its last")
	}
	return n.places(runs), nil
}

// chain returns the runs in order if the tracks make one line, in the direction in which the first is drawn.
func (n *network) chain() []int {
	walk := func(run int) (runs []int) {
		for len(n.onward[run]) == 1 && len(runs) < len(n.tracks) {
			run = n.onward[run][0]
			runs = append(runs, run)
		}
		return runs
	}
	var runs []int
	for _, run := range slices.Backward(walk(1)) {
		runs = append(runs, run^1)
	}
	if runs = slices.Concat(runs, []int{0}, walk(0)); len(runs) != len(n.tracks) {
		return nil
	}
	return runs
}

// follow finds the cheapest way from a track near the first fix that is on the network to one near the last.
// A track costs its length, less as far as fixes lie close beside it.
func (n *network) follow(fixes []geo.Place) []int {
	type segment struct{ track, point int }
	var segments []segment
	var index geo.Index
	length := make([]float64, len(n.tracks))
	for t, track := range n.tracks {
		for i := range len(track) - 1 {
			index.Add(len(segments), track[i], track[i+1])
			segments, length[t] = append(segments, segment{t, i}), length[t]+track[i].Distance(track[i+1])
		}
	}
	support := make([]float64, len(n.tracks))
	var first, last map[int]float64 // how far each track nearby is from those fixes
	for f, fix := range fixes {
		near := map[int]float64{}
		index.Near(fix, func(number int) {
			s := segments[number]
			_, aside, _ := fix.Onto(n.tracks[s.track][s.point], n.tracks[s.track][s.point+1])
			if known, seen := near[s.track]; aside <= geo.Reach && (!seen || aside < known) {
				near[s.track] = aside
			}
		})
		for track, aside := range near {
			support[track] += min(fixes[max(f-1, 0)].Distance(fix), geo.Reach) / (1 + aside*aside/9)
		}
		if len(near) > 0 && first == nil {
			first = near
		}
		if len(near) > 0 {
			last = near
		}
	}
	return n.cheapest(first, last, func(run int) float64 { return max(length[run/2]-support[run/2], 0) + 1 })
}

func (n *network) cheapest(first, last map[int]float64, cost func(run int) float64) (runs []int) {
	const perMetreAside = 20
	origin, destination := simple.Node(len(n.onward)), simple.Node(len(n.onward)+1)
	ways := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	ways.AddNode(origin)
	for run, onward := range n.onward {
		// A trace of the run's number breaks ties, so that the same way is chosen every time.
		node, trace := simple.Node(run), 1e-6*float64(run)
		for _, next := range onward {
			ways.SetWeightedEdge(ways.NewWeightedEdge(node, simple.Node(next), cost(next)+trace))
		}
		if aside, near := first[run/2]; near {
			ways.SetWeightedEdge(ways.NewWeightedEdge(origin, node, perMetreAside*aside+trace))
		}
		if aside, near := last[run/2]; near {
			ways.SetWeightedEdge(ways.NewWeightedEdge(node, destination, perMetreAside*aside))
		}
	}
	nodes, _ := path.DijkstraFrom(origin, ways).To(destination.ID())
	for i := 1; i < len(nodes)-1; i++ {
		runs = append(runs, int(nodes[i].ID()))
	}
	return runs
}
