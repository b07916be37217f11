package clean

import (
	"context"
	"math"

	"github.com/drawbar-rail/drawbar/train"
)

// readPosts converts positions from kilometre posts if the log shows the jumps of the route's post breaks:
// that is, if it then agrees better with its own speeds by at least half of the smallest jump.
func (l *Log) readPosts(ctx context.Context, route *train.Route) error {
	if len(route.PostBreaks) == 0 {
		return nil
	}
	offsets, smallest := []float64{0}, math.Inf(1)
	for _, b := range route.PostBreaks {
		smallest = min(smallest, math.Abs(b.Post-b.At-offsets[len(offsets)-1]))
		offsets = append(offsets, b.Post-b.At)
	}
	converted := make([]float64, l.Len())
	gain := 0.0
	for i, post := range l.Position {
		if err := ctx.Err(); err != nil {
			return err
		}
		expected := post
		if i > 0 {
			expected = converted[i-1] + float64(l.Direction)*l.travelled(i)
		}
		// Where the posts run back, one reading belongs to two places: take the nearer.
		converted[i] = post
		nearest := math.Inf(1)
		for _, offset := range offsets {
			position := post - offset
			if miss := math.Abs(position - expected); miss < nearest && math.Abs(route.Post(position)-post) < 1e-6 {
				converted[i], nearest = position, miss
			}
		}
		if i > 0 {
			gain += math.Abs(post-l.Position[i-1]-float64(l.Direction)*l.travelled(i)) - math.Abs(converted[i]-expected)
		}
	}
	if gain > smallest/2 && smallest > 0 {
		l.Position, l.AsPosts = converted, true
	}
	return nil
}
