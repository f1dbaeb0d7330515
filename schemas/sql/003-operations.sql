-- What operators have done, for later commands to take into account.

-- What `doria prune` has deleted. A row is written together with each batch that it counts.
CREATE TABLE prunings (
    kind text NOT NULL CHECK (kind IN ('evaluations', 'documents', 'history')),
    before_at timestamptz NOT NULL,
    pruned_at timestamptz NOT NULL DEFAULT now(),
    pruned_by text NOT NULL DEFAULT session_user,
    row_count bigint NOT NULL,
    PRIMARY KEY (kind, before_at)
);

-- What `doria redrive` has published, by content, so that a second refusal is known for what it is.
CREATE TABLE redrives (
    digest uuid PRIMARY KEY,
    redriven_at timestamptz NOT NULL DEFAULT now()
);
