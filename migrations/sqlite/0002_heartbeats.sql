-- The record of the jobs is also their queue.
-- The worker of a running job raises this several times a second.
ALTER TABLE viss_jobs ADD COLUMN heartbeats BIGINT NOT NULL DEFAULT 0;
CREATE INDEX viss_jobs_by_status ON viss_jobs (status, id);
