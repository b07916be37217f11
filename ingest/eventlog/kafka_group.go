package eventlog

import (
	"context"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/drawbar-rail/drawbar/internal/lists"
)

// Share implements [Log] with a consumer group. It only assigns the partitions: no offset is committed to Kafka.
func (k *Kafka) Share(ctx context.Context, group string, work func(context.Context, []int), trouble func(error)) error {
	members, err := kafka.NewConsumerGroup(kafka.ConsumerGroupConfig{
		ID: k.topic + "." + group, Brokers: k.brokers, Dialer: k.dialer, Topics: []string{k.topic},
		// With kafka-go's defaults, a dead worker's partitions would wait half a minute. 6 s is the least that a broker allows.
		HeartbeatInterval: time.Second, SessionTimeout: 6 * time.Second, RebalanceTimeout: 15 * time.Second, JoinGroupBackoff: 500 * time.Millisecond,
	})
	if err != nil {
		return err
	}
	for ctx.Err() == nil {
		generation, err := members.Next(ctx)
		if trouble(err); err != nil {
			continue
		}
		partitions := lists.Map(generation.Assignments[k.topic], func(a kafka.PartitionAssignment) int { return a.ID })
		finished := make(chan struct{})
		generation.Start(func(assigned context.Context) {
			defer close(finished)
			turn, end := context.WithCancel(ctx)
			defer end()
			defer context.AfterFunc(assigned, end)()
			work(turn, partitions)
		})
		<-finished
	}
	return members.Close()
}
