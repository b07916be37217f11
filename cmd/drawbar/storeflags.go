package main

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drawbar-rail/drawbar/analytics"
	"github.com/drawbar-rail/drawbar/cmd/drawbar/internal/secret"
	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/option"
)

// storeFlags say where the event log and ClickHouse are. Each has a variable, which a flag overrides.
type storeFlags struct {
	data, kafka, topic, clickhouse, cluster string
	partitions                              option.Number
	kafkaTLS                                bool
	// setAsideDamaged starts with empty tables where the old ones are too damaged to open.
	setAsideDamaged bool
}

func (f *storeFlags) register(command *cobra.Command) {
	f.partitions = option.Between(1, 10_000)
	flags := command.Flags()
	flags.StringVar(&f.data, "data", "", "the data `FOLDER` (default: $DRAWBAR_DATA, or drawbar in the user's data folder)")
	flags.StringVar(&f.kafka, "kafka", "", "keep the event log in Kafka at `HOST:PORT,...` ($DRAWBAR_KAFKA)")
	flags.StringVar(&f.topic, "kafka-topic", "", "the log's `TOPIC` (default: $DRAWBAR_KAFKA_TOPIC, or "+eventlog.DefaultTopic+")")
	flags.Var(&f.partitions, "kafka-partitions", fmt.Sprintf("the partitions of a topic that is still to be made (default %d)", eventlog.DefaultPartitions))
	flags.BoolVar(&f.kafkaTLS, "kafka-tls", false, "reach Kafka over TLS ($DRAWBAR_KAFKA_TLS); $DRAWBAR_KAFKA_USER and $DRAWBAR_KAFKA_PASSWORD add SASL")
	flags.StringVar(&f.clickhouse, "clickhouse", "", "use the ClickHouse server at this `DSN`, as in clickhouse://USER@HOST:9000/DATABASE ($DRAWBAR_CLICKHOUSE)")
	flags.StringVar(&f.cluster, "clickhouse-cluster", "", "replicate and shard the tables over the cluster of this `NAME` ($DRAWBAR_CLICKHOUSE_CLUSTER)")
}

func (f *storeFlags) brokers() string { return cmp.Or(f.kafka, os.Getenv("DRAWBAR_KAFKA")) }
func (f *storeFlags) dsn() string     { return cmp.Or(f.clickhouse, os.Getenv("DRAWBAR_CLICKHOUSE")) }

func (f *storeFlags) folder() (string, error) {
	if given := cmp.Or(f.data, os.Getenv("DRAWBAR_DATA")); given != "" {
		return given, nil
	}
	base, err := os.UserConfigDir()
	if runtime.GOOS == "linux" {
		base, err = os.UserHomeDir()
		base = cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(base, ".local", "share"))
	}
	if err != nil {
		return "", fmt.Errorf("%w; give a data folder with --data", err)
	}
	return filepath.Join(base, "drawbar"), nil
}

func (f *storeFlags) kafkaOptions() (o eventlog.KafkaOptions, err error) {
	for broker := range strings.SplitSeq(f.brokers(), ",") {
		_, port, err := net.SplitHostPort(strings.TrimSpace(broker))
		if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil || strings.ContainsAny(broker, "@/") {
			return o, option.Usagef("--kafka: write the brokers as HOST:PORT,HOST:PORT")
		}
		o.Brokers = append(o.Brokers, strings.TrimSpace(broker))
	}
	o.Topic, o.Partitions = cmp.Or(f.topic, os.Getenv("DRAWBAR_KAFKA_TOPIC")), int(f.partitions.Value)
	o.User, o.Mechanism = os.Getenv("DRAWBAR_KAFKA_USER"), os.Getenv("DRAWBAR_KAFKA_SASL")
	secure, err := strconv.ParseBool(cmp.Or(os.Getenv("DRAWBAR_KAFKA_TLS"), "false"))
	if err != nil {
		return o, errors.New("DRAWBAR_KAFKA_TLS must be true or false")
	}
	if o.TLS, err = secret.TLS("DRAWBAR_KAFKA"); err != nil {
		return o, err
	}
	if o.TLS == nil && (secure || f.kafkaTLS) {
		o.TLS = &tls.Config{MinVersion: tls.VersionTLS12}
	}
	o.Password, err = secret.Read("DRAWBAR_KAFKA_PASSWORD")
	return o, err
}

func (f *storeFlags) tableOptions(c *console) (o analytics.Options, err error) {
	o = analytics.Options{DSN: f.dsn(), Cluster: cmp.Or(f.cluster, os.Getenv("DRAWBAR_CLICKHOUSE_CLUSTER")), Progress: c.err, DiscardDamaged: f.setAsideDamaged}
	switch {
	case o.DSN == "" && o.Cluster != "":
		return o, option.Usagef("--clickhouse-cluster goes with --clickhouse")
	case o.DSN == "":
		o.Folder, err = f.folder()
		return o, err
	}
	if o.TLS, err = secret.TLS("DRAWBAR_CLICKHOUSE"); err == nil {
		o.Password, err = secret.Read("DRAWBAR_CLICKHOUSE_PASSWORD")
	}
	return o, err
}
