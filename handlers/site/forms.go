package site

import (
	"slices"
	"strings"
	"unicode"

	"ambit/access"
	"ambit/handlers"
	"ambit/internal/store"
	"ambit/models"
	"ambit/views"
	"ambit/views/siteview"
)

var errNoDuty = models.Forbiddenf("This part of the administration is not among your duties.")

func duties(r *handlers.Request) access.Duties { return r.Site().DutiesOf(r.Me()) }

// rowAt returns the row whose id is in the address. One that is not the viewer's
// answers as a missing one does.
func rowAt[K ~int64, R models.Row[K]](r *handlers.Request, table models.Table[K, R], mine func(models.UserID, K) bool) (R, error) {
	id := handlers.ParseID[K](r.Param("id"))
	if !table.Has(id) || !mine(r.Me(), id) {
		var none R
		return none, models.ErrNotFound
	}
	return table[id], nil
}

// named finds the row that a field of the post names.
func named[R models.Named](r *handlers.Request, field, noun string, rows []R) (R, error) {
	name := r.Form().Get(field)
	row, found := models.FindNamed(rows, name)
	switch {
	case name == "":
		return row, models.Invalidf(field, "Choose the %s.", noun)
	case !found:
		return row, models.Invalidf(field, "There is no %s %q.", noun, models.Shorten(name, models.MaxName))
	}
	return row, nil
}

// usersNamed finds the profiles in a field that takes several usernames.
func usersNamed(r *handlers.Request, field string) ([]models.UserID, error) {
	var users []models.UserID
	for name := range strings.FieldsFuncSeq(r.Form().Get(field), func(c rune) bool { return c == ',' || c == ';' || unicode.IsSpace(c) }) {
		user, err := r.UserNamed(field, name)
		if err != nil {
			return nil, err
		}
		users = append(users, user.ID)
	}
	if len(users) == 0 {
		return nil, models.Invalidf(field, "Type a username.")
	}
	slices.Sort(users)
	return slices.Compact(users), nil
}

// whom names a few profiles, or counts many.
func whom(r *handlers.Request, users []models.UserID) string {
	if len(users) > 3 {
		return models.Count(len(users), "profile")
	}
	return models.List(models.Labels(r.Site().UsersOf(users)), "and")
}

// projectKeyed finds the project whose key is in a field. A hidden one answers as
// a missing one does.
func projectKeyed(r *handlers.Request, field string) (models.Project, error) {
	project, _ := r.Site().ProjectKeyed(r.Form().Get(field))
	if !r.Site().Enters(r.Me(), project.ID) {
		return models.Project{}, models.Invalidf(field, "None of your projects has the key %q.", models.Shorten(r.Form().Get(field), models.MaxName))
	}
	return project, nil
}

// listed returns the page that the address asks for, of the rows that match its search.
func listed[R models.Named](r *handlers.Request, path string, rows []R) siteview.List[R] {
	list := siteview.List[R]{Window: r.Window(path, models.DefaultPageSize)}
	query := r.Query()
	list.Rows = views.Cut(&list.Window, slices.DeleteFunc(rows, func(row R) bool { return !handlers.Matches(query, row.Label()) }))
	return list
}

// gift is what a change hands out: access for some profiles, perhaps as a role.
type gift struct {
	users []models.UserID
	role  models.Role
	// cancel is the page of the form.
	cancel string
}

// give is ChangeSetup for a change that gives access. If that reaches further than
// the form could show, by Switch User or across the team tree, it says so first.
func give(r *handlers.Request, post handlers.SetupPost, given gift) error {
	linked := slices.DeleteFunc(r.Site().UsersOf(given.users), func(user models.User) bool { return len(r.Site().SwitchPartners(user.ID)) == 0 })
	if r.Form().Ticked("warned") || len(linked) == 0 && !given.role.Privileges.HasAny(models.CutAcrossTree) {
		return r.ChangeSetup(post)
	}
	return r.Show(siteview.Warning(post.Question, r.Echo.Request().URL.EscapedPath(), given.cancel, r.Form(), linked, given.role))
}

// backTo is a Then for a page that the change may have taken from the viewer.
func backTo(address string, stillMine func() bool, message string) func() (string, string) {
	return func() (string, string) { return views.Pick(stillMine(), address, "/"), message }
}

// filled is Form.Or for a page with several forms, of which only the posted one
// comes back: the fields of the fresh one stay unless it is that one.
func filled(form, fresh views.Form) views.Form {
	if form.Has("name") {
		return form
	}
	for name, values := range form.Values {
		fresh.Values[name] = values
	}
	fresh.Err = form.Err
	return fresh
}

// replace saves a row, unless it has been deleted meanwhile.
func replace[K comparable, R models.Row[K]](table func(*models.Setup) models.Table[K, R], row R) store.Change {
	return handlers.Edit(func(setup *models.Setup) error {
		if !table(setup).Has(row.RowKey()) {
			return models.ErrNotFound
		}
		table(setup).Put(row)
		return nil
	})
}

// ties is a post that adds entries to a list or, with the field "remove", takes them off.
type ties struct {
	// what follows the verb, as in "olga as member of Safety".
	what, address string
	again         handlers.FormPage
	stillMine     func() bool
	// reached are the profiles that adding gives access.
	reached []models.UserID
	set     func(setup *models.Setup, tied bool)
}

func changeTies(r *handlers.Request, t ties) error {
	adds := !r.Form().Ticked("remove")
	return give(r, handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			t.set(setup, adds)
			return nil
		}),
		Question: views.Pick(adds, "Add ", "Remove ") + t.what + "?",
		Again:    t.again,
		Then:     backTo(t.address, t.stillMine, views.Pick(adds, "Added ", "Removed ")+t.what+"."),
	}, gift{users: views.Pick(adds, t.reached, nil), cancel: t.address})
}

// setRow puts a row that is its own key into a table, or takes it out.
func setRow[R models.Row[R]](table models.Table[R, R], row R, present bool) {
	if present {
		table.Put(row)
	} else {
		delete(table, row)
	}
}

// removal is a change that deletes one thing with all that names it.
func removal[K ~int64](remove func(*models.Setup, K), id K) store.Change {
	return handlers.Edit(func(setup *models.Setup) error {
		remove(setup, id)
		return nil
	})
}
