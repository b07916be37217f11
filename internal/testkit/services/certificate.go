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

// Certificate is a self-signed TLS certificate for 127.0.0.1.
type Certificate struct {
	// File holds the certificate alone, and KeyFile its key and then the certificate. Both are in PEM.
	File, KeyFile string
	// Client trusts the certificate, and Server presents it.
	Client, Server *tls.Config
}

// NewCertificate makes a certificate that is valid for a day.
func NewCertificate(t testing.TB) Certificate {
	key := Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(t)
	template := &x509.Certificate{
		Subject:               pkix.Name{CommonName: "test"},
		IPAddresses:           []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA:                  true,
		BasicConstraintsValid: true,
		NotBefore:             time.Now().Add(-time.Hour),
		NotAfter:              time.Now().Add(24 * time.Hour),
	}
	signed := Must(x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key))(t)
	public := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})
	private := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: Must(x509.MarshalPKCS8PrivateKey(key))(t)})
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(public)
	folder := t.TempDir()
	return Certificate{
		File:    WriteFile(t, filepath.Join(folder, "certificate.pem"), string(public)),
		KeyFile: WriteFile(t, filepath.Join(folder, "key.pem"), string(private)+string(public)),
		Client:  &tls.Config{RootCAs: trusted},
		Server:  &tls.Config{Certificates: []tls.Certificate{Must(tls.X509KeyPair(public, private))(t)}},
	}
}
