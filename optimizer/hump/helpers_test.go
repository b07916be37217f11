package hump

import (
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
	"github.com/drawbar-rail/drawbar/schemas"
	"github.com/drawbar-rail/drawbar/train"
)

func exampleYard(t testing.TB) *train.Yard {
	return Must(schemas.ParseYard(Must(os.ReadFile("../../examples/hump/yard.yaml"))(t)))(t)
}

// The wagons of plainYard.
const (
	wagonLength = 14.0                 // m
	gravity     = train.Gravity / 1.05 // m/s², lessened by their rotating mass factor
)

// plainYard has two tracks, and no air, switch loss or uncertainty. Its switch's circuit is from 100 m to 112 m.
func plainYard(t testing.TB, gradients string) *train.Yard {
	return Must(schemas.ParseYard([]byte(`
gradients: [` + gradients + `]
tracks: [{tracks: 1-2, from_m: 300, standing_m: 600, end_m: 900}]
switches: [{name: A, left: 1, right: 2, circuit_from_m: 100, circuit_to_m: 112}]
locomotives: [{type: 2te116}]
wagon: {type: gondola, mass_t: 80, length_m: 14, rotating_mass_factor: 1.05}
rolling: {spread_kgf_t: 0, leading_drag_m2: 0, trailing_drag_m2: 0, switch_loss_s2_per_m: 0, overhang_m: 2}
humping: {exit_tolerance_m_s: 0, max_speed_m_s: 8}`)))(t)
}

// Profiles for plainYard: a crest with one long slope, and a drop of 1.6 m to the level.
const (
	crest = "{from_m: -500, permille: 10}, {from_m: 0, permille: -20}"
	drop  = "{from_m: -500, permille: 0}, {from_m: 0, permille: -40}, {from_m: 40, permille: 0}"
)

// cutOf makes a cut of like wagons, with their resistance in kgf/t.
func cutOf(wagons int, tonnesEach, kgfT float64, track int) train.Cut {
	wagon := train.CutWagon{Mass: tonnesEach * train.Tonne, Resistance: kgfT * train.Permille}
	return train.Cut{Track: track, Wagons: slices.Repeat([]train.CutWagon{wagon}, wagons)}
}

// numbered names the cuts 1, 2, 3 and so on.
func numbered(cuts ...train.Cut) []train.Cut {
	for i := range cuts {
		cuts[i].Name = strconv.Itoa(i + 1)
	}
	return cuts
}

// randomTrain draws, for each cut, 1 to maxWagons wagons of 22 to 90 t, 1 to 5 kgf/t and one of 32 tracks, all evenly.
func randomTrain(seed uint64, cuts, maxWagons int) []train.Cut {
	random := rand.New(rand.NewPCG(seed, 0))
	list := make([]train.Cut, cuts)
	for i := range list {
		list[i] = cutOf(1+random.IntN(maxWagons), 22+68*random.Float64(), 1+4*random.Float64(), 1+random.IntN(32))
	}
	return numbered(list...)
}

// prepared puts a single cut on the way to its track.
func prepared(t *testing.T, yard *train.Yard, c train.Cut) *cut {
	return Must(prepareCuts(t.Context(), yard, numbered(c)))(t)[0]
}

func (r *Result) findingsOf(kinds ...Kind) []Finding {
	return slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return !slices.Contains(kinds, f.Kind) })
}
