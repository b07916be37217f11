package eventlog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/compress"
	"golang.org/x/sync/errgroup"

	"github.com/drawbar-rail/drawbar/ingest/internal/wire"
	"github.com/drawbar-rail/drawbar/internal/lists"
	"github.com/drawbar-rail/drawbar/schemas/events"
)

// kafka-go has one codec for the whole program. Its fastest level costs 3 % more bytes.
func init() { compress.ZstdCodec.Level = 1 }

// The headers of a record.
const (
	idHeader   = "id"
	tripHeader = "trip_id"
)

// Append implements [Log]. It is not atomic, and a retry may store an event twice.
func (k *Kafka) Append(ctx context.Context, batch []*events.Event) error {
	encoded, err := wire.Encode(batch)
	if err != nil {
		return err
	}
	byPartition := map[int][]int{}
	for i, event := range batch {
		// Murmur2 is what Java's producer uses, so other programs can write to the topic too.
		partition := kafka.Murmur2Balancer{}.Balance(kafka.Message{Key: []byte(event.Key())}, k.partitions...)
		byPartition[partition] = append(byPartition[partition], i)
	}
	record := func(i int) kafka.Record {
		return kafka.Record{
			Key: kafka.NewBytes([]byte(batch[i].Key())), Value: kafka.NewBytes(encoded[i]),
			Headers: []kafka.Header{{Key: idHeader, Value: []byte(batch[i].Id)}, {Key: tripHeader, Value: []byte(batch[i].TripId)}},
		}
	}
	var group errgroup.Group
	for partition, waiting := range byPartition {
		group.Go(func() error {
			const usualLimit = 900_000 // bytes, for a topic that was made with the broker's defaults
			for len(waiting) > 0 {
				count := 1
				for size := len(encoded[waiting[0]]); count < len(waiting); count++ {
					if size += len(encoded[waiting[count]]) + 200; size > usualLimit {
						break
					}
				}
				err := k.patiently(ctx, appendPatience, func() error { return k.produce(ctx, partition, lists.Map(waiting[:count], record)) })
				if err != nil {
					return err
				}
				waiting = waiting[count:]
			}
			return nil
		})
	}
	return group.Wait()
}

func (k *Kafka) produce(ctx context.Context, partition int, records []kafka.Record) error {
	response, err := k.client.Produce(ctx, &kafka.ProduceRequest{
		Topic: k.topic, Partition: partition, RequiredAcks: kafka.RequireAll, Compression: kafka.Zstd, Records: kafka.NewRecordReader(records...),
	})
	if err != nil {
		return err
	}
	return response.Error
}

// Spans implements [Log].
func (k *Kafka) Spans(ctx context.Context) ([]Span, error) {
	var asked []kafka.OffsetRequest
	for _, partition := range k.partitions {
		asked = append(asked, kafka.FirstOffsetOf(partition), kafka.LastOffsetOf(partition))
	}
	spans := make([]Span, len(k.partitions))
	return spans, k.patiently(ctx, readPatience, func() error {
		listed, err := k.client.ListOffsets(ctx, &kafka.ListOffsetsRequest{Topics: map[string][]kafka.OffsetRequest{k.topic: asked}})
		if err != nil {
			return err
		}
		for _, p := range listed.Topics[k.topic] {
			if p.Error != nil {
				return p.Error
			}
			if p.Partition >= len(spans) || p.FirstOffset < 0 || p.LastOffset < 0 {
				return kafka.LeaderNotAvailable
			}
			spans[p.Partition] = Span{p.FirstOffset, p.LastOffset}
		}
		return nil
	})
}

// Read implements [Log].
func (k *Kafka) Read(ctx context.Context, partition int, offset int64, size int) (records []Record, err error) {
	const compression = 8 // roughly
	err = k.patiently(ctx, readPatience, func() error {
		fetched, err := k.client.Fetch(ctx, &kafka.FetchRequest{
			Topic: k.topic, Partition: partition, Offset: offset, MaxBytes: int64(max(size/compression, 1)), MaxWait: time.Millisecond,
		})
		if err != nil {
			return err
		}
		if errors.Is(fetched.Error, kafka.OffsetOutOfRange) {
			return k.outOfRange(ctx, partition, offset)
		}
		records, err = readFetched(fetched, offset, size)
		return cmp.Or(fetched.Error, err)
	})
	if missing, ok := errors.AsType[*MissingError](err); ok {
		return nil, missing
	}
	return records, err
}

// outOfRange tells deleted history from an offset that is still to come.
func (k *Kafka) outOfRange(ctx context.Context, partition int, offset int64) error {
	spans, err := k.Spans(ctx)
	if err == nil && offset < spans[partition].First {
		return &MissingError{partition, offset, spans[partition].First}
	}
	return err
}

func readFetched(fetched *kafka.FetchResponse, offset int64, size int) (records []Record, err error) {
	for size > 0 || len(records) == 0 {
		stored, err := fetched.Records.ReadRecord()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, fmt.Errorf("partition %d at offset %d: %w", fetched.Partition, offset, err)
		}
		switch {
		case stored.Offset < offset: // a fetch starts with the stored batch that holds the offset
			continue
		case stored.Offset > offset && len(records) == 0: // the topic was once compacted
			return nil, &MissingError{fetched.Partition, offset, stored.Offset}
		case stored.Offset > offset:
			return records, nil
		}
		record := Record{Partition: fetched.Partition, Offset: offset, Logged: stored.Time.UTC()}
		for _, header := range stored.Headers {
			switch header.Key {
			case idHeader:
				record.ID = string(header.Value)
			case tripHeader:
				record.TripID = string(header.Value)
			}
		}
		encoded, err := kafka.ReadAll(stored.Value)
		if err != nil {
			return nil, err
		}
		record.decode(encoded)
		records, offset, size = append(records, record), offset+1, size-len(encoded)
	}
	return records, nil
}
