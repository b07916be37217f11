package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/ingest/recorder"
	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// These tests run drawbar record on pseudo-terminals, which behave as serial ports do.

// pseudoTerminal stands in for a serial device. The test writes to the master, and drawbar opens the path.
type pseudoTerminal struct {
	t      *testing.T
	master *os.File
	path   string
}

func newPseudoTerminal(t *testing.T) *pseudoTerminal {
	p := &pseudoTerminal{t: t, master: Must(os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0))(t)}
	t.Cleanup(p.unplug)
	p.control(func(fd int) {
		Check(t, unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
		p.path = fmt.Sprint("/dev/pts/", Must(unix.IoctlGetUint32(fd, unix.TIOCGPTN))(t))
	})
	return p
}

func (p *pseudoTerminal) control(do func(fd int)) {
	Check(p.t, Must(p.master.SyscallConn())(p.t).Control(func(fd uintptr) { do(int(fd)) }))
}

func (p *pseudoTerminal) settings() (settings *unix.Termios) {
	p.control(func(fd int) { settings = Must(unix.IoctlGetTermios(fd, unix.TCGETS))(p.t) })
	return settings
}

// plugIn points a symbolic link at the terminal, as udev does, and waits for the recorder to put it in raw mode.
func (p *pseudoTerminal) plugIn(link string) {
	Check(p.t, os.Symlink(p.path, link+".new"))
	Check(p.t, os.Rename(link+".new", link))
	Eventually(p.t, "the port was opened", func() bool { return p.settings().Lflag&unix.ICANON == 0 })
}

func (p *pseudoTerminal) unplug() { _ = p.master.Close() }

func (p *pseudoTerminal) send(lines ...string) {
	Must(p.master.WriteString(strings.Join(lines, "")))(p.t)
}

// recorderService is drawbar record as systemd runs it: the leader of a session that has no controlling terminal.
type recorderService struct {
	*child
	t *testing.T
	// sent counts the lines that it should acknowledge.
	sent int
}

func startService(t *testing.T, args ...any) *recorderService {
	s := &recorderService{child: newChild(commandLine("record", "--ack", commandLine(args...))...), t: t}
	s.SysProcAttr.Setsid = true
	s.start()
	return s
}

func (s *recorderService) start() {
	Check(s.t, s.Start())
	s.t.Cleanup(func() {
		s.kill()
		if s.t.Failed() {
			s.t.Logf("the recorder said:\n%s", &s.stderr)
		}
	})
}

// feed sends whole lines, and waits until they are acknowledged.
func (s *recorderService) feed(port *pseudoTerminal, lines ...string) {
	s.t.Helper()
	port.send(lines...)
	s.sent += len(lines)
	Eventually(s.t, "the lines were acknowledged", func() bool {
		return strings.HasSuffix("\n"+s.stdout.String(), "\n"+strconv.Itoa(s.sent)+"\n")
	})
}

