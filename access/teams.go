package access

import (
	"slices"
	"strings"

	"ambit/models"
)

// TeamNode is a team with its place in the tree.
type TeamNode struct {
	models.Team
	// Depth is zero for a top-level team.
	Depth    int
	Children []*TeamNode
	Members  []models.UserID
	// A team's descendants are the nodes at the positions from just after its
	// own up to end, so that ancestry takes no walk.
	position, end int
}

// Above reports whether other is one of the team's sub-teams.
func (n *TeamNode) Above(other *TeamNode) bool {
	return n != nil && other != nil && n.position < other.position && other.position < n.end
}

type teamTree struct {
	nodes  []*TeamNode
	byID   map[models.TeamID]*TeamNode
	byUser map[models.UserID]*TeamNode
	byName map[string]*TeamNode
}

func newTeamTree(teams []models.Team, teamOf map[models.UserID]models.TeamID) *teamTree {
	tree := &teamTree{
		byID:   make(map[models.TeamID]*TeamNode, len(teams)),
		byUser: make(map[models.UserID]*TeamNode, len(teamOf)),
		byName: make(map[string]*TeamNode, len(teams)),
	}
	children := map[models.TeamID][]models.Team{}
	for _, team := range models.ByName(slices.Clone(teams)) {
		children[team.Parent] = append(children[team.Parent], team)
	}
	var grow func(parent models.TeamID, depth int) []*TeamNode
	grow = func(parent models.TeamID, depth int) (level []*TeamNode) {
		for _, team := range children[parent] {
			node := &TeamNode{Team: team, Depth: depth, position: len(tree.nodes)}
			tree.nodes = append(tree.nodes, node)
			tree.byID[team.ID], tree.byName[models.Fold(team.Name)] = node, node
			node.Children = grow(team.ID, depth+1)
			node.end = len(tree.nodes)
			level = append(level, node)
		}
		return level
	}
	grow(0, 0)
	for user, team := range teamOf {
		if node := tree.byID[team]; node != nil {
			node.Members = append(node.Members, user)
			tree.byUser[user] = node
		}
	}
	return tree
}

// TeamsOf lists a project's teams, each before its sub-teams and siblings by
// name. The caller must not change the result.
func (s *Site) TeamsOf(project models.ProjectID) []*TeamNode { return s.project(project).teams().nodes }

// TeamNode returns a team of a project, or nil.
func (s *Site) TeamNode(project models.ProjectID, id models.TeamID) *TeamNode {
	return s.project(project).teams().byID[id]
}

// TeamOf returns the team that a user is in, or nil.
func (s *Site) TeamOf(project models.ProjectID, user models.UserID) *TeamNode {
	return s.project(project).teams().byUser[user]
}

// TeamNamed finds a team by its name, in any letter case.
func (s *Site) TeamNamed(project models.ProjectID, name string) (*TeamNode, bool) {
	node, found := s.project(project).teams().byName[models.Fold(strings.TrimSpace(name))]
	return node, found
}
