-- +goose Up

-- A hash of the names of the last revision's attributes. Zero stands for unknown.
ALTER TABLE instances ADD COLUMN shape BIGINT NOT NULL DEFAULT 0;

-- Counting what baselines hold reads every version, so this has all that it asks about.
CREATE INDEX instances_by_baseline ON instances (project_id, baseline_in, baseline_out, amended_through, retiring,
    state, type_id, folder_id, deleted) WHERE baseline_in > 0;

-- With the defaults, an import would write many small parts of the index and merge them often.
INSERT INTO instance_search (instance_search, rank) VALUES ('hashsize', 4194304);
INSERT INTO instance_search (instance_search, rank) VALUES ('automerge', 8);
