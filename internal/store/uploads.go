package store

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	db "ambit/internal/store/database"
	"ambit/models"
)

const (
	uploadChunk = 4 << 20
	uploadLife  = 24 * time.Hour
)

// KeepUpload stores a file that the viewer means to import, and returns its ref.
// It replaces the viewer's earlier one in the project.
func (p *Project) KeepUpload(ctx context.Context, name string, from io.Reader) (string, error) {
	if err := models.CheckLine("file", "A file's name", name, 255); err != nil {
		return "", err
	}
	ref := newRef("u")
	return write(ctx, p, func(t *tx) (string, error) {
		if err := t.scope.MayImport(false); err != nil {
			return "", err
		}
		if err := t.Exec(db.Q(`DELETE FROM uploads WHERE made_at < ? OR project_id = ? AND user_id = ?`, t.now.Add(-uploadLife), t.project, t.me())); err != nil {
			return "", err
		}
		buffer := make([]byte, uploadChunk)
		for chunk := 0; ; chunk++ {
			n, err := io.ReadFull(from, buffer)
			if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
				return "", err
			}
			if err := t.Exec(db.Q(`INSERT INTO uploads VALUES (?, ?, ?, ?, ?, ?, ?)`, ref, chunk, t.project, t.me(), name, t.now, db.Bytes(buffer[:n]))); err != nil || n < uploadChunk {
				return ref, err
			}
		}
	})
}

// ReadUpload writes out one of the viewer's uploads, and returns its name.
func (p *Project) ReadUpload(ctx context.Context, ref string, to io.Writer) (string, error) {
	if !storable(ref) {
		return "", models.ErrNotFound
	}
	return read(ctx, p, func(t *tx) (name string, err error) {
		var data []byte
		missing := error(models.ErrNotFound)
		err = t.Each(db.Q(`SELECT name, data FROM uploads WHERE ref = ? AND project_id = ? AND user_id = ? ORDER BY chunk`, ref, t.project, t.me()),
			[]any{&name, &data}, func() error {
				missing = nil
				_, err := to.Write(data)
				return err
			})
		return name, cmp.Or(err, missing)
	})
}
