package analytics

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/ClickHouse/clickhouse-go/v2/lib/driver"

	"github.com/drawbar-rail/drawbar/internal/embedded"
	"github.com/drawbar-rail/drawbar/internal/retry"
)

// connection is the driver's pool of connections, with two additions. Its errors name damaged tables as such.
// And it connects anew when the embedded engine's tables have been deleted or set aside by someone else.
type connection struct {
	// dataFolder and reopen are those of the embedded engine, and are empty for a server.
	dataFolder string
	reopen     func(context.Context) (*connection, error)

	lock   sync.Mutex
	pool   driver.Conn
	engine *embedded.Engine // nil for a server
}

func (c *connection) current(ctx context.Context) (driver.Conn, error) {
	// Whoever is deleting the folder must have time to finish before it is made again.
	const deletionTime = time.Second
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.reopen == nil || !c.engine.Replaced() {
		return c.pool, nil
	}
	if !retry.Pause(ctx, deletionTime) {
		return nil, ctx.Err()
	}
	fresh, err := c.reopen(ctx)
	if err != nil {
		return nil, err
	}
	_, _ = c.pool.Close(), c.engine.Release() // what they led to is gone
	c.pool, c.engine = fresh.pool, fresh.engine
	return c.pool, nil
}

func (c *connection) use(ctx context.Context, work func(driver.Conn) error) error {
	pool, err := c.current(ctx)
	if err != nil {
		return err
	}
	return explainDamage(work(pool))
}

func (c *connection) Select(ctx context.Context, rows any, query string, args ...any) error {
	return c.use(ctx, func(pool driver.Conn) error { return pool.Select(ctx, rows, query, args...) })
}

// SelectRow reads the columns of a query's one row into some variables.
func (c *connection) SelectRow(ctx context.Context, columns []any, query string, args ...any) error {
	return c.use(ctx, func(pool driver.Conn) error { return pool.QueryRow(ctx, query, args...).Scan(columns...) })
}

func (c *connection) Exec(ctx context.Context, query string, args ...any) error {
	return c.use(ctx, func(pool driver.Conn) error { return pool.Exec(ctx, query, args...) })
}

func (c *connection) PrepareBatch(ctx context.Context, query string) (batch driver.Batch, err error) {
	err = c.use(ctx, func(pool driver.Conn) (err error) {
		batch, err = pool.PrepareBatch(ctx, query)
		return err
	})
	return batch, err
}

func (c *connection) Ping(ctx context.Context) error {
	return c.use(ctx, func(pool driver.Conn) error { return pool.Ping(ctx) })
}

func (c *connection) Close() error {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.engine == nil {
		return c.pool.Close()
	}
	return errors.Join(c.pool.Close(), c.engine.Release())
}

// ErrDamaged is wrapped by the error for tables whose files are damaged or missing. A rebuild mends them.
var ErrDamaged = errors.New("the tables in ClickHouse are damaged")

type damageError struct{ cause error }

func (e damageError) Unwrap() []error { return []error{ErrDamaged, e.cause} }

func (e damageError) Error() string {
	const longestCause = 600 // bytes; the engine's own messages can quote a whole table's definition
	cause := e.cause.Error()
	if len(cause) > longestCause {
		cause = strings.ToValidUTF8(cause[:longestCause], "") + "…"
	}
	return ErrDamaged.Error() + "; drawbar rebuild makes them anew from the event log (" + cause + ")"
}

func explainDamage(err error) error {
	if isDamage(err) && !errors.Is(err, ErrDamaged) {
		return damageError{err}
	}
	return err
}

// damageCodes are from ClickHouse's src/Common/ErrorCodes.cpp.
var damageCodes = []int32{
	39,  // TOO_LARGE_SIZE_COMPRESSED
	40,  // CHECKSUM_DOESNT_MATCH
	60,  // UNKNOWN_TABLE
	81,  // UNKNOWN_DATABASE
	107, // FILE_DOESNT_EXIST
	226, // NO_FILE_IN_DATA_PART
	228, // BAD_SIZE_OF_FILE_IN_DATA_PART
	246, // CORRUPTED_DATA
	271, // CANNOT_DECOMPRESS
	432, // UNKNOWN_CODEC
	695, // ASYNC_LOAD_FAILED
	722, // ASYNC_LOAD_WAIT_FAILED
}

func isDamage(err error) bool {
	// These two also come from a connection that breaks, so they count only where a table's file is named.
	const readAfterEnd, cannotReadAll = 32, 33
	exception, ok := errors.AsType[*clickhouse.Exception](err)
	if ok && (exception.Code == readAfterEnd || exception.Code == cannotReadAll) {
		return strings.Contains(exception.Message, "/store/")
	}
	return ok && slices.Contains(damageCodes, exception.Code)
}
