package triplog

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/drawbar-rail/drawbar/ingest/internal/cell"
)

// addDates turns times of day into instants.
func (r *reading) addDates(t *timeline) error {
	c := r.clock
	order, err := c.order(cell.Order(r.options.DateOrder))
	if err != nil {
		return err
	}
	if c.dateColumn >= 0 && len(c.days) == 1 {
		unwrap(t.seconds, day) // one date for the whole file is that of its start
	}
	for i, run := range c.days {
		midnight, exists := run.date.Midnight(order)
		shift := float64(midnight.Unix() - int64(run.offset))
		if !exists {
			shift = math.NaN()
		}
		if run.zoned && t.zone == nil {
			t.zone = time.FixedZone("", run.offset)
		}
		for row, value := range c.rowsOf(i) {
			t.seconds[run.first+row] = value + shift
		}
	}
	if t.zone = cmp.Or(r.options.Zone, t.zone, time.UTC); t.zone == time.UTC {
		return nil
	}
	placed := slices.Clone(t.seconds)
	toInstants(placed, t.zone)
	for i, run := range c.days {
		if !run.zoned {
			copy(c.rowsOf(i), placed[run.first:])
		}
	}
	return nil
}

// order settles which part of the dates is the day: by the dates that exist, then by the log running on through a midnight.
func (c *clock) order(given cell.Order) (cell.Order, error) {
	orders := []cell.Order{cell.DayFirst, cell.MonthFirst, cell.YearFirst}
	if given != "" {
		if !slices.Contains(orders, given) {
			return "", fmt.Errorf("--date-order is %q; it must be dmy, mdy or ymd", given)
		}
		orders = []cell.Order{given}
	}
	fits := make([]dateFit, len(orders))
	for i, order := range orders {
		fits[i] = c.fit(order)
	}
	slices.SortStableFunc(fits, func(a, b dateFit) int {
		return cmp.Or(cmp.Compare(a.missing, b.missing), cmp.Compare(b.nextDays, a.nextDays))
	})
	best := fits[0]
	if best.missing > len(c.values.Values)/2 {
		return "", errors.New("most of the dates do not exist in the calendar; check the date column, and --date-order")
	}
	for _, other := range fits[1:] {
		// Between marks a year of two digits comes last, and with points the day comes first, unless the dates show otherwise.
		if other.missing == best.missing && other.nextDays == best.nextDays && other.sum != best.sum && (other.order != cell.YearFirst || best.unmarked) && !best.dotted {
			return "", fmt.Errorf("the dates could start on %s or on %s, and nothing in the file settles it; give --date-order %s or --date-order %s",
				best.first.Format("2 January 2006"), other.first.Format("2 January 2006"), best.order, other.order)
		}
	}
	return best.order, nil
}

// dateFit is how well an order suits a file's dates.
type dateFit struct {
	order    cell.Order
	first    time.Time
	missing  int // rows whose date does not exist
	nextDays int // midnights across which the log runs on
	// dotted and unmarked are as in [cell.Date].
	dotted, unmarked bool
	sum              int64 // a hash of the dates, which is the same for orders that read them alike
}

func (c *clock) fit(order cell.Order) dateFit {
	f := dateFit{order: order}
	const pause = 6 * 3600 // s; after a longer one the next row could as well be a month later
	var before time.Time
	var clockBefore float64
	for i, run := range c.days {
		if run.date == (cell.Date{}) {
			continue
		}
		midnight, exists := run.date.Midnight(order)
		if !exists {
			f.missing += len(c.rowsOf(i))
			continue
		}
		if before.IsZero() {
			f.first = midnight
		} else if days := midnight.Sub(before); days.Abs() == 24*time.Hour && math.Abs(days.Seconds()+c.rowsOf(i)[0]-clockBefore) < pause {
			f.nextDays++
		}
		f.dotted, f.unmarked, clockBefore = run.date.Dotted, run.date.Unmarked, c.rowsOf(i)[len(c.rowsOf(i))-1]
		before, f.sum = midnight, f.sum*31+midnight.Unix()
	}
	return f
}
