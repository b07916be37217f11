// Package interrupt helps a long computation to stop soon after its context has ended.
package interrupt

import "context"

// pollEvery is a number of turns of a loop. At up to a microsecond a turn, the context is asked every few milliseconds.
const pollEvery = 4096

// Poll is for a loop whose turns are short. It returns the context's error, but asks for it only on some turns.
func Poll(ctx context.Context, turn int) error {
	if turn&(pollEvery-1) != 0 {
		return nil
	}
	return ctx.Err()
}

// Outcome returns a computation's result, or only an error if it failed or its context has ended.
// A search that passes over failed attempts must end with it, since an interrupted attempt looks like a failed one.
func Outcome[T any](ctx context.Context, result T, err error) (T, error) {
	var none T
	if ended := ctx.Err(); ended != nil {
		return none, ended
	}
	if err != nil {
		return none, err
	}
	return result, nil
}
