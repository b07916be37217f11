-- Every table can be rebuilt from the event log. Rows are replaced by key, so writing one twice is harmless,
-- and every read needs FINAL. ClickHouse has no transactions, so each statement can be run again.

-- +goose NO TRANSACTION
-- +goose Up

-- The TripStarted event, as protobuf.
CREATE TABLE IF NOT EXISTS trip_starts (
    trip_id String,
    started String CODEC(ZSTD)
) ENGINE = ReplacingMergeTree ORDER BY trip_id;

-- One row for each SamplesRecorded event, in SI units.
CREATE TABLE IF NOT EXISTS samples (
    trip_id        String,
    first_row      UInt64,
    time_s         Array(Float64) CODEC(Delta, ZSTD),
    position_m     Array(Float64) CODEC(Delta, ZSTD),
    speed_m_s      Array(Float64) CODEC(ZSTD),
    channel_names  Array(String),
    channel_values Array(Array(Float64)) CODEC(ZSTD),
    signals        Array(String) CODEC(ZSTD)
) ENGINE = ReplacingMergeTree ORDER BY (trip_id, first_row) SETTINGS index_granularity = 16;

-- The recorded and the recommended run on one distance grid. Energies are cumulative, from the source.
CREATE TABLE IF NOT EXISTS trajectories (
    trip_id               String,
    revision              UInt64,
    point                 UInt32 CODEC(Delta, ZSTD),
    leg                   UInt32 CODEC(ZSTD),
    position_m            Float64 CODEC(Delta, ZSTD),
    height_m              Float64 CODEC(ZSTD),
    limit_kmh             Float64 CODEC(ZSTD),
    recorded_time_s       Float64 CODEC(Delta, ZSTD),
    recorded_kmh          Float64 CODEC(ZSTD),
    recorded_kwh          Float64 CODEC(Delta, ZSTD),
    recommended_time_s    Float64 CODEC(Delta, ZSTD),
    recommended_kmh       Float64 CODEC(ZSTD),
    recommended_kwh       Float64 CODEC(Delta, ZSTD),
    -- Empty in a leg that was left out of the comparison.
    regime                LowCardinality(String)
) ENGINE = ReplacingMergeTree ORDER BY (trip_id, revision, point);

-- The rest of what the trip page shows, as JSON.
CREATE TABLE IF NOT EXISTS reports (
    trip_id  String,
    revision UInt64,
    report   String CODEC(ZSTD)
) ENGINE = ReplacingMergeTree ORDER BY (trip_id, revision) SETTINGS index_granularity = 16;

-- Written last. Only the details with a trip's present revision count.
CREATE TABLE IF NOT EXISTS trips (
    id               String,
    revision         UInt64,
    model_version    UInt32,
    -- Why the trip could not be analysed, or empty.
    failure          String,
    recorded_rows    UInt64,
    start_time       DateTime64(3, 'UTC'),
    utc_offset_s     Int32,
    driver           String,
    depot            String,
    locomotive       String,
    train_number     String,
    route            String,
    train            String,
    source           String,
    simulated        Bool,
    distance_km      Float64,
    duration_s       Float64,
    max_speed_kmh    Float64,
    wheel_energy_kwh Float64,
    energy_kwh       Float64,
    max_draft_kn     Float64,
    max_buff_kn      Float64,
    run_ins          UInt32,
    run_outs         UInt32,
    force_confidence LowCardinality(String)
) ENGINE = ReplacingMergeTree(revision) ORDER BY id;

-- How far the log has been projected.
CREATE TABLE IF NOT EXISTS checkpoints (
    log_id   String,
    sequence UInt64
) ENGINE = ReplacingMergeTree(sequence) ORDER BY log_id;
