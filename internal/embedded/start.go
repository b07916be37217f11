package embedded

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/drawbar-rail/drawbar/internal/retry"
)

// The child is this same program, told by these variables to be the engine.
const (
	libraryVariable = "DRAWBAR_ENGINE_LIBRARY"
	binaryVariable  = "DRAWBAR_ENGINE_BINARY"
	portVariable    = "DRAWBAR_ENGINE_PORT"
)

// Parts are synced to disk, or a power cut could leave the checkpoint ahead of the rows.
const serverConfig = `<clickhouse>
  <users_config>users.xml</users_config>
  <timezone>UTC</timezone>
  <merge_tree><fsync_after_insert>1</fsync_after_insert><fsync_part_directory>1</fsync_part_directory></merge_tree>
</clickhouse>`

// The start-up query runs as default, which must be open to all. So default may do nothing but start the listener.
const usersConfig = `<clickhouse>
  <profiles><default/></profiles>
  <quotas><default/></quotas>
  <users>
    <default>
      <password/><networks><ip>::/0</ip></networks><profile>default</profile><quota>default</quota>
      <grants><query>GRANT SYSTEM LISTEN ON *.*</query></grants>
    </default>
    <%[1]s>
      <password_sha256_hex>%[2]x</password_sha256_hex><networks><ip>127.0.0.1</ip></networks><profile>default</profile><quota>default</quota>
    </%[1]s>
  </users>
</clickhouse>`

func (e *Engine) start(ctx context.Context) (string, error) {
	program, err := locate(ctx, e.progress)
	if err != nil {
		return "", err
	}
	address, err := freeAddress(ctx)
	if err != nil {
		return "", err
	}
	for name, content := range map[string]string{
		"config.xml": serverConfig, "users.xml": fmt.Sprintf(usersConfig, User, sha256.Sum256([]byte(e.Password))), addressFile: address,
	} {
		if err := os.WriteFile(e.path(name), []byte(content), 0o600); err != nil {
			return "", err
		}
	}
	ended, err := e.spawn(program, address)
	if err != nil {
		return "", err
	}
	for deadline := time.Now().Add(2 * time.Minute); !listening(ctx, address); {
		select {
		case exit := <-ended:
			return "", fmt.Errorf("%w (%w): %s", ErrStart, exit, e.lastWords())
		default:
		}
		if time.Now().After(deadline) {
			return "", fmt.Errorf("the embedded ClickHouse is not listening after two minutes: %s", e.lastWords())
		}
		if !retry.Pause(ctx, poll) {
			return "", ctx.Err()
		}
	}
	return address, nil
}

func (e *Engine) spawn(program, address string) (ended <-chan error, err error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	output, err := os.Create(e.path(logFile))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, output.Close()) }()
	_, port, _ := net.SplitHostPort(address)
	child := exec.Command(self) //nolint:noctx // it must outlive this command if another is using it
	child.Dir, child.Stdout, child.Stderr = e.folder, output, output
	child.Env = append(os.Environ(), program, portVariable+"="+port)
	detach(child)
	if err := child.Start(); err != nil {
		return nil, err
	}
	_ = os.WriteFile(e.path(pidFile), []byte(strconv.Itoa(child.Process.Pid)), 0o600) // it is only for whoever looks
	exit := make(chan error, 1)
	go func() { exit <- cmp.Or(child.Wait(), errors.New("exit status 0")) }()
	return exit, nil
}

func freeAddress(ctx context.Context) (string, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}

func (e *Engine) lastWords() string {
	const most = 400
	output, _ := os.ReadFile(e.path(logFile))
	text := strings.TrimSpace(strings.ReplaceAll(string(output), "\x00", ""))
	if len(text) > most {
		text = text[:most] + "…"
	}
	return fmt.Sprintf("%s (from %s)", text, e.path(logFile))
}