func TestTheRecorderRunsAsAServiceOnASerialPort(t *testing.T) {
	link, stores := filepath.Join(t.TempDir(), "gps"), []string{"--data", t.TempDir()}
	model := modelFiles(t)
	args := commandLine(link, "--baud", "19200", model, stores)
	lines := Lines(Run("L1", Morning, 600))

	// The device is absent at the start, and then sends junk before its headings.
	s := startService(t, args)
	Eventually(t, "it missed the device", func() bool { return strings.Contains(s.stderr.String(), "cannot be read") })
	port := newPseudoTerminal(t)
	port.plugIn(link)
	if speed := port.settings().Cflag & unix.CBAUD; speed != unix.B19200 {
		t.Errorf("the port's speed has the code %#o", speed)
	}
	s.feed(port, "\x00\xff\x03\x04\x1c\x1a\x15\x7f\n", "\xfe\x13q"+CSVHeadings)
	s.feed(port, lines[:100]...)
	s.feed(port, slices.Repeat([]string{"\x03\x04junk\n"}, 500)...)
	s.feed(port, strings.Repeat("\xaa", 200_000)+"\n")
	// These lines have the flow-control bytes XOFF and XON inside them, and end with CR alone.
	for _, line := range lines[100:200] {
		port.send(line[:25], "\x13\x11", strings.TrimSuffix(line[25:], "\n"), "\r")
		s.sent++
	}
	// One line has a wrong year, and the next a wrong locomotive.
	s.feed(port, strings.Replace(lines[200], "2026", "2046", 1), strings.Replace(lines[201], "L1", "L7", 1))
	s.feed(port, lines[202:300]...)
	Check(t, port.master.SetReadDeadline(time.Now().Add(50*time.Millisecond)))
	if echoed, _ := port.master.Read(make([]byte, 1)); echoed > 0 {
		t.Error("the recorder sent something to the device")
	}

	// It is unplugged in the middle of a line, and comes back as another port in the middle of another.
	port.send(lines[300][:len(lines[300])-2])
	replugged := newPseudoTerminal(t)
	port.unplug()
	replugged.plugIn(link)
	s.feed(replugged, lines[301][12:])
	s.feed(replugged, lines[302:400]...)

	// The symbolic link is pointed at a third port, while the second stays open.
	port = newPseudoTerminal(t)
	port.plugIn(link)
	s.feed(port, lines[400:450]...)
	s.feed(port, strings.Replace(lines[450], "2026", "2006", 1), lines[451])
	if count := strings.Count(s.stderr.String(), "\n"); count > 8 {
		t.Errorf("the log has %d lines", count)
	}

	// It is killed while it holds the last two rows back. The device does not send its headings again.
	if !s.kill() {
		t.Fatal("the recorder had ended")
	}
	s = startService(t, args)
	s.feed(port, lines[452:]...)
	s.stop(t)
	runJSON[recorder.Tally](t, commandLine("record", model, stores)...) // an empty input ends the trip

	NeedsServices(t)
	clean := slices.Concat(lines[:200], lines[201:300], lines[302:450], lines[451:])
	file := WriteFile(t, filepath.Join(t.TempDir(), "clean.csv"), CSVHeadings+strings.Join(clean, ""))
	runJSON[recorder.Tally](t, commandLine("record", file, "--locomotive", "clean", model, stores)...)
	// The same locomotive then runs on two days by a clock that restarts at boot.
	for _, seconds := range []int{300, 360} {
		day := CSV(Run("L1", time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC), seconds))
		s = startService(t, link, model, stores)
		s.feed(port, slices.Collect(strings.Lines(day))...)
		s.stop(t)
	}
	runJSON[recorder.Tally](t, commandLine("record", model, stores)...)
	runJSON[processedTrips](t, commandLine("process", stores)...)
	var durations []float64
	var long []analytics.Summary
	for _, trip := range runJSON[analytics.Listing](t, commandLine("trips", stores)...).Trips {
		durations = append(durations, trip.DurationS)
		if trip.DurationS > 500 {
			long = append(long, trip)
		}
	}
	slices.Sort(durations)
	if !slices.Equal(durations, []float64{299, 359, 599, 599}) || long[0].Figures != long[1].Figures {
		t.Errorf("the trips last %v s, and the noisy and the clean one are %+v", durations, long)
	}
}

func TestWithoutBaudThePortKeepsItsSpeed(t *testing.T) {
	port := newPseudoTerminal(t)
	settings := port.settings()
	settings.Cflag = settings.Cflag&^unix.CBAUD | unix.B4800
	port.control(func(fd int) { Check(t, unix.IoctlSetTermios(fd, unix.TCSETS, settings)) })
	s := startService(t, port.path, "--data", t.TempDir(), modelFiles(t))
	Eventually(t, "the port was opened", func() bool { return port.settings().Lflag&unix.ICANON == 0 })
	if flags := port.settings().Cflag; flags&unix.CBAUD != unix.B4800 || flags&unix.CLOCAL == 0 {
		t.Errorf("the port's flags are %#o", flags)
	}
	s.feed(port, CSVHeadings) // a recorder that is stopped before it has opened its event log ends with status 1
	s.stop(t)
}

func TestCtrlCWorksOnTheUsersOwnTerminal(t *testing.T) {
	for _, input := range []string{"-", "/dev/tty"} {
		terminal := newPseudoTerminal(t)
		stdin := Must(os.OpenFile(terminal.path, os.O_RDWR|unix.O_NOCTTY, 0))(t)
		s := &recorderService{
			child: newChild(commandLine("record", input, "--ack", "--data", t.TempDir(), modelFiles(t))...),
			t:     t,
		}
		s.Stdin = stdin
		s.SysProcAttr.Setsid = true
		s.SysProcAttr.Setctty = true
		s.start()
		Check(t, stdin.Close())
		s.feed(terminal, CSVHeadings)
		if terminal.settings().Lflag&unix.ISIG == 0 {
			t.Fatalf("%s was put in raw mode", input)
		}
		terminal.send("\x03")
		Check(t, s.Wait())
	}
}

