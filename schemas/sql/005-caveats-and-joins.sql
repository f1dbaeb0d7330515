-- Caveats on verdicts, and the way from a transfer to its statuses.

-- Their names, as in a verdict. Earlier rows have only `incomplete` and `partial_history`.
ALTER TABLE evaluations ADD caveats text[] NOT NULL DEFAULT '{}';

-- On a status or a return: the arrival of its transfer. Where an ID has been used for several
-- transfers, the join asks which of them are still open. Arrivals rise, so the index is cheap.
ALTER TABLE messages ADD transfer_arrival bigint;
CREATE INDEX messages_by_transfer ON messages (transfer_arrival) WHERE transfer_arrival IS NOT NULL;
