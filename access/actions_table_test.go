package access_test

import (
	"strings"
	"testing"

	"ambit/access"
	"ambit/models"
)

// tableActions takes my privileges.
const tableActions = `
users: [{username: me}, {username: mate}, {username: other}]
groups: [{name: Mine, members: [me]}, {name: Theirs}]
projects:
  - key: p
    name: P
    teams: [{name: Mine}]
    members: [{user: me, team: Mine, privileges: [%s]}, {user: mate, team: Mine}, {user: other}]
    folders:
      - {path: Items/Open}
      - {path: Items/Locked, permissions: {Everyone: read-only}}
      - {path: Public Queries/Ours, permissions: {Mine: read-write}}
      - {path: Public Queries/Shut, permissions: {Everyone: no-access}}
    rules:
      - {subject: "group:Everyone", effect: deny, permissions: [download], type: Test}
`

// tableAttempts are the actions by name. Of the drafts, mine is RW, mate's RO and other's hidden.
func tableAttempts(s tableScope) map[string]error {
	mine, mates, others, version := s.facts("user:me"), s.facts("user:mate"), s.facts("user:other"), s.facts("current")
	items, open, locked := mine.Folder, s.folder("Items/Open"), s.folder("Items/Locked")
	frozen, inLocked, test, matesTest := mine, mine, mine, mates
	frozen.InReview, inLocked.Folder, test.Type, matesTest.Type = true, locked, s.itemType("Test"), s.itemType("Test")
	group := func(name string) models.GroupID {
		found, _ := models.FindNamed(s.Site.Groups.All(), name)
		return found.ID
	}
	query := func(path string) models.SavedQuery {
		return models.SavedQuery{Folder: s.folder(path), Owner: s.User.ID}
	}
	return map[string]error{
		"create": s.MayCreate(items, mine.Type), "create in a read-only folder": s.MayCreate(locked, mine.Type),
		"create among queries": s.MayCreate(s.folder("Public Queries/Ours"), mine.Type),
		"draft from RO":        s.MayStartDraft(mates), "draft without download": s.MayStartDraft(matesTest),
		"draft in a read-only folder": s.MayStartDraft(inLocked), "draft from hidden": s.MayStartDraft(others),
		"edit RW": s.MayEdit(mine), "edit RO": s.MayEdit(mates), "edit hidden": s.MayEdit(others), "edit in review": s.MayEdit(frozen), "edit a version": s.MayEdit(version),
		"delete RW": s.MayDelete(mine), "delete RO": s.MayDelete(mates), "delete a version": s.MayDelete(version),
		"comment RW": s.MayComment(mine), "comment RO": s.MayComment(mates), "comment hidden": s.MayComment(others),
		"move": s.MayMove(mine, open), "move RO": s.MayMove(mates, open), "move into read-only": s.MayMove(mine, locked), "move out of read-only": s.MayMove(inLocked, open),
		"retype": s.MayRetype(mine, s.itemType("Heading")), "retype RO": s.MayRetype(mates, s.itemType("Heading")),
		"retype to a ruled type": s.MayRetype(mine, test.Type), "retype from a ruled type": s.MayRetype(test, mine.Type),
		"download RO": s.MayDownload(mates), "download denied": s.MayDownload(matesTest), "download hidden": s.MayDownload(others),
		"export": s.MayExport(), "import": s.MayImport(false), "import with owners": s.MayImport(true),
		"retire": s.MayRetire(version), "administer": s.MayAdminister(),
		"change a folder": s.MayEditFolder(open), "change a read-only folder": s.MayEditFolder(locked),
		"permit my group": s.MaySetPermission(group("Mine")), "permit another group": s.MaySetPermission(group("Theirs")), "permit Everyone": s.MaySetPermission(models.Everyone),
		"edit my query": s.MayEditQuery(models.SavedQuery{Owner: s.User.ID}), "edit another's query": s.MayEditQuery(models.SavedQuery{Owner: mates.Owner.User()}),
		"edit a query in the root": s.MayEditQuery(query(string(access.QueriesTree))), "edit a query in read-write": s.MayEditQuery(query("Public Queries/Ours")),
		"edit a query in no-access": s.MayEditQuery(query("Public Queries/Shut")),
	}
}

