package random

import (
	"fmt"
	"strings"

	"ambit/models"
)

// Instance is one draft or version.
type Instance struct {
	Project models.ProjectID
	Key     string
	models.Facts
	Deleted bool
	models.Content
}

// Words are what titles and texts are made of: few, so that they repeat, and
// awkward to sort and to search.
var Words = []string{"brake", "Brakes", "motor", "Zündung", "zundung", "émission", "torque", "9", "10", "e-bike", "_x", "電池"}

// Attribute is the attribute that most instances have, with a number as its value.
const Attribute = "Weight"

// Phrase returns one to three Words.
func (r Source) Phrase() string {
	words := make([]string, 1+r.IntN(3))
	for i := range words {
		words[i] = Pick(r, Words)
	}
	return strings.Join(words, " ")
}

// Content returns a title, a text and mostly the Attribute.
func (r Source) Content() models.Content {
	content := models.Content{Title: r.Phrase(), Text: r.Phrase()}
	if !r.OneIn(4) {
		content.Attributes = models.Attributes{{Name: Attribute, Value: fmt.Sprint(r.IntN(12))}}
	}
	return content
}

// Space is all that the facts of a project's instances can be.
type Space struct {
	// Owners are the project's teams and members.
	Owners  []models.Owner
	Folders []models.FolderID
	Types   []models.TypeID
}

// SpaceOf lists a project's owners, item folders and types, in a fixed order.
func SpaceOf(setup *models.Setup, project models.ProjectID) (space Space) {
	for _, member := range Rows(setup.Members, func(m models.Membership) bool { return m.Project == project }) {
		space.Owners = append(space.Owners, models.UserOwner(member.User))
	}
	for _, team := range Rows(setup.Teams, func(t models.Team) bool { return t.Project == project }) {
		space.Owners = append(space.Owners, models.TeamOwner(team.ID))
	}
	for _, folder := range Rows(setup.Folders, func(f models.Folder) bool {
		return f.Project == project && setup.FolderChain(f.ID)[0].Name == models.ItemsRoot
	}) {
		space.Folders = append(space.Folders, folder.ID)
	}
	for _, itemType := range Rows(setup.Types, func(t models.ItemType) bool { return t.Project == project }) {
		space.Types = append(space.Types, itemType.ID)
	}
	return space
}

// Facts returns the facts of an instance of any owner, state, type and folder.
func (r Source) Facts(space Space) models.Facts {
	facts := models.Facts{Folder: Pick(r, space.Folders), Type: Pick(r, space.Types)}
	if len(space.Owners) == 0 || r.OneIn(3) {
		facts.Owner, facts.State = models.ProjectOwner, Pick(r, models.States[1:])
	} else {
		facts.Owner, facts.State, facts.InReview = Pick(r, space.Owners), models.Draft, r.OneIn(6)
	}
	return facts
}

// Instances returns about n instances for the main project, and a fifth as many
// for each other. Some share a key, but never both a key and a state.
func (r Source) Instances(setup *models.Setup, n int) (instances []Instance) {
	for _, project := range Rows(setup.Projects, nil) {
		space, count, taken := SpaceOf(setup, project.ID), n, map[string]bool{}
		if project.Key != MainProject {
			count /= 5
		}
		for range count {
			instance := Instance{Project: project.ID, Facts: r.Facts(space), Content: r.Content(),
				Key: fmt.Sprint(Pick(r, []string{"R-", "R-", "r-0", "SYS."}), 1+r.IntN(count/2+1))}
			instance.Deleted = instance.State == models.Draft && !instance.InReview && r.OneIn(8)
			if both := instance.Key + " " + string(instance.State); !taken[both] {
				instances, taken[both] = append(instances, instance), true
			}
		}
	}
	return instances
}
