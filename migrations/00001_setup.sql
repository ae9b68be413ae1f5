-- +goose Up

-- One row. Every change to the tables of this file raises the epoch.
CREATE TABLE site (
    epoch   BIGINT NOT NULL,
    last_id BIGINT NOT NULL
);

CREATE TABLE organizations (
    id   BIGINT PRIMARY KEY,
    name TEXT NOT NULL
);

CREATE TABLE users (
    id              BIGINT PRIMARY KEY,
    username        TEXT NOT NULL,
    name            TEXT NOT NULL,
    email           TEXT NOT NULL,
    org_id          BIGINT NOT NULL REFERENCES organizations (id) DEFERRABLE INITIALLY DEFERRED,
    switch_identity TEXT NOT NULL,
    disabled        BOOLEAN NOT NULL,
    site_admin      BOOLEAN NOT NULL
);

CREATE TABLE officers (
    org_id  BIGINT NOT NULL REFERENCES organizations (id) DEFERRABLE INITIALLY DEFERRED,
    user_id BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    office  TEXT NOT NULL,
    PRIMARY KEY (org_id, user_id, office)
);

CREATE TABLE user_groups (
    id   BIGINT PRIMARY KEY,
    name TEXT NOT NULL
);

CREATE TABLE group_members (
    group_id BIGINT NOT NULL REFERENCES user_groups (id) DEFERRABLE INITIALLY DEFERRED,
    user_id  BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    PRIMARY KEY (group_id, user_id)
);

CREATE TABLE group_managers (
    group_id BIGINT NOT NULL REFERENCES user_groups (id) DEFERRABLE INITIALLY DEFERRED,
    user_id  BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    PRIMARY KEY (group_id, user_id)
);

CREATE TABLE subgroups (
    parent_id BIGINT NOT NULL REFERENCES user_groups (id) DEFERRABLE INITIALLY DEFERRED,
    child_id  BIGINT NOT NULL REFERENCES user_groups (id) DEFERRABLE INITIALLY DEFERRED,
    PRIMARY KEY (parent_id, child_id)
);

CREATE TABLE shared_teams (
    id         BIGINT PRIMARY KEY,
    org_id     BIGINT NOT NULL REFERENCES organizations (id) DEFERRABLE INITIALLY DEFERRED,
    name       TEXT NOT NULL,
    extendable BOOLEAN NOT NULL,
    enabled    BOOLEAN NOT NULL
);

CREATE TABLE projects (
    id             BIGINT PRIMARY KEY,
    key            TEXT NOT NULL,
    name           TEXT NOT NULL,
    org_id         BIGINT NOT NULL REFERENCES organizations (id) DEFERRABLE INITIALLY DEFERRED,
    public         BOOLEAN NOT NULL,
    parent_id      BIGINT REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    shared_team_id BIGINT REFERENCES shared_teams (id) DEFERRABLE INITIALLY DEFERRED,
    four_eyes      BOOLEAN NOT NULL,
    archived       BOOLEAN NOT NULL
);

CREATE TABLE inclusions (
    group_id   BIGINT NOT NULL REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    project_id BIGINT NOT NULL REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    PRIMARY KEY (group_id, project_id)
);

CREATE TABLE teams (
    id         BIGINT PRIMARY KEY,
    project_id BIGINT NOT NULL REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    name       TEXT NOT NULL,
    parent_id  BIGINT REFERENCES teams (id) DEFERRABLE INITIALLY DEFERRED
);

-- Privileges are the bits of models.Privileges.
CREATE TABLE roles (
    id               BIGINT PRIMARY KEY,
    project_id       BIGINT REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    name             TEXT NOT NULL,
    privileges       BIGINT NOT NULL,
    team_id          BIGINT REFERENCES teams (id) DEFERRABLE INITIALLY DEFERRED,
    stops_at_private BOOLEAN NOT NULL
);

CREATE TABLE shared_team_roles (
    shared_team_id BIGINT NOT NULL REFERENCES shared_teams (id) DEFERRABLE INITIALLY DEFERRED,
    role_id        BIGINT NOT NULL REFERENCES roles (id) DEFERRABLE INITIALLY DEFERRED,
    PRIMARY KEY (shared_team_id, role_id)
);

