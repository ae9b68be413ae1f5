// Package folders handles folders, their permissions, and saved queries.
package folders

import (
	"ambit/access"
	"ambit/handlers"
	"ambit/models"
	"ambit/views"
	"ambit/views/folderview"
)

// List shows both folder trees.
func List(r *handlers.Request) error {
	var folders []access.ShownFolder
	for _, folder := range r.Scope().AllFolders() {
		if handlers.Matches(r.Query(), folder.Path) {
			folders = append(folders, folder)
		}
	}
	window := r.Window(r.In("folders"), 100)
	folders = views.Cut(&window, folders)
	return r.Show(folderview.List(r.Query(), folders, window))
}

// folderAt returns the folder that the address names, if the viewer sees it.
func folderAt(r *handlers.Request) (models.Folder, error) {
	id := handlers.ParseID[models.FolderID](r.Param("folder"))
	if !r.Scope().FolderShown(id) {
		return models.Folder{}, models.ErrNotFound
	}
	return r.Site().Folders[id], nil
}

// parentIn reads the chosen parent. One that is hidden is refused as a missing one is.
func parentIn(r *handlers.Request) (models.FolderID, error) {
	parent := r.FolderIn(r.Form(), "parent")
	if !r.Scope().FolderShown(parent) {
		return 0, models.Invalidf("parent", "There is no such folder.")
	}
	// Judged before the setup is validated, whose "name is taken" could tell of a hidden subfolder.
	return parent, r.Scope().MayEditFolder(parent)
}

// NewForm asks for a new folder.
func NewForm(r *handlers.Request, form views.Form) error {
	if err := r.Scope().MayChange(models.ItemCreate, "Creating a folder"); err != nil {
		return err
	}
	form = form.Or(views.NewForm("parent", r.Query().Get("parent")))
	return r.ShowForm(form, folderview.New(form))
}

// Create takes NewForm.
func Create(r *handlers.Request) error {
	parent, err := parentIn(r)
	if err != nil {
		return r.Refuse(err, NewForm)
	}
	name := r.Form().Get("name")
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			setup.Folders.Put(models.Folder{ID: models.NextID[models.FolderID](setup), Project: r.ProjectID(), Parent: parent, Name: name})
			return nil
		}),
		Again: NewForm,
		Then:  handlers.To(r.In("folders"), "The folder "+name+" is created."),
	})
}

// changeable returns the folder that the address names, if the viewer may rename, move or delete it.
func changeable(r *handlers.Request) (models.Folder, error) {
	folder, err := folderAt(r)
	if err != nil {
		return folder, err
	}
	return folder, r.Scope().MayAlterFolder(folder)
}

func folderFields(folder models.Folder) views.Form {
	return handlers.Stamped(views.NewForm("name", folder.Name, "parent", views.ID(folder.Parent)))
}

// EditForm renames, moves and deletes a folder.
func EditForm(r *handlers.Request, form views.Form) error {
	folder, err := changeable(r)
	if err != nil {
		return err
	}
	if !form.Has("name") {
		form.Values = folderFields(folder).Values
	}
	return r.ShowForm(form, folderview.Edit(form, folder))
}

// Save takes EditForm.
func Save(r *handlers.Request) error {
	folder, err := changeable(r)
	if err != nil {
		return err
	}
	if folder.Parent, err = parentIn(r); err != nil {
		return r.Refuse(err, EditForm)
	}
	folder.Name = r.Form().Get("name")
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			current, found := setup.Folders[folder.ID]
			if !found {
				return models.ErrNotFound
			}
			setup.Folders.Put(folder)
			return handlers.RefuseStale(r.Form(), folderFields(current))
		}),
		Question: "Move " + folder.Name + " into " + r.Scope().FolderPath(folder.Parent) + "?",
		Again:    EditForm,
		Then:     handlers.To(r.In("folders"), "The folder "+folder.Name+" is saved."),
	})
}

// Delete deletes an empty folder.
func Delete(r *handlers.Request) error {
	folder, err := changeable(r)
	if err != nil {
		return err
	}
	return r.ChangeSetup(handlers.SetupPost{
		Change: handlers.Edit(func(setup *models.Setup) error {
			setup.DeleteFolder(folder.ID)
			return nil
		}),
		Again: EditForm,
		Then:  handlers.To(r.In("folders"), "The folder "+folder.Name+" is deleted."),
	})
}
