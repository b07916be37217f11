package web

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

// counting answers with the length of each body that is admitted.
func counting(t *testing.T, a *admission) *httptest.Server {
	server := httptest.NewServer(a.limited(2<<20, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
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

func (s sender) hears(says ...string) {
	s.t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(s), nil)
	Check(s.t, err)
	body := Must(io.ReadAll(response.Body))(s.t)
	Check(s.t, response.Body.Close())
	Says(s.t, []string{response.Status, "Retry-After: " + response.Header.Get("Retry-After"), string(body)}, says...)
}

func stall(t *testing.T, server *httptest.Server, a *admission) sender {
	before := len(a.inHand)
	s := startSending(t, server, "Content-Length: 100", "part")
	Eventually(t, "the request had a place", func() bool { return len(a.inHand) > before })
	return s
}

func TestStalledSendersKeepNobodyFromAnAnswer(t *testing.T) {
	a := newAdmission(places{inHand: 3, inMemory: 1})
	a.silence, a.queue = time.Hour, 50*time.Millisecond
	server := counting(t, a)
	first := stall(t, server, a)
	stall(t, server, a)
	startSending(t, server, "Content-Length: 5", "whole").hears("200 OK", "length 5")

	Eventually(t, "its place was free", func() bool { return len(a.inHand) == 2 })
	stall(t, server, a)
	startSending(t, server, "Content-Length: 5", "whole").hears("503", "Retry-After: 5", "busy")
	startSending(t, server, "Content-Length: 100", "part").hears("503", "busy")

	first.send(strings.Repeat("x", 96))
	first.hears("200 OK", "length 100")
}

func TestASilentSenderGivesUpItsPlaceAndASlowOneKeepsIt(t *testing.T) {
	a := newAdmission(places{inHand: 2, inMemory: 1})
	a.silence = time.Second
	server := counting(t, a)
	silent := stall(t, server, a)
	const bytes = 40 // over twice the silence
	slow := startSending(t, server, fmt.Sprint("Content-Length: ", bytes), "")
	for range bytes {
		time.Sleep(a.silence / 20)
		slow.send("x")
	}
	slow.hears("200 OK", "length 40")
	silent.hears("408", "send it again")
	Eventually(t, "the places were free", func() bool { return len(a.inHand) == 0 })
}

func TestLargeBodiesArriveWholeOrAreRefusedAndLeaveNoFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	server := counting(t, newAdmission(uploadPlaces))
	for length, says := range map[int]string{maxInMemory: "length 524288", 2 << 20: "length 2097152", 2<<20 + 1: "over 2 MB"} {
		chunked := fmt.Sprintf("%x\r\n%s\r\n0\r\n\r\n", length, strings.Repeat("x", length))
		startSending(t, server, "Transfer-Encoding: chunked", chunked).hears(says)
	}
	cut := startSending(t, server, "Content-Length: 1000000", strings.Repeat("x", 900_000))
	Check(t, cut.Conn.(*net.TCPConn).CloseWrite())
	cut.hears("400", "cannot be read")
	Eventually(t, "the files were gone", func() bool { return len(Must(os.ReadDir(folder))(t)) == 0 })
}