CREATE TABLE memberships (
    project_id BIGINT NOT NULL REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    user_id    BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    team_id    BIGINT REFERENCES teams (id) DEFERRABLE INITIALLY DEFERRED,
    privileges BIGINT NOT NULL,
    role_id    BIGINT REFERENCES roles (id) DEFERRABLE INITIALLY DEFERRED,
    role_whole BOOLEAN NOT NULL,
    PRIMARY KEY (project_id, user_id)
);

CREATE TABLE grants (
    role_id        BIGINT NOT NULL REFERENCES roles (id) DEFERRABLE INITIALLY DEFERRED,
    project_id     BIGINT REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    shared_team_id BIGINT REFERENCES shared_teams (id) DEFERRABLE INITIALLY DEFERRED,
    user_id        BIGINT REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    group_id       BIGINT REFERENCES user_groups (id) DEFERRABLE INITIALLY DEFERRED,
    CHECK ((project_id IS NULL) <> (shared_team_id IS NULL) AND (user_id IS NULL) <> (group_id IS NULL))
);

CREATE TABLE role_requests (
    project_id BIGINT NOT NULL REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    user_id    BIGINT NOT NULL REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    role_id    BIGINT NOT NULL REFERENCES roles (id) DEFERRABLE INITIALLY DEFERRED,
    note       TEXT NOT NULL,
    PRIMARY KEY (project_id, user_id)
);

CREATE TABLE folders (
    id         BIGINT PRIMARY KEY,
    project_id BIGINT NOT NULL REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    parent_id  BIGINT REFERENCES folders (id) DEFERRABLE INITIALLY DEFERRED,
    name       TEXT NOT NULL
);

CREATE TABLE folder_permissions (
    folder_id  BIGINT NOT NULL REFERENCES folders (id) DEFERRABLE INITIALLY DEFERRED,
    group_id   BIGINT NOT NULL REFERENCES user_groups (id) DEFERRABLE INITIALLY DEFERRED,
    permission TEXT NOT NULL,
    PRIMARY KEY (folder_id, group_id)
);

-- With no domain a rule is the site's; with no subject it is about participants.
CREATE TABLE rules (
    id             BIGINT PRIMARY KEY,
    org_id         BIGINT REFERENCES organizations (id) DEFERRABLE INITIALLY DEFERRED,
    shared_team_id BIGINT REFERENCES shared_teams (id) DEFERRABLE INITIALLY DEFERRED,
    project_id     BIGINT REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    user_id        BIGINT REFERENCES users (id) DEFERRABLE INITIALLY DEFERRED,
    group_id       BIGINT REFERENCES user_groups (id) DEFERRABLE INITIALLY DEFERRED,
    role_id        BIGINT REFERENCES roles (id) DEFERRABLE INITIALLY DEFERRED,
    effect         TEXT NOT NULL,
    rights         INTEGER NOT NULL,
    type_name      TEXT NOT NULL,
    state          TEXT NOT NULL
);

CREATE TABLE item_types (
    id         BIGINT PRIMARY KEY,
    project_id BIGINT NOT NULL REFERENCES projects (id) DEFERRABLE INITIALLY DEFERRED,
    name       TEXT NOT NULL,
    position   INTEGER NOT NULL
);

CREATE TABLE attribute_defs (
    id       BIGINT PRIMARY KEY,
    type_id  BIGINT NOT NULL REFERENCES item_types (id) DEFERRABLE INITIALLY DEFERRED,
    name     TEXT NOT NULL,
    kind     TEXT NOT NULL,
    choices  TEXT NOT NULL,
    position INTEGER NOT NULL
);

INSERT INTO site VALUES (1, 12);
INSERT INTO organizations VALUES (1, 'Default');
INSERT INTO users VALUES (2, 'MANAGER', '', '', 1, '', FALSE, TRUE);
INSERT INTO user_groups VALUES (3, 'Everyone');
INSERT INTO roles VALUES
    (4, NULL, 'Registered User', 256, NULL, TRUE),
    (5, NULL, 'Guest', 256, NULL, FALSE),
    (6, NULL, 'Observer', 770, NULL, FALSE),
    (7, NULL, 'Reviewer', 8978, NULL, FALSE),
    (8, NULL, 'Developer', 230146, NULL, FALSE),
    (9, NULL, 'Members', 238338, NULL, FALSE),
    (10, NULL, 'Team Leader', 258870, NULL, FALSE),
    (11, NULL, 'Project Owner', 1047551, NULL, FALSE),
    (12, NULL, 'Shared Team Manager', 1048575, NULL, FALSE);
