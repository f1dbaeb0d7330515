-- Configuration: what people store, and what the workers judge by.

-- One row. A change takes its lock, so changes commit in the order of their numbers.
CREATE TABLE revisions (
    single boolean PRIMARY KEY DEFAULT true CHECK (single),
    maps bigint NOT NULL DEFAULT 0,      -- rises with every change to active_maps
    conditions bigint NOT NULL DEFAULT 0 -- the highest revision in conditions
);
INSERT INTO revisions DEFAULT VALUES;

CREATE TABLE configuration_documents (
    tenant text NOT NULL,
    kind text NOT NULL CHECK (kind IN ('rule', 'typology', 'map')),
    id text NOT NULL, -- empty for a map
    cfg text NOT NULL,
    content text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    updated_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (tenant, kind, id, cfg)
);

-- A map together with the documents it named when it was activated. Rows never change, so an
-- evaluation can always be traced to the very text that it used.
CREATE TABLE plans (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    tenant text NOT NULL,
    cfg text NOT NULL,
    bundle text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX plans_by_map ON plans (tenant, cfg);

-- The names and texts behind the positions in an evaluation's results. Positions count from 0.
CREATE TABLE plan_rules (
    plan_id bigint NOT NULL REFERENCES plans,
    route integer NOT NULL,
    position integer NOT NULL,
    id text NOT NULL,
    cfg text NOT NULL,
    name text NOT NULL,
    reasons jsonb NOT NULL, -- {"<subRuleRef>": "<reason>"}
    PRIMARY KEY (plan_id, route, position)
);

CREATE TABLE plan_typologies (
    plan_id bigint NOT NULL REFERENCES plans,
    route integer NOT NULL,
    position integer NOT NULL,
    id text NOT NULL,
    cfg text NOT NULL,
    alert_threshold double precision,
    interdiction_threshold double precision,
    shadow boolean NOT NULL,
    PRIMARY KEY (plan_id, route, position)
);

CREATE TABLE active_maps (
    tenant text PRIMARY KEY,
    plan_id bigint NOT NULL REFERENCES plans,
    activated_at timestamptz NOT NULL DEFAULT now()
);

-- Every version of every condition. Ending one adds a version.
CREATE TABLE conditions (
    revision bigint PRIMARY KEY,
    id uuid NOT NULL,
    tenant text NOT NULL,
    subject uuid NOT NULL, -- the account or entity
    content text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX conditions_by_id ON conditions (id, revision);
CREATE INDEX conditions_by_subject ON conditions (subject, revision);
