package eventlog

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"

	"github.com/drawbar-rail/drawbar/internal/retry"
)

// What [KafkaOptions] default to.
const (
	DefaultTopic      = "drawbar.events"
	DefaultPartitions = 12
)

// KafkaOptions say which topic is the log, and how to reach it.
type KafkaOptions struct {
	// Brokers are written HOST:PORT.
	Brokers []string
	// Topic is empty for [DefaultTopic].
	Topic string
	// Partitions is for a topic that does not exist yet. It is also the most workers that can share the log.
	Partitions int
	// TLS is nil for none.
	TLS *tls.Config
	// User is empty for no SASL. Mechanism is "plain", "scram-sha-256" or, by default, "scram-sha-512".
	User, Password, Mechanism string
}

// Kafka is a topic as the log.
type Kafka struct {
	brokers    []string
	topic      string
	partitions []int
	client     *kafka.Client
	transport  *kafka.Transport
	dialer     *kafka.Dialer
}

// How long a call goes on trying while Kafka is away.
const (
	readPatience   = 10 * time.Second
	appendPatience = time.Minute
)

// OpenKafka connects, and creates the topic if there is none. It refuses a topic that would drop history.
func OpenKafka(ctx context.Context, options KafkaOptions) (*Kafka, error) {
	const dialTimeout = 5 * time.Second
	mechanism, err := options.sasl()
	if err != nil {
		return nil, err
	}
	k := &Kafka{brokers: options.Brokers, topic: cmp.Or(options.Topic, DefaultTopic)}
	k.transport = &kafka.Transport{ClientID: "drawbar", DialTimeout: dialTimeout, TLS: options.TLS, SASL: mechanism, MetadataTopics: []string{k.topic}}
	k.dialer = &kafka.Dialer{ClientID: "drawbar", Timeout: dialTimeout, TLS: options.TLS, SASLMechanism: mechanism}
	k.client = &kafka.Client{Addr: kafka.TCP(options.Brokers...), Timeout: 20 * time.Second, Transport: k.transport}
	err = k.patiently(ctx, readPatience, func() error { return k.prepareTopic(ctx, cmp.Or(options.Partitions, DefaultPartitions)) })
	if err != nil {
		return nil, errors.Join(err, k.Close())
	}
	return k, nil
}

func (o KafkaOptions) sasl() (sasl.Mechanism, error) {
	if o.User == "" {
		return nil, nil
	}
	name := strings.ToLower(cmp.Or(o.Mechanism, "scram-sha-512"))
	if name == "plain" {
		return plain.Mechanism{Username: o.User, Password: o.Password}, nil
	}
	hash := map[string]scram.Algorithm{"scram-sha-256": scram.SHA256, "scram-sha-512": scram.SHA512}[name]
	if hash == nil {
		return nil, fmt.Errorf("the SASL mechanism %q is not plain, scram-sha-256 or scram-sha-512", o.Mechanism)
	}
	mechanism, err := scram.Mechanism(hash, o.User, o.Password)
	if err != nil {
		return nil, errors.New("the Kafka user or password has a character that SCRAM does not allow") // its own error quotes the password
	}
	return mechanism, nil
}

// Close releases the connections.
func (k *Kafka) Close() error {
	k.transport.CloseIdleConnections()
	return nil
}

// ErrUnreachable is wrapped by the error for a log that may answer later.
var ErrUnreachable = errors.New("cannot be reached")

// patiently retries a request, which kafka-go does not do while a partition has no leader, and explains its failure.
func (k *Kafka) patiently(ctx context.Context, patience time.Duration, request func() error) error {
	err := retry.While(ctx, patience, passing, request)
	if err == nil || ctx.Err() != nil {
		return err
	}
	where := "Kafka at " + strings.Join(k.brokers, ",")
	switch {
	case errors.Is(err, kafka.SASLAuthenticationFailed):
		return fmt.Errorf("%s refused the user or the password", where)
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return fmt.Errorf("%s has a certificate that is not trusted (%w); name its authority's in DRAWBAR_KAFKA_CA_FILE", where, err)
	case hungUp(err):
		return fmt.Errorf("%s %w: it hangs up (%w); does it need TLS or SASL?", where, ErrUnreachable, err)
	case errors.Is(err, kafka.KafkaStorageError):
		return fmt.Errorf("%s %w: its disk is full or failing (%w)", where, ErrUnreachable, err)
	case passing(err):
		return fmt.Errorf("%s %w: %w", where, ErrUnreachable, err)
	}
	return fmt.Errorf("%s: %w", where, err)
}

func hungUp(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// passing reports whether a fault may be that of a broker which is restarting.
func passing(err error) bool {
	if code, ok := errors.AsType[kafka.Error](err); ok {
		return code.Temporary() || code == kafka.BrokerNotAvailable
	}
	return hungUp(err) || errors.As(err, new(net.Error)) || errors.Is(err, io.ErrClosedPipe) ||
		errors.Is(err, protocol.ErrNoLeader) || errors.Is(err, protocol.ErrNoTopic) || errors.Is(err, protocol.ErrNoPartition)
}
