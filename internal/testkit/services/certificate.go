package services

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"path/filepath"
	"testing"
	"time"

	. "github.com/drawbar-rail/drawbar/internal/testkit/fixture"
)

// Certificate is a self-signed one for 127.0.0.1.
type Certificate struct {
	// File holds it alone, and KeyFile with its key.
	File, KeyFile  string
	Client, Server *tls.Config
}

// NewCertificate makes one.
func NewCertificate(t testing.TB) Certificate {
	key := Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(t)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "test"}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(24 * time.Hour),
	}
	public := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: Must(x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key))(t)})
	private := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: Must(x509.MarshalPKCS8PrivateKey(key))(t)})
	folder := t.TempDir()
	c := Certificate{
		File: WriteFile(t, filepath.Join(folder, "certificate.pem"), string(public)), KeyFile: WriteFile(t, filepath.Join(folder, "key.pem"), string(private)+string(public)),
		Client: &tls.Config{RootCAs: x509.NewCertPool()}, Server: &tls.Config{Certificates: []tls.Certificate{Must(tls.X509KeyPair(public, private))(t)}},
	}
	c.Client.RootCAs.AppendCertsFromPEM(public)
	return c
}