// A command that takes too long to end after a signal gets a status other than 0. So status 0 shows that it was prompt.
func TestASignalEndsTheRecorderWhileItsLinkHangs(t *testing.T) {
	for _, flag := range []string{"--server=http://", "--kafka="} {
		listener := Must(new(net.ListenConfig).Listen(context.Background(), "tcp", "127.0.0.1:0"))(t)
		t.Cleanup(func() { _ = listener.Close() })
		port, folder, model := newPseudoTerminal(t), t.TempDir(), modelFiles(t)
		link := filepath.Join(t.TempDir(), "gps")
		s := startService(t, link, "--baud", "9600", flag+listener.Addr().String(), "--data", folder, model)
		port.plugIn(link)
		s.feed(port, slices.Collect(strings.Lines(CSV(Run("L1", Morning, 100))))...)
		connection := Must(listener.Accept())(t) // and never answer
		t.Cleanup(func() { _ = connection.Close() })
		signalled := time.Now()
		Check(t, s.Process.Signal(syscall.SIGINT))
		Check(t, s.Wait())
		t.Logf("with %s it ended after %v", flag, time.Since(signalled))

		_, log, _ := drawbar(commandLine("record", "--data", folder, model)...)
		Says(t, []string{log}, "samples=100")
	}
}

func TestWrongUsesOfBaudAreRefused(t *testing.T) {
	for says, args := range map[string][]string{
		"no standard speed": {"/dev/null", "--baud", "9601"},
		"port's name":       {"--baud", "9600"},
		"no such file":      {filepath.Join(t.TempDir(), "mistyped.csv")},
	} {
		_, stderr, status := drawbar(commandLine("record", args, "--data", t.TempDir(), modelFiles(t))...)
		Says(t, []string{stderr}, says)
		if status == exitDone {
			t.Errorf("%v was accepted", args)
		}
	}
}

// The unit's command line is run as systemd would expand it, with this test's paths in place of the machine's.
func TestTheSystemdUnitsCommandLineRuns(t *testing.T) {
	unit := strings.ReplaceAll(string(Must(os.ReadFile("../../systemd/drawbar-record.service"))(t)), "\\\n", " ")
	variables := map[string]string{}
	settings := string(Must(os.ReadFile("../../systemd/record.env"))(t))
	for _, match := range regexp.MustCompile(`(?m)^(\w+)=(.*)$`).FindAllStringSubmatch(settings, -1) {
		variables[match[1]] = match[2]
	}
	variables["DEVICE"] = os.DevNull
	variables["SERVER"] = "http://127.0.0.1:1" // with no samples, nothing is sent
	folder := t.TempDir()
	paths := strings.NewReplacer("/etc/drawbar", examples, "%S", folder, "%d", folder)
	setting := func(key string) string {
		return paths.Replace(regexp.MustCompile(`(?m)^` + key + `=(.*)$`).FindStringSubmatch(unit)[1])
	}
	command := strings.Fields(os.Expand(setting("ExecStart"), func(name string) string {
		if variables[name] == "" {
			t.Errorf("record.env does not set %s", name)
		}
		return variables[name]
	}))
	variable, tokenFile, _ := strings.Cut(setting("Environment"), "=")
	t.Setenv(variable, tokenFile)
	if _, stderr, _ := drawbar(command[1:]...); !strings.Contains(stderr, tokenFile) {
		t.Errorf("the token's file is not read: %s", stderr)
	}
	credential, _, _ := strings.Cut(setting("LoadCredential"), ":")
	WriteFile(t, filepath.Join(folder, credential), "a token\n")
	if _, stderr, status := drawbar(command[1:]...); status != exitDone {
		t.Errorf("%v ended with status %d: %s", command, status, stderr)
	}
	Must(os.Stat(filepath.Join(folder, setting("StateDirectory"), "recorder.db")))(t)
}
