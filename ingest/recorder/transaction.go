package recorder

import (
	"context"
	"database/sql"
	"encoding/json"
)

// transaction runs the statements for one batch of samples on the spool, the recorder's SQLite file. After its first
// error it runs no more, and its queries return zero values. So the pipeline checks err only once, at the end, and then
// rolls the whole batch back.
type transaction struct {
	tx  *sql.Tx
	err error
	// prepared holds each statement that has been run, since compiling one takes longer than running it.
	// They are closed with the transaction.
	prepared map[string]*sql.Stmt
}

func newTransaction(tx *sql.Tx) *transaction {
	return &transaction{tx: tx, prepared: map[string]*sql.Stmt{}}
}

// prepare compiles a statement, unless it has done so before. It reports false if this or any earlier step has failed.
func (t *transaction) prepare(ctx context.Context, statement string) bool {
	if t.err == nil && t.prepared[statement] == nil {
		t.prepared[statement], t.err = t.tx.PrepareContext(ctx, statement)
	}
	return t.err == nil
}

// fail notes an error, unless it is nil or there already is one.
func (t *transaction) fail(err error) {
	if t.err == nil {
		t.err = err
	}
}

func (t *transaction) exec(ctx context.Context, statement string, args ...any) {
	if t.prepare(ctx, statement) {
		_, t.err = t.prepared[statement].ExecContext(ctx, args...)
	}
}

// number runs a query that returns one number.
func (t *transaction) number(ctx context.Context, query string, args ...any) (result float64) {
	if t.prepare(ctx, query) {
		t.err = t.prepared[query].QueryRowContext(ctx, args...).Scan(&result)
	}
	return result
}

// samples runs a query that returns a sample, as JSON, in each row.
func (t *transaction) samples(ctx context.Context, query string) (samples []*sample) {
	if t.err != nil {
		return nil
	}
	rows, err := t.tx.QueryContext(ctx, query)
	if err != nil {
		t.fail(err)
		return nil
	}
	defer func() { t.fail(rows.Close()) }()
	for rows.Next() {
		var encoded []byte
		s := &sample{}
		t.fail(rows.Scan(&encoded))
		t.fail(json.Unmarshal(encoded, s))
		if t.err != nil {
			return nil
		}
		samples = append(samples, s)
	}
	t.fail(rows.Err())
	return samples
}
