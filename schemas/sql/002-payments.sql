-- Messages, history and evaluations. Every index here costs CPU on every payment.

-- Original messages, side by side in LZ4 blocks. An ID begins with the block's first arrival.
CREATE TABLE document_blocks (
    id uuid PRIMARY KEY,
    size integer NOT NULL, -- before compression
    content bytea NOT NULL
);
ALTER TABLE document_blocks ALTER content SET STORAGE EXTERNAL, SET (toast_tuple_target = 8160);

-- One row per admitted transaction. This is also each account's history: a status carries the
-- facts and accounts of its transfer.
CREATE TABLE messages (
    id uuid PRIMARY KEY, -- begins with a hash of tenant and MsgId
    arrival bigint NOT NULL,
    history_at timestamptz NOT NULL, -- its time, or its transfer's if that is later
    end_to_end_key bigint,           -- hashes, on transfers alone
    uetr_key bigint,
    debtor uuid, -- the accounts, on transfers and statuses
    creditor uuid,
    tenant text NOT NULL,
    record bytea NOT NULL -- payment.avsc
);
CREATE INDEX messages_by_end_to_end ON messages (end_to_end_key, arrival)
    WHERE end_to_end_key IS NOT NULL;
CREATE INDEX messages_by_uetr ON messages (uetr_key, arrival) WHERE uetr_key IS NOT NULL;
CREATE INDEX messages_by_debtor ON messages (debtor, history_at) WHERE debtor IS NOT NULL;
CREATE INDEX messages_by_creditor ON messages (creditor, history_at) WHERE creditor IS NOT NULL;
CREATE INDEX messages_by_time ON messages USING brin (history_at);

-- Which party has been seen with which account, and from when.
CREATE TABLE holdings (
    entity uuid NOT NULL,
    account uuid NOT NULL,
    first_at timestamptz NOT NULL,
    first_arrival bigint NOT NULL,
    PRIMARY KEY (entity, account)
);

-- Statuses that came before their transfers, by their place on ingress.
CREATE TABLE waiting_statuses (
    source integer NOT NULL,
    source_offset bigint NOT NULL,
    position integer NOT NULL,
    arrival bigint NOT NULL,
    end_to_end_key bigint,
    uetr_key bigint,
    original_from uuid, -- the range of IDs that the original message has
    original_to uuid,
    record bytea NOT NULL, -- payment.avsc, not yet joined
    PRIMARY KEY (source, source_offset, position)
);

-- How far each ingress partition is stored. Ingest workers that share the topic rewrite it at least
-- once a second, so it need not survive a crash.
CREATE UNLOGGED TABLE ingest_progress (
    source integer PRIMARY KEY,
    through_at timestamptz NOT NULL,
    dated_at timestamptz NOT NULL
);

CREATE TABLE evaluations (
    id uuid PRIMARY KEY, -- the message's
    decided_at timestamptz NOT NULL,
    message_at timestamptz NOT NULL,
    plan_id bigint NOT NULL,
    source_offset bigint NOT NULL, -- with `source`, the typology-results record that came first
    source integer NOT NULL,
    route integer NOT NULL,
    position integer NOT NULL,
    incomplete boolean NOT NULL,
    partial_history boolean NOT NULL,
    decision text NOT NULL,
    tenant text NOT NULL,
    message_id text NOT NULL,
    message_type text NOT NULL,
    end_to_end_id text NOT NULL,
    debtor_account text NOT NULL,
    creditor_account text NOT NULL,
    amount numeric NOT NULL,
    currency text NOT NULL,
    -- For the views, as JSON: [[[outcome, value, reason?]...], [[score, flags, error?]...]]
    results text NOT NULL,
    record bytea NOT NULL -- typology-result.avsc
) WITH (toast_tuple_target = 8160);
CREATE INDEX evaluations_by_time ON evaluations (decided_at);

CREATE VIEW rule_results AS
SELECT e.id AS evaluation_id, e.tenant, e.message_id, e.position, e.message_type, e.message_at,
    e.decided_at, e.decision, e.end_to_end_id, e.debtor_account, e.creditor_account, e.amount,
    e.currency, r.name AS rule, r.id AS rule_id, r.cfg AS rule_cfg, result ->> 0 AS outcome,
    (result ->> 1)::double precision AS value,
    coalesce(result ->> 2, r.reasons ->> (result ->> 0)) AS reason
FROM evaluations AS e
CROSS JOIN LATERAL json_array_elements(e.results::json -> 0) WITH ORDINALITY AS item (result, n)
JOIN plan_rules AS r ON (r.plan_id, r.route, r.position) = (e.plan_id, e.route, n - 1);

CREATE VIEW typology_results AS
SELECT e.id AS evaluation_id, e.tenant, e.message_id, e.position, e.message_type, e.message_at,
    e.decided_at, e.decision, e.end_to_end_id, e.debtor_account, e.creditor_account, e.amount,
    e.currency, t.id AS typology_id, t.cfg AS typology_cfg, (result ->> 0)::double precision AS score,
    t.alert_threshold, t.interdiction_threshold, (result ->> 1)::integer & 1 <> 0 AS review,
    (result ->> 1)::integer & 2 <> 0 AS interdicted, (result ->> 1)::integer & 4 <> 0 AS overridden,
    t.shadow, result ->> 2 AS error
FROM evaluations AS e
CROSS JOIN LATERAL json_array_elements(e.results::json -> 1) WITH ORDINALITY AS item (result, n)
JOIN plan_typologies AS t ON (t.plan_id, t.route, t.position) = (e.plan_id, e.route, n - 1);
