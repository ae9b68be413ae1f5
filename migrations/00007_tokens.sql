-- +goose Up

-- Personal API tokens. Only the hash of a token is kept.
CREATE TABLE api_tokens (
    token_hash TEXT PRIMARY KEY,
    ref        TEXT NOT NULL UNIQUE,
    user_id    BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    name       TEXT NOT NULL,
    read_only  BOOLEAN NOT NULL,
    made_at    BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    used_at    BIGINT NOT NULL
);
CREATE INDEX api_tokens_by_user ON api_tokens (user_id);

-- Which account at an OpenID provider signs in as which profile.
CREATE TABLE openid_subjects (
    issuer    TEXT NOT NULL,
    subject   TEXT NOT NULL,
    user_id   BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    linked_at BIGINT NOT NULL,
    PRIMARY KEY (issuer, subject),
    UNIQUE (user_id, issuer)
);
