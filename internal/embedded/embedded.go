// Package embedded runs a real ClickHouse as a child process, for one data folder.
//
// Every command that uses the engine holds a shared lock, and the engine ends as soon as nobody does.
// So it dies with its parent, even a killed one, unless a second command is still using it.
package embedded

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/drawbar-rail/drawbar/internal/retry"
)

// User is the account that has the generated password.
const User = "drawbar"

// The files beside the tables.
const (
	usersLock    = "users.lock"  // shared by those who use the engine
	startLock    = "start.lock"  // held while finding or starting it
	engineLock   = "engine.lock" // held by the engine for its life
	addressFile  = "address"
	passwordFile = "password"
	pidFile      = "engine.pid"
	logFile      = "engine.log"
	tablesFolder = "tables"
)

const poll = 25 * time.Millisecond

// Engine is a hold on a data folder's engine.
type Engine struct {
	Password string

	folder   string
	progress io.Writer
	users    *flock.Flock
	starting sync.Mutex
}

// ErrStart wraps the failure of an engine that was found, but ended before it listened.
var ErrStart = errors.New("the embedded ClickHouse did not start")

// Hold uses the folder's running engine, or starts one. Progress is told when the engine must be fetched.
func Hold(ctx context.Context, folder string, progress io.Writer) (*Engine, error) {
	folder, err := filepath.Abs(folder)
	if err == nil {
		err = os.MkdirAll(folder, 0o700)
	}
	if err != nil {
		return nil, err
	}
	e := &Engine{folder: folder, progress: progress, users: flock.New(filepath.Join(folder, usersLock))}
	if _, err := e.users.TryRLockContext(ctx, poll); err != nil { // waits for an engine that is just ending
		return nil, err
	}
	if _, err := e.address(ctx); err != nil {
		return nil, errors.Join(err, e.Release())
	}
	return e, nil
}

// Dial connects to the engine, and starts it again if it has died.
func (e *Engine) Dial(ctx context.Context) (net.Conn, error) {
	address, err := e.address(ctx)
	if err != nil {
		return nil, err
	}
	return new(net.Dialer).DialContext(ctx, "tcp", address)
}

func (e *Engine) path(name string) string { return filepath.Join(e.folder, name) }

func (e *Engine) address(ctx context.Context) (address string, err error) {
	e.starting.Lock()
	defer e.starting.Unlock()
	start := flock.New(e.path(startLock))
	if _, err := start.TryLockContext(ctx, poll); err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, start.Unlock()) }()
	if e.Password == "" {
		if e.Password, err = e.password(); err != nil {
			return "", err
		}
	}
	// An engine that holds its lock and has no address yet was left starting by a command that died.
	for e.running() {
		if known, err := os.ReadFile(e.path(addressFile)); err == nil && listening(ctx, string(known)) {
			return string(known), nil
		}
		if !retry.Pause(ctx, poll) {
			return "", ctx.Err()
		}
	}
	return e.start(ctx)
}

func (e *Engine) password() (string, error) {
	if known, err := os.ReadFile(e.path(passwordFile)); err == nil && len(known) > 0 {
		return strings.TrimSpace(string(known)), nil
	}
	password := rand.Text()
	return password, os.WriteFile(e.path(passwordFile), []byte(password), 0o600)
}

func (e *Engine) running() bool {
	life := flock.New(e.path(engineLock))
	free, _ := life.TryRLock()
	_ = life.Unlock()
	return !free
}

func listening(ctx context.Context, address string) bool {
	connection, err := (&net.Dialer{Timeout: time.Second}).DialContext(ctx, "tcp", address)
	if err == nil {
		_ = connection.Close()
	}
	return err == nil
}

// Release gives the hold up. If it was the last, it waits until the engine has ended.
func (e *Engine) Release() error {
	if err := e.users.Unlock(); err != nil {
		return err
	}
	for deadline := time.Now().Add(10 * time.Second); e.running() && !e.usedByOthers(); time.Sleep(poll) {
		if time.Now().After(deadline) {
			return fmt.Errorf("the embedded ClickHouse has not ended; see %s", e.path(logFile))
		}
	}
	return nil
}

// usedByOthers tells a shared hold from none, and from the exclusive one of an engine that is ending.
func (e *Engine) usedByOthers() bool {
	defer func() { _ = e.users.Unlock() }()
	if free, _ := e.users.TryLock(); free {
		return false
	}
	shared, _ := e.users.TryRLock()
	return shared
}

// Discard deletes the tables of a folder whose engine does not start.
func Discard(folder string) error { return os.RemoveAll(filepath.Join(folder, tablesFolder)) }
