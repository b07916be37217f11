package eventlog

// This file makes the Kafka topic, and checks that it will keep every event.

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/segmentio/kafka-go"

	"github.com/drawbar-rail/drawbar/schemas/events"
)

// The settings of a topic that drawbar makes.
const (
	maxReplicas        = 3       // Kafka's usual replication factor; a smaller cluster gets a replica on each broker
	batchOverheadBytes = 1 << 20 // allowed beside the largest event, for its key, its headers and its batch
)

// retentionSettings lists the settings that a topic must have. The policy "delete" deletes nothing here, since a
// retention of -1 means no limit. The other policy, "compact", would keep just the last event of each locomotive.
var retentionSettings = []kafka.ConfigEntry{
	{ConfigName: "cleanup.policy", ConfigValue: "delete"},
	{ConfigName: "retention.ms", ConfigValue: "-1"},
	{ConfigName: "retention.bytes", ConfigValue: "-1"},
}

// prepareTopic makes the topic with a number of partitions, if there is none. It then learns the topic's partitions,
// and checks its retention.
func (k *Kafka) prepareTopic(ctx context.Context, partitions int) error {
	topic, brokers, err := k.describeTopic(ctx)
	if errors.Is(err, kafka.UnknownTopicOrPartition) {
		if err := k.createTopic(ctx, partitions, min(brokers, maxReplicas)); err != nil {
			return err
		}
		topic, _, err = k.describeTopic(ctx)
	}
	if err != nil {
		return err
	}
	k.partitions = make([]int, len(topic.Partitions))
	for i := range k.partitions {
		k.partitions[i] = i
	}
	return k.checkRetention(ctx)
}

func (k *Kafka) describeTopic(ctx context.Context) (topic kafka.Topic, brokers int, err error) {
	metadata, err := k.client.Metadata(ctx, &kafka.MetadataRequest{Topics: []string{k.topic}})
	if err != nil {
		return topic, 0, err
	}
	if len(metadata.Brokers) == 0 || len(metadata.Topics) == 0 {
		return topic, 0, kafka.BrokerNotAvailable // an incomplete answer, and this error makes withRetries ask again
	}
	return metadata.Topics[0], len(metadata.Brokers), metadata.Topics[0].Error
}

func (k *Kafka) createTopic(ctx context.Context, partitions, replicas int) error {
	settings := append([]kafka.ConfigEntry{
		{ConfigName: "max.message.bytes", ConfigValue: strconv.Itoa(events.MaxBytes + batchOverheadBytes)},
		// Where there are several replicas, appending goes on while one of them is down.
		{ConfigName: "min.insync.replicas", ConfigValue: strconv.Itoa(max(replicas-1, 1))},
		// The broker stamps each record with its own time.
		// Otherwise it would refuse the records of a locomotive whose clock is ahead.
		{ConfigName: "message.timestamp.type", ConfigValue: "LogAppendTime"},
	}, retentionSettings...)
	created, err := k.client.CreateTopics(ctx, &kafka.CreateTopicsRequest{
		Topics: []kafka.TopicConfig{
			{Topic: k.topic, NumPartitions: partitions, ReplicationFactor: replicas, ConfigEntries: settings},
		},
	})
	if err == nil {
		err = created.Errors[k.topic]
	}
	if err != nil && !errors.Is(err, kafka.TopicAlreadyExists) { // another process may have made it first
		return fmt.Errorf("create the topic %s: %w", k.topic, err)
	}
	return nil
}

// checkRetention refuses a topic whose settings are not those of [retentionSettings].
func (k *Kafka) checkRetention(ctx context.Context) error {
	described, err := k.client.DescribeConfigs(ctx, &kafka.DescribeConfigsRequest{
		Resources: []kafka.DescribeConfigRequestResource{
			{ResourceType: kafka.ResourceTypeTopic, ResourceName: k.topic},
		},
	})
	if err != nil {
		return err
	}
	have := map[string]string{}
	for _, resource := range described.Resources {
		if resource.Error != nil {
			return fmt.Errorf("read the settings of the topic %s: %w", k.topic, resource.Error)
		}
		for _, entry := range resource.ConfigEntries {
			have[entry.ConfigName] = entry.ConfigValue
		}
	}
	var wrong, right []string
	for _, needed := range retentionSettings {
		if value := have[needed.ConfigName]; value != needed.ConfigValue {
			wrong = append(wrong, needed.ConfigName+"="+value)
			right = append(right, needed.ConfigName+"="+needed.ConfigValue)
		}
	}
	if wrong != nil {
		return fmt.Errorf("the topic %s would drop history, since it has %s; "+
			"set %s on it, or name another with --kafka-topic",
			k.topic, strings.Join(wrong, " and "), strings.Join(right, ","))
	}
	return nil
}
