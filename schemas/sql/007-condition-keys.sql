-- What conditions are found and counted by. `subject` stays, for the gateways of release 0.1.0.

ALTER TABLE conditions
    ADD subject_key text COLLATE "C", -- see subject_key() in condition_subject.h
    ADD ends_at timestamptz,          -- xprtnDtTm, or NULL
    -- evtTp, short enough for an index; NULL for an override
    ADD block_events text COLLATE "C" GENERATED ALWAYS AS (
        CASE WHEN content::jsonb ->> 'condTp' <> 'override'
            THEN left(content::jsonb ->> 'evtTp', 500) END
    ) STORED;

-- Completes a row that release 0.1.0 wrote, or writes while it is being replaced.
CREATE FUNCTION complete_condition() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    body jsonb := NEW.content::jsonb;
    number text COLLATE "C" := coalesce(body -> 'acct', body -> 'ntty') ->> 'id';
    first_stored_at timestamptz;
BEGIN
    NEW.subject_key := NEW.tenant || ' ' ||
        coalesce(nullif(upper(regexp_replace(number, '[^!-~]', '', 'g')), ''), number);
    -- ISO 8601 has a year 0, and PostgreSQL does not.
    NEW.ends_at := regexp_replace(body ->> 'xprtnDtTm', '^0000-.*', '-infinity')::timestamptz;

    -- Only the gateway makes IDs of version 4, and it refuses a start in the past. So such a block
    -- that starts when it was stored was given no start. The second allows for the two clocks.
    IF substr(NEW.id::text, 15, 1) = '4' AND body ->> 'condTp' <> 'override'
        AND NOT body ? 'fromArrival' THEN
        SELECT least(min(created_at), NEW.created_at) INTO first_stored_at
            FROM conditions WHERE id = NEW.id;
        IF (body ->> 'incptnDtTm')::timestamptz <= first_stored_at + interval '1 second' THEN
            NEW.content := left(NEW.content, -1) || ',"fromArrival":true}';
        END IF;
    END IF;
    RETURN NEW;
END $$;

CREATE TRIGGER complete BEFORE INSERT OR UPDATE ON conditions
    FOR EACH ROW WHEN (NEW.subject_key IS NULL) EXECUTE FUNCTION complete_condition();
UPDATE conditions SET subject_key = NULL;

ALTER TABLE conditions ALTER subject_key SET NOT NULL;
CREATE INDEX conditions_by_key ON conditions (subject_key, revision);
CREATE INDEX conditions_by_tenant ON conditions (tenant, block_events);
