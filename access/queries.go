package access

import "ambit/models"

// QueryLevel returns the viewer's level on a saved query. A personal one is its
// owner's alone; for a public one, the folder is the whole permission.
func (s *Scope) QueryLevel(query models.SavedQuery) models.Level {
	switch {
	case query.Folder != 0:
		return min(s.folders.capOf(query.Folder), s.freezeCap(false, false))
	case query.Owner == s.User.ID && s.Enters():
		return models.RW
	default:
		return models.None
	}
}

// MayEditQuery decides on changing, moving or deleting a saved query.
func (s *Scope) MayEditQuery(query models.SavedQuery) error {
	if s.QueryLevel(query) == models.None {
		return models.ErrNotFound
	}
	return s.MayKeepQuery(query.Folder)
}

// MayKeepQuery decides on putting a query into a folder, or with zero among the viewer's own.
func (s *Scope) MayKeepQuery(folder models.FolderID) error {
	if folder == 0 {
		return nil
	}
	return s.MayFillFolder(QueriesTree, folder)
}
