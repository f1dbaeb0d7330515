-- Release 0.2.0 tells accounts apart differently. These tables serve the move of what 0.1.0 stored
-- to the new identities, which common/adapters/postgres/identity_move.c carries out.

-- One row. A database that 0.1.0 never used has nothing to move.
CREATE TABLE identity_move (
    single boolean PRIMARY KEY DEFAULT true CHECK (single),
    is_surveyed boolean NOT NULL, -- every message from before this script has been checked
    is_closed boolean NOT NULL,   -- to the workers of 0.1.0: see close_to_first_release()
    is_ready boolean NOT NULL,    -- for later workers: `doria init` has finished once
    is_confirming boolean NOT NULL DEFAULT false, -- the queue holds what may keep a holding in place
    surveyed_arrival bigint NOT NULL DEFAULT -1,
    surveyed_id uuid,
    applied_number bigint NOT NULL DEFAULT 0, -- in moved_messages
    -- The payments that may need to move, but whose originals are gone, and the latest one's date.
    unsure_count bigint NOT NULL DEFAULT 0,
    unsure_dated_at timestamptz,
    unsure_before_at timestamptz -- a holding that arrived earlier may have an old identity
);
INSERT INTO identity_move (is_surveyed, is_closed, is_ready, unsure_before_at)
SELECT is_new, is_new, is_new,
    (SELECT max(before_at) FROM prunings WHERE kind <> 'evaluations' AND row_count > 0)
FROM (SELECT applied_at = now() AS is_new FROM migrations WHERE version = 1) AS first_script;

-- A queue of messages to check: those that 0.1.0 stores after this script.
CREATE TABLE unchecked_messages (
    arrival bigint NOT NULL,
    id uuid NOT NULL,
    PRIMARY KEY (arrival, id)
);

-- The changes that have been worked out, and wait until 0.1.0 can no longer see them being made.
CREATE TABLE moved_messages (
    number bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id uuid NOT NULL,
    debtor uuid,
    creditor uuid,
    record bytea NOT NULL
);
CREATE TABLE moved_holdings (LIKE holdings INCLUDING INDEXES);
CREATE TABLE vacated_holdings (
    entity uuid NOT NULL,
    account uuid NOT NULL,
    PRIMARY KEY (entity, account)
);

CREATE FUNCTION queue_unchecked_message() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF (SELECT is_closed FROM identity_move) THEN
        RAISE 'this database is closed to Doria 0.1.0: replace this worker';
    END IF;
    INSERT INTO unchecked_messages VALUES (NEW.arrival, NEW.id) ON CONFLICT DO NOTHING;
    RETURN NULL;
END $$;

-- A record begins with the fingerprint of its schema, and this one is 0.1.0's.
DO $$ BEGIN
    IF NOT (SELECT is_closed FROM identity_move) THEN
        CREATE TRIGGER stored_by_first_release AFTER INSERT ON messages FOR EACH ROW
        WHEN (substring(NEW.record FOR 10) = decode('c301390d8fccabc11b49', 'hex'))
        EXECUTE FUNCTION queue_unchecked_message();
    END IF;
END $$;

-- Makes the ingest and rules workers of 0.1.0 fail, and so wait, where they would go wrong. They
-- look at the schema's version only when they start, so their own statements have to stop them.
CREATE FUNCTION close_to_first_release() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    UPDATE identity_move SET is_closed = true WHERE NOT is_closed;
    IF NOT FOUND THEN
        RETURN;
    END IF;

    -- Their rules would miss a block on an account that has a new identity. Payments are stamped
    -- with this revision from now on, and they cannot read it. Later releases skip the tenant ''.
    WITH raised AS (UPDATE revisions SET conditions = conditions + 1 RETURNING conditions)
    INSERT INTO conditions (revision, id, tenant, subject, content)
    SELECT conditions, nothing, '', nothing, '{"acct": {"id": "replace this worker"}}'
    FROM raised, CAST('00000000-0000-0000-0000-000000000000' AS uuid) AS nothing;

    -- Their rules would find an account's history gone. This column hides the `from_at` of their
    -- query, whose error then names its type. Adding it also waits for their inserts in progress.
    CREATE TYPE replace_this_worker AS ENUM ();
    ALTER TABLE messages ADD from_at replace_this_worker;
END $$;
