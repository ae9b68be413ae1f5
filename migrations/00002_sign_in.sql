-- +goose Up

-- Times, here and in later files, are microseconds since 1970 in UTC.

CREATE TABLE credentials (
    user_id       BIGINT PRIMARY KEY REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    password_hash TEXT NOT NULL,
    must_change   BOOLEAN NOT NULL
);

-- Only the hash of a token is kept. The id and the secret outlast a switch.
CREATE TABLE sign_ins (
    token_hash   TEXT PRIMARY KEY,
    id           TEXT NOT NULL,
    secret       TEXT NOT NULL,
    user_id      BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    signed_in_id BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    must_change  BOOLEAN NOT NULL,
    started_at   BIGINT NOT NULL,
    seen_at      BIGINT NOT NULL
);

CREATE TABLE failed_sign_ins (
    username_hash TEXT NOT NULL,
    address       TEXT NOT NULL,
    failed_at     BIGINT NOT NULL
);
CREATE INDEX failed_sign_ins_by_username ON failed_sign_ins (username_hash);
CREATE INDEX failed_sign_ins_by_address ON failed_sign_ins (address);

-- The one-time links that set MANAGER's first password.
CREATE TABLE welcome_links (
    token_hash TEXT PRIMARY KEY,
    made_at    BIGINT NOT NULL
);

-- The occasions on which a listing that BASELINE_RW widened is already logged.
CREATE TABLE widened_listings (
    occasion   TEXT NOT NULL,
    user_id    BIGINT NOT NULL,
    project_id BIGINT NOT NULL,
    logged_at  BIGINT NOT NULL,
    PRIMARY KEY (occasion, user_id, project_id)
);
