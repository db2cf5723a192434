-- The record of each job. apalis's own tables only deliver its id to a worker.
CREATE TABLE viss_jobs (
    id              TEXT PRIMARY KEY,
    -- A hash of the API key, or empty on a service with no keys.
    owner           TEXT NOT NULL,
    idempotency_key TEXT,
    -- A hash of the request, to tell a repeat from a different use of the key.
    fingerprint     TEXT NOT NULL,
    status          TEXT NOT NULL CHECK (status IN ('queued', 'running', 'done', 'failed', 'cancelled')),
    -- Starts that count toward giving up.
    attempts        BIGINT NOT NULL DEFAULT 0,
    -- All starts. Only the latest may write progress or a result.
    epoch           BIGINT NOT NULL DEFAULT 0,
    points_done     BIGINT NOT NULL DEFAULT 0,
    points          BIGINT NOT NULL,
    -- Milliseconds since 1970.
    created_at      BIGINT NOT NULL,
    started_at      BIGINT,
    finished_at     BIGINT,
    error           TEXT,
    UNIQUE (owner, idempotency_key)
);
CREATE INDEX viss_jobs_by_owner ON viss_jobs (owner, id);
CREATE INDEX viss_jobs_by_end ON viss_jobs (finished_at);

-- Kept apart, so that recording progress does not rewrite them.
CREATE TABLE viss_requests (
    id     TEXT PRIMARY KEY REFERENCES viss_jobs (id) ON DELETE CASCADE,
    -- The query string, the body or its first part, and its second part, as they were sent.
    query  TEXT NOT NULL,
    body   BLOB NOT NULL,
    second BLOB
);

CREATE TABLE viss_results (
    id     TEXT PRIMARY KEY REFERENCES viss_jobs (id) ON DELETE CASCADE,
    -- JSON.
    result BLOB NOT NULL
);
