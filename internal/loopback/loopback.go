// Package loopback tells the addresses that only this machine can reach from all others.
package loopback

import (
	"net"
	"strings"
)

// Is reports whether an address or a Host header, with or without a port, names this machine alone.
// It looks no name up, so "localhost" is the only name that counts.
func Is(address string) bool {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	return strings.EqualFold(address, "localhost") || net.ParseIP(strings.Trim(address, "[]")).IsLoopback()
}
