-- +goose Up

CREATE TABLE baselines (
    project_id BIGINT NOT NULL REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    number     INTEGER NOT NULL,
    name       TEXT NOT NULL,
    opened_at  BIGINT NOT NULL,
    opened_by  BIGINT NOT NULL,
    closed_at  BIGINT NOT NULL,
    closed_by  BIGINT NOT NULL,
    PRIMARY KEY (project_id, number)
);
CREATE UNIQUE INDEX one_open_baseline ON baselines (project_id) WHERE closed_at = 0;

CREATE TABLE reviews (
    id           BIGINT PRIMARY KEY,
    project_id   BIGINT NOT NULL REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    ref          TEXT NOT NULL UNIQUE,
    submitter_id BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    team_id      BIGINT NOT NULL,
    quorum       TEXT NOT NULL,
    note         TEXT NOT NULL,
    state        TEXT NOT NULL,
    submitted_at BIGINT NOT NULL,
    ended_at     BIGINT NOT NULL,
    ended_by     BIGINT NOT NULL
);
CREATE INDEX reviews_by_state ON reviews (project_id, state);

CREATE TABLE reviewers (
    review_id BIGINT NOT NULL REFERENCES reviews (id) DEFERRABLE INITIALLY DEFERRED,
    user_id   BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    PRIMARY KEY (review_id, user_id)
);
CREATE INDEX reviewers_by_user ON reviewers (user_id);

-- moved_to is a name, so that it outlasts the team; it is empty unless the item passed.
CREATE TABLE review_items (
    review_id   BIGINT NOT NULL REFERENCES reviews (id) DEFERRABLE INITIALLY DEFERRED,
    instance_id BIGINT NOT NULL REFERENCES instances (id) DEFERRABLE INITIALLY DEFERRED,
    revision    INTEGER NOT NULL,
    moved_to    TEXT NOT NULL,
    PRIMARY KEY (review_id, instance_id)
);
CREATE INDEX review_items_by_instance ON review_items (instance_id);

CREATE TABLE votes (
    review_id   BIGINT NOT NULL REFERENCES reviews (id) DEFERRABLE INITIALLY DEFERRED,
    instance_id BIGINT NOT NULL,
    reviewer_id BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    verdict     TEXT NOT NULL,
    comment     TEXT NOT NULL,
    revision    INTEGER NOT NULL,
    cast_at     BIGINT NOT NULL,
    PRIMARY KEY (review_id, instance_id, reviewer_id)
);
