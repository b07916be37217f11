package admission

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// bodyLimit is the most that the test server takes in one request.
const bodyLimit = 2 << 20 // bytes

// lengthServer answers with the length of each body that is admitted.
func lengthServer(t *testing.T, gate *Gate) *httptest.Server {
	server := httptest.NewServer(gate.Admit(bodyLimit, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		length, _ := io.Copy(io.Discard, r.Body)
		_, _ = fmt.Fprint(w, "length ", length)
	})))
	t.Cleanup(server.Close)
	return server
}

// sender writes a request by hand, so that it can stop halfway.
type sender struct {
	net.Conn
	t *testing.T
}

func startSending(t *testing.T, server *httptest.Server, header, body string) sender {
	s := sender{Conn: Must(new(net.Dialer).DialContext(t.Context(), "tcp", server.Listener.Addr().String()))(t), t: t}
	t.Cleanup(func() { _ = s.Close() })
	Check(t, s.SetDeadline(time.Now().Add(time.Minute)))
	s.send("POST / HTTP/1.1\r\nHost: localhost\r\n" + header + "\r\n\r\n" + body)
	return s
}

func (s sender) send(text string) { Must(io.WriteString(s, text))(s.t) }

func (s sender) expectAnswer(says ...string) {
	s.t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(s), nil)
	Check(s.t, err)
	body := Must(io.ReadAll(response.Body))(s.t)
	Check(s.t, response.Body.Close())
	Says(s.t, []string{response.Status, "Retry-After: " + response.Header.Get("Retry-After"), string(body)}, says...)
}

// stall starts a request that is admitted, and then sends only part of its body.
func stall(t *testing.T, server *httptest.Server, gate *Gate) sender {
	before := len(gate.admitted)
	s := startSending(t, server, "Content-Length: 100", "part")
	Eventually(t, "the request had a place", func() bool { return len(gate.admitted) > before })
	return s
}

func TestStalledSendersDoNotDelayTheAnswersToOthers(t *testing.T) {
	gate := New(Capacity{Admitted: 3, Working: 1})
	gate.maxSilence, gate.maxWait = time.Hour, 50*time.Millisecond
	server := lengthServer(t, gate)
	first := stall(t, server, gate)
	stall(t, server, gate)
	startSending(t, server, "Content-Length: 5", "whole").expectAnswer("200 OK", "length 5")

	Eventually(t, "its place was free", func() bool { return len(gate.admitted) == 2 })
	stall(t, server, gate)
	startSending(t, server, "Content-Length: 5", "whole").expectAnswer("503", "Retry-After: 5", "busy")
	startSending(t, server, "Content-Length: 100", "part").expectAnswer("503", "busy")

	first.send(strings.Repeat("x", 100-len("part")))
	first.expectAnswer("200 OK", "length 100")
}

func TestASilentSenderGivesUpItsPlaceAndASlowOneKeepsIt(t *testing.T) {
	gate := New(Capacity{Admitted: 2, Working: 1})
	gate.maxSilence = time.Second
	server := lengthServer(t, gate)
	silent := stall(t, server, gate)
	const bytes = 40 // at 20 bytes in each maxSilence, these take twice that long
	slow := startSending(t, server, fmt.Sprint("Content-Length: ", bytes), "")
	for range bytes {
		time.Sleep(gate.maxSilence / 20)
		slow.send("x")
	}
	slow.expectAnswer("200 OK", "length 40")
	silent.expectAnswer("408", "send it again")
	Eventually(t, "the places were free", func() bool { return len(gate.admitted) == 0 })
}

func TestLargeBodiesArriveWholeOrAreRefusedAndLeaveNoFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	server := lengthServer(t, New(Uploads))
	for length, says := range map[int]string{
		maxInMemory:   "length 524288",
		bodyLimit:     "length 2097152",
		bodyLimit + 1: "over 2 MB",
	} {
		chunked := fmt.Sprintf("%x\r\n%s\r\n0\r\n\r\n", length, strings.Repeat("x", length))
		startSending(t, server, "Transfer-Encoding: chunked", chunked).expectAnswer(says)
	}
	cut := startSending(t, server, "Content-Length: 1000000", strings.Repeat("x", 900_000))
	Check(t, cut.Conn.(*net.TCPConn).CloseWrite())
	cut.expectAnswer("400", "cannot be read")
	Eventually(t, "the files were gone", func() bool { return len(Must(os.ReadDir(folder))(t)) == 0 })
}