func TestEachActionNeedsWhatTheTableSays(t *testing.T) {
	t.Parallel()
	const (
		always  = "edit RW, delete RW, comment RW, move, retype, download RO, edit my query, edit a query in read-write"
		creates = "create, draft from RO, comment RO, change a folder"
		folders = "move into read-only, move out of read-only, edit a query in the root, edit a query in no-access, permit my group"
		governs = "administer, retype to a ruled type, retype from a ruled type"
	)
	for privileges, beyond := range map[string]string{
		"":                                   "",
		"ITEM_CREATE":                        creates,
		"APPROVAL":                           "comment RO",
		"TEAM_USER_RW":                       "edit RO, delete RO, comment RO, move RO, retype RO",
		"ALLOW_EXPORT":                       "export",
		"ALLOW_IMPORT, BASELINE_RW":          "import, edit a version",
		"ALLOW_IMPORT, PROJECT":              "import, " + governs,
		"ALLOW_IMPORT, PROJECT, BASELINE_RW": "import, import with owners, edit a version, retire, " + governs,
		"PROJECT_RO":                         "",
		"PROJECT, PROJECT_RO":                "retire, " + governs,
		"FOLDER_ADMIN":                       folders,
		"SECURITY_ADMIN, ITEM_CREATE": creates + ", " + folders +
			", permit another group, permit Everyone, create in a read-only folder, draft in a read-only folder, change a read-only folder",
	} {
		attempts := tableAttempts(newTableScope(t, tableActions, privileges))
		for name := range strings.SplitSeq(strings.TrimSuffix(always+", "+beyond, ", "), ", ") {
			if err, known := attempts[name]; !known || err != nil {
				t.Errorf("with [%s], %q is refused: %v", privileges, name, err)
			}
			delete(attempts, name)
		}
		for name, err := range attempts {
			if err == nil || strings.HasSuffix(name, "hidden") && models.KindOf(err) != models.NotFound {
				t.Errorf("with [%s], %q gives %v", privileges, name, err)
			}
		}
	}
}

func TestAnArchivedProjectAllowsNoWorkOnItems(t *testing.T) {
	t.Parallel()
	s := newTableScope(t, tableActions, models.AllPrivileges)
	setup := s.Site.Clone()
	setup.Projects.Update(func(p *models.Project) { p.Archived = true })
	s.Scope, _ = access.NewSite(setup).Scope(s.User.ID, s.Project.ID)
	for name, err := range tableAttempts(s) {
		reads := name == "download RO" || name == "download hidden" || name == "export"
		if allowed := reads || name == "administer" || name == "edit my query" || strings.HasPrefix(name, "permit"); allowed != (err == nil) {
			t.Errorf("%q gives %v", name, err)
		}
	}
}

func TestAFolderMoveThatChangesAPermissionNeedsSecurityAdmin(t *testing.T) {
	t.Parallel()
	const setup = `
users: [{username: me}]
groups: [{name: Mine, members: [me]}, {name: Theirs}]
projects:
  - key: p
    name: P
    members: [{user: me, privileges: [%s]}]
    folders:
      - {path: Items/Moved}
      - {path: Items/Plain}
      - {path: Items/Guarded, permissions: {Theirs: no-access}}
      - {path: Items/Locked, permissions: {Everyone: read-only}}
      - {path: Items/Locked/Inner, permissions: {Everyone: read-write}}
      - {path: Public Queries, permissions: {Everyone: read-write}}`
	for _, c := range []struct{ privileges, folder, to, refusal string }{
		{"ITEM_CREATE", "Items/Moved", "Items/Plain", ""},
		{"SECURITY_ADMIN", "Items/Moved", "Items/Plain", "ITEM_CREATE"},
		{"ITEM_CREATE", "Items/Moved", "Items/Locked", "read-write"},
		{"ITEM_CREATE", "Items/Locked", "Items/Plain", "read-write"},
		{"ITEM_CREATE", "Items/Locked/Inner", "Items/Plain", "read-write"},
		{"ITEM_CREATE", "Items/Moved", "Items/Guarded", "SECURITY_ADMIN"},
		{"ITEM_CREATE, FOLDER_ADMIN", "Items/Moved", "Items/Guarded", "SECURITY_ADMIN"},
		{"ITEM_CREATE, SECURITY_ADMIN", "Items/Moved", "Items/Guarded", ""},
		{"ITEM_CREATE, SECURITY_ADMIN", "Items/Moved", "Public Queries", "between"},
	} {
		s := newTableScope(t, setup, c.privileges)
		after := s.Site.Clone()
		moved := after.Folders[s.folder(c.folder)]
		moved.Parent = s.folder(c.to)
		after.Folders.Put(moved)
		err := access.CheckChange(s.Site, access.NewSite(after), access.Self(s.User.ID))
		if (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("with [%s], moving %s to %s gives %v, want %q", c.privileges, c.folder, c.to, err, c.refusal)
		}
	}
}
