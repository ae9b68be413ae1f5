package backup

import (
	"bytes"
	"crypto/rand"
	"path/filepath"
	"strings"
	"testing"
	"time"

	db "ambit/internal/store/database"
	"ambit/internal/testkit"
	"ambit/migrations"
)

func TestRestoreMigratesAnOlderArchive(t *testing.T) {
	t.Parallel()
	old, err := db.OpenAt(t.Context(), testkit.Location(t), 4)
	testkit.Must(t, err)
	defer old.Close()
	large := make([]byte, 3*chunkBytes)
	testkit.Must(t, testkit.Err(rand.Read(large)))
	testkit.Must(t, old.Write(t.Context(), func(tx *db.Tx) error {
		return tx.Exec(db.Q(`INSERT INTO users VALUES (13, 'ann', '', '', 1, '', FALSE, TRUE)`),
			db.Q(`INSERT INTO blobs VALUES ('large', ?), ('small', ?)`, db.Bytes(large), db.Bytes{1}))
	}))
	var archive bytes.Buffer
	testkit.Must(t, testkit.Err(dump(t.Context(), old, &archive, time.Now())))

	location := testkit.Location(t)
	summary, err := Restore(t.Context(), location, bytes.NewReader(archive.Bytes()))
	testkit.Must(t, err)
	testkit.Equal(t, "schema and blobs", []int{int(summary.Schema), summary.Rows["blobs"]}, []int{4, 2})
	site := testkit.OpenSite(t, location)
	testkit.Equal(t, "ann administers", site.Viewer("ann").User().SiteAdmin, true)
	site.Script("ann")
	restored, err := db.Open(t.Context(), location)
	testkit.Must(t, err)
	defer restored.Close()
	var data []byte
	testkit.Must(t, restored.Direct(t.Context()).Scan(db.Q(`SELECT data FROM blobs WHERE digest = 'large'`), &data))
	testkit.Equal(t, "the large blob is the same", bytes.Equal(data, large), true)
}

func TestRestoreRefusesANewerArchiveAndOneThatLacksTables(t *testing.T) {
	t.Parallel()
	for schema, message := range map[int64]string{migrations.Latest() + 1: "newer Ambit", migrations.Latest(): "lacks the table"} {
		var archive bytes.Buffer
		writer, err := newArchiveWriter(&archive, Header{Schema: schema})
		testkit.Must(t, err)
		testkit.Must(t, writer.finish())
		if _, err := Restore(t.Context(), filepath.Join(t.TempDir(), "new.db"), bytes.NewReader(archive.Bytes())); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("schema %d: got %v, want %q", schema, err, message)
		}
	}
}
