-- +goose Up

-- Writers of a project's items take turns by raising its stamp.
CREATE TABLE project_stamps (
    project_id BIGINT PRIMARY KEY REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    stamp      BIGINT NOT NULL
);

-- The ids of items, instances and reviews hold their project's id in the upper
-- 32 bits, and count up below it.
CREATE TABLE items (
    id         BIGINT PRIMARY KEY,
    project_id BIGINT NOT NULL,
    key        TEXT COLLATE "C" NOT NULL,
    source_id  TEXT NOT NULL,
    UNIQUE (project_id, key)
);
CREATE INDEX items_by_source ON items (project_id, source_id) WHERE source_id <> '';

-- The row is kept narrow for listings; the content is in the last revision.
-- In the columns that may name nothing, zero does.
CREATE TABLE instances (
    id              BIGINT PRIMARY KEY,
    project_id      BIGINT NOT NULL,
    owner_kind      INTEGER NOT NULL,
    owner_id        BIGINT NOT NULL,
    folder_id       BIGINT NOT NULL,
    type_id         BIGINT NOT NULL,
    state           TEXT NOT NULL,
    review_id       BIGINT NOT NULL,
    deleted         BOOLEAN NOT NULL,
    item_id         BIGINT NOT NULL,
    version         INTEGER NOT NULL,
    draft_id        TEXT COLLATE "C" NOT NULL,
    revision        INTEGER NOT NULL,
    updated_at      BIGINT NOT NULL,
    updated_by      BIGINT NOT NULL,
    changed_at      BIGINT NOT NULL,
    based_on        INTEGER NOT NULL,
    baseline_in     INTEGER NOT NULL,
    baseline_out    INTEGER NOT NULL,
    retiring        BOOLEAN NOT NULL,
    amended_through INTEGER NOT NULL,
    parent_id       BIGINT NOT NULL,
    position        DOUBLE PRECISION NOT NULL,
    key             TEXT NOT NULL,
    key_order       TEXT COLLATE "C" NOT NULL,
    label           TEXT NOT NULL,
    label_order     TEXT COLLATE "C" NOT NULL,
    CHECK ((state = 'draft') = (owner_kind <> 3))
);
CREATE INDEX instances_by_item ON instances (item_id);
-- A listing walks one of these five. Each also holds all that a scope asks about,
-- so passing over a hidden instance costs no look at the table.
CREATE INDEX instances_by_key ON instances (project_id, state, key_order, version, draft_id)
    INCLUDE (owner_kind, owner_id, folder_id, type_id, review_id, deleted, id);
CREATE INDEX instances_by_label ON instances (project_id, state, label_order, key_order, version, draft_id)
    INCLUDE (owner_kind, owner_id, folder_id, type_id, review_id, deleted, id);
CREATE INDEX instances_by_update ON instances (project_id, state, updated_at, key_order, version, draft_id)
    INCLUDE (owner_kind, owner_id, folder_id, type_id, review_id, deleted, id);
CREATE INDEX instances_by_owner ON instances (project_id, owner_id, key_order, version, draft_id)
    INCLUDE (state, owner_kind, folder_id, type_id, review_id, deleted, updated_at, label_order, id);
CREATE INDEX instances_by_folder ON instances (folder_id, key_order, version, draft_id)
    INCLUDE (project_id, state, owner_kind, owner_id, type_id, review_id, deleted, updated_at, label_order, id);
CREATE INDEX instances_deleted ON instances (id) WHERE deleted;
CREATE INDEX instances_in_review ON instances (review_id) WHERE review_id <> 0;
CREATE INDEX instances_amended ON instances (project_id) WHERE amended_through <> 0;

CREATE TABLE revisions (
    instance_id BIGINT NOT NULL,
    number      INTEGER NOT NULL,
    author_id   BIGINT NOT NULL,
    made_at     BIGINT NOT NULL,
    note        TEXT NOT NULL,
    title       TEXT NOT NULL,
    attributes  TEXT NOT NULL,
    text        TEXT NOT NULL,
    PRIMARY KEY (instance_id, number)
);

-- What a file format needs to write an imported instance back as it came.
CREATE TABLE instance_sources (
    instance_id BIGINT PRIMARY KEY REFERENCES instances (id) DEFERRABLE INITIALLY DEFERRED,
    foreign_data TEXT NOT NULL
);

-- The words are split and folded by Ambit, so that both databases find the same.
CREATE TABLE instance_words (
    instance_id BIGINT PRIMARY KEY,
    words       TEXT NOT NULL
);
CREATE INDEX instance_words_search ON instance_words USING gin (array_to_tsvector(string_to_array(words, ' ')));

-- How many instances there are of each kind. It holds no permissions: a scope
-- is applied to it as to the instances. The stamp is that of the last change.
CREATE TABLE tallies (
    project_id BIGINT NOT NULL,
    owner_kind INTEGER NOT NULL,
    owner_id   BIGINT NOT NULL,
    folder_id  BIGINT NOT NULL,
    type_id    BIGINT NOT NULL,
    state      TEXT NOT NULL,
    in_review  BOOLEAN NOT NULL,
    instances  BIGINT NOT NULL,
    stamp      BIGINT NOT NULL,
    PRIMARY KEY (project_id, owner_kind, owner_id, folder_id, type_id, state, in_review)
);
CREATE INDEX tallies_by_stamp ON tallies (project_id, stamp);

CREATE TABLE links (
    source_id    BIGINT NOT NULL REFERENCES instances (id) DEFERRABLE INITIALLY DEFERRED,
    target_id    BIGINT NOT NULL REFERENCES items (id) DEFERRABLE INITIALLY DEFERRED,
    type         TEXT COLLATE "C" NOT NULL,
    checked_at   BIGINT NOT NULL,
    foreign_data TEXT NOT NULL,
    PRIMARY KEY (source_id, target_id, type)
);
CREATE INDEX links_by_target ON links (target_id);

-- A file's bytes are kept once in a project, however many instances have it attached.
CREATE TABLE blobs (
    digest TEXT PRIMARY KEY,
    data   BYTEA NOT NULL
);

CREATE TABLE attachments (
    instance_id BIGINT NOT NULL REFERENCES instances (id) DEFERRABLE INITIALLY DEFERRED,
    name        TEXT COLLATE "C" NOT NULL,
    digest      TEXT NOT NULL REFERENCES blobs (digest) DEFERRABLE INITIALLY DEFERRED,
    size        BIGINT NOT NULL,
    added_by    BIGINT NOT NULL,
    added_at    BIGINT NOT NULL,
    PRIMARY KEY (instance_id, name)
);
CREATE INDEX attachments_by_digest ON attachments (digest);

CREATE TABLE comments (
    instance_id BIGINT NOT NULL REFERENCES instances (id) DEFERRABLE INITIALLY DEFERRED,
    number      INTEGER NOT NULL,
    author_id   BIGINT NOT NULL,
    made_at     BIGINT NOT NULL,
    text        TEXT NOT NULL,
    PRIMARY KEY (instance_id, number)
);

-- A file between its upload and its import, in chunks. It is kept here so that
-- any server can go on with it.
CREATE TABLE uploads (
    ref        TEXT NOT NULL,
    chunk      INTEGER NOT NULL,
    project_id BIGINT NOT NULL,
    user_id    BIGINT NOT NULL,
    name       TEXT NOT NULL,
    made_at    BIGINT NOT NULL,
    data       BYTEA NOT NULL,
    PRIMARY KEY (ref, chunk)
);
