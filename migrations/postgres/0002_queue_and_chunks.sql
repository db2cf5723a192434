-- The record of the jobs is also their queue.
-- The worker of a running job raises this several times a second.
ALTER TABLE viss_jobs ADD COLUMN heartbeats BIGINT NOT NULL DEFAULT 0;
CREATE INDEX viss_jobs_by_status ON viss_jobs (status, id);

-- A result's JSON is its chunks, one after another. The server moves the rows of viss_results here.
CREATE TABLE viss_chunks (
    id           TEXT COLLATE "C" NOT NULL REFERENCES viss_jobs (id) ON DELETE CASCADE,
    position     BIGINT NOT NULL,
    -- If the chunk starts between two results of a batch, how many come before it.
    first_result BIGINT,
    bytes        BYTEA NOT NULL,
    PRIMARY KEY (id, position)
);

-- One row, which the readiness probe writes to.
CREATE TABLE viss_probes (probes BIGINT NOT NULL);
INSERT INTO viss_probes VALUES (0);
