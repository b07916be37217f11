package interrupt

import (
	"cmp"
	"context"
	"slices"
)

// blockLength is the most values that are sorted without checking the context. Sorting them takes a few milliseconds.
const blockLength = 1 << 15

// Sort is [slices.Sort] with a context. After an error the values are of no use.
func Sort[T cmp.Ordered](ctx context.Context, values []T) error {
	return mergeSort(ctx, values, slices.Sort[[]T], cmp.Compare[T])
}

// SortStableFunc is [slices.SortStableFunc] with a context. After an error the values are of no use.
func SortStableFunc[T any](ctx context.Context, values []T, compare func(a, b T) int) error {
	return mergeSort(ctx, values, func(block []T) { slices.SortStableFunc(block, compare) }, compare)
}

// mergeSort sorts blocks with sortBlock and merges them, checking the context in between. The merge is stable.
func mergeSort[T any](ctx context.Context, values []T, sortBlock func([]T), compare func(a, b T) int) error {
	if len(values) <= blockLength {
		sortBlock(values)
		return ctx.Err()
	}
	middle := len(values) / 2
	for _, half := range [][]T{values[:middle], values[middle:]} {
		if err := mergeSort(ctx, half, sortBlock, compare); err != nil {
			return err
		}
	}
	if compare(values[middle-1], values[middle]) <= 0 {
		return nil // the halves are in order already
	}
	// The merge is over once the left half is used up, since the rest of the right half is then already in place.
	left, right := slices.Clone(values[:middle]), values[middle:]
	for i := 0; len(left) > 0; i++ {
		if err := Poll(ctx, i); err != nil {
			return err
		}
		if len(right) > 0 && compare(right[0], left[0]) < 0 {
			values[i], right = right[0], right[1:]
		} else {
			values[i], left = left[0], left[1:]
		}
	}
	return nil
}
