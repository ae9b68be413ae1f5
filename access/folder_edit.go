package access

import "ambit/models"

// MayAlterFolder decides on renaming, moving or deleting a folder where it
// stands. A move also needs MayEditFolder on the new parent.
func (s *Scope) MayAlterFolder(folder models.Folder) error {
	if err := s.MayEditFolder(folder.ID); err != nil {
		return err
	}
	switch {
	case folder.Parent == 0:
		return models.Forbiddenf("A root folder cannot be renamed, moved or deleted.")
	case !s.FolderShown(folder.Parent):
		return models.Forbiddenf("Changing this folder needs read-write on its parent.")
	}
	return s.MayEditFolder(folder.Parent)
}

// AllFolders lists the folders of both trees that the viewer sees.
func (s *Scope) AllFolders() []ShownFolder {
	return append(s.Folders(ItemsTree), s.Folders(QueriesTree)...)
}
