-- +goose Up

-- A query without a folder is its owner's alone.
CREATE TABLE saved_queries (
    ref        TEXT PRIMARY KEY,
    project_id BIGINT NOT NULL REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    owner_id   BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    folder_id  BIGINT REFERENCES folders (id) DEFERRABLE INITIALLY DEFERRED,
    name       TEXT NOT NULL,
    params     TEXT NOT NULL
);
CREATE INDEX saved_queries_by_project ON saved_queries (project_id, owner_id);
