-- +goose Up

-- Each hash covers its entry and the hash before it.
CREATE TABLE log_entries (
    seq            INTEGER PRIMARY KEY,
    made_at        BIGINT NOT NULL,
    project_id     BIGINT NOT NULL,
    kind           TEXT NOT NULL,
    actor_id       BIGINT NOT NULL,
    actor_name     TEXT NOT NULL,
    signed_in_id   BIGINT NOT NULL,
    signed_in_name TEXT NOT NULL,
    via            TEXT NOT NULL,
    summary        TEXT NOT NULL,
    instance_id    BIGINT NOT NULL,
    folder_id      BIGINT NOT NULL,
    details        TEXT NOT NULL,
    hash           TEXT NOT NULL
);
CREATE INDEX log_by_project ON log_entries (project_id, seq);
CREATE INDEX log_by_instance ON log_entries (instance_id) WHERE instance_id <> 0;

-- One row: the last entry. Writers take turns on it, and it shows a cut tail.
CREATE TABLE log_head (
    seq  BIGINT NOT NULL,
    hash TEXT NOT NULL
);
INSERT INTO log_head VALUES (0, '');

-- +goose StatementBegin
CREATE TRIGGER log_refuses_update BEFORE UPDATE ON log_entries
BEGIN
    SELECT RAISE(ABORT, 'the Configuration Log is append-only');
END;
-- +goose StatementEnd
-- +goose StatementBegin
CREATE TRIGGER log_refuses_delete BEFORE DELETE ON log_entries
BEGIN
    SELECT RAISE(ABORT, 'the Configuration Log is append-only');
END;
-- +goose StatementEnd
