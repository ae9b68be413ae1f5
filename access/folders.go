package access

import (
	"encoding/binary"
	"maps"
	"slices"

	"ambit/models"
)

type folderNode struct {
	models.Folder
	// parent is a position in the tree, or -1 at a root.
	parent  int
	queries bool
	applied []models.FolderPermission
}

// folderTree holds both of a project's trees, each folder before its subfolders.
type folderTree struct {
	nodes    []folderNode
	position map[models.FolderID]int
	// groups are those that have a permission applied anywhere in the tree.
	groups map[models.GroupID]bool
}

func newFolderTree(folders []models.Folder, applied map[models.FolderID][]models.FolderPermission) *folderTree {
	tree := &folderTree{position: make(map[models.FolderID]int, len(folders)), groups: map[models.GroupID]bool{}}
	children := map[models.FolderID][]models.Folder{}
	for _, folder := range models.ByName(slices.Clone(folders)) {
		children[folder.Parent] = append(children[folder.Parent], folder)
	}
	var grow func(id models.FolderID, parent int)
	grow = func(id models.FolderID, parent int) {
		for _, folder := range children[id] {
			node := folderNode{Folder: folder, parent: parent, queries: folder.Name == models.QueriesRoot}
			if parent >= 0 {
				node.queries = tree.nodes[parent].queries
			}
			node.applied = slices.SortedFunc(slices.Values(applied[folder.ID]), func(a, b models.FolderPermission) int { return int(a.Group - b.Group) })
			for _, one := range node.applied {
				tree.groups[one.Group] = true
			}
			tree.position[folder.ID] = len(tree.nodes)
			tree.nodes = append(tree.nodes, node)
			grow(folder.ID, len(tree.nodes)-1)
		}
	}
	grow(0, -1)
	return tree
}

// Effective is a permission on a folder together with where it comes from.
type Effective struct {
	Permission models.Permission
	// Folder and Group say which applied permission decided. Both are zero for
	// a root's default, and when Privilege did.
	Folder models.FolderID
	Group  models.GroupID
	// Privilege is SECURITY_ADMIN or FOLDER_ADMIN if one of those decided.
	Privilege models.Privileges
}

// nearest picks among the permissions applied on one folder. The second result
// lists those of the user's groups that lost.
func (s *Site) nearest(applied []models.FolderPermission, groups distances) (winner models.FolderPermission, losers []models.FolderPermission) {
	var mine []models.FolderPermission
	for _, one := range applied {
		if groups.has(one.Group) {
			mine = append(mine, one)
		}
	}
	for _, candidate := range mine {
		aboveAnother := slices.ContainsFunc(mine, func(other models.FolderPermission) bool {
			return other.Group != candidate.Group && s.groupsAbove(other.Group).has(candidate.Group)
		})
		distance, best := groups[candidate.Group], groups[winner.Group]
		if !aboveAnother && (winner.Group == 0 || distance < best ||
			distance == best && candidate.Permission.Precedence() > winner.Permission.Precedence()) {
			winner = candidate
		}
	}
	return winner, slices.DeleteFunc(mine, func(one models.FolderPermission) bool { return one == winner })
}

func (s *Site) groupsAbove(group models.GroupID) distances {
	return s.ancestry.get(group, func() distances { return s.climb(group) })
}

// folderView is step 4 of a decision, for every folder of a project. Users
// whose groups are alike share one.
type folderView struct {
	tree *folderTree
	// These are by position in the tree.
	effective []Effective
	caps      []models.Level
	shown     []bool
}

type folderViewKey struct {
	project   models.ProjectID
	privilege models.Privileges
	groups    string
}

func (s *Site) folderView(project models.ProjectID, groups distances, privileges models.Privileges) *folderView {
	tree := s.project(project).folderTree()
	key := folderViewKey{project: project}
	switch {
	case privileges.Has(models.SecurityAdmin):
		key.privilege = models.SecurityAdmin
	case privileges.Has(models.FolderAdmin):
		key.privilege = models.FolderAdmin
	default:
		var packed []byte
		for _, group := range slices.Sorted(maps.Keys(groups)) {
			if tree.groups[group] {
				packed = binary.AppendVarint(binary.AppendVarint(packed, int64(group)), int64(groups[group]))
			}
		}
		key.groups = string(packed)
	}
	return s.folders.get(key, func() *folderView { return s.newFolderView(tree, groups, key.privilege) })
}

func (s *Site) newFolderView(tree *folderTree, groups distances, privilege models.Privileges) *folderView {
	count := len(tree.nodes)
	view := &folderView{tree, make([]Effective, count), make([]models.Level, count), make([]bool, count)}
	for at := range tree.nodes {
		node := &tree.nodes[at]
		var effective Effective
		winner, _ := s.nearest(node.applied, groups)
		switch {
		case privilege != 0:
			effective = Effective{Permission: models.ReadWrite, Privilege: privilege}
		case winner.Group != 0:
			effective = Effective{Permission: winner.Permission, Folder: node.ID, Group: winner.Group}
		case node.parent >= 0:
			effective = view.effective[node.parent]
		case node.queries:
			effective.Permission = models.ReadOnly
		default:
			effective.Permission = models.ReadWrite
		}
		view.effective[at], view.caps[at] = effective, effective.Permission.Cap()
		view.shown[at] = node.parent < 0 || view.caps[at] > models.None || view.caps[node.parent] > models.None ||
			effective.Permission == models.ReadLimited && effective.Folder == node.ID
	}
	return view
}

func (v *folderView) on(folder models.FolderID) Effective {
	if at, found := v.tree.position[folder]; found {
		return v.effective[at]
	}
	return Effective{Permission: models.NoAccess}
}

func (v *folderView) capOf(folder models.FolderID) models.Level {
	if at, found := v.tree.position[folder]; found {
		return v.caps[at]
	}
	return models.None
}

// GroupPermission returns a group's effective permission on a folder.
func (s *Site) GroupPermission(group models.GroupID, folder models.FolderID) Effective {
	return s.folderView(s.Folders[folder].Project, s.groupsAbove(group), 0).on(folder)
}

// FolderPermission returns the viewer's effective permission on a folder.
func (s *Scope) FolderPermission(folder models.FolderID) Effective { return s.folders.on(folder) }
