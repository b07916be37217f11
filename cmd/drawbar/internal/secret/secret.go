// Package secret reads passwords, tokens and certificates from the environment.
// None of them is a flag, since other users of a machine can see a process's flags.
package secret

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"strings"
)

// Read gives the value of the variable NAME. If NAME_FILE is set, it gives the content of that file instead.
func Read(name string) (string, error) {
	path := os.Getenv(name + "_FILE")
	if path == "" {
		return os.Getenv(name), nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("%s_FILE: %w", name, err)
	}
	// An editor may have added a byte order mark and a line end.
	value := strings.TrimRight(strings.TrimPrefix(string(content), "\ufeff"), "\r\n")
	if value == "" {
		return "", fmt.Errorf("%s_FILE: %s is empty", name, path)
	}
	return value, nil
}

// TLS reads the PEM files that the variables PREFIX_CA_FILE, PREFIX_CERT_FILE and PREFIX_KEY_FILE name. It gives nil if
// neither of the first two is set.
func TLS(prefix string) (*tls.Config, error) {
	authority, certificate := os.Getenv(prefix+"_CA_FILE"), os.Getenv(prefix+"_CERT_FILE")
	if authority == "" && certificate == "" {
		return nil, nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if authority != "" {
		content, err := os.ReadFile(authority)
		if err != nil {
			return nil, fmt.Errorf("%s_CA_FILE: %w", prefix, err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(content) {
			return nil, fmt.Errorf("%s_CA_FILE: %s holds no certificate in PEM", prefix, authority)
		}
	}
	if certificate != "" {
		pair, err := tls.LoadX509KeyPair(certificate, os.Getenv(prefix+"_KEY_FILE"))
		if err != nil {
			return nil, fmt.Errorf("%[1]s_CERT_FILE and %[1]s_KEY_FILE: %[2]w", prefix, err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}
