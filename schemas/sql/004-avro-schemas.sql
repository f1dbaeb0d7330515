-- The Avro schema of every version that has run here, so that each can read the others' records
-- and rows, and of every registry ID that was seen, so that the registry can be left behind.
CREATE TABLE avro_schemas (
    kind text NOT NULL CHECK (kind IN ('fingerprint', 'registry')),
    key bigint NOT NULL,
    definition text NOT NULL,
    PRIMARY KEY (kind, key)
);
