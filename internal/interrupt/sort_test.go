package interrupt

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortingAgreesWithTheStandardLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	byThousands := func(a, b int) int { return cmp.Compare(a/1000, b/1000) }
	for _, length := range []int{0, 1, blockLength, blockLength + 1, 3*blockLength + 7} {
		values := random.Perm(length)
		want := slices.Clone(values)
		slices.SortStableFunc(want, byThousands)
		if err := SortStableFunc(t.Context(), values, byThousands); err != nil || !slices.Equal(values, want) {
			t.Errorf("%d values are not in stable order: %v", length, err)
		}
		slices.Sort(want)
		if err := Sort(t.Context(), values); err != nil || !slices.Equal(values, want) {
			t.Errorf("%d values are not in order: %v", length, err)
		}
	}
}

func TestSortingStopsWithinABlock(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	values := rand.New(rand.NewPCG(1, 2)).Perm(8 * blockLength)
	rest := slices.Clone(values[blockLength:])
	err := SortStableFunc(ctx, values, func(a, b int) int {
		cancel()
		return cmp.Compare(a, b)
	})
	if !errors.Is(err, context.Canceled) || !slices.Equal(values[blockLength:], rest) {
		t.Errorf("it went on, and ended with %v", err)
	}
}
