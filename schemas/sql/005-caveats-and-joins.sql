-- Caveats on verdicts, and the way from a transfer to its statuses.

-- Their names, as in a verdict. Earlier rows have only `incomplete` and `partial_history`.
ALTER TABLE evaluations ADD caveats text[] NOT NULL DEFAULT '{}';

-- On a status or a return: the arrival of its transfer. Where an ID has been used for several
-- transfers, the join asks which of them are still open. Arrivals rise, so the index is cheap.
ALTER TABLE messages ADD transfer_arrival bigint;
CREATE INDEX messages_by_transfer ON messages (transfer_arrival) WHERE transfer_arrival IS NOT NULL;

-- On the few messages that get no verdict although someone should hear of them: why.
ALTER TABLE messages ADD unjudged text[];
CREATE INDEX messages_unjudged ON messages (arrival) WHERE unjudged IS NOT NULL;

-- An evaluation's caveats, whichever release stored it.
CREATE FUNCTION all_caveats(caveats text[], incomplete boolean, partial_history boolean)
RETURNS text[] LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
SELECT CASE WHEN caveats <> '{}' OR NOT (incomplete OR partial_history) THEN caveats
    WHEN NOT partial_history THEN '{incomplete}'
    WHEN NOT incomplete THEN '{partial-history}'
    ELSE '{incomplete,partial-history}' END
$$;

CREATE OR REPLACE VIEW rule_results AS
SELECT e.id AS evaluation_id, e.tenant, e.message_id, e.position, e.message_type, e.message_at,
    e.decided_at, e.decision, e.end_to_end_id, e.debtor_account, e.creditor_account, e.amount,
    e.currency, r.name AS rule, r.id AS rule_id, r.cfg AS rule_cfg, result ->> 0 AS outcome,
    (result ->> 1)::double precision AS value,
    coalesce(result ->> 2, r.reasons ->> (result ->> 0)) AS reason,
    all_caveats(e.caveats, e.incomplete, e.partial_history) AS caveats
FROM evaluations AS e
CROSS JOIN LATERAL json_array_elements(e.results::json -> 0) WITH ORDINALITY AS item (result, n)
JOIN plan_rules AS r ON (r.plan_id, r.route, r.position) = (e.plan_id, e.route, n - 1);

CREATE OR REPLACE VIEW typology_results AS
SELECT e.id AS evaluation_id, e.tenant, e.message_id, e.position, e.message_type, e.message_at,
    e.decided_at, e.decision, e.end_to_end_id, e.debtor_account, e.creditor_account, e.amount,
    e.currency, t.id AS typology_id, t.cfg AS typology_cfg, (result ->> 0)::double precision AS score,
    t.alert_threshold, t.interdiction_threshold, (result ->> 1)::integer & 1 <> 0 AS review,
    (result ->> 1)::integer & 2 <> 0 AS interdicted, (result ->> 1)::integer & 4 <> 0 AS overridden,
    t.shadow, result ->> 2 AS error,
    all_caveats(e.caveats, e.incomplete, e.partial_history) AS caveats
FROM evaluations AS e
CROSS JOIN LATERAL json_array_elements(e.results::json -> 1) WITH ORDINALITY AS item (result, n)
JOIN plan_typologies AS t ON (t.plan_id, t.route, t.position) = (e.plan_id, e.route, n - 1);
