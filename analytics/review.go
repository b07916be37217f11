package analytics

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/drawbar-rail/drawbar/ingest"
	"github.com/drawbar-rail/drawbar/replay"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// Verdict is what a reviewer made of a finding.
type Verdict string

// The verdicts.
const (
	// Unreviewed is that of a finding that awaits review, or has been opened again.
	Unreviewed Verdict = "open"
	// Confirmed says that it happened, and was a matter of handling.
	Confirmed Verdict = "confirmed"
	// Excused says that it happened, and was not the driver's doing. It counts for the depot, and in no score.
	Excused Verdict = "excused"
	// Dismissed says that it did not happen. It counts nowhere.
	Dismissed Verdict = "dismissed"
)

var verdicts = []Verdict{Unreviewed, Confirmed, Excused, Dismissed}

// Review is the latest verdict on a finding.
type Review struct {
	Verdict Verdict `json:"verdict"`
	Note    string  `json:"note"`
	// Reviewer is an id.
	Reviewer string    `json:"reviewer"`
	Made     time.Time `json:"made,omitzero"`
}

// The sets of findings' keys that are left out of counts, and out of scores.
const (
	dismissed = "(SELECT finding_key FROM reviews FINAL WHERE verdict = 'dismissed')"
	forgiven  = "(SELECT finding_key FROM reviews FINAL WHERE verdict IN ('dismissed', 'excused'))"
)

// countStanding is the SQL that counts the keys of a column that are not in a set.
func countStanding(column, set string) string {
	return "arrayCount(k -> k NOT IN " + set + ", " + column + ")"
}

func secondOf(time float64) uint32 { return uint32(max(math.Round(time), 0)) }

// findingID stays the same through a new analysis that leaves the peak in the same second.
func findingID(trip string, kind replay.Kind, time float64) string {
	return fmt.Sprintf("%s_%s_%d", trip, kind, secondOf(time))
}

func hashOf(text string) uint64 {
	sum := sha256.Sum256([]byte(text))
	return binary.BigEndian.Uint64(sum[:])
}

type reviewRow struct {
	Key      uint64 `ch:"finding_key"`
	TripID   string `ch:"trip_id"`
	Finding  string `ch:"finding"`
	MadeNS   uint64 `ch:"made_ns"`
	Verdict  string `ch:"verdict"`
	Note     string `ch:"note"`
	Reviewer string `ch:"reviewer"`
}

func newReviewRow(event *events.Event) reviewRow {
	r := event.GetFindingReviewed()
	id := findingID(event.TripId, replay.Kind(r.Kind), float64(r.TimeS))
	return reviewRow{hashOf(id), event.TripId, id, uint64(max(r.Made.AsTime().UnixNano(), 0)), r.Verdict, r.Note, r.ReviewerId}
}

type reviews map[string]Review

func (r reviews) of(finding string) Review {
	if review, ok := r[finding]; ok {
		return review
	}
	return Review{Verdict: Unreviewed}
}

// reviewsOf reads those of some trips' findings.
func (s *Store) reviewsOf(ctx context.Context, trips map[string]*digest) (reviews, error) {
	rows, err := selectOf[reviewRow](ctx, s, "SELECT * FROM reviews FINAL WHERE trip_id IN {ids:Array(String)}", slices.Collect(maps.Keys(trips)))
	found := reviews{}
	for _, r := range rows {
		found[r.Finding] = Review{Verdict(r.Verdict), r.Note, r.Reviewer, time.Unix(0, int64(r.MadeNS)).UTC()}
	}
	return found, err
}

// Reviewed makes the event that records a review of a finding. It holds once it has been appended to the log and processed.
// A review with no time is made now.
func (s *Store) Reviewed(ctx context.Context, findingID string, review Review) (*events.Event, error) {
	const longestNote, longestReviewer = 2000, 100
	if err := checkAmong("verdict", verdicts, review.Verdict); err != nil {
		return nil, err
	}
	if utf8.RuneCountInString(review.Note) > longestNote || utf8.RuneCountInString(review.Reviewer) > longestReviewer {
		return nil, badQueryf("a note may have %d characters, and a reviewer's id %d", longestNote, longestReviewer)
	}
	if review.Made.After(time.Now().Add(time.Hour)) {
		return nil, badQueryf("the review is dated in the future; leave its time out")
	}
	f, err := s.Finding(ctx, findingID)
	if err != nil {
		return nil, err
	}
	if review.Made.IsZero() {
		// A clock that is behind the last reviewer's must not lose to it.
		if review.Made = time.Now(); !review.Made.After(f.Review.Made) {
			review.Made = f.Review.Made.Add(time.Millisecond)
		}
	}
	return ingest.Recording{TripID: f.Trip.ID, Locomotive: f.Trip.Locomotive}.Reviewed(ingest.Review{
		Kind: string(f.Kind), Second: secondOf(f.TimeS), Verdict: string(review.Verdict), Note: review.Note, Reviewer: review.Reviewer, Made: review.Made,
	}), nil
}

func checkAmong[T ~string](what string, known []T, given ...T) error {
	for _, value := range given {
		if !slices.Contains(known, value) {
			return badQueryf("there is no %s %.50q; give one of %s", what, string(value), strings.Trim(fmt.Sprint(known), "[]"))
		}
	}
	return nil
}
